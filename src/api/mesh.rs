//! A volume's quads, kept as the app keeps a chunk's and unpacked as they are asked for.

use glam::IVec3;

use super::{Error, Face, Quad};
use crate::mesh::{ChunkMesh, Method};
use crate::world::{CHUNK_SIDE, CHUNK_VOLUME, Region};

/// The quads of one volume. Pass it to [`Mesher`](crate::Mesher) again and again, and its memory is reused.
#[derive(Debug, Clone, Default)]
pub struct Mesh {
    size: IVec3,
    method: Option<Method>,
    /// x fastest.
    tiles: Vec<ChunkMesh>,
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
        let mut atlas_end = 0;
        let places = Region::new(IVec3::ZERO, self.tile_counts()).points();
        self.tiles.iter().zip(places).flat_map(move |(tile, at)| {
            let atlas_start = atlas_end;
            atlas_end += tile.atlas_len() as u32;
            let opaque_quads = tile.opaque_quad_count();
            let unpack = move |(index, quad)| Quad::new(quad, at * CHUNK_SIDE, atlas_start, index >= opaque_quads);
            tile.quads().enumerate().map(unpack)
        })
    }

    /// The faces that [`Surface::Atlas`](crate::Surface::Atlas) points into. Any remesh may move them all.
    pub fn atlas(&self) -> impl Iterator<Item = Face> {
        self.tiles.iter().flat_map(ChunkMesh::atlas).map(Face::new)
    }

    pub(super) fn size(&self) -> IVec3 {
        self.size
    }

    pub(super) fn is_of(&self, size: IVec3, method: Method) -> bool {
        (self.size, self.method) == (size, Some(method))
    }

    /// Every tile must then be meshed whole.
    pub(super) fn reset(&mut self, size: IVec3, method: Method) {
        self.size = size;
        self.method = Some(method);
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
