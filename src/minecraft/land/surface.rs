//! Goes through the tops of a region's columns, for a map. Nothing read here is remembered.

use glam::IVec2;

use super::Land;
use crate::minecraft::{Cache, Column, IsEnough, ListedRegion};
use crate::world::Region;

impl Land {
    /// Those under a box of blocks.
    pub fn regions_under(&self, blocks: Region) -> Vec<ListedRegion> {
        self.regions().under(blocks).cloned().collect()
    }

    pub fn cache(&self) -> &Cache {
        &self.cache
    }

    /// Hands over each column that is taken, with its slot. Returns false if there has been damage to report.
    pub fn each_top(&self, region: &ListedRegion, is_enough: IsEnough, visit: &mut dyn FnMut(IVec2, &Column)) -> bool {
        let Some(file) = self.open(region) else { return false };
        let note = |place, column: &Column| self.unfinished.note(place, column, &|other| self.column_at(other));
        let mut left_out = Vec::new();
        for slot in file.slots() {
            let place = region.at * 32 + slot;
            let Some(column) = self.column(region, &*file, place, is_enough) else { continue };
            if self.takes(&column) {
                visit(slot, &column);
                note(place, &column);
            } else {
                left_out.push((place, column));
            }
        }
        // These come last, which often saves looking for a finished one beside them.
        left_out.iter().for_each(|(place, column)| note(*place, column));
        self.warnings.is_empty()
    }
}
