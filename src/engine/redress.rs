//! Changes the packs of an open scene.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Engine;
use crate::error::Result;
use crate::generate::Terrain;
use crate::minecraft::blocks::{Catalogue, Packs};
use crate::scene::{LoadOptions, Scene, minecraft};
use crate::world::World;

impl Engine {
    /// The edits, the camera and the hand stay, and undo starts afresh. After an error nothing has changed.
    pub fn change_packs(&mut self, packs: Vec<PathBuf>) -> Result<()> {
        let scene = self.scene.redressed(packs)?;
        let mut hand = std::mem::take(&mut self.hand);
        hand.cancel();
        hand.renew(scene.world.materials());
        let unsaved = self.unsaved.take();
        let has_edits = self.has_edits;
        self.open(scene);
        self.unsaved = unsaved;
        self.has_edits = has_edits;
        self.hand = hand;
        Ok(())
    }
}

impl Scene {
    /// Every material keeps its place in the table, so a save of this scene goes on being one of the new.
    fn redressed(&self, packs: Vec<PathBuf>) -> Result<Self> {
        let catalogue = Arc::new(Catalogue::restored(self.world.materials(), Arc::new(Packs::open(&packs)?)));
        let materials = catalogue.materials().clone();
        let (mut world, land) = match (self.header.terrain, self.land.as_ref().and(self.header.minecraft.as_ref())) {
            (Some(terrain), _) => (Terrain::world(terrain.seed, materials.clone()), None),
            (None, Some(land)) => {
                let bare = minecraft::open_land(Path::new(&land.path), Some(&land.dimension), catalogue.clone())?;
                (bare.world, bare.land)
            }
            (None, None) => (World::new(materials.clone()), None),
        };
        for (pos, chunk) in self.world.stored_chunks() {
            // Whether a block state is opaque is part of its id, and depends on the packs.
            world.set_chunk(pos, chunk.mapped(|id| materials.id_at(id.index()).unwrap_or(id)));
        }
        Ok(Self { options: LoadOptions { packs, ..self.options.clone() }, world, land, catalogue, ..self.clone() })
    }
}
