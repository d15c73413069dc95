//! What one chunk's mesh is made from. The app's compressed chunks and a caller's plain arrays both come to this.

use glam::IVec3;

use super::shapes::Shapes;
use crate::world::bits::{BitPlane, Occupancy};
use crate::world::{CHUNK_SIDE, Chunk, MaterialId, Voxels};

/// One chunk's cells, with the bits that say which are opaque and which translucent.
#[derive(Clone, Copy)]
pub enum Contents<'a> {
    Packed(&'a Chunk),
    Plain(&'a Voxels, &'a Occupancy),
}

impl<'a> Contents<'a> {
    #[inline(always)]
    pub fn opaque(self) -> &'a BitPlane {
        match self {
            Self::Packed(chunk) => chunk.opaque(),
            Self::Plain(_, occupancy) => occupancy.opaque(),
        }
    }

    #[inline(always)]
    pub fn translucent(self) -> Option<&'a BitPlane> {
        match self {
            Self::Packed(chunk) => chunk.translucent(),
            Self::Plain(_, occupancy) => occupancy.translucent(),
        }
    }

    /// The material of every cell that is not air, if they all have the same.
    pub fn only_material(self) -> Option<MaterialId> {
        match self {
            Self::Packed(chunk) => chunk.only_material(),
            Self::Plain(_, occupancy) => occupancy.only_material(),
        }
    }

    #[inline(always)]
    pub fn get(self, cell: IVec3) -> MaterialId {
        match self {
            Self::Packed(chunk) => chunk.get(cell),
            Self::Plain(voxels, _) => voxels[cell],
        }
    }

    pub fn to_chunk(self) -> Chunk {
        match self {
            Self::Packed(chunk) => chunk.clone(),
            Self::Plain(voxels, _) => Chunk::pack(voxels),
        }
    }
}

pub struct Input<'a> {
    /// A chunk and all that touch it, x fastest. Faces need the six beside it; AO needs edges and corners too. Of
    /// the neighbours only the cells that touch it are read, except by the octree meshers.
    pub chunks: [Contents<'a>; 27],
    /// Whether two different translucent materials could meet at a face of the centre's cells.
    pub mixes_translucents: bool,
    /// The cells past this, along any axis, hide and darken faces but get none of their own.
    pub extent: IVec3,
    /// There if shaped blocks are near.
    pub shapes: Option<&'a Shapes>,
}

impl<'a> Input<'a> {
    pub const CENTRE: usize = 13;

    /// Each coordinate of `offset` is −1, 0 or 1.
    #[inline(always)]
    pub fn index_of(offset: IVec3) -> usize {
        (offset + 1).dot(IVec3::new(1, 3, 9)) as usize
    }

    #[inline(always)]
    pub fn centre(&self) -> Contents<'a> {
        self.chunks[Self::CENTRE]
    }

    /// The material at a cell counted from the centre's corner, which may lie in a neighbour.
    pub fn material(&self, cell: IVec3) -> MaterialId {
        self.chunks[Self::index_of(cell >> 5)].get(cell & (CHUNK_SIDE - 1))
    }
}
