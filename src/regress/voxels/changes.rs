//! Compares two surfaces voxel by voxel, and says what differs and where.

use glam::IVec3;

use super::surface::{BURIED, find_look};
use super::{Shell, moved};
use crate::words::{counted, grouped, listed};
use crate::world::{BlockPos, CHUNK_CELLS, Materials, Region};

/// The most places that are kept for marking in a picture.
const MAX_PLACES: usize = 4096;
/// The most places that a message spells out.
const MAX_NAMED: u64 = 3;

#[derive(Debug, Default)]
pub struct Changes {
    /// Takes the model's present coordinates to those that it was blessed in.
    pub offset: IVec3,
    pub added: u64,
    pub removed: u64,
    pub repainted: u64,
    /// Every change, or an even sample of very many, in blessed coordinates.
    pub(super) places: Vec<IVec3>,
    /// How many times `places` has been thinned by half.
    halvings: u32,
    bounds: Option<Region>,
}

impl Changes {
    pub(super) fn between(blessed: &Shell, present: &Shell, offset: IVec3) -> Self {
        let mut blessed_ids = vec![None; Materials::MAX];
        for (id, look) in present.looks() {
            blessed_ids[id.index()] = find_look(blessed.world.materials(), look);
        }
        let present = moved(&present.world, offset);
        let mut chunks: Vec<_> =
            blessed.world.stored_chunks().into_iter().chain(present.stored_chunks()).map(|(pos, _)| pos).collect();
        chunks.sort_by_key(|pos| pos.sort_key());
        chunks.dedup();

        let mut changes = Self { offset, ..Self::default() };
        for pos in chunks {
            let before = blessed.world.chunk(pos).unpack();
            let after = present.chunk(pos).unpack();
            for cell in CHUNK_CELLS.points() {
                let tally = match (before[cell], after[cell]) {
                    (old, new) if old.is_air() && new.is_air() => continue,
                    (old, _) if old.is_air() => &mut changes.added,
                    (_, new) if new.is_air() => &mut changes.removed,
                    // A voxel that is only covered or uncovered has a neighbour that counts as the change.
                    (BURIED, other) | (other, BURIED) if other.is_opaque() => continue,
                    (old, new) if blessed_ids[new.index()] == Some(old) => continue,
                    _ => &mut changes.repainted,
                };
                *tally += 1;
                changes.note_place(pos.origin() + cell);
            }
        }
        changes
    }

    pub fn count(&self) -> u64 {
        self.added + self.removed + self.repainted
    }

    /// Such as "2 voxels added and 1 repainted, at 0,4,2 …", in the model's present coordinates.
    pub fn describe(&self) -> Option<String> {
        let bounds = self.bounds?;
        let kinds = [(self.added, "added"), (self.removed, "removed"), (self.repainted, "repainted")];
        let mut tallies = Vec::new();
        for (count, verb) in kinds.into_iter().filter(|&(count, _)| count > 0) {
            let number = if tallies.is_empty() { counted(count, "voxel") } else { grouped(count) };
            tallies.push(format!("{number} {verb}"));
        }
        let spelt = |place: IVec3| {
            let IVec3 { x, y, z } = place - self.offset;
            format!("{x},{y},{z}")
        };
        let places = if self.count() <= MAX_NAMED {
            format!("at {}", listed(&self.places.iter().copied().map(spelt).collect::<Vec<_>>()))
        } else {
            format!("between {} and {}", spelt(bounds.min), spelt(bounds.max - 1))
        };
        Some(format!("{} {places}", listed(&tallies)))
    }

    fn note_place(&mut self, place: IVec3) {
        let voxel = Region::spanning(BlockPos(place), BlockPos(place));
        self.bounds = Some(self.bounds.map_or(voxel, |bounds| bounds.union(voxel)));
        if (self.count() - 1).trailing_zeros() >= self.halvings {
            self.places.push(place);
        }
        if self.places.len() > MAX_PLACES {
            self.places = self.places.iter().copied().step_by(2).collect();
            self.halvings += 1;
        }
    }
}
