//! Keeps meshes in step with the world and the eye. It runs on the main thread and never meshes:
//! it hands out jobs, and turns their results into [`Change`]s for whoever draws.

mod edits;
mod lighting;

use std::sync::Arc;
use std::time::Duration;

use glam::{DVec3, IVec3};
use rustc_hash::FxHashMap;

use self::edits::Edits;
use self::lighting::Lighting;
use super::job::{Done, Job, Product, Task, Version};
use super::plan::{Coverage, Observer, Planner, ground_distance};
use super::pool::{Lane, Pool};
use crate::light::Light;
use crate::mesh::{ChunkMesh, DirtySlices, Method};
use crate::render::{Drawable, Occluder};
use crate::world::{CHUNK_SIDE, ChunkPos, Face, Faces, Region, World};

/// The eye may move this far before the choice of chunks is made again.
const REPLAN_DISTANCE: f64 = 4.0;
const FORGET_DISTANCE: f64 = 32.0;
/// Few chunks with faces are meshed in less.
const SHORT_JOB: Duration = Duration::from_micros(15);

pub enum Change {
    Mesh(ChunkPos, ChunkMesh),
    Light(ChunkPos, Light),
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

/// Chunks awaiting each stage.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Backlog {
    pub loading: usize,
    pub quick: usize,
    pub refining: usize,
    pub lighting: usize,
}

impl Backlog {
    pub fn total(self) -> usize {
        self.loading + self.quick + self.refining + self.lighting
    }
}

/// Where the work on a chunk's present version stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Queued,
    AwaitingQuick,
    AwaitingFinal,
    Settled,
}

/// The mesh that has been handed on for a chunk.
struct Resident {
    version: Version,
    has_quads: bool,
    has_faces: bool,
    occluder: Option<Arc<Occluder>>,
}

struct Node {
    version: Version,
    state: State,
    resident: Option<Resident>,
    is_shown: bool,
    /// Edited chunks keep their last final mesh and what changed since, as more edits are likely.
    was_edited: bool,
    earlier: Option<(ChunkMesh, DirtySlices)>,
}

pub struct Streamer {
    pool: Pool,
    method: Method,
    coverage: Coverage,
    /// Leaves edited chunks on their quick mesh, so that it can be looked at.
    pub holds_quick: bool,
    latest_version: Version,
    nodes: FxHashMap<ChunkPos, Node>,
    shown: Vec<Drawable>,
    /// Chunks to mesh, the most urgent last.
    queue: Vec<ChunkPos>,
    /// Jobs whose results will come on the pool's ordinary channel.
    in_flight: usize,
    /// `None` when there is no plan for the present options, so that it cannot even judge results.
    planned_for: Option<Observer>,
    /// The plan still serves, but the eye has moved or meshes have come since.
    plan_is_stale: bool,
    forgot_from: DVec3,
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
            method: Method::default(),
            coverage: Coverage::default(),
            holds_quick: false,
            latest_version: 0,
            nodes: FxHashMap::default(),
            shown: Vec::new(),
            queue: Vec::new(),
            in_flight: 0,
            planned_for: None,
            plan_is_stale: true,
            forgot_from: DVec3::ZERO,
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
        // Caps come and go with levels of detail.
        if method != self.method || coverage.detail.is_some() != self.coverage.detail.is_some() {
            let version = self.next_version();
            for node in self.nodes.values_mut() {
                (node.version, node.state, node.earlier) = (version, State::Queued, None);
            }
        }
        (self.method, self.coverage) = (method, coverage);
    }

    /// One frame's work.
    pub fn update(&mut self, world: &World, observer: Observer, budget: Budget) -> Vec<Change> {
        // After a change of options, results for chunks that are no longer wanted must not be handed on.
        if self.planned_for.is_none() {
            self.replan(world, observer);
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
        self.receive_batches(world, budget.edit_wait);
        if self.plan_is_stale {
            self.replan(world, observer);
        }
        self.feed_pool(world);
        std::mem::take(&mut self.changes)
    }

    /// Like [`Self::update`], for a caller with no frames to draw: it sleeps until a good part of the work
    /// under way is done, and plans for exactly this eye.
    pub fn advance(&mut self, world: &World, observer: Observer) -> Vec<Change> {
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
        if self.planned_for == Some(observer) && is_busy && self.edits.are_shown() {
            self.feed_pool(world);
            return std::mem::take(&mut self.changes);
        }
        self.update(world, observer, Budget { upload_bytes: 0, edit_wait: Duration::from_secs(1) })
    }

    /// Makes a chunk's mesh again, for a receiver that had no room for it.
    pub fn redo(&mut self, pos: ChunkPos) {
        self.nodes.entry(pos).and_modify(|node| node.state = State::Queued);
        self.planned_for = None;
    }

    /// Makes again, in the background, all that shows a region whose generator has changed its mind.
    pub fn outdate(&mut self, region: Region) {
        let version = self.next_version();
        self.relight_all_in(region.grown(CHUNK_SIDE), version);
        for (_, node) in self.nodes.iter_mut().filter(|(pos, _)| pos.region().grown(1).overlaps(region)) {
            node.earlier = None;
            // The final job that follows a quick one reads the world afresh anyway.
            if node.state != State::AwaitingQuick {
                node.version = version;
                node.state = State::Queued;
            }
        }
        self.plan_is_stale = true;
    }

    /// Lights everything again, after a change in what glows.
    pub fn relight_all(&mut self) {
        let version = self.next_version();
        self.relight_all_in(Region::new(IVec3::MIN, IVec3::MAX), version);
    }

    /// Whether a chunk has been meshed, at this level of detail.
    pub fn has_loaded(&self, pos: ChunkPos) -> bool {
        self.nodes.get(&pos).is_some_and(|node| node.resident.is_some())
    }

    pub fn shown(&self) -> &[Drawable] {
        &self.shown
    }

    pub fn backlog(&self) -> Backlog {
        let mut backlog = Backlog { lighting: self.lighting.waiting(), ..Backlog::default() };
        for node in self.nodes.values() {
            match (node.state, &node.resident) {
                (State::Settled, _) => {}
                (State::AwaitingQuick, _) => backlog.quick += 1,
                (_, None) => backlog.loading += 1,
                (_, Some(_)) => backlog.refining += 1,
            }
        }
        backlog
    }

    pub fn is_settled(&self) -> bool {
        self.planned_for.is_some() && !self.plan_is_stale && self.edits.are_shown() && self.backlog().total() == 0
    }

    /// How far along the ground the farthest chunk with a mesh is.
    pub fn farthest_mesh(&self, eye: DVec3) -> f64 {
        let with_quads =
            self.nodes.iter().filter(|(_, node)| node.resident.as_ref().is_some_and(|resident| resident.has_quads));
        with_quads.map(|(&pos, _)| ground_distance(eye, pos)).fold(0.0, f64::max)
    }

    /// How many chunks are ready or on their way.
    pub fn chunk_count(&self) -> usize {
        self.nodes.len()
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

    fn note_failure(&mut self, done: &Done) {
        let origin = done.pos.origin();
        self.failures.extend(
            done.failure.iter().map(|cause| {
                format!("a worker failed on the chunk at {}, {}, {}: {cause}", origin.x, origin.y, origin.z)
            }),
        );
    }

    /// Takes in a final mesh or light, and returns the bytes that it adds to this frame's uploads.
    fn receive(&mut self, done: Done) -> usize {
        self.in_flight -= 1;
        self.note_failure(&done);
        let Done { pos, version, product, failure } = done;
        match product {
            Product::Final(mesh, occluder) => {
                // A chunk that changed meanwhile already has newer work on its way.
                let Some(node) = self.nodes.get_mut(&pos).filter(|node| node.version == version) else { return 0 };
                node.state = State::Settled;
                node.earlier = (node.was_edited && failure.is_none()).then(|| (mesh.clone(), DirtySlices::default()));
                self.hand_on(pos, version, mesh, occluder)
            }
            Product::Light(light) => self.receive_light(pos, version, light),
            Product::Quick(..) => unreachable!("quick meshes have a channel of their own"),
        }
    }

    fn hand_on(&mut self, pos: ChunkPos, version: Version, mesh: ChunkMesh, occluder: Option<Arc<Occluder>>) -> usize {
        let Some(node) = self.nodes.get_mut(&pos) else { return 0 };
        let (has_quads, has_faces, bytes) =
            (!mesh.is_empty(), mesh.visible_faces() > 0 || mesh.facet_counts() != [0; 2], mesh.bytes());
        let resident = Resident { version, has_quads, has_faces, occluder };
        if node.resident.replace(resident).is_some_and(|before| before.has_quads) || has_quads {
            self.changes.push(Change::Mesh(pos, mesh));
        }
        self.meshes_made += u64::from(has_quads);
        self.plan_is_stale = true;
        bytes
    }

    fn replan(&mut self, world: &World, observer: Observer) {
        let is_ready = |pos| self.nodes.get(&pos).is_some_and(|node: &Node| node.resident.is_some());
        let planner =
            Planner { world, coverage: self.coverage, eye: observer.eye, focus: observer.focus, is_ready: &is_ready };
        let plan = planner.plan(self.nodes.iter().filter(|(_, node)| node.is_shown).map(|(&pos, _)| pos));
        (self.planned_for, self.plan_is_stale) = (Some(observer), false);

        let version = self.next_version();
        let mut before = std::mem::take(&mut self.nodes);
        self.nodes.reserve(plan.shown.len() + plan.awaited.len());
        let mut queue = Vec::new();
        for (pos, is_shown) in
            plan.shown.iter().map(|&pos| (pos, true)).chain(plan.awaited.iter().map(|&pos| (pos, false)))
        {
            let fresh =
                || Node { version, state: State::Queued, resident: None, is_shown, was_edited: false, earlier: None };
            let node = Node { is_shown, ..before.remove(&pos).unwrap_or_else(fresh) };
            if node.state == State::Queued {
                queue.push((observer.urgency(pos), pos));
            }
            self.nodes.insert(pos, node);
        }
        self.changes
            .extend(before.into_iter().filter(|(_, node)| node.resident.is_some()).map(|(pos, _)| Change::Gone(pos)));
        queue.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        self.queue = queue.into_iter().map(|(_, pos)| pos).collect();

        let describe = |&pos: &ChunkPos| {
            let occluder = self.nodes[&pos].resident.as_ref().filter(|resident| resident.has_quads)?.occluder.clone();
            let differs = |face: Face| !self.nodes.get(&pos.offset(face.normal())).is_some_and(|node| node.is_shown);
            Some(Drawable {
                pos,
                caps: if self.coverage.detail.is_some() { Faces::matching(differs) } else { Faces::NONE },
                occluder,
            })
        };
        self.shown = plan.shown.iter().filter_map(describe).collect();
        self.choose_lit_chunks(observer.eye);

        if let Some(generator) = world.generator().filter(|_| self.forgot_from.distance(observer.eye) > FORGET_DISTANCE)
        {
            generator.forget(&|pos| self.coverage.may_need(observer.eye, pos));
            self.forgot_from = observer.eye;
        }
    }

    /// Keeps enough jobs under way to outlast a slow frame, but not so many that a turn of the head
    /// leaves the workers on the wrong ones.
    fn feed_pool(&mut self, world: &World) {
        // Unculled meshes run to megabytes each.
        let depth = self.pool.workers() * if self.method.mesher.keeps_hidden_faces() { 8 } else { 192 };
        self.send_light_jobs(world, depth / 4);
        while self.in_flight < depth
            && let Some(pos) = self.queue.pop()
        {
            if self.nodes.get(&pos).is_some_and(|node| node.state == State::Queued) {
                self.send_final_job(world, pos, Lane::Streaming);
            }
        }
    }

    fn send_final_job(&mut self, world: &World, pos: ChunkPos, lane: Lane) {
        let Some(node) = self.nodes.get_mut(&pos) else { return };
        node.state = State::AwaitingFinal;
        let task = Task::Final {
            method: self.method,
            with_caps: self.coverage.detail.is_some(),
            earlier: node.earlier.clone(),
        };
        self.pool.submit(lane, Job { pos, version: node.version, world: world.clone(), task });
        self.in_flight += 1;
    }
}
