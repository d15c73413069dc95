//! The open scene with its undo history. Every change to the world ends here, and is noted for the next save and for
//! whatever draws it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::scene::{EVERYWHERE, Scene};
use crate::world::{Chunk, ChunkPos, Edit, History, Material, MaterialId, Region, Retouch, Revision, World};

/// What a change has made out of date.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stale {
    /// A few blocks, which should show in the next frame.
    Edited(Region),
    /// Any number of blocks, which may take their turn.
    Replaced(Region),
    Light,
    /// There is another scene, or another table of materials.
    Everything,
}

pub(super) struct Document {
    pub scene: Scene,
    pub history: History,
    pub before_stroke: Option<World>,
    /// The chunks edited since the last save. `Some` with none means that only the materials changed.
    pub unsaved: Option<FxHashSet<ChunkPos>>,
    pub has_edits: bool,
    pub revision: u64,
    pub stale: Vec<Stale>,
    /// The scene has had no blocks at some time, and so keeps its grid.
    pub was_bare: bool,
    /// The bottom of the scene as it was opened. Were it to follow edits, a stroke on the grid would dig itself down.
    pub grid_height: i32,
}

impl Document {
    pub fn new(scene: Scene, revision: u64) -> Self {
        Self {
            was_bare: scene.is_bare(),
            grid_height: scene.bounds.map_or(0, |bounds| bounds.min.y),
            scene,
            history: History::default(),
            before_stroke: None,
            unsaved: None,
            has_edits: false,
            revision,
            stale: vec![Stale::Everything],
        }
    }

    /// Takes the same scene under other packs.
    pub fn repack(&mut self, scene: Scene) {
        self.end_stroke();
        self.scene = scene;
        self.revision += 1;
        self.stale = vec![Stale::Everything];
    }

    pub fn add_material(&mut self, material: Material) -> Option<MaterialId> {
        let id = self.scene.world.add_material(material)?;
        self.unsaved.get_or_insert_default();
        self.has_edits = true;
        Some(id)
    }

    /// Chunks are swapped as by an edit, so the old meshes stay until the new are ready, but nothing is saved or
    /// can be undone. Every frame has the placement of the one that was opened.
    pub fn show_frame(&mut self, frame: u32) -> Result<(), String> {
        let scene = &mut self.scene;
        if self.has_edits {
            return Err("another frame would drop your edits".into());
        }
        let next = scene.turn_to_frame(frame)?;
        let mut old_chunks: FxHashMap<_, Chunk> = scene.world.stored_chunks().into_iter().collect();
        for (pos, chunk) in next.stored_chunks() {
            if old_chunks.remove(&pos).is_none_or(|old| old.unpack().cells() != chunk.unpack().cells()) {
                scene.world.set_chunk(pos, chunk);
                self.stale.push(Stale::Edited(pos.region()));
            }
        }
        for (pos, _) in old_chunks.into_iter().filter(|(_, old)| !old.is_air()) {
            scene.world.set_chunk(pos, Chunk::AIR);
            self.stale.push(Stale::Edited(pos.region()));
        }
        // The bounds only grow, so that shadows and the ground keep still.
        scene.bounds = scene.bounds.map(|bounds| next.bounds().map_or(bounds, |filled| bounds.union(filled)));
        self.revision += 1;
        Ok(())
    }

    /// A stroke that `ignores_itself` goes on aiming at the world as it was before it.
    pub fn begin_stroke(&mut self, ignores_itself: bool) {
        self.history.begin_stroke();
        self.before_stroke = ignores_itself.then(|| self.scene.world.clone());
    }

    pub fn end_stroke(&mut self) {
        self.history.end_stroke();
        self.before_stroke = None;
    }

    /// For an edit that the world has had already.
    pub fn record(&mut self, edit: Edit) {
        if !edit.is_empty() {
            self.note(&edit);
            self.history.record(Revision::Blocks(edit));
        }
    }

    pub fn retouch(&mut self, material: MaterialId, retouch: Retouch) -> Result<(), String> {
        if material.is_air() {
            return Err("air has no look to change".into());
        }
        let before = self.scene.world.materials()[material].retouch;
        let after = Some(retouch.over(before.unwrap_or_default()));
        self.set_look(material, after)?;
        self.history.record(Revision::Look { material, before, after });
        Ok(())
    }

    pub fn undo(&mut self) -> Result<(), String> {
        let revision = self.history.undo().ok_or("there is nothing to undo")?;
        self.revise(revision)
    }

    pub fn redo(&mut self) -> Result<(), String> {
        let revision = self.history.redo().ok_or("there is nothing to redo")?;
        self.revise(revision)
    }

    fn revise(&mut self, revision: Revision) -> Result<(), String> {
        self.before_stroke = None;
        match revision {
            Revision::Look { material, after, .. } => return self.set_look(material, after),
            Revision::Blocks(edit) => {
                // The packs may have changed since it was made.
                let materials = self.scene.world.materials().clone();
                edit.chunks().for_each(|(pos, chunk)| self.scene.world.set_chunk(pos, chunk.renewed(&materials)));
                self.note(&edit);
            }
        }
        Ok(())
    }

    fn note(&mut self, edit: &Edit) {
        self.stale.extend(edit.regions().map(Stale::Edited));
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
        let unsaved = self.unsaved.get_or_insert_default();
        self.has_edits = true;
        self.revision += 1;

        // The shader looks up a colour by itself. Meshes depend only on what is opaque, and light on what glows.
        if (old.opacity < 1.0) != (new.opacity < 1.0) {
            for (pos, chunk) in self.scene.world.stored_chunks() {
                let renewed = chunk.mapped(|id| materials.renewed(id));
                unsaved.extend((renewed != chunk).then_some(pos));
                // Even one that is the same, so that the coarser chunks over it are worked out again.
                self.scene.world.set_chunk(pos, renewed);
            }
            self.stale.push(Stale::Replaced(EVERYWHERE));
        } else if old.emission.max(new.emission) > 0.0 || old.opacity != new.opacity {
            self.stale.push(Stale::Light);
        }
        Ok(())
    }
}
