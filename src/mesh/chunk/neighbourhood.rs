//! The 27 chunks that one chunk's mesh depends on.

use fearless_simd::{Level, Simd};
use glam::IVec3;

use super::shapes::Shapes;
use super::source::Source;
use crate::mesh::bits::layers::padded_column;
use crate::mesh::{Layer, PADDED, Planes, RowList};
use crate::world::bits::{BitPlane, NO_CELLS};
use crate::world::{CHUNK, CHUNK_SIDE, Chunk, ChunkPos, MaterialId, Region, Voxels, World};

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

impl Source for &Neighbourhood {
    fn load(&mut self, level: Level, planes: &mut Planes) -> Option<MaterialId> {
        planes.extent = [CHUNK; 3];
        planes.has_translucent = self.centre().translucent().is_some();
        planes.mixes_translucents = planes.has_translucent && self.mixes_translucents();
        copy_with_border(level, &self.cubes.each_ref().map(Chunk::opaque), planes.opaque.along_z());
        if planes.has_translucent {
            let translucent = self.cubes.each_ref().map(|chunk| chunk.translucent().unwrap_or(&NO_CELLS));
            copy_with_border(level, &translucent, planes.translucent.along_z());
        }
        self.centre().only_material()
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

/// Chunks keep their bits as layers along z, so the centre's only gain their border.
fn copy_with_border(level: Level, chunks: &[&BitPlane; 27], layers: &mut [Layer; PADDED]) {
    fearless_simd::dispatch!(level, simd => {
        for (padded_z, layer) in layers.iter_mut().enumerate() {
            copy_layer(simd, &chunks.as_chunks().0[padded_z.div_ceil(CHUNK)], (padded_z + CHUNK - 1) % CHUNK, layer);
        }
    });
}

#[inline(always)]
fn copy_layer<S: Simd>(simd: S, chunks: &[&BitPlane; 9], z: usize, layer: &mut Layer) {
    let rows = |near_x: usize| (chunks[near_x][z][CHUNK - 1], &chunks[3 + near_x][z], chunks[6 + near_x][z][0]);
    let (below, middle, above) = rows(1);
    layer.rows[1..=CHUNK].copy_from_slice(middle);
    (layer.rows[0], layer.rows[CHUNK + 1]) = (below, above);
    layer.ends = [padded_column(simd, rows(0), CHUNK as u32 - 1), padded_column(simd, rows(2), 0)];
}
