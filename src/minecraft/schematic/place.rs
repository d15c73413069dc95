//! From a schematic's boxes or scattered blocks to chunks, with the lowest corner at the origin.
//!
//! A box is read twice: once for the states that it uses and where they lie, and then chunk by chunk.

use glam::IVec3;
use rustc_hash::FxHashMap;

use super::indices::Indices;
use super::tags;
use crate::minecraft::blocks::BlockState;
use crate::words::grouped;
use crate::world::{BlockPos, CHUNK, Chunk, ChunkPos, MaterialId, Region, Voxels, WORLD_LIMIT, cell_index};

const MAX_VOLUME: u64 = 1_000_000_000;
const MAX_CHUNKS: usize = 131_072;
const MAX_PACKED_MIB: usize = 1024;

pub type Chunks = Vec<(ChunkPos, Chunk)>;

/// The blocks in boxes of these sizes, air included, if that is within the limit.
pub fn volume_of(sizes: impl IntoIterator<Item = IVec3>) -> Result<usize, String> {
    let volume = |size: IVec3| size.to_array().map(|side| u128::from(side.unsigned_abs())).iter().product::<u128>();
    let total: u128 = sizes.into_iter().map(volume).sum();
    if total > MAX_VOLUME.into() {
        return Err(format!("its volume is more than the limit of {} blocks, air included", grouped(MAX_VOLUME)));
    }
    Ok(total as usize)
}

pub fn too_far() -> String {
    format!("its blocks reach further than the limit of {}", grouped(WORLD_LIMIT as u64))
}

/// A box whose indices run along x, then z, then y.
pub struct Cuboid<'a> {
    region: Region,
    indices: Box<dyn Indices + 'a>,
    /// For each index that is used.
    ids: Vec<Option<MaterialId>>,
    /// The tightest box around what is not air.
    solid: Option<Region>,
}

impl<'a> Cuboid<'a> {
    /// `indices` must fill the region. `state_at` is the palette, which has no index past [`tags::MAX_PALETTE`].
    pub fn new(
        region: Region,
        indices: impl Indices + 'a,
        state_at: impl Fn(usize) -> Option<BlockState>,
        id_of: IdOf,
    ) -> Result<Self, String> {
        let mut cuboid = Self { region, indices: Box::new(indices), ids: Vec::new(), solid: None };
        if region.is_empty() {
            return Ok(cuboid);
        }
        let mut buffer = [0; 256];
        for y in region.min.y..region.max.y {
            for z in region.min.z..region.max.z {
                for x in (region.min.x..region.max.x).step_by(buffer.len()) {
                    let length = buffer.len().min((region.max.x - x) as usize);
                    let start = IVec3::new(x, y, z);
                    cuboid.read_run(start, &mut buffer[..length]);
                    cuboid.survey(start, &buffer[..length], &|index| state_at(index).map(|state| id_of(&state)))?;
                }
            }
        }
        Ok(cuboid)
    }

    fn read_run(&self, start: IVec3, out: &mut [u32]) {
        let [width, _, length] = self.region.size().to_array().map(|side| side as usize);
        let [x, y, z] = (start - self.region.min).to_array().map(|offset| offset as usize);
        self.indices.read((y * length + z) * width + x, out);
    }

    /// Learns the materials in a run along x, and grows the solid box around them.
    fn survey(&mut self, start: IVec3, run: &[u32], id_at: &dyn Fn(usize) -> Option<MaterialId>) -> Result<(), String> {
        for index in run.iter().map(|&index| index as usize) {
            if self.ids.get(index).is_none_or(Option::is_none) {
                let id = id_at(index).ok_or_else(|| tags::not_in_palette(index))?;
                self.ids.resize(self.ids.len().max(index + 1), None);
                self.ids[index] = Some(id);
            }
        }
        let is_solid = |&index: &u32| self.solid_id(index).is_some();
        if let Some(first) = run.iter().position(is_solid) {
            let last = run.iter().rposition(is_solid).unwrap_or(first);
            let [first, last] = [first, last].map(|offset| BlockPos(start + IVec3::X * offset as i32));
            let span = Region::spanning(first, last);
            self.solid = Some(self.solid.map_or(span, |solid| solid.union(span)));
        }
        Ok(())
    }

    fn solid_id(&self, index: u32) -> Option<MaterialId> {
        self.ids[index as usize].filter(|id| !id.is_air())
    }

    /// Sets what is not air in the chunk whose lowest corner is at `corner`, in the file's coordinates.
    fn draw(&self, corner: IVec3, voxels: &mut Voxels) {
        let Some(solid) = self.solid else { return };
        let part = solid.intersection(Region::new(corner, corner + CHUNK as i32));
        let run = &mut [0; CHUNK][..part.size().x as usize];
        for start in Region::new(part.min, part.max.with_x(part.min.x + 1)).points() {
            self.read_run(start, run);
            for (cell, &index) in voxels.cells_mut()[cell_index(start - corner)..].iter_mut().zip(&*run) {
                *cell = self.solid_id(index).unwrap_or(*cell);
            }
        }
    }
}

/// Where boxes overlap the later one wins, but its air erases nothing.
pub fn cuboids(cuboids: &[Cuboid]) -> Result<Chunks, String> {
    let lowest = lowest_corner(cuboids.iter().filter_map(|cuboid| cuboid.solid))?;
    let pieces = || {
        cuboids.iter().flat_map(|cuboid| {
            let places = cuboid.solid.into_iter().flat_map(move |solid| solid.moved(-lowest).chunks(0));
            places.map(move |pos| (pos, cuboid))
        })
    };
    // Boxes that share a chunk each count, which also bounds the work.
    if pieces().nth(MAX_CHUNKS).is_some() {
        return Err(too_many_chunks());
    }
    build(pieces(), |pos, cuboid, voxels| cuboid.draw(pos.origin() + lowest, voxels))
}

/// Blocks that are not air, each within the world's limit.
pub fn scattered(blocks: &[(BlockPos, MaterialId)]) -> Result<Chunks, String> {
    let lowest = lowest_corner(blocks.iter().map(|&(at, _)| Region::spanning(at, at)))?;
    let moved = blocks.iter().map(|&(at, id)| (BlockPos(at.0 - lowest), id));
    build(moved.map(|(at, id)| (at.chunk(), (at.cell(), id))), |_, (cell, id), voxels| voxels[cell] = id)
}

fn lowest_corner(solids: impl Iterator<Item = Region>) -> Result<IVec3, String> {
    let bounds = solids.reduce(Region::union).ok_or("the schematic holds nothing but air")?;
    if bounds.size().max_element() > WORLD_LIMIT { Err(too_far()) } else { Ok(bounds.min) }
}

fn too_many_chunks() -> String {
    format!("it spreads over more than the limit of {} chunks of 32³ blocks", grouped(MAX_CHUNKS as u64))
}

/// Sorts pieces into their chunks, then draws and packs one chunk at a time.
fn build<Piece>(
    pieces: impl Iterator<Item = (ChunkPos, Piece)>,
    draw: impl Fn(ChunkPos, Piece, &mut Voxels),
) -> Result<Chunks, String> {
    let mut by_chunk: FxHashMap<ChunkPos, Vec<Piece>> = FxHashMap::default();
    for (pos, piece) in pieces {
        by_chunk.entry(pos).or_default().push(piece);
        if by_chunk.len() > MAX_CHUNKS {
            return Err(too_many_chunks());
        }
    }
    let mut by_chunk: Vec<_> = by_chunk.into_iter().collect();
    by_chunk.sort_by_key(|(pos, _)| pos.sort_key());

    let mut chunks = Vec::new();
    let mut packed_bytes = 0;
    let mut voxels = Voxels::default();
    for (pos, pieces) in by_chunk {
        voxels.cells_mut().fill(MaterialId::AIR);
        for piece in pieces {
            draw(pos, piece, &mut voxels);
        }
        let chunk = Chunk::pack(&voxels);
        packed_bytes += chunk.heap_bytes();
        if packed_bytes > MAX_PACKED_MIB << 20 {
            return Err(format!("its blocks take more than the limit of {MAX_PACKED_MIB} MiB of memory"));
        }
        if !chunk.is_air() {
            chunks.push((pos, chunk));
        }
    }
    Ok(chunks)
}

pub type IdOf<'a> = &'a dyn Fn(&BlockState) -> MaterialId;
