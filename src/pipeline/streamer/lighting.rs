//! Keeps light up to date for the nearest chunks that have faces.

use rustc_hash::FxHashMap;

use super::{Change, Streamer};
use crate::light::{self, Light};
use crate::pipeline::job::{Job, Task, Version};
use crate::pipeline::pool::Lane;
use crate::world::{ChunkPos, Region, World};

/// The version of the light that a chunk needs, that was last asked for, and that it has.
struct Lit {
    needed: Version,
    sent: Version,
    received: Version,
}

#[derive(Default)]
pub(super) struct Lighting {
    chunks: FxHashMap<ChunkPos, Lit>,
    nearest_first: Vec<ChunkPos>,
    /// Those of them whose light is missing or outdated, in the same order.
    waiting: Vec<ChunkPos>,
    reach: f64,
}

impl Lighting {
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    fn list_waiting(&mut self) {
        let is_waiting = |pos: &ChunkPos| self.chunks[pos].received < self.chunks[pos].needed;
        self.waiting = self.nearest_first.iter().copied().filter(is_waiting).collect();
    }

    /// Lets another job bring this chunk's light along. Returns whether it needs any.
    pub fn claim(&mut self, pos: ChunkPos) -> bool {
        self.chunks.get_mut(&pos).map(|lit| lit.sent = lit.needed).is_some()
    }
}

impl Streamer {
    /// Every face nearer than this is lit. The shader fades light out before it.
    pub fn light_reach(&self) -> f64 {
        self.lighting.reach
    }

    /// Lights these chunks from now on, and no others.
    pub(super) fn light_only(&mut self, nearest_first: Vec<ChunkPos>, reach: f64) {
        let needed = self.next_version();
        let mut before = std::mem::take(&mut self.lighting.chunks);
        let kept = |&pos| (pos, before.remove(&pos).unwrap_or(Lit { needed, sent: 0, received: 0 }));
        let chunks = nearest_first.iter().map(kept).collect();
        self.lighting = Lighting { chunks, nearest_first, waiting: Vec::new(), reach };
        self.lighting.list_waiting();
        self.changes.extend(before.into_keys().map(|pos| Change::Light(pos, Light::Open)));
    }

    pub(super) fn relight(&mut self, changed: &[Region], version: Version) {
        for pos in changed.iter().flat_map(|&region| light::affected_by(region).chunks(0)) {
            self.lighting.chunks.entry(pos).and_modify(|lit| lit.needed = version);
        }
        self.lighting.list_waiting();
    }

    /// The same for a region of any size.
    pub(super) fn relight_all_in(&mut self, region: Region, version: Version) {
        for (_, lit) in self.lighting.chunks.iter_mut().filter(|(pos, _)| pos.region().overlaps(region)) {
            lit.needed = version;
        }
        self.lighting.list_waiting();
    }

    /// Sends all that edits have outdated, and at most `limit` chunks that have no light yet. A chunk
    /// has one job at a time, so a stream of edits cannot pile them up.
    pub(super) fn send_light_jobs(&mut self, world: &World, mut limit: usize) {
        for &pos in &self.lighting.waiting {
            let Some(lit) =
                self.lighting.chunks.get_mut(&pos).filter(|lit| lit.sent < lit.needed && lit.sent <= lit.received)
            else {
                continue;
            };
            let lane = match lit.sent {
                0 if limit == 0 => continue,
                0 => {
                    limit -= 1;
                    Lane::Streaming
                }
                _ => Lane::FollowUp,
            };
            lit.sent = lit.needed;
            self.pool.submit(lane, Job { pos, version: lit.needed, world: world.clone(), task: Task::Light });
            self.in_flight += 1;
        }
    }

    /// Returns the bytes to upload.
    pub(super) fn receive_light(&mut self, pos: ChunkPos, version: Version, light: Light) -> usize {
        let Some(lit) = self.lighting.chunks.get_mut(&pos).filter(|lit| lit.received < version) else { return 0 };
        lit.received = version;
        if lit.received >= lit.needed {
            self.lighting.waiting.retain(|&other| other != pos);
        }
        let bytes = if let Light::Varied(corners) = &light { size_of_val(&**corners) } else { 0 };
        self.changes.push(Change::Light(pos, light));
        bytes
    }
}
