//! The 27 chunks that one chunk's mesh depends on.

use glam::IVec3;

use super::input::{Contents, Input};
use super::shapes::Shapes;
use crate::world::{CHUNK_SIDE, Chunk, ChunkPos, Face, MaterialId, Region, World};

/// A chunk of a world, and all that touch it.
pub struct Neighbourhood {
    cubes: [Chunk; 27],
    /// There if shaped blocks are near.
    pub shapes: Option<Shapes>,
}

impl Neighbourhood {
    /// From the centre to each chunk, x fastest.
    pub const OFFSETS: Region = Region { min: IVec3::NEG_ONE, max: IVec3::splat(2) };

    pub fn of(world: &World, pos: ChunkPos) -> Self {
        let offset = |index: usize| IVec3::new(index as i32 % 3, index as i32 / 3 % 3, index as i32 / 9) - 1;
        Self {
            cubes: std::array::from_fn(|index| world.cubes(pos.offset(offset(index)))),
            shapes: Shapes::around(world, pos),
        }
    }

    pub fn input(&self) -> Input<'_> {
        Input {
            chunks: self.cubes.each_ref().map(Contents::Packed),
            mixes_translucents: self.centre().translucent().is_some() && self.mixes_translucents(),
            extent: IVec3::splat(CHUNK_SIDE),
            shapes: self.shapes.as_ref(),
        }
    }

    /// Each coordinate of `offset` is −1, 0 or 1.
    #[inline(always)]
    pub fn chunk(&self, offset: IVec3) -> &Chunk {
        &self.cubes[Input::index_of(offset)]
    }

    #[inline(always)]
    pub fn centre(&self) -> &Chunk {
        &self.cubes[Input::CENTRE]
    }

    /// The material at a cell counted from the centre's corner, which may lie in a neighbour.
    pub fn material(&self, cell: IVec3) -> MaterialId {
        self.chunk(cell >> 5).get(cell & (CHUNK_SIDE - 1))
    }

    /// The centre and the six chunks beside it.
    fn sharing_faces(&self) -> impl Iterator<Item = &Chunk> {
        Face::ALL.iter().map(|face| self.chunk(face.normal())).chain([self.centre()])
    }

    /// Whether it is solid ground all around, with no face to show.
    pub fn is_buried(&self) -> bool {
        self.sharing_faces().all(|chunk| chunk.palette().iter().all(|id| id.is_opaque()))
    }

    fn mixes_translucents(&self) -> bool {
        let mut translucent = self.sharing_faces().flat_map(Chunk::palette).filter(|id| id.is_translucent());
        translucent.next().is_some_and(|first| translucent.any(|other| other != first))
    }
}
