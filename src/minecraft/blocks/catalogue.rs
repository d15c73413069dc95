//! Gives each block state a material of a world, the first time that the state is met.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::material::{material_of, retouched};
use super::pack::Report;
use super::{BakedModels, BlockState, Packs, plain_look};
use crate::words::{counted, listed};
use crate::world::{Material, MaterialId, Materials, Retouch};

/// Past this many materials a new state shares its block's first one, which leaves room for new blocks.
const CROWDED: usize = Materials::MAX - 2048;
const MOST_NAMED: usize = 12;
/// All water is meshed as this, so that no face lies between two kinds of it.
const WATER: &str = "minecraft:water[level=0]";

pub struct Catalogue {
    materials: Materials,
    packs: Arc<Packs>,
    known: RwLock<Known>,
}

#[derive(Default)]
struct Known {
    by_state: FxHashMap<BlockState, MaterialId>,
    by_name: FxHashMap<String, MaterialId>,
    /// Blocks whose look is a guess, and that the user has not been told of.
    guessed: BTreeSet<String>,
    has_overflowed: bool,
    /// By the name of the block, for all its states.
    retouches: FxHashMap<String, Retouch>,
    report: Report,
}

impl Catalogue {
    /// For a table that has no block states yet.
    pub fn new(materials: Materials) -> Self {
        Self::with_packs(materials, Arc::default())
    }

    pub fn with_packs(materials: Materials, packs: Arc<Packs>) -> Self {
        Self { materials, packs, known: RwLock::default() }
    }

    /// A table with the same entries in the same places, and each block state's look worked out afresh.
    pub fn restored(stored: &Materials, packs: Arc<Packs>) -> Self {
        let catalogue = Self::with_packs(Materials::default(), packs);
        catalogue.catch_up_with(stored);
        catalogue
    }

    /// Adds the entries that the table it was restored from has gained since. It must have gained none of its own.
    pub fn catch_up_with(&self, stored: &Materials) {
        let known = &mut *self.known.write().unwrap_or_else(PoisonError::into_inner);
        for (_, material) in stored.iter().skip(self.materials.count() - 1) {
            match BlockState::of(material) {
                Some(state) => {
                    known.retouches.extend(material.retouch.map(|retouch| (state.name().into(), retouch)));
                    self.add(known, &state)
                }
                None => self.materials.add(material.clone()),
            };
        }
    }

    pub fn materials(&self) -> &Materials {
        &self.materials
    }

    pub fn packs(&self) -> Arc<Packs> {
        self.packs.clone()
    }

    /// A hash of all that decides what a state counts as at coarser levels of detail: the packs, and the opacities
    /// that the user has changed.
    pub fn fingerprint(&self) -> u64 {
        let known = self.known.read().unwrap_or_else(PoisonError::into_inner);
        let opacities = known.retouches.iter().filter_map(|(name, retouch)| Some((name, retouch.opacity?.to_bits())));
        FxBuildHasher.hash_one((self.packs.fingerprint, opacities.collect::<BTreeSet<_>>()))
    }

    /// Only air becomes air.
    pub fn id_of(&self, state: &BlockState) -> MaterialId {
        if state.is_air() {
            return MaterialId::AIR;
        }
        if let Some(&id) = self.known.read().unwrap_or_else(PoisonError::into_inner).by_state.get(state) {
            return self.materials.current(id);
        }
        let known = &mut *self.known.write().unwrap_or_else(PoisonError::into_inner);
        // Other blocks refer to water, so it comes before them all.
        self.find_or_add(known, &water());
        self.materials.current(self.find_or_add(known, state))
    }

    /// How a state would look, without adding it.
    pub fn sample(&self, state: &BlockState) -> Material {
        self.material(&self.known.read().unwrap_or_else(PoisonError::into_inner), state).0
    }

    /// Gives a material the user's changes, or with `None` its own look again. All the states of a block change
    /// together. Returns false if the table can take no more changes.
    pub fn retouch(&self, id: MaterialId, retouch: Option<Retouch>) -> bool {
        let original = self.materials.original(id);
        let Some(block) = BlockState::of(original) else {
            let changed = retouch.filter(|_| retouch != original.retouch).map(|it| it.applied_to(original.clone()));
            return self.materials.replace(id, changed.unwrap_or_else(|| original.clone())).is_some();
        };
        let known = &mut *self.known.write().unwrap_or_else(PoisonError::into_inner);
        match retouch {
            Some(retouch) => known.retouches.insert(block.name().into(), retouch),
            None => known.retouches.remove(block.name()),
        };
        self.materials.iter().all(|(id, old)| {
            let Some(state) = BlockState::of(old).filter(|state| state.name() == block.name()) else { return true };
            let mut new = self.material(known, &state).0;
            if !new.is_opaque() && new.block_model.cube.is_none() {
                new.block_model.cube = self.materials.original(id).block_model.cube;
            }
            self.materials.replace(id, new).is_some()
        })
    }

    /// With what the packs gave it.
    fn material(&self, known: &Known, state: &BlockState) -> (Material, BakedModels) {
        let look = plain_look(state);
        let baked = self.packs.bake(state, &look);
        let (models, water) = (baked.models.clone(), known.by_state.get(&water()).copied());
        let material = match known.retouches.get(state.name()) {
            Some(&retouch) => retouched(state, &look, models, water, retouch),
            None => material_of(state, &look, models, water),
        };
        (material, baked)
    }

    fn find_or_add(&self, known: &mut Known, state: &BlockState) -> MaterialId {
        if let Some(&id) = known.by_state.get(state) {
            return id;
        }
        let namesake = known.by_name.get(state.name()).copied().filter(|_| self.materials.count() >= CROWDED);
        if let Some(id) = namesake.is_none().then(|| self.add(known, state)).flatten() {
            return id;
        }
        known.has_overflowed = true;
        let id = namesake.or(self.materials.id_at(1)).unwrap_or_default();
        known.by_state.insert(state.clone(), id);
        id
    }

    fn add(&self, known: &mut Known, state: &BlockState) -> Option<MaterialId> {
        let (mut material, baked) = self.material(known, state);
        known.report.note(state.name(), &baked);
        // No face lies between two states that look the same, such as leaves at two distances from their tree.
        if let Some(&first) =
            known.by_name.get(state.name()).filter(|_| !material.is_opaque() && material.block_model.cube.is_none())
        {
            let twin = &self.materials[first];
            let is_alike = (twin.colour, twin.emission, &twin.block_model.skins)
                == (material.colour, material.emission, &material.block_model.skins);
            material.block_model.cube = (is_alike && twin.block_model.cube.is_none()).then_some(first);
        }
        let id = self.materials.add(material)?;
        known.by_state.insert(state.clone(), id);
        if !known.by_name.contains_key(state.name()) {
            known.by_name.insert(state.name().into(), id);
            known.guessed.extend((!plain_look(state).is_known && !baked.is_modelled).then(|| state.name().into()));
        }
        Some(id)
    }

    /// What the user should know of the states met since the last call.
    pub fn take_warnings(&self) -> Vec<String> {
        let known = &mut *self.known.write().unwrap_or_else(PoisonError::into_inner);
        let guessed = std::mem::take(&mut known.guessed);
        let mut names: Vec<String> = guessed.iter().take(MOST_NAMED).cloned().collect();
        names.extend((guessed.len() > MOST_NAMED).then(|| format!("{} more", guessed.len() - MOST_NAMED)));
        let guesses = (!guessed.is_empty()).then(|| {
            format!(
                "the look of {} is guessed from the name: {}",
                counted(guessed.len() as u64, "unknown block"),
                listed(&names)
            )
        });
        let overflow = std::mem::take(&mut known.has_overflowed)
            .then(|| format!("there are more block states than the limit of {CROWDED}, so some are taken for others"));
        guesses.into_iter().chain(overflow).chain(known.report.take_warnings()).collect()
    }
}

fn water() -> BlockState {
    WATER.parse().expect("it is a block state")
}
