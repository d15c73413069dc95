//! Lists a frame's chunks, and puts them through each kind of culling in turn.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::draws::{Candidate, Culler, Needs};
use super::horizon::{Horizon, sight_order};
use super::sealed::Seen;
use crate::render::Drawable;
use crate::render::arena::Slot;
use crate::render::{Feature, Frame, Lens};
use crate::world::{CHUNK_CELLS, ChunkPos};

/// Front to back, so that the depth test spares the shading of what is hidden. The order does not depend
/// on where meshes lie in memory, which keeps pictures the same from run to run.
pub fn nearest_first<'a>(meshes: &'a FxHashMap<ChunkPos, Slot>, frame: &Frame<'a>) -> Vec<Candidate<'a>> {
    let distance = |[min, max]: [Vec3; 2]| Vec3::ZERO.clamp(min, max).length();
    let candidate = |chunk: &'a Drawable| {
        let [min, max] = corners(chunk.pos, &frame.lens);
        let needs = Needs {
            flood_light: frame.look.has(Feature::FloodLight)
                && chunk.pos.level == 0
                && f64::from(distance([min, max])) < frame.surroundings.light_reach,
            fog: min.abs().max(max.abs()).length() > frame.surroundings.fog_start(),
        };
        Some(Candidate { chunk, slot: meshes.get(&chunk.pos)?, instance: 0, origin: min, cells: CHUNK_CELLS, needs })
    };
    let mut candidates: Vec<_> = frame.chunks.iter().filter_map(candidate).collect();
    // The bits of a float that is not negative sort as it does.
    candidates.sort_by_cached_key(|candidate| distance(candidate.corners()).to_bits());
    candidates.iter_mut().zip(0..).for_each(|(candidate, instance)| candidate.instance = instance);
    candidates
}

/// The candidates that the camera may see, in the same order, each cut down to the cells that may show.
pub fn visible_parts<'a>(candidates: &[Candidate<'a>], culler: &Culler, frame: &Frame) -> Vec<Candidate<'a>> {
    let Frame { lens, look, surroundings, chunks, .. } = frame;
    let ground_hides = |feature| look.has(feature) && lens.is_perspective() && !surroundings.in_solid;

    let mut visible: Vec<_> = candidates.iter().filter(|candidate| culler.sees(candidate.corners())).copied().collect();
    if ground_hides(Feature::HorizonCulling) {
        let mut horizon = Horizon::new(lens.eye);
        visible.sort_by_cached_key(|candidate| sight_order(candidate.chunk.pos, lens.eye));
        visible.retain_mut(|candidate| {
            let Drawable { pos, occluder: Some(occluder), .. } = candidate.chunk else { return true };
            let Some(cells) = horizon.pass(*pos, &occluder.height_field) else { return false };
            candidate.cells = cells;
            culler.sees(candidate.corners())
        });
        visible.sort_unstable_by_key(|candidate| candidate.instance);
    }
    if ground_hides(Feature::SealedCulling) {
        let seen = Seen::from(lens.eye, chunks, |pos| culler.sees(corners(pos, lens)));
        visible.retain(|candidate| seen.includes(candidate.chunk.pos));
    }
    visible
}

/// A chunk's box, relative to the eye.
fn corners(pos: ChunkPos, lens: &Lens) -> [Vec3; 2] {
    let min = (pos.origin().as_dvec3() - lens.eye).as_vec3();
    [min, min + pos.side() as f32]
}
