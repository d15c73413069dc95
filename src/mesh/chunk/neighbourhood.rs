//! The 27 chunks that one chunk's mesh depends on.

use glam::IVec3;

use crate::mesh::Shapes;
use crate::world::{CHUNK_SIDE, Chunk, ChunkPos, Face, MaterialId, Region, World};

/// A chunk and all that touch it. Faces need the six beside it; AO needs edges and corners too.
pub struct Neighbourhood {
    cubes: [Chunk; 27],
    /// There if shaped blocks are near.
    pub shapes: Option<Shapes>,
}

impl Neighbourhood {
    /// From the centre to each chunk, x fastest.
    pub const OFFSETS: Region = Region { min: IVec3::NEG_ONE, max: IVec3::splat(2) };
    pub const CENTRE: usize = 13;

    pub fn of(world: &World, pos: ChunkPos) -> Self {
        let mut chunks = Self::OFFSETS.points().map(|offset| world.cubes(pos.offset(offset)));
        Self {
            cubes: std::array::from_fn(|_| chunks.next().expect("there are 27 offsets")),
            shapes: Shapes::around(world, pos),
        }
    }

    pub fn chunks(&self) -> &[Chunk; 27] {
        &self.cubes
    }

    /// Each coordinate of `offset` is −1, 0 or 1.
    #[inline(always)]
    pub fn chunk(&self, offset: IVec3) -> &Chunk {
        &self.cubes[(offset + 1).dot(IVec3::new(1, 3, 9)) as usize]
    }

    #[inline(always)]
    pub fn centre(&self) -> &Chunk {
        &self.cubes[Self::CENTRE]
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

    /// Whether two different translucent materials could meet at a face of the centre's cells.
    pub fn mixes_translucents(&self) -> bool {
        let mut translucent = self.sharing_faces().flat_map(Chunk::palette).filter(|id| id.is_translucent());
        translucent.next().is_some_and(|first| translucent.any(|other| other != first))
    }
}
