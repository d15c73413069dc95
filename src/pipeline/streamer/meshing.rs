//! Hands out the jobs for final meshes, and takes in what comes back.

use std::sync::Arc;

use super::nodes::{Resident, State};
use super::{Change, Streamer};
use crate::mesh::{ChunkMesh, Edited};
use crate::occlusion::Occluder;
use crate::pipeline::job::{Done, Job, Product, Task, Version};
use crate::pipeline::pool::Lane;
use crate::world::{ChunkPos, World};

impl Streamer {
    /// Keeps enough jobs under way to outlast a slow frame, but not so many that a turn of the head
    /// leaves the workers on the wrong ones.
    pub(super) fn feed_pool(&mut self, world: &World) {
        // Unculled meshes run to megabytes each.
        let depth = self.pool.workers() * if self.method.mesher.keeps_hidden_faces() { 8 } else { 192 };
        self.send_light_jobs(world, depth / 4);
        while self.in_flight < depth
            && let Some(pos) = self.queue.pop()
        {
            if self.nodes.get(pos).is_some_and(|node| node.state == State::Queued) {
                self.send_final_job(world, pos, Lane::Streaming);
            }
        }
    }

    pub(super) fn send_final_job(&mut self, world: &World, pos: ChunkPos, lane: Lane) {
        let begun = self.nodes.modify(pos, |node| {
            node.state = State::AwaitingFinal;
            (node.version, node.earlier.as_deref().cloned())
        });
        let Some((version, earlier)) = begun else { return };
        let task = Task::Final { method: self.method, with_skirts: self.coverage.detail.is_some(), earlier };
        self.pool.submit(lane, Job { pos, version, world: world.clone(), task });
        self.in_flight += 1;
    }

    /// Takes in a final mesh or light, and returns the bytes that it adds to this frame's uploads.
    pub(super) fn receive(&mut self, done: Done) -> usize {
        self.in_flight -= 1;
        self.note_failure(&done);
        let Done { pos, version, product, failure } = done;
        match product {
            // A chunk that changed meanwhile already has newer work on its way.
            Product::Final(..) if self.nodes.get(pos).is_none_or(|node| node.version != version) => 0,
            Product::Final(mesh, occluder) => {
                self.nodes.modify(pos, |node| {
                    let is_kept = node.was_edited && failure.is_none();
                    node.state = State::Settled;
                    node.earlier = is_kept.then(|| Box::new((mesh.clone(), Edited::default())));
                });
                self.hand_on(pos, version, mesh, occluder)
            }
            Product::Light(light) => self.receive_light(pos, version, light),
            Product::Quick(..) => unreachable!("quick meshes have a channel of their own"),
        }
    }

    /// Returns the bytes to upload.
    pub(super) fn hand_on(
        &mut self,
        pos: ChunkPos,
        version: Version,
        mesh: ChunkMesh,
        occluder: Option<Arc<Occluder>>,
    ) -> usize {
        let bytes = mesh.bytes();
        let has_quads = !mesh.is_empty();
        let has_faces = mesh.visible_faces() > 0 || mesh.baked_quad_counts() != [0; 2];
        self.nodes.modify(pos, |node| {
            let was_drawn = node.is_shown() && node.has_quads();
            if has_quads || node.has_quads() {
                self.changes.push(Change::Mesh(pos, mesh));
            }
            node.resident = Some(Resident { version, has_quads, has_faces, occluder });
            self.changes.extend(node.drawable(pos).map(Change::Shown).or(was_drawn.then_some(Change::Hidden(pos))));
        });
        self.meshes_made += u64::from(has_quads);
        self.plan_is_stale = true;
        bytes
    }

    pub(super) fn note_failure(&mut self, done: &Done) {
        if let Some(cause) = &done.failure {
            let [x, y, z] = done.pos.origin().to_array();
            self.failures.push(format!("a worker failed on the chunk at {x}, {y}, {z}: {cause}"));
        }
    }
}
