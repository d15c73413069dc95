//! Puts the chunks through each kind of culling in turn.

use glam::DVec3;

use super::candidate::corners;
use super::horizon::Horizon;
use super::order::{sort_by_sight, sort_nearest_first};
use super::sealed::Seen;
use super::{Candidate, Frustum};
use crate::occlusion::VisibilityGraph;
use crate::render::memory::meshes::Meshes;
use crate::world::Region;

/// The horizon all round costs about as much as this many of one view's. So it is worked out once the eye has
/// stood still for that many views, and then serves for any turn of the head.
const VIEWS_ALL_ROUND: u32 = 5;

/// One view, and the kinds of culling that hold for it.
pub struct Viewpoint {
    pub eye: DVec3,
    pub frustum: Frustum,
    pub uses_horizon: bool,
    pub uses_sealing: bool,
}

#[derive(Default)]
pub struct Visibility {
    /// The eye, and the revision of the meshes, that the other fields hold for.
    stand: Option<(DVec3, u64)>,
    views: u32,
    /// For each chunk that is shown, the cells that are over the horizon.
    all_round: Option<Vec<Option<Region>>>,
}

impl Visibility {
    /// The chunks that may be seen, the nearest first, each cut down to the cells that may show.
    pub fn find(&mut self, meshes: &Meshes, from: &Viewpoint) -> Vec<Candidate> {
        let mut visible = in_frustum(meshes, from.eye, &from.frustum);
        let seen = from.uses_sealing.then(|| unsealed(meshes, &visible, from));
        if from.uses_horizon {
            match self.all_round(meshes, from.eye) {
                Some(kept) => visible.retain_mut(|candidate| cut_to(kept[candidate.index], candidate, &from.frustum)),
                None => cut_to_horizon(meshes, &mut visible, from.eye, &from.frustum),
            }
        }
        if let Some(seen) = seen {
            visible.retain(|candidate| seen.includes(candidate.pos));
        }
        sort_nearest_first(&mut visible);
        visible
    }

    /// `None` until it is worth having.
    fn all_round(&mut self, meshes: &Meshes, eye: DVec3) -> Option<&[Option<Region>]> {
        let stand = Some((eye, meshes.revision()));
        if self.stand != stand {
            *self = Self { stand, ..Self::default() };
        }
        if self.views < VIEWS_ALL_ROUND {
            self.views += 1;
            return None;
        }
        Some(self.all_round.get_or_insert_with(|| {
            let mut all = in_frustum(meshes, eye, &Frustum::EVERYWHERE);
            let mut cells = vec![None; all.len()];
            cut_to_horizon(meshes, &mut all, eye, &Frustum::EVERYWHERE);
            for candidate in all {
                cells[candidate.index] = Some(candidate.cells);
            }
            cells
        }))
    }
}

/// In no order. `eye` is the point that the frustum measures from.
pub fn in_frustum(meshes: &Meshes, eye: DVec3, frustum: &Frustum) -> Vec<Candidate> {
    let places = meshes.places().iter().enumerate();
    let mut seen = Vec::with_capacity(places.len() / 3);
    for (index, &pos) in places {
        if frustum.sees(corners(pos, eye)) {
            seen.push(Candidate::whole(index, pos, eye));
        }
    }
    seen
}

fn unsealed(meshes: &Meshes, in_view: &[Candidate], from: &Viewpoint) -> Seen {
    let visibility = |candidate: &Candidate| {
        let occluder = meshes.shown(candidate.index).chunk.occluder.as_ref();
        (candidate.pos.at, occluder.map_or(VisibilityGraph::OPEN, |occluder| occluder.visibility))
    };
    let fine: Vec<_> = in_view.iter().filter(|candidate| candidate.pos.level == 0).map(visibility).collect();
    Seen::from(from.eye, &fine, |pos| from.frustum.sees(corners(pos, from.eye)))
}

fn cut_to_horizon(meshes: &Meshes, candidates: &mut Vec<Candidate>, eye: DVec3, frustum: &Frustum) {
    let mut horizon = Horizon::new(eye);
    sort_by_sight(candidates, eye);
    candidates.retain_mut(|candidate| match &meshes.shown(candidate.index).chunk.occluder {
        Some(occluder) => cut_to(horizon.pass(candidate.pos, &occluder.height_field), candidate, frustum),
        None => true,
    });
}

/// Returns whether any of it is still in view.
fn cut_to(cells: Option<Region>, candidate: &mut Candidate, frustum: &Frustum) -> bool {
    let Some(cells) = cells else { return false };
    candidate.cells = cells;
    frustum.sees(candidate.corners())
}
