//! The two stages of an edit. The chunks that edits touch form a batch, whose quick meshes go on screen
//! together, so that no hole flashes at a chunk border. Their final meshes follow.
//!
//! One batch is under way at a time. Edits made meanwhile gather into the next, so however fast they come,
//! the workers never fall more than one batch behind.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::{State, Streamer};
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
        self.edits.are_shown() && self.nodes.get(&pos).is_some_and(|node| node.is_shown)
    }

    /// Outdates the meshes and light that new edits affect.
    pub(super) fn mark_edits(&mut self, world: &World, observer: Observer) {
        let regions = std::mem::take(&mut self.edits.regions);
        // An edit in empty space makes a chunk that no plan has had.
        if regions.iter().flat_map(|region| region.chunks(0)).any(|pos| !self.nodes.contains_key(&pos)) {
            self.replan(world, observer);
        }
        for region in regions {
            let version = self.next_version();
            self.relight(region, version);
            // AO reaches one cell, into as many as eight chunks.
            for pos in (0..=TOP_LEVEL).flat_map(|level| region.grown(1 << level).chunks(level)) {
                let Some(node) = self.nodes.get_mut(&pos) else { continue };
                if pos.level > 0 {
                    (node.version, node.state) = (version, State::Queued);
                    self.plan_is_stale = true;
                    continue;
                }
                self.edits.touched.insert(pos);
                (node.version, node.state, node.was_edited) = (version, State::AwaitingQuick, true);
                if let Some((_, dirty)) = &mut node.earlier {
                    dirty.add(region.moved(-pos.origin()));
                }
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
            let Some(node) = self.nodes.get_mut(&pos) else { continue };
            (node.version, node.state) = (version, State::AwaitingQuick);
            let task = Task::Quick { with_caps: self.coverage.detail.is_some(), with_light: self.lighting.claim(pos) };
            self.pool.submit(Lane::Edit, Job { pos, version, world: world.clone(), task });
            self.edits.expected += 1;
        }
    }

    /// Hands on the batches that are complete within `wait`.
    pub(super) fn receive_batches(&mut self, world: &World, wait: Duration) {
        let chunks = self.edits.expected + self.edits.touched.len();
        let deadline = Instant::now() + (wait * chunks.div_ceil(8) as u32).min(LONGEST_WAIT.max(wait));
        while self.edits.expected > 0
            && let Ok(done) = self.pool.quick_results.recv_deadline(deadline)
        {
            self.note_failure(&done);
            self.edits.arrived.push(done);
            if self.edits.arrived.len() == self.edits.expected {
                self.edits.expected = 0;
                std::mem::take(&mut self.edits.arrived).into_iter().for_each(|done| self.show_quick(world, done));
                self.send_batch(world);
            }
        }
    }

    fn show_quick(&mut self, world: &World, done: Done) {
        let Done { pos, version, product: Product::Quick(mesh, light), .. } = done else { return };
        if let Some(light) = light {
            self.receive_light(pos, version, light);
        }
        let Some(node) = self.nodes.get_mut(&pos) else { return };
        // A later edit does not hold this one back, or a held button would show nothing until let go.
        if node.resident.as_ref().is_some_and(|resident| resident.version > version) {
            return;
        }
        if node.version == version {
            node.state = State::Settled;
            if !self.holds_quick {
                self.send_final_job(world, pos, Lane::FollowUp);
            }
        }
        self.hand_on(pos, version, mesh, None);
    }
}
