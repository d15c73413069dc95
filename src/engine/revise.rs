//! Every change to the world ends here: it is told to the streamer and the next save, and kept for undo.

use super::Engine;
use crate::scene::EVERYWHERE;
use crate::world::{Edit, MaterialId, Region, Retouch, Revision};

impl Engine {
    pub(super) fn begin_stroke(&mut self) {
        self.history.begin_stroke();
        // A button held on the crosshair digs deeper and builds higher, as in Minecraft.
        self.before_stroke = self.camera.orbit.map(|_| self.scene.world.clone());
    }

    pub(super) fn end_stroke(&mut self) {
        self.history.end_stroke();
        self.before_stroke = None;
    }

    /// For an edit that the world has had already.
    pub(super) fn record(&mut self, edit: Edit) {
        if !edit.is_empty() {
            self.note(&edit);
            self.history.record(Revision::Blocks(edit));
        }
    }

    pub(super) fn retouch(&mut self, material: MaterialId, retouch: Retouch) -> Result<(), String> {
        if material.is_air() {
            return Err("air has no look to change".into());
        }
        let before = self.scene.world.materials()[material].retouch;
        let after = Some(retouch.over(before.unwrap_or_default()));
        self.set_look(material, after)?;
        self.history.record(Revision::Look { material, before, after });
        Ok(())
    }

    pub(super) fn undo(&mut self) -> Result<(), String> {
        let revision = self.history.undo().ok_or("there is nothing to undo")?;
        self.revise(revision)
    }

    pub(super) fn redo(&mut self) -> Result<(), String> {
        let revision = self.history.redo().ok_or("there is nothing to redo")?;
        self.revise(revision)
    }

    fn revise(&mut self, revision: Revision) -> Result<(), String> {
        // What is in hand may have been lifted from blocks that are about to change.
        self.hand.cancel();
        self.before_stroke = None;
        match revision {
            Revision::Look { material, after, .. } => return self.set_look(material, after),
            Revision::Blocks(edit) => {
                self.scene.world.apply(&edit);
                self.note(&edit);
            }
        }
        Ok(())
    }

    fn note(&mut self, edit: &Edit) {
        for region in edit.regions() {
            self.streamer.edited(region);
        }
        self.unsaved.get_or_insert_default().extend(edit.chunks().map(|(pos, _)| pos));
        self.has_edits = true;
        self.revision += 1;
        let filled = edit.chunks().filter_map(|(pos, chunk)| Some(chunk.bounds()?.moved(pos.origin())));
        self.scene.bounds = self.scene.bounds.map(|bounds| filled.fold(bounds, Region::union));
        self.was_bare |= edit.chunks().all(|(_, chunk)| chunk.is_air()) && self.scene.is_bare();
    }

    fn set_look(&mut self, material: MaterialId, retouch: Option<Retouch>) -> Result<(), String> {
        let materials = self.scene.world.materials().clone();
        let old = &materials[material];
        if !self.scene.catalogue.retouch(material, retouch) {
            return Err("the materials have been changed too many times; open the world again to go on".into());
        }
        let new = &materials[material];
        self.hand.cancel();
        self.hand.renew(&materials);
        let unsaved = self.unsaved.get_or_insert_default();
        self.has_edits = true;
        self.revision += 1;

        // The shader looks up a colour by itself. Meshes depend only on what is opaque, and light on what glows.
        if (old.opacity < 1.0) != (new.opacity < 1.0) {
            for (pos, chunk) in self.scene.world.stored_chunks() {
                let renewed = chunk.mapped(|id| materials.id_at(id.index()).unwrap_or(id));
                unsaved.extend((renewed != chunk).then_some(pos));
                // Even one that is the same, so that the coarser chunks over it are worked out again.
                self.scene.world.set_chunk(pos, renewed);
            }
            self.streamer.outdate(EVERYWHERE);
        } else if old.emission.max(new.emission) > 0.0 || old.opacity != new.opacity {
            self.streamer.relight_all();
        }
        Ok(())
    }
}
