//! Chooses the chunks to show: a cut through the octree, fine near the eye and coarse far away.

use glam::{DVec3, IVec3};
use rustc_hash::FxHashSet;

use crate::world::{BlockPos, CHUNK_SIDE, ChunkPos, Generator, Region, TOP_LEVEL, World};

/// How much of a world is kept ready, and how finely.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Coverage {
    /// In blocks along the ground. `None` takes in all that is stored.
    pub distance: Option<u32>,
    /// A chunk splits when the eye is within this many of its own widths. `None` keeps full detail.
    pub detail: Option<f64>,
    /// How many of the nearest chunks get sky and lamp light.
    pub lit_chunks: usize,
}

impl Coverage {
    /// Everything nearer than this is at full detail.
    pub fn full_detail_reach(&self) -> f64 {
        self.detail.map_or(f64::INFINITY, |detail| detail * f64::from(2 * CHUNK_SIDE))
    }

    /// The chunks that would be shown once all are ready.
    pub fn chunks(self, world: &World, eye: DVec3) -> Vec<ChunkPos> {
        Planner { world, coverage: self, eye, focus: None, is_ready: &|_| true }.plan(std::iter::empty()).shown
    }

    /// Whether a chunk may still be shown, or be the neighbour of one that is.
    pub(super) fn may_need(&self, eye: DVec3, pos: ChunkPos) -> bool {
        let side = f64::from(pos.side());
        let shown_to = self.detail.map_or(f64::INFINITY, |detail| (2.0 * detail + 1.5) * side);
        ground_distance(eye, pos) < shown_to.min(self.distance.map_or(f64::INFINITY, f64::from)) + 2.0 * side
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Observer {
    pub eye: DVec3,
    pub forward: DVec3,
    /// A chunk to keep at full detail with its neighbours, however far away, as it is being edited.
    pub focus: Option<ChunkPos>,
}

impl Observer {
    /// Lower is sooner: the nearest first, and what lies ahead before what lies behind.
    pub(super) fn urgency(&self, pos: ChunkPos) -> f64 {
        let region = pos.region();
        let towards = region.centre() - self.eye;
        let ahead = towards.dot(self.forward) + region.radius() > 0.6 * towards.length();
        region.distance_to(self.eye) * if ahead { 1.0 } else { 3.0 }
    }
}

pub(super) fn ground_distance(eye: DVec3, pos: ChunkPos) -> f64 {
    (pos.region().nearest_to(eye) - eye).with_y(0.0).length()
}

#[derive(Default)]
pub struct Plan {
    /// Chunks that are ready, none inside another.
    pub shown: Vec<ChunkPos>,
    /// Chunks to make or keep ready, since they will replace others or fill a gap.
    pub awaited: Vec<ChunkPos>,
}

pub struct Planner<'a> {
    pub world: &'a World,
    pub coverage: Coverage,
    pub eye: DVec3,
    pub focus: Option<ChunkPos>,
    pub is_ready: &'a dyn Fn(ChunkPos) -> bool,
}

impl Planner<'_> {
    /// Whatever was shown stays until all that replaces it is ready, so no hole ever opens.
    pub fn plan(&self, shown_before: impl Iterator<Item = ChunkPos>) -> Plan {
        let mut roots: Vec<_> = self.world.stored_roots().collect();
        if let Some(distance) = self.coverage.distance.filter(|_| self.world.is_endless()) {
            let centre = BlockPos::containing(self.eye).0.with_y(0);
            let reach = IVec3::new(distance as i32 + 1, 1, distance as i32 + 1);
            roots.extend(Region::new(centre - reach, centre + reach).chunks(TOP_LEVEL));
        }
        roots.extend(
            self.world.generator().and_then(Generator::bounds).into_iter().flat_map(|all| all.chunks(TOP_LEVEL)),
        );
        roots.sort_by_key(|pos| pos.sort_key());
        roots.dedup();

        let (mut plan, mut gaps) = (Plan::default(), FxHashSet::default());
        roots.into_iter().filter(|&root| self.matters(root)).for_each(|root| self.visit(root, &mut plan, &mut gaps));
        if gaps.iter().any(|gap| gap.level > 0) {
            let fills_gap =
                |pos: &ChunkPos| (pos.level + 1..=TOP_LEVEL).any(|level| gaps.contains(&pos.ancestor(level)));
            plan.shown.extend(shown_before.filter(|&pos| (self.is_ready)(pos) && self.matters(pos)).filter(fills_gap));
        }
        plan
    }

    fn matters(&self, pos: ChunkPos) -> bool {
        self.world.may_hold_blocks(pos)
            && self.coverage.distance.is_none_or(|distance| ground_distance(self.eye, pos) < distance.into())
    }

    fn visit(&self, pos: ChunkPos, plan: &mut Plan, gaps: &mut FxHashSet<ChunkPos>) {
        let near = |detail: f64| pos.region().distance_to(self.eye) < detail * f64::from(pos.side());
        let holds_focus = self.focus.is_some_and(|focus| focus.region().grown(1).overlaps(pos.region()));
        let splits = pos.level > 0 && (holds_focus || self.coverage.detail.is_none_or(near));
        let children = || (0..8).map(|octant| pos.child(octant)).filter(|&child| self.matters(child));
        match (splits, (self.is_ready)(pos)) {
            (false, true) => plan.shown.push(pos),
            (false, false) => {
                plan.awaited.push(pos);
                gaps.insert(pos);
            }
            // Refining one level at a time keeps up with a fast flight, where waiting for the finest would not.
            (true, true) if !children().all(self.is_ready) => {
                plan.shown.push(pos);
                plan.awaited.extend(children());
            }
            (true, _) => children().for_each(|child| self.visit(child, plan, gaps)),
        }
    }
}
