//! Lays a model over its blessed self.
//!
//! A model's lowest corner is moved to the origin, so a voxel added on a low side shifts all the others.
//! The file's own coordinates are no help, since MagicaVoxel recentres a model that is resized.

use std::cmp::Reverse;

use glam::IVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Changes, Shell};
use crate::world::{Region, World};

/// How far from either end's match to look, for a model that has changed at both ends of an axis.
const SEARCH_REACH: i32 = 32;

/// The changes under whichever of a few likely offsets gives the fewest.
pub fn align(blessed: &Shell, present: &Shell) -> Changes {
    let low = blessed.bounds().min - present.bounds().min;
    let mut fewest = Changes::between(blessed, present, low);
    if fewest.count() == 0 {
        return fewest;
    }

    let high = blessed.bounds().max - present.bounds().max;
    let blessed_layers = layers(&blessed.world);
    let present_layers = layers(&present.world);
    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
        let ends = [low[axis], high[axis]];
        [low[axis], high[axis], best_shift(&blessed_layers[axis], &present_layers[axis], ends)]
    });
    let mut tried = FxHashSet::from_iter([low]);
    for pick in Region::new(IVec3::ZERO, IVec3::splat(3)).points() {
        let offset = IVec3::new(xs[pick.x as usize], ys[pick.y as usize], zs[pick.z as usize]);
        if tried.insert(offset) {
            let changes = Changes::between(blessed, present, offset);
            if changes.count() < fewest.count() {
                fewest = changes;
            }
        }
    }
    fewest
}

/// The number of voxels in each layer across one axis.
type Layers = FxHashMap<i32, u64>;

fn layers(world: &World) -> [Layers; 3] {
    let mut layers: [Layers; 3] = Default::default();
    for (pos, chunk) in world.stored_chunks() {
        let voxels = chunk.unpack();
        for cell in chunk.bounds().into_iter().flat_map(Region::points).filter(|&cell| !voxels[cell].is_air()) {
            for (counts, layer) in layers.iter_mut().zip((pos.origin() + cell).to_array()) {
                *counts.entry(layer).or_default() += 1;
            }
        }
    }
    layers
}

/// The shift near `ends` under which the layers have the most in common.
fn best_shift(blessed: &Layers, present: &Layers, ends: [i32; 2]) -> i32 {
    let in_common = |shift: i32| -> u64 {
        present.iter().map(|(layer, &count)| blessed.get(&(layer + shift)).map_or(0, |&old| old.min(count))).sum()
    };
    let shifts = ends.into_iter().flat_map(|end| end - SEARCH_REACH..=end + SEARCH_REACH);
    shifts.max_by_key(|&shift| (in_common(shift), Reverse(shift.abs_diff(ends[0])))).unwrap_or(ends[0])
}
