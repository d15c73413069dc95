//! Completes the states of a box of blocks from its block entities, for the files that keep part of a state there.

use std::collections::BTreeMap;

use glam::IVec3;
use rustc_hash::FxHashMap;

use super::indices::Indices;
use super::place::{Cuboid, IdOf};
use crate::minecraft::block_entity;
use crate::minecraft::blocks::BlockState;
use crate::minecraft::nbt::Tag;
use crate::world::Region;

/// A box's palette: how many indices it has room for, and the state at each.
pub struct Palette<F>(pub usize, pub F);

/// The indices of a box, with other ones at some places.
struct Overlaid<I> {
    indices: I,
    changes: BTreeMap<usize, u32>,
}

impl<I: Indices> Indices for Overlaid<I> {
    fn read(&self, start: usize, out: &mut [u32]) {
        self.indices.read(start, out);
        for (place, &index) in self.changes.range(start..start + out.len()) {
            out[place - start] = index;
        }
    }
}

/// As [`Cuboid::new`]. Each block entity comes with its offset from the region's lowest corner.
pub fn cuboid<'a, 't>(
    region: Region,
    indices: impl Indices + 'a,
    Palette(length, state_at): Palette<impl Fn(usize) -> Option<BlockState>>,
    entities: impl Iterator<Item = (IVec3, &'t Tag<'t>)>,
    id_of: IdOf,
) -> Result<Cuboid<'a>, String> {
    let size = region.size();
    let (mut added, mut index_of, mut changes) = (Vec::new(), FxHashMap::default(), BTreeMap::new());
    for (at, entity) in entities.filter(|(at, _)| at.min_element() >= 0 && at.cmplt(size).all()) {
        let place = (at.y as usize * size.z as usize + at.z as usize) * size.x as usize + at.x as usize;
        let mut index = [0];
        indices.read(place, &mut index);
        if let Some(state) = state_at(index[0] as usize).and_then(|state| block_entity::applied(&state, entity)) {
            let index = *index_of.entry(state.clone()).or_insert_with(|| {
                added.push(state);
                length + added.len() - 1
            });
            changes.insert(place, index as u32);
        }
    }
    let state_at =
        |index: usize| index.checked_sub(length).map_or_else(|| state_at(index), |at| added.get(at).cloned());
    Cuboid::new(region, Overlaid { indices, changes }, state_at, id_of)
}

/// The block entities that a compound lists, each with the place that it gives.
pub fn listed_in<'t>(holder: &'t Tag<'t>) -> impl Iterator<Item = (IVec3, &'t Tag<'t>)> {
    let entities = holder.get("TileEntities").and_then(Tag::list).unwrap_or_default();
    entities.iter().filter_map(|entity| Some((entity.point()?, entity)))
}
