//! Gives columns the joins that their files leave out.
//!
//! A column past the stack's edge is read only when a block there, such as a fence, looks at it.

use std::cmp::Reverse;
use std::sync::PoisonError;

use glam::{IVec2, IVec3, Vec3Swizzles};
use rustc_hash::FxHashMap;

use super::Land;
use super::columns::CopiedSection;
use super::stack::Slab;
use crate::minecraft::Column;
use crate::minecraft::blocks::{JoinRules, Joiner};
use crate::world::{BlockPos, ChunkPos, MaterialId};

impl Land {
    pub(super) fn join(
        &self,
        column_key: ChunkPos,
        rules: JoinRules,
        mut sections: Vec<CopiedSection>,
        slab: &mut Slab,
    ) {
        let joiners = || self.joiners.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = joiners().pop().filter(|joiner| joiner.rules == rules);
        let mut joiner = spare.unwrap_or_else(|| Joiner::new(self.catalogue.clone(), rules));
        sections.retain(|section| joiner.has_work_among(&section.palette));
        sections.sort_by_key(|section| Reverse((section.layer, section.cells.min.y)));

        let mut columns: FxHashMap<IVec2, Option<Column>> = FxHashMap::default();
        for section in sections {
            let Some(mut voxels) = slab.layers.remove(&section.layer) else { continue };
            let origin = ChunkPos::fine(column_key.at.with_y(section.layer)).origin();
            let mut outside = |cell: IVec3| {
                let block = BlockPos(origin + cell);
                if block.chunk().at.xz() == column_key.at.xz() {
                    return slab.layers.get(&block.chunk().at.y).map_or(MaterialId::AIR, |layer| layer[block.cell()]);
                }
                let chunk = block.0.xz() >> 4;
                let column = columns.entry(chunk).or_insert_with(|| self.column_at(chunk).filter(|it| self.takes(it)));
                let state = column.as_ref().and_then(|column| column.state_at(block.0));
                state.map_or(MaterialId::AIR, |state| self.catalogue.id_of(state))
            };
            joiner.join(&mut voxels, section.cells, &mut outside);
            slab.layers.insert(section.layer, voxels);
        }
        joiners().push(joiner);
    }
}
