//! Keeps light up to date for the nearest chunks that have faces.

use glam::DVec3;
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
    reach: f64,
}

impl Lighting {
    pub fn waiting(&self) -> usize {
        self.chunks.values().filter(|lit| lit.received < lit.needed).count()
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

    pub(super) fn choose_lit_chunks(&mut self, eye: DVec3) {
        let has_faces = |pos: &ChunkPos| {
            pos.level == 0 && self.nodes[pos].resident.as_ref().is_some_and(|resident| resident.has_faces)
        };
        let candidates = self.shown.iter().map(|shown| shown.pos).filter(has_faces);
        let mut nearest: Vec<_> = candidates.map(|pos| (pos.region().distance_to(eye), pos)).collect();
        nearest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.sort_key().cmp(&b.1.sort_key())));
        let first_unlit = nearest.get(self.coverage.lit_chunks).map_or(f64::INFINITY, |&(distance, _)| distance);
        self.lighting.reach = first_unlit.min(self.coverage.full_detail_reach());
        nearest.truncate(self.coverage.lit_chunks);

        let needed = self.next_version();
        let mut before = std::mem::take(&mut self.lighting.chunks);
        self.lighting.nearest_first = nearest.into_iter().map(|(_, pos)| pos).collect();
        for &pos in &self.lighting.nearest_first {
            self.lighting.chunks.insert(pos, before.remove(&pos).unwrap_or(Lit { needed, sent: 0, received: 0 }));
        }
        self.changes.extend(before.into_keys().map(|pos| Change::Light(pos, Light::Open)));
    }

    pub(super) fn relight(&mut self, changed: Region, version: Version) {
        for pos in light::affected_by(changed).chunks(0) {
            self.lighting.chunks.entry(pos).and_modify(|lit| lit.needed = version);
        }
    }

    /// The same for a region of any size.
    pub(super) fn relight_all_in(&mut self, region: Region, version: Version) {
        for (_, lit) in self.lighting.chunks.iter_mut().filter(|(pos, _)| pos.region().overlaps(region)) {
            lit.needed = version;
        }
    }

    /// Sends all that edits have outdated, and at most `limit` chunks that have no light yet. A chunk
    /// has one job at a time, so a stream of edits cannot pile them up.
    pub(super) fn send_light_jobs(&mut self, world: &World, mut limit: usize) {
        for &pos in &self.lighting.nearest_first {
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
        let bytes = if let Light::Varied(corners) = &light { size_of_val(&**corners) } else { 0 };
        self.changes.push(Change::Light(pos, light));
        bytes
    }
}
