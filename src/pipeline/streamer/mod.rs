//! Keeps meshes in step with the world and the eye. It runs on the main thread and neither plans nor meshes:
//! it hands out jobs, and turns their results into [`Change`]s for whoever draws.

mod edits;
mod lighting;
mod meshing;
mod nodes;
mod plans;

use std::time::Duration;

use glam::{DVec3, IVec3};

pub use self::nodes::Backlog;

use self::edits::Edits;
use self::lighting::Lighting;
use self::nodes::{Nodes, State};
use super::job::Version;
use super::plan::{Coverage, Observer, ground_distance};
use super::planning::Planning;
use super::pool::Pool;
use crate::light::Light;
use crate::mesh::{ChunkMesh, Method};
use crate::occlusion::Drawable;
use crate::world::{CHUNK_SIDE, ChunkPos, Region, World};

/// The eye may move this far before the choice of chunks is made again.
const REPLAN_DISTANCE: f64 = 4.0;
/// Few chunks with faces are meshed in less.
const SHORT_JOB: Duration = Duration::from_micros(15);

pub enum Change {
    Mesh(ChunkPos, ChunkMesh),
    Light(ChunkPos, Light),
    /// Its mesh is to be drawn, in this way. It comes again after each new mesh.
    Shown(Drawable),
    /// Its mesh is to be kept, but not drawn.
    Hidden(ChunkPos),
    Gone(ChunkPos),
}

/// What one frame may spend.
#[derive(Debug, Clone, Copy)]
pub struct Budget {
    /// Meshes and light beyond this wait for the next frame. The quick meshes of edits never do.
    pub upload_bytes: usize,
    /// How long to wait for the quick meshes of up to eight chunks. A larger edit gets longer in proportion.
    pub edit_wait: Duration,
}

pub struct Streamer {
    pool: Pool,
    planning: Planning,
    method: Method,
    coverage: Coverage,
    /// Leaves edited chunks on their quick mesh, so that it can be looked at.
    pub holds_quick: bool,
    latest_version: Version,
    nodes: Nodes,
    /// Chunks to mesh, the most urgent last.
    queue: Vec<ChunkPos>,
    /// Jobs whose results will come on the pool's ordinary channel.
    in_flight: usize,
    /// `None` when there is no plan for the present options, so that it cannot even judge results.
    planned_for: Option<Observer>,
    /// The plan still serves, but the eye has moved or meshes have come since.
    plan_is_stale: bool,
    edits: Edits,
    lighting: Lighting,
    changes: Vec<Change>,
    failures: Vec<String>,
    meshes_made: u64,
}

impl Streamer {
    pub fn new(workers: usize) -> Self {
        Self {
            pool: Pool::new(workers),
            planning: Planning::start(),
            method: Method::default(),
            coverage: Coverage::default(),
            holds_quick: false,
            latest_version: 0,
            nodes: Nodes::default(),
            queue: Vec::new(),
            in_flight: 0,
            planned_for: None,
            plan_is_stale: true,
            edits: Edits::default(),
            lighting: Lighting::default(),
            changes: Vec::new(),
            failures: Vec::new(),
            meshes_made: 0,
        }
    }

    /// Starts afresh, with no word of what is gone, for a receiver that has dropped everything too.
    pub fn restart(&mut self) {
        // A new pool, so that the old world's jobs do not hold up the new one's.
        *self = Self { method: self.method, coverage: self.coverage, ..Self::new(self.pool.workers()) };
    }

    pub fn configure(&mut self, method: Method, coverage: Coverage) {
        self.planned_for.take_if(|_| (method, coverage) != (self.method, self.coverage));
        // Skirts come and go with levels of detail.
        if method != self.method || coverage.detail.is_some() != self.coverage.detail.is_some() {
            let version = self.next_version();
            self.nodes.modify_where(
                |_| true,
                |node| {
                    node.requeue(version);
                    node.earlier = None;
                },
            );
        }
        (self.method, self.coverage) = (method, coverage);
    }

    /// One frame's work.
    pub fn update(&mut self, world: &World, observer: Observer, budget: Budget) -> Vec<Change> {
        self.take_in(world, observer, budget);
        self.keep_planning(world, observer);
        self.feed_pool(world);
        std::mem::take(&mut self.changes)
    }

    /// Deals with new edits, and with what the workers have made.
    fn take_in(&mut self, world: &World, observer: Observer, budget: Budget) {
        // After a change of options, results for chunks that are no longer wanted must not be handed on.
        if self.planned_for.is_none() {
            self.plan_at_once(world, observer);
        }
        self.plan_is_stale |= self
            .planned_for
            .is_none_or(|then| then.eye.distance(observer.eye) > REPLAN_DISTANCE || then.focus != observer.focus);
        self.mark_edits(world, observer);
        self.send_batch(world);
        let mut uploaded = 0;
        while uploaded < budget.upload_bytes
            && let Ok(done) = self.pool.results.try_recv()
        {
            uploaded += self.receive(done);
        }
        self.receive_batches(world, observer, budget.edit_wait);
    }

    /// Like [`Self::update`], for a caller with no frames to draw: it sleeps until a good part of the work
    /// under way is done, and plans for exactly this eye.
    pub fn advance(&mut self, world: &World, observer: Observer) -> Vec<Change> {
        self.finish_plan();
        self.plan_is_stale |= self.planned_for != Some(observer);
        for _ in 0..self.planned_for.map_or(0, |_| self.in_flight.div_ceil(2)) {
            // Waking this thread can cost a worker as much as a chunk does, so results are left to gather.
            if self.pool.results.is_empty() {
                std::thread::sleep(SHORT_JOB * (self.in_flight / self.pool.workers()) as u32);
            }
            let done = self.pool.results.recv().expect("workers outlive the streamer");
            self.receive(done);
        }
        // With no frames, what is shown matters only at the end, and planning costs time for every chunk.
        let is_busy = !self.queue.is_empty() || self.in_flight > 0;
        if self.planned_for != Some(observer) || !is_busy || !self.edits.are_shown() {
            self.take_in(world, observer, Budget { upload_bytes: 0, edit_wait: Duration::from_secs(1) });
            if self.plan_is_stale {
                self.plan_at_once(world, observer);
            }
        }
        self.feed_pool(world);
        std::mem::take(&mut self.changes)
    }

    /// Makes a chunk's mesh again, for a receiver that had no room for it.
    pub fn redo(&mut self, pos: ChunkPos) {
        self.nodes.modify(pos, |node| node.state = State::Queued);
        self.planned_for = None;
    }

    /// Makes again, in the background, all that shows a region whose generator has changed its mind.
    pub fn outdate(&mut self, region: Region) {
        let version = self.next_version();
        self.relight_all_in(region.grown(CHUNK_SIDE), version);
        self.nodes.modify_where(
            |pos| pos.region().grown(1).overlaps(region),
            |node| {
                node.earlier = None;
                // The final job that follows a quick one reads the world afresh anyway.
                if node.state != State::AwaitingQuick {
                    node.requeue(version);
                }
            },
        );
        self.plan_is_stale = true;
    }

    /// Lights everything again, after a change in what glows.
    pub fn relight_all(&mut self) {
        let version = self.next_version();
        self.relight_all_in(Region::new(IVec3::MIN, IVec3::MAX), version);
    }

    /// Whether a chunk has been meshed, at this level of detail.
    pub fn has_loaded(&self, pos: ChunkPos) -> bool {
        self.nodes.get(pos).is_some_and(|node| node.resident.is_some())
    }

    pub fn backlog(&self) -> Backlog {
        Backlog { lighting: self.lighting.waiting(), ..self.nodes.backlog() }
    }

    /// Whether the plan in force takes in all that has happened, though its chunks may not be ready.
    pub fn is_planned(&self) -> bool {
        self.planned_for.is_some() && !self.plan_is_stale && self.planning.under_way().is_none()
    }

    pub fn is_settled(&self) -> bool {
        self.is_planned() && self.edits.are_shown() && self.backlog().total() == 0
    }

    /// How far along the ground the farthest chunk with a mesh is.
    pub fn farthest_mesh(&self, eye: DVec3) -> f64 {
        let with_quads = self.nodes.iter().filter(|(_, node)| node.has_quads());
        with_quads.map(|(pos, _)| ground_distance(eye, pos)).fold(0.0, f64::max)
    }

    /// How many chunks are ready or on their way.
    pub fn chunk_count(&self) -> usize {
        self.nodes.iter().len()
    }

    /// How many meshes with quads have been handed on.
    pub fn meshes_made(&self) -> u64 {
        self.meshes_made
    }

    /// The panics of workers since the last call.
    pub fn take_failures(&mut self) -> Vec<String> {
        std::mem::take(&mut self.failures)
    }

    fn next_version(&mut self) -> Version {
        self.latest_version += 1;
        self.latest_version
    }
}
