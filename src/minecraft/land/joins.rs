//! Gives the columns that have numeric ids the joins that their files leave out.
//!
//! A column past the stack's edge is read only when a block there, such as a fence, looks at it.

use glam::{IVec2, IVec3, Vec3Swizzles};
use rustc_hash::FxHashMap;

use super::Land;
use super::stack::Slab;
use crate::minecraft::Column;
use crate::minecraft::blocks::Joiner;
use crate::world::{BlockPos, CHUNK_SIDE, ChunkPos, MaterialId, Region};

const SIDE: i32 = 16;

impl Land {
    /// `quarters` have 0 or 1 for each of x and z.
    pub(super) fn join(&self, column_key: ChunkPos, quarters: &[IVec2], slab: &mut Slab) {
        let mut joiner = Joiner::new(&self.catalogue);
        let mut columns: FxHashMap<IVec2, Option<Column>> = FxHashMap::default();
        let heights: Vec<i32> = slab.layers.keys().rev().copied().collect();
        for height in heights {
            let Some(mut voxels) = slab.layers.remove(&height) else { continue };
            let origin = ChunkPos::fine(column_key.at.with_y(height)).origin();
            let mut outside = |cell: IVec3| {
                let block = BlockPos(origin + cell);
                if block.chunk().at.xz() == column_key.at.xz() {
                    return slab.layers.get(&block.chunk().at.y).map_or(MaterialId::AIR, |layer| layer[block.cell()]);
                }
                let column = columns.entry(block.0.xz() >> 4).or_insert_with(|| self.column_under(block));
                let state = column.as_ref().and_then(|column| column.state_at(block.0));
                state.map_or(MaterialId::AIR, |state| self.catalogue.id_of(state))
            };
            for quarter in quarters {
                let corner = IVec3::new(quarter.x, 0, quarter.y) * SIDE;
                let cells = Region::new(corner, (corner + SIDE).with_y(CHUNK_SIDE));
                joiner.join(&mut voxels, cells, &mut outside);
            }
            slab.layers.insert(height, voxels);
        }
    }

    /// A damaged column counts as absent here, and is reported when its own stack is read.
    fn column_under(&self, block: BlockPos) -> Option<Column> {
        let regions = self.regions();
        let file = self.open(regions.under(Region::spanning(block, block)).next()?)?;
        file.column((block.0.xz() >> 4) & 31).ok()?
    }
}
