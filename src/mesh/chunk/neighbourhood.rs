//! The 27 chunks that one chunk's mesh depends on.

use fearless_simd::Level;
use glam::IVec3;

use super::occupancy::Occupancies;
use super::shapes::Shapes;
use super::source::VoxelSource;
use crate::mesh::{PADDED, Planes, RowList};
use crate::world::bits::NO_CELLS;
use crate::world::{CHUNK, CHUNK_SIDE, Chunk, ChunkPos, MaterialId, Voxels, World};

/// A chunk of a world, and all that touch it.
pub struct Neighbourhood {
    cubes: [Chunk; 27],
    /// There if shaped blocks are near.
    pub shapes: Option<Shapes>,
}

impl Neighbourhood {
    pub fn of(world: &World, pos: ChunkPos) -> Self {
        let (chunks, materials) = (Self::chunks(world, pos), world.materials());
        if !materials.has_block_models() {
            return Self { cubes: chunks, shapes: None };
        }
        Self {
            cubes: chunks.each_ref().map(|chunk| chunk.cubes(materials)),
            shapes: Shapes::of(chunks, materials, pos),
        }
    }

    pub(super) fn chunks(world: &World, pos: ChunkPos) -> [Chunk; 27] {
        let offset = |index: usize| IVec3::new(index as i32 % 3, index as i32 / 3 % 3, index as i32 / 9) - 1;
        std::array::from_fn(|index| world.chunk(pos.offset(offset(index))))
    }

    /// Each coordinate of `offset` is −1, 0 or 1.
    #[inline(always)]
    pub fn chunk(&self, offset: IVec3) -> &Chunk {
        &self.cubes[(offset + 1).dot(IVec3::new(1, 3, 9)) as usize]
    }

    #[inline(always)]
    pub fn centre(&self) -> &Chunk {
        self.chunk(IVec3::ZERO)
    }

    /// The material at a cell counted from the centre's corner, which may lie in a neighbour.
    pub fn material(&self, cell: IVec3) -> MaterialId {
        self.chunk(cell >> 5).get(cell & (CHUNK_SIDE - 1))
    }

    /// The centre and the six chunks beside it.
    fn sharing_faces(&self) -> [&Chunk; 7] {
        [4, 10, 12, 13, 14, 16, 22].map(|index| &self.cubes[index])
    }

    /// Whether it is solid ground all around, with no face to show.
    pub fn is_buried(&self) -> bool {
        self.sharing_faces().iter().all(|chunk| chunk.palette().iter().all(|id| id.is_opaque()))
    }

    fn mixes_translucents(&self) -> bool {
        // Translucent ids are the lowest when read as signed, and the highest when not.
        let (mut lowest, mut highest) = (0, 0);
        for chunk in self.sharing_faces() {
            for id in chunk.palette() {
                (lowest, highest) = (lowest.min(id.0.cast_signed()), highest.max(id.0));
            }
        }
        lowest < 0 && lowest.cast_unsigned() != highest
    }
}

impl VoxelSource for &Neighbourhood {
    fn load(&mut self, level: Level, planes: &mut Planes) -> Option<MaterialId> {
        self.load_layers(level, planes, [0, 0, (1 << PADDED) - 1]);
        self.centre().only_material()
    }

    fn load_layers(&mut self, level: Level, planes: &mut Planes, layers: [u64; 3]) -> bool {
        planes.extent = [CHUNK; 3];
        planes.has_translucent = self.centre().translucent().is_some();
        planes.mixes_translucents = planes.has_translucent && self.mixes_translucents();
        Occupancies(std::array::from_fn(|index| self.cubes[index].opaque())).copy(level, layers, &mut planes.opaque);
        if planes.has_translucent {
            let translucent = std::array::from_fn(|index| self.cubes[index].translucent().unwrap_or(&NO_CELLS));
            Occupancies(translucent).copy(level, layers, &mut planes.translucent);
        }
        true
    }

    fn unpack(&mut self, _: Level, rows: &RowList, voxels: &mut Voxels) -> Option<MaterialId> {
        self.centre().unpack_rows(rows.indices(), voxels);
        None
    }

    fn material(&mut self, cell: IVec3) -> MaterialId {
        Neighbourhood::material(self, cell)
    }

    fn whole_chunk(&mut self, offset: IVec3) -> Chunk {
        self.chunk(offset).clone()
    }

    fn packed(&self) -> Option<Chunk> {
        Some(self.centre().clone())
    }
}
