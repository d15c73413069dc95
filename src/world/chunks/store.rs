//! The world: stored chunks laid over what a generator makes.
//!
//! Stored chunks hang in a persistent octree. An edit copies the path from a root to its chunk and
//! shares the rest, so cloning a [`World`] costs four counters, and a clone is a snapshot that a
//! worker reads with no lock.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use glam::{IVec2, IVec3, Vec3Swizzles};
use rustc_hash::FxHashMap;

use super::coarse;
use crate::world::{BlockPos, Chunk, ChunkPos, Cut, Material, MaterialId, Materials, Region, TOP_LEVEL, Tints};

/// The source of a world's unedited chunks.
pub trait Generator: Send + Sync {
    /// The chunk at any level of detail. It depends on `pos` alone.
    fn chunk(&self, pos: ChunkPos) -> Chunk;
    /// Everything above and below these heights is air.
    fn heights(&self) -> Range<i32>;
    /// A box around all that it makes. With none, the world is endless.
    fn bounds(&self) -> Option<Region> {
        None
    }

    /// False only where the chunk is sure to be air. It must be quick, as the main thread asks.
    fn reaches(&self, pos: ChunkPos) -> bool {
        let (region, heights) = (pos.region(), self.heights());
        region.min.y < heights.end && heights.start < region.max.y
    }

    fn tints(&self, _: ChunkPos) -> Option<Arc<Tints>> {
        None
    }

    /// The height of the commonest water surface under a coarse chunk, which its cells can only round.
    fn water_level(&self, _: ChunkPos) -> Option<i32> {
        None
    }

    /// Frees what was remembered for chunks that are no longer `wanted`.
    fn forget(&self, wanted: &dyn Fn(ChunkPos) -> bool);
}

#[derive(Clone, Default)]
struct Branch {
    children: [Option<Arc<Branch>>; 8],
    /// Set by an edit at level 0. Above, the first reader works it out from the children.
    chunk: OnceLock<Chunk>,
}

#[derive(Clone)]
pub struct World {
    roots: Arc<FxHashMap<IVec3, Arc<Branch>>>,
    materials: Materials,
    generator: Option<Arc<dyn Generator>>,
    /// For a part that was cut from its generator: the tints over each stack of chunks at full detail.
    tints: Arc<FxHashMap<IVec2, Arc<Tints>>>,
    cut: Option<Cut>,
}

impl World {
    /// A world of air, to be filled.
    pub fn new(materials: Materials) -> Self {
        Self { roots: Arc::default(), materials, generator: None, tints: Arc::default(), cut: None }
    }

    pub fn over(materials: Materials, generator: Arc<dyn Generator>) -> Self {
        Self { generator: Some(generator), ..Self::new(materials) }
    }

    /// A view to draw, aim at and collide with. It is not for editing, and its stored chunks are still whole.
    pub fn seen_through(&self, cut: Option<&Cut>) -> Self {
        Self { cut: cut.cloned(), ..self.clone() }
    }

    pub fn materials(&self) -> &Materials {
        &self.materials
    }

    pub fn add_material(&mut self, material: Material) -> Option<MaterialId> {
        self.materials.add(material)
    }

    pub fn generator(&self) -> Option<&dyn Generator> {
        self.generator.as_deref()
    }

    pub fn is_endless(&self) -> bool {
        self.generator().is_some_and(|generator| generator.bounds().is_none())
    }

    pub fn tints(&self, pos: ChunkPos) -> Option<Arc<Tints>> {
        match self.generator() {
            Some(generator) => generator.tints(pos),
            None => self.tints.get(&pos.at.xz()).filter(|_| pos.level == 0).cloned(),
        }
    }

    /// Stores the tints of a chunk at full detail, and of all those above and below it.
    pub fn set_tints(&mut self, pos: ChunkPos, tints: Arc<Tints>) {
        Arc::make_mut(&mut self.tints).insert(pos.at.xz(), tints);
    }

    /// Whether any tints are stored.
    pub fn keeps_tints(&self) -> bool {
        !self.tints.is_empty()
    }

    /// The chunk as the meshers see it.
    pub fn cubes(&self, pos: ChunkPos) -> Chunk {
        self.chunk(pos).cubes(&self.materials)
    }

    /// A bounded world of the stored chunks as the meshers see them.
    pub fn of_cubes(&self) -> Self {
        self.with_each_chunk(|chunk| chunk.cubes(&self.materials))
    }

    /// A bounded world of the stored chunks, with each material replaced.
    pub fn mapped(&self, replacement: impl Fn(MaterialId) -> MaterialId) -> Self {
        self.with_each_chunk(|chunk| chunk.mapped(&replacement))
    }

    fn with_each_chunk(&self, change: impl Fn(Chunk) -> Chunk) -> Self {
        let mut changed = Self { tints: self.tints.clone(), ..Self::new(self.materials.clone()) };
        for (pos, chunk) in self.stored_chunks() {
            changed.set_chunk(pos, change(chunk));
        }
        changed
    }

    pub fn block(&self, at: BlockPos) -> MaterialId {
        self.chunk(at.chunk()).get(at.cell())
    }

    pub fn chunk(&self, pos: ChunkPos) -> Chunk {
        let whole = || self.branch(pos).map_or_else(|| self.generated(pos), |branch| self.chunk_of(branch, pos));
        self.cut.as_ref().map_or_else(whole, |cut| cut.chunk(pos, whole))
    }

    /// False only where the chunk and everything under it in the octree is air.
    pub fn may_hold_blocks(&self, pos: ChunkPos) -> bool {
        self.cut.as_ref().is_none_or(|cut| cut.region().overlaps(pos.region()))
            && (self.generator().is_some_and(|generator| generator.reaches(pos)) || self.branch(pos).is_some())
    }

    /// Stores a chunk at full detail.
    pub fn set_chunk(&mut self, pos: ChunkPos, chunk: Chunk) {
        debug_assert!(self.cut.is_none(), "an edit of a view would lose what the view hides");
        let root = Arc::make_mut(&mut self.roots).entry(pos.ancestor(TOP_LEVEL).at).or_default();
        let mut branch = Arc::make_mut(root);
        for level in (0..TOP_LEVEL).rev() {
            branch.chunk.take();
            branch = Arc::make_mut(branch.children[pos.ancestor(level).octant()].get_or_insert_default());
        }
        branch.chunk = chunk.into();
    }

    /// The top-level chunks that have stored chunks under them.
    pub fn stored_roots(&self) -> impl Iterator<Item = ChunkPos> {
        self.roots.keys().map(|&at| ChunkPos { at, level: TOP_LEVEL })
    }

    /// Every edited or imported chunk, in a fixed order.
    pub fn stored_chunks(&self) -> Vec<(ChunkPos, Chunk)> {
        let mut chunks = Vec::new();
        let mut open: Vec<_> = self.stored_roots().map(|pos| (pos, &self.roots[&pos.at])).collect();
        while let Some((pos, branch)) = open.pop() {
            if pos.level == 0 {
                chunks.push((pos, self.chunk_of(branch, pos)));
            }
            open.extend(branch.children(pos));
        }
        chunks.sort_by_key(|(pos, _)| pos.sort_key());
        chunks
    }

    /// The tightest box around the stored blocks, and those of a generator that has bounds.
    pub fn bounds(&self) -> Option<Region> {
        let in_world = |(pos, chunk): &(ChunkPos, Chunk)| Some(chunk.bounds()?.moved(pos.origin()));
        self.stored_chunks()
            .iter()
            .filter_map(in_world)
            .chain(self.generator().and_then(Generator::bounds))
            .reduce(Region::union)
    }

    pub fn voxel_count(&self) -> u64 {
        self.stored_chunks().iter().map(|(_, chunk)| chunk.solid_count()).sum()
    }

    /// The materials that stored blocks use, in order of index.
    pub fn materials_in_use(&self) -> Vec<MaterialId> {
        let mut used: Vec<_> = self.stored_chunks().iter().flat_map(|(_, chunk)| chunk.palette().to_vec()).collect();
        used.retain(|id| !id.is_air());
        used.sort_by_key(|id| id.index());
        used.dedup();
        used
    }

    /// A bounded world of what lies in `region`, in the same place and with the same tints.
    pub fn cropped(&self, region: Region) -> Self {
        let mut places: Vec<_> = self.stored_chunks().into_iter().map(|(pos, _)| pos).collect();
        if let Some(heights) = self.generator().map(Generator::heights) {
            let ground = Region::new(region.min.with_y(heights.start), region.max.with_y(heights.end));
            places.extend(ground.intersection(region).chunks(0));
        }
        let mut cropped = Self::new(self.materials.clone());
        for pos in places.into_iter().filter(|pos| pos.region().overlaps(region)) {
            let kept = pos.region().intersection(region).moved(-pos.origin());
            let chunk = Chunk::AIR.with_cells_of(&self.chunk(pos), kept);
            if !chunk.is_air() {
                cropped.set_chunk(pos, chunk);
                if !cropped.tints.contains_key(&pos.at.xz())
                    && let Some(tints) = self.tints(pos)
                {
                    cropped.set_tints(pos, tints);
                }
            }
        }
        cropped
    }

    fn branch(&self, pos: ChunkPos) -> Option<&Branch> {
        let root = self.roots.get(&pos.ancestor(TOP_LEVEL).at)?;
        (pos.level..TOP_LEVEL)
            .rev()
            .try_fold(&**root, |branch, level| branch.children[pos.ancestor(level).octant()].as_deref())
    }

    fn generated(&self, pos: ChunkPos) -> Chunk {
        let chunk = self.generator().map_or(Chunk::AIR, |generator| generator.chunk(pos));
        if self.materials.has_retouches() { chunk.mapped(|id| self.materials.current(id)) } else { chunk }
    }

    fn chunk_of(&self, branch: &Branch, pos: ChunkPos) -> Chunk {
        let summarise = || {
            let mut voxels = self.generated(pos).unpack();
            // A model's thin parts must not vanish, but one block set on a hillside must not swell.
            let solid_from = if self.generator.is_some() { 4 } else { 1 };
            let lod_proxy = |chunk: Chunk| chunk.mapped(|id| self.materials.lod_proxy(id));
            for (at, child) in branch.children(pos) {
                coarse::carry_changes(
                    &lod_proxy(self.generated(at)),
                    &lod_proxy(self.chunk_of(child, at)),
                    at.octant(),
                    solid_from,
                    &mut voxels,
                );
            }
            Chunk::pack(&voxels)
        };
        branch.chunk.get_or_init(summarise).clone()
    }
}

impl Branch {
    fn children(&self, pos: ChunkPos) -> impl Iterator<Item = (ChunkPos, &Arc<Branch>)> {
        self.children
            .iter()
            .enumerate()
            .filter_map(move |(octant, child)| child.as_ref().map(|child| (pos.child(octant), child)))
    }
}
