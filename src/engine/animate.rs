//! Shows another frame of a `.vox` animation.

use rustc_hash::FxHashMap;

use super::Engine;
use crate::world::Chunk;

impl Engine {
    /// Chunks are swapped as by an edit, so the old meshes stay until the new are ready, but nothing is saved or
    /// can be undone. Every frame has the placement of the one that was opened.
    pub fn show_frame(&mut self, frame: u32) -> Result<(), String> {
        let scene = &mut self.scene;
        let animation = scene.animation.as_mut().ok_or("this scene is not an animation")?;
        if self.has_edits {
            return Err("another frame would drop your edits".into());
        }
        let next = animation.world_at(frame, scene.world.materials().clone())?;
        animation.frame = frame.min(animation.frames - 1);
        scene.options.frame = Some(animation.frame);
        if let Some(model) = &mut scene.header.model {
            model.frame = Some(animation.frame);
        }

        let mut stale: FxHashMap<_, Chunk> = scene.world.stored_chunks().into_iter().collect();
        for (pos, chunk) in next.stored_chunks() {
            if stale.remove(&pos).is_none_or(|old| old.unpack().cells() != chunk.unpack().cells()) {
                scene.world.set_chunk(pos, chunk);
                self.streamer.edited(pos.region());
            }
        }
        for (pos, _) in stale.into_iter().filter(|(_, old)| !old.is_air()) {
            scene.world.set_chunk(pos, Chunk::AIR);
            self.streamer.edited(pos.region());
        }
        // Blocks that were lifted belong to the frame before.
        self.hand.cancel();
        // The bounds only grow, so that shadows and the ground keep still.
        scene.bounds = scene.bounds.map(|bounds| next.bounds().map_or(bounds, |filled| bounds.union(filled)));
        self.revision += 1;
        Ok(())
    }
}
