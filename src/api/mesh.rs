//! A volume's quads, kept as the app keeps a chunk's and unpacked as they are asked for.

use fearless_simd::Level;
use glam::IVec3;

use super::{Error, Face, Quad};
use crate::mesh::{ChunkMesh, Method, Run};
use crate::world::bits::best_instruction_set;
use crate::world::{CHUNK_SIDE, CHUNK_VOLUME, Region};

/// The quads of one volume. Pass it to [`Mesher`](crate::Mesher) again and again, and its memory is reused.
#[derive(Debug, Clone, Default)]
pub struct Mesh {
    size: IVec3,
    options: Option<Options>,
    /// The mesher's, so that tests can hold its triangles to the same one.
    instruction_set: Option<Level>,
    /// x fastest.
    tiles: Vec<ChunkMesh>,
}

/// One tile of a mesh.
#[derive(Clone, Copy)]
pub(super) struct PlacedTile<'a> {
    pub mesh: &'a ChunkMesh,
    pub origin: IVec3,
    /// Where its faces start in [`Mesh::atlas`].
    pub atlas_start: u32,
}

/// Unpacks one run after another. Nested iterators would do the same, but would cost more for each quad than meshing
/// it.
struct Quads<'a, I> {
    /// What is left of the current one.
    run: Run<'a>,
    origin: IVec3,
    atlas_start: u32,
    later: I,
}

impl<'a, I: Iterator<Item = (PlacedTile<'a>, Run<'a>)>> Quads<'a, I> {
    #[inline(never)]
    fn next_run(later: &mut I) -> Option<(PlacedTile<'a>, Run<'a>)> {
        later.next()
    }
}

impl<'a, I: Iterator<Item = (PlacedTile<'a>, Run<'a>)>> Iterator for Quads<'a, I> {
    type Item = Quad;

    #[inline]
    fn next(&mut self) -> Option<Quad> {
        loop {
            if let Some(&first) = self.run.firsts.split_off_first() {
                return Some(Quad::new(first, self.run, self.origin, self.atlas_start));
            }
            let (tile, run) = Self::next_run(&mut self.later)?;
            (self.run, self.origin, self.atlas_start) = (run, tile.origin, tile.atlas_start);
        }
    }
}

impl Mesh {
    /// One with no quads.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many [`quads`](Self::quads) there are.
    pub fn quad_count(&self) -> usize {
        self.tiles.iter().map(ChunkMesh::quad_count).sum()
    }

    /// Tile by tile, and within each the opaque ones before the translucent.
    ///
    /// ```
    /// # use quadrel::*;
    /// let mut mesh = Mesh::new();
    /// Mesher::new(Algorithm::Greedy, MergeBy::Ao).mesh(&Volume::new(&[(); 6], [3, 1, 2])?, |_| Voxel::Opaque(7), &mut mesh)?;
    ///
    /// let top = mesh.quads().find(|quad| quad.direction == Direction::PosY).unwrap();
    /// assert_eq!((top.voxel, top.size), ([0, 0, 0], [3, 2]));
    /// assert!(matches!(top.surface, Surface::Uniform(face) if face.material() == 7 && face.ao() == [3; 4]));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn quads(&self) -> impl Iterator<Item = Quad> {
        let runs = self.tiles().flat_map(|tile| tile.mesh.runs().map(move |run| (tile, run)));
        Quads { run: Run::EMPTY, origin: IVec3::ZERO, atlas_start: 0, later: runs }
    }

    /// The faces that [`Surface::Atlas`](crate::Surface::Atlas) points into. Any remesh may move them all.
    pub fn atlas(&self) -> impl Iterator<Item = Face> {
        self.tiles.iter().flat_map(ChunkMesh::atlas).map(Face::new)
    }

    pub(super) fn tiles(&self) -> impl Iterator<Item = PlacedTile<'_>> {
        let (places, mut atlas_end) = (Region::new(IVec3::ZERO, self.tile_counts()).points(), 0);
        self.tiles.iter().zip(places).map(move |(mesh, at)| {
            let atlas_start = atlas_end;
            atlas_end += mesh.atlas_len() as u32;
            PlacedTile { mesh, origin: at * CHUNK_SIDE, atlas_start }
        })
    }

    pub(super) fn has_ao(&self) -> bool {
        self.options.is_some_and(|options| options.ao)
    }

    pub(super) fn instruction_set(&self) -> Level {
        self.instruction_set.unwrap_or_else(best_instruction_set)
    }

    pub(super) fn is_of(&self, size: IVec3, options: Options) -> bool {
        (self.size, self.options) == (size, Some(options))
    }

    /// Every tile must then be meshed whole.
    pub(super) fn reset(&mut self, size: IVec3, options: Options, instruction_set: Level) {
        self.size = size;
        self.options = Some(options);
        self.instruction_set = Some(instruction_set);
        self.tiles.resize_with(self.tile_counts().as_usizevec3().element_product(), ChunkMesh::default);
    }

    pub(super) fn tile_mut(&mut self, at: IVec3) -> &mut ChunkMesh {
        let (counts, at) = (self.tile_counts().as_usizevec3(), at.as_usizevec3());
        &mut self.tiles[(at.z * counts.y + at.y) * counts.x + at.x]
    }

    pub(super) fn check_size(&self) -> Result<(), Error> {
        const MOST: u64 = u32::MAX as u64;
        let may_overflow = self.tiles.len() as u64 * 4 * 6 * CHUNK_VOLUME as u64 > MOST;
        let atlas_len = || self.tiles.iter().map(|tile| tile.atlas_len() as u64).sum::<u64>();
        if may_overflow && (4 * self.quad_count() as u64 > MOST || atlas_len() > MOST) {
            Err(Error::TooManyFaces)
        } else {
            Ok(())
        }
    }

    fn tile_counts(&self) -> IVec3 {
        (self.size + CHUNK_SIDE - 1) / CHUNK_SIDE
    }
}

/// All that decides which quads a volume gets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Options {
    pub method: Method,
    pub ao: bool,
}
