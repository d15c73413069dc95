//! The meshes on the GPU, and which of them are shown.

use std::cell::Cell;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::arena::Slot;
use crate::mesh::Group;
use crate::occlusion::Drawable;
use crate::world::ChunkPos;

pub struct Shown {
    pub chunk: Drawable,
    pub slot: Slot,
}

/// Sums over all meshes, shown or not.
#[derive(Default)]
pub struct Totals {
    pub chunks: u64,
    pub quads: u64,
    pub skirt_quads: u64,
    pub shaped_quads: u64,
    pub visible_faces: u64,
    pub bytes: u64,
}

impl Totals {
    fn count(&mut self, slot: &Slot, tally: fn(u64, u64) -> u64) {
        self.chunks = tally(self.chunks, 1);
        self.quads = tally(self.quads, slot.quads.into());
        self.skirt_quads = tally(self.skirt_quads, slot.quads_in(Group::Skirt).into());
        self.shaped_quads = tally(self.shaped_quads, (slot.baked_quads[0] + slot.baked_quads[1]).into());
        self.visible_faces = tally(self.visible_faces, slot.visible_faces.into());
        self.bytes = tally(self.bytes, slot.bytes());
    }
}

#[derive(Default)]
pub struct Meshes {
    shown: Vec<Shown>,
    /// Of each in `shown`. They lie apart from the rest, since a view reads all of them and few of those.
    places: Vec<ChunkPos>,
    indices: FxHashMap<ChunkPos, usize>,
    hidden: FxHashMap<ChunkPos, Slot>,
    totals: Totals,
    revision: u64,
    /// The last answer, with the eye and the revision that it was for.
    clearance: Cell<(DVec3, u64, Option<f64>)>,
}

impl Meshes {
    /// Rises whenever what is shown changes. Until then, indices hold.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn places(&self) -> &[ChunkPos] {
        &self.places
    }

    pub fn shown(&self, index: usize) -> &Shown {
        &self.shown[index]
    }

    pub fn totals(&self) -> &Totals {
        &self.totals
    }

    pub fn is_shown(&self, pos: ChunkPos) -> bool {
        self.indices.contains_key(&pos)
    }

    /// How far the nearest chunk that is shown is.
    pub fn clearance(&self, eye: DVec3) -> Option<f64> {
        let (from, revision, _) = self.clearance.get();
        if (from, revision) != (eye, self.revision) {
            self.clearance.set((eye, self.revision, self.measure_clearance(eye)));
        }
        self.clearance.get().2
    }

    fn measure_clearance(&self, eye: DVec3) -> Option<f64> {
        let mut least = f64::INFINITY;
        for pos in &self.places {
            let squared = pos.region().nearest_to(eye).distance_squared(eye);
            if squared < least {
                least = squared;
            }
        }
        least.is_finite().then(|| least.sqrt())
    }

    /// The chunk must have no mesh. This one is hidden at first.
    pub fn add(&mut self, pos: ChunkPos, slot: Slot) {
        self.totals.count(&slot, u64::strict_add);
        self.hidden.insert(pos, slot);
    }

    pub fn remove(&mut self, pos: ChunkPos) -> Option<Slot> {
        self.hide(pos);
        self.hidden.remove(&pos).inspect(|slot| self.totals.count(slot, u64::strict_sub))
    }

    pub fn remove_all(&mut self) -> impl Iterator<Item = Slot> + use<> {
        let Self { shown, hidden, .. } =
            std::mem::replace(self, Self { revision: self.revision + 1, ..Self::default() });
        shown.into_iter().map(|shown| shown.slot).chain(hidden.into_values())
    }

    /// Does nothing for a chunk with no mesh.
    pub fn show(&mut self, chunk: Drawable) {
        self.hide(chunk.pos);
        let Some(slot) = self.hidden.remove(&chunk.pos) else { return };
        self.indices.insert(chunk.pos, self.shown.len());
        self.places.push(chunk.pos);
        self.shown.push(Shown { chunk, slot });
        self.revision += 1;
    }

    pub fn hide(&mut self, pos: ChunkPos) {
        let Some(index) = self.indices.remove(&pos) else { return };
        self.hidden.insert(pos, self.shown.swap_remove(index).slot);
        self.places.swap_remove(index);
        if let Some(&moved) = self.places.get(index) {
            self.indices.insert(moved, index);
        }
        self.revision += 1;
    }
}
