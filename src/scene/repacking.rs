//! Gives an open scene other packs. The slow part works on a snapshot, on any thread, and editing goes on meanwhile.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::restore::lay_over;
use super::{Base, LoadOptions, Scene};
use crate::error::Result;
use crate::minecraft::blocks::{Catalogue, Packs};
use crate::world::World;

/// Every material keeps its place in the table, so the scene's save and its undo history go on being its own.
pub struct Repacking {
    repacked: Scene,
    snapshot: World,
    /// Of the snapshot's table, which it shares with the open scene.
    revision: usize,
}

impl Repacking {
    pub fn of(snapshot: Scene, packs: Vec<PathBuf>) -> Result<Self> {
        let revision = snapshot.world.materials().revision();
        let catalogue = Arc::new(Catalogue::restored(snapshot.world.materials(), Arc::new(Packs::open(&packs)?)));
        let (materials, mut base) = (catalogue.materials().clone(), snapshot.base.clone());
        let mut world = match &mut base {
            Base::Land(land, _) => {
                *land = Arc::new(land.with_catalogue(catalogue.clone()));
                World::over(materials, land.clone())
            }
            _ => snapshot.generated_afresh(materials.clone()).unwrap_or_else(|| World::new(materials)),
        };
        lay_over(&mut world, snapshot.world.stored_chunks());
        let options = LoadOptions { packs, ..snapshot.options.clone() };
        let repacked = Scene { options, world, base, catalogue, ..snapshot.clone() };
        Ok(Self { repacked, snapshot: snapshot.world, revision })
    }

    pub fn packs(&self) -> &[PathBuf] {
        &self.repacked.options.packs
    }

    /// The scene as it is `now`, under the new packs. `None` if more than its blocks has changed since the snapshot.
    pub fn finish(self, now: &Scene) -> Option<Scene> {
        let Self { repacked: Scene { mut world, base, catalogue, options, .. }, snapshot, revision } = self;
        let materials = now.world.materials();
        let is_same_scene =
            materials.is_same_table(snapshot.materials()) && options.unfinished == now.options.unfinished;
        if !is_same_scene || materials.revision() != revision {
            return None;
        }
        catalogue.catch_up_with(materials);
        let then: FxHashMap<_, _> = snapshot.stored_chunks().into_iter().collect();
        lay_over(&mut world, now.world.stored_chunks().into_iter().filter(|(pos, chunk)| then.get(pos) != Some(chunk)));
        let base = if now.is_streamed() { base } else { now.base.clone() };
        let options = LoadOptions { packs: options.packs, ..now.options.clone() };
        Some(Scene { options, world, base, catalogue, ..now.clone() })
    }
}
