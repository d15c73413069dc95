//! The two stages of an edit. All chunks that one frame's edits touch form a batch, whose quick meshes go
//! on screen together, so that no hole flashes at a chunk border. Their final meshes follow.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{State, Streamer};
use crate::pipeline::job::{Done, Job, Product, Task, Version};
use crate::pipeline::plan::Observer;
use crate::pipeline::pool::Lane;
use crate::world::{ChunkPos, Region, TOP_LEVEL, World};

pub(super) struct Batch {
    version: Version,
    expected: usize,
    arrived: Vec<Done>,
}

impl Streamer {
    /// Tells of a change to the world's blocks within `region`.
    pub fn edited(&mut self, region: Region) {
        self.edits.push(region);
    }

    /// Whether every edit so far is in the meshes that have been handed on, and this chunk is among
    /// those to draw.
    pub fn shows_edits_in(&self, pos: ChunkPos) -> bool {
        self.edits.is_empty() && self.batches.is_empty() && self.nodes.get(&pos).is_some_and(|node| node.is_shown)
    }

    pub(super) fn send_edits(&mut self, world: &World, observer: Observer) {
        if self.edits.is_empty() {
            return;
        }
        // An edit in empty space makes a chunk that no plan has had.
        if self.edits.iter().flat_map(|region| region.chunks(0)).any(|pos| !self.nodes.contains_key(&pos)) {
            self.replan(world, observer);
        }
        let version = self.next_version();
        let mut touched = Vec::new();
        for region in std::mem::take(&mut self.edits) {
            self.relight(region, version);
            // AO reaches one cell, into as many as eight chunks.
            for pos in (0..=TOP_LEVEL).flat_map(|level| region.grown(1 << level).chunks(level)) {
                let Some(node) = self.nodes.get_mut(&pos) else { continue };
                if pos.level > 0 {
                    (node.version, node.state) = (version, State::Queued);
                    self.plan_is_stale = true;
                    continue;
                }
                if node.version != version {
                    touched.push(pos);
                }
                (node.version, node.state, node.was_edited) = (version, State::AwaitingQuick, true);
                if let Some((_, dirty)) = &mut node.earlier {
                    dirty.add(region.moved(-pos.origin()));
                }
            }
        }
        for &pos in &touched {
            let task = Task::Quick { with_caps: self.coverage.detail.is_some(), with_light: self.lighting.claim(pos) };
            self.pool.submit(Lane::Edit, Job { pos, version, world: world.clone(), task });
        }
        self.batches.push_back(Batch { version, expected: touched.len(), arrived: Vec::new() });
    }

    /// Hands on the batches that are complete within `wait`, oldest first.
    pub(super) fn receive_edits(&mut self, world: &World, wait: Duration) {
        let deadline = Instant::now() + wait;
        loop {
            while let Some(batch) = self.batches.pop_front_if(|batch| batch.arrived.len() == batch.expected) {
                batch.arrived.into_iter().for_each(|done| self.show_quick(world, done));
            }
            if self.batches.is_empty() {
                return;
            }
            let Ok(done) = self.pool.quick_results.recv_deadline(deadline) else { return };
            self.note_failure(&done);
            if let Some(batch) = self.batches.iter_mut().find(|batch| batch.version == done.version) {
                batch.arrived.push(done);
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
        if node.resident.is_some_and(|resident| resident.version > version) {
            return;
        }
        if node.version == version {
            node.state = State::Settled;
            if !self.holds_quick {
                self.send_final_job(world, pos, Lane::FollowUp);
            }
        }
        self.hand_on(pos, version, Arc::new(mesh), None);
    }
}
