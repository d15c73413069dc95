//! The planning thread's copy of what the streamer holds. It turns each new plan into the few changes that lead
//! there from the last, so that the main thread never walks all the chunks.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::plan::{Coverage, Observer, Planner};
use crate::world::{ChunkPos, Face, Faces, World};

/// The generator is told what it may forget whenever the eye has moved this far.
const FORGET_DISTANCE: f64 = 32.0;

/// What a plan wants of a chunk.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Awaited,
    /// `skirts` are the sides where its neighbour is at another level of detail.
    Shown {
        skirts: Faces,
    },
}

/// What a plan needs to know of a chunk.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Status {
    pub is_queued: bool,
    pub is_ready: bool,
    pub has_faces: bool,
}

/// All that a plan is made from.
pub struct PlanRequest {
    pub world: World,
    pub coverage: Coverage,
    pub observer: Observer,
    /// The chunks whose status has changed since the last request.
    pub news: Vec<(ChunkPos, Status)>,
}

/// How a plan differs from the one before. None may be skipped.
pub struct PlanDiff {
    /// Of the chunks that are new, or whose role is.
    pub roles: Vec<(ChunkPos, Role)>,
    pub dropped: Vec<ChunkPos>,
    /// All the chunks to mesh, the most urgent last.
    pub queue: Vec<ChunkPos>,
    /// All the chunks to light, the nearest first.
    pub lit: Vec<ChunkPos>,
    /// Every face nearer than this is in one of them.
    pub light_reach: f64,
}

struct Entry {
    status: Status,
    /// As the streamer last heard it.
    role: Option<Role>,
    is_shown: bool,
    /// The last plan that had it.
    plan: u64,
}

#[derive(Default)]
pub struct Ledger {
    entries: FxHashMap<ChunkPos, Entry>,
    plans: u64,
    forgot_from: DVec3,
}

impl Ledger {
    pub fn replan(&mut self, PlanRequest { world, coverage, observer, news }: PlanRequest) -> PlanDiff {
        for (pos, status) in news {
            self.entries.entry(pos).and_modify(|entry| entry.status = status);
        }
        let is_ready = |pos| self.entries.get(&pos).is_some_and(|entry: &Entry| entry.status.is_ready);
        let planner =
            Planner { world: &world, coverage, eye: observer.eye, focus: observer.focus, is_ready: &is_ready };
        let plan = planner.plan(self.entries.iter().filter(|(_, entry)| entry.is_shown).map(|(&pos, _)| pos));

        self.plans += 1;
        self.enter(&plan.shown, true);
        self.enter(&plan.awaited, false);
        let dropped = self.entries.extract_if(|_, entry| entry.plan < self.plans).map(|(pos, _)| pos).collect();
        let planned = || plan.shown.iter().chain(&plan.awaited).copied();
        let roles = planned().filter_map(|pos| Some((pos, self.new_role(pos, coverage)?))).collect();
        let queue = self.queue(planned(), observer);
        let (lit, light_reach) = self.lit_chunks(&plan.shown, coverage, observer.eye);

        if let Some(generator) = world.generator()
            && self.forgot_from.distance(observer.eye) > FORGET_DISTANCE
        {
            generator.forget(&|pos| coverage.may_need(observer.eye, pos));
            self.forgot_from = observer.eye;
        }
        PlanDiff { roles, dropped, queue, lit, light_reach }
    }

    fn enter(&mut self, chunks: &[ChunkPos], is_shown: bool) {
        let status = Status { is_queued: true, is_ready: false, has_faces: false };
        for &pos in chunks {
            let entry = self.entries.entry(pos).or_insert(Entry { status, role: None, is_shown, plan: 0 });
            entry.is_shown = is_shown;
            entry.plan = self.plans;
        }
    }

    /// Notes a chunk's role, and returns it if the streamer has yet to hear of it.
    fn new_role(&mut self, pos: ChunkPos, coverage: Coverage) -> Option<Role> {
        let is_shown = |pos| self.entries.get(&pos).is_some_and(|entry: &Entry| entry.is_shown);
        let needs_skirt = |face: Face| coverage.detail.is_some() && !is_shown(pos.offset(face.normal()));
        let role = if is_shown(pos) { Role::Shown { skirts: Faces::matching(needs_skirt) } } else { Role::Awaited };
        (self.entries.get_mut(&pos)?.role.replace(role) != Some(role)).then_some(role)
    }

    fn queue(&self, planned: impl Iterator<Item = ChunkPos>, observer: Observer) -> Vec<ChunkPos> {
        let queued = planned.filter(|pos| self.entries[pos].status.is_queued);
        let mut queue: Vec<_> = queued.map(|pos| (observer.urgency(pos), pos)).collect();
        queue.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        queue.into_iter().map(|(_, pos)| pos).collect()
    }

    fn lit_chunks(&self, shown: &[ChunkPos], coverage: Coverage, eye: DVec3) -> (Vec<ChunkPos>, f64) {
        let with_faces = shown.iter().filter(|pos| pos.level == 0 && self.entries[pos].status.has_faces);
        let mut nearest: Vec<_> = with_faces.map(|&pos| (pos.region().distance_to(eye), pos)).collect();
        nearest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.sort_key().cmp(&b.1.sort_key())));
        let first_unlit = nearest.get(coverage.lit_chunks).map_or(f64::INFINITY, |&(distance, _)| distance);
        let lit = nearest.into_iter().take(coverage.lit_chunks).map(|(_, pos)| pos).collect();
        (lit, first_unlit.min(coverage.full_detail_reach()))
    }
}
