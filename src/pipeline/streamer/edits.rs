//! The two stages of an edit. The chunks that edits touch form a batch, whose quick meshes go on screen
//! together, so that no hole flashes at a chunk border. Their final meshes follow.
//!
//! One batch is under way at a time. Edits made meanwhile gather into the next, so however fast they come,
//! the workers never fall more than one batch behind.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::Streamer;
use super::nodes::{Node, State};
use crate::pipeline::job::{Done, Job, Product, Task};
use crate::pipeline::plan::Observer;
use crate::pipeline::pool::Lane;
use crate::world::{ChunkPos, Region, TOP_LEVEL, World};

/// However large an edit is, the window answers again after this long.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Edits {
    /// Changes since the last frame.
    regions: Vec<Region>,
    /// The chunks of the next batch.
    touched: FxHashSet<ChunkPos>,
    /// The size of the batch under way, and what has come back of it.
    expected: usize,
    arrived: Vec<Done>,
}

impl Edits {
    pub fn are_shown(&self) -> bool {
        self.regions.is_empty() && self.touched.is_empty() && self.expected == 0
    }
}

impl Streamer {
    /// Tells of a change to the world's blocks within `region`.
    pub fn edited(&mut self, region: Region) {
        self.edits.regions.push(region);
    }

    /// Whether every edit so far is in the meshes that have been handed on, and this chunk is among
    /// those to draw.
    pub fn shows_edits_in(&self, pos: ChunkPos) -> bool {
        self.edits.are_shown() && self.nodes.get(pos).is_some_and(Node::is_shown)
    }

    /// Outdates the meshes and light that new edits affect.
    pub(super) fn mark_edits(&mut self, world: &World, observer: Observer) {
        let regions = std::mem::take(&mut self.edits.regions);
        if regions.is_empty() {
            return;
        }
        // An edit in empty space makes a chunk that no plan has had, or that the plan under way will drop.
        let is_unplanned = |pos| {
            self.nodes.get(pos).is_none() || self.planning.under_way().is_some_and(|then| !then.may_hold_blocks(pos))
        };
        if regions.iter().flat_map(|region| region.chunks(0)).any(is_unplanned) {
            self.plan_at_once(world, observer);
        }
        let version = self.next_version();
        self.relight(&regions, version);
        for region in regions {
            // AO reaches one cell, into as many as eight chunks.
            for pos in (0..=TOP_LEVEL).flat_map(|level| region.grown(1 << level).chunks(level)) {
                self.nodes.modify(pos, |node| {
                    if pos.level > 0 {
                        node.requeue(version);
                        self.plan_is_stale = true;
                        return;
                    }
                    self.edits.touched.insert(pos);
                    node.await_quick(version);
                    node.was_edited = true;
                    if let Some((_, edited)) = node.earlier.as_deref_mut() {
                        edited.add(region.moved(-pos.origin()));
                    }
                });
            }
        }
    }

    /// Starts the next batch, unless one is under way.
    pub(super) fn send_batch(&mut self, world: &World) {
        if self.edits.expected > 0 {
            return;
        }
        let version = self.next_version();
        for pos in self.edits.touched.drain() {
            if self.nodes.modify(pos, |node| node.await_quick(version)).is_none() {
                continue;
            }
            let task =
                Task::Quick { with_skirts: self.coverage.detail.is_some(), with_light: self.lighting.claim(pos) };
            self.pool.submit(Lane::Edit, Job { pos, version, world: world.clone(), task });
            self.edits.expected += 1;
        }
    }

    /// Hands on the batches that are complete within `wait`.
    pub(super) fn receive_batches(&mut self, world: &World, observer: Observer, wait: Duration) {
        let chunks = self.edits.expected + self.edits.touched.len();
        let deadline = Instant::now() + (wait * chunks.div_ceil(8) as u32).min(LONGEST_WAIT.max(wait));
        while self.edits.expected > 0
            && let Ok(done) = self.pool.quick_results.recv_deadline(deadline)
        {
            self.note_failure(&done);
            self.edits.arrived.push(done);
            if self.edits.arrived.len() == self.edits.expected {
                self.edits.expected = 0;
                self.show_batch(world, observer);
                self.send_batch(world);
            }
        }
    }

    fn show_batch(&mut self, world: &World, observer: Observer) {
        let batch = std::mem::take(&mut self.edits.arrived);
        // Only a plan can put a new chunk on screen.
        let needs_plan = batch.iter().any(|done| self.nodes.get(done.pos).is_some_and(|node| !node.is_shown()));
        for done in batch {
            self.show_quick(world, done);
        }
        if needs_plan {
            self.plan_at_once(world, observer);
        }
    }

    fn show_quick(&mut self, world: &World, done: Done) {
        let Done { pos, version, product: Product::Quick(mesh, light), .. } = done else { return };
        if let Some(light) = light {
            self.receive_light(pos, version, light);
        }
        let Some(node) = self.nodes.get(pos) else { return };
        // A later edit does not hold this one back, or a held button would show nothing until let go.
        if node.resident.as_ref().is_some_and(|resident| resident.version > version) {
            return;
        }
        if node.version == version {
            self.nodes.modify(pos, |node| node.state = State::Settled);
            if !self.holds_quick {
                self.send_final_job(world, pos, Lane::FollowUp);
            }
        }
        self.hand_on(pos, version, mesh, None);
    }
}
