//! What one chunk's mesh is made from: the app's compressed chunks, or a caller's own arrays.

use fearless_simd::Level;
use glam::IVec3;

use crate::mesh::{Planes, RowList};
use crate::world::{Chunk, MaterialId, Voxels};

/// A chunk and the cells that touch it. The mesher asks for occupancy first, and then only for the materials that it
/// needs, so most voxels are never copied.
pub trait VoxelSource {
    /// Fills in the public fields of `planes`. Returns the material of every cell that is not air, if it knows that
    /// they have the same.
    fn load(&mut self, level: Level, planes: &mut Planes) -> Option<MaterialId>;

    /// The same for a few layers, of all three views: `layers` has a bit for each padded layer of each axis. Returns
    /// false, and does nothing, if that would be no quicker than [`Self::load`].
    fn load_layers(&mut self, _level: Level, _planes: &mut Planes, _layers: [u64; 3]) -> bool {
        false
    }

    /// Writes these rows, and may leave the others as they were. It may return the material of all in them that is not
    /// air.
    fn unpack(&mut self, level: Level, rows: &RowList, voxels: &mut Voxels) -> Option<MaterialId>;

    /// Each coordinate is from −1 to 32.
    fn material(&mut self, cell: IVec3) -> MaterialId;

    /// For the octree meshers: the chunk itself, or the one at an offset that shares a side with it.
    fn whole_chunk(&mut self, offset: IVec3) -> Chunk;

    /// The chunk, if it is kept compressed, which has quicker ways in than [`Self::unpack`].
    fn packed(&self) -> Option<Chunk>;
}
