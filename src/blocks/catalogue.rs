//! Gives each block state a material of a world, the first time that the state is met.

use std::collections::BTreeSet;
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::material::material_of;
use super::pack::Report;
use super::{BlockState, Packs, plain_look};
use crate::words::{counted, listed};
use crate::world::{MaterialId, Materials};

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
        let mut known = Known::default();
        for (_, material) in stored.iter() {
            match material.name.parse().ok().filter(|_| material.is_block_state) {
                Some(state) => catalogue.add(&mut known, &state),
                None => catalogue.materials.add(material.clone()),
            };
        }
        Self { known: RwLock::new(known), ..catalogue }
    }

    pub fn materials(&self) -> &Materials {
        &self.materials
    }

    /// Only air becomes air.
    pub fn id_of(&self, state: &BlockState) -> MaterialId {
        if state.is_air() {
            return MaterialId::AIR;
        }
        if let Some(&id) = self.known.read().unwrap_or_else(PoisonError::into_inner).by_state.get(state) {
            return id;
        }
        let known = &mut *self.known.write().unwrap_or_else(PoisonError::into_inner);
        // Other blocks refer to water, so it comes before them all.
        self.find_or_add(known, &water());
        self.find_or_add(known, state)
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
        let look = plain_look(state);
        let dress = self.packs.dress(state, &look);
        known.report.note(state.name(), &dress);
        let mut material = material_of(state, &look, dress.models, known.by_state.get(&water()).copied());
        // No face lies between two states that look the same, such as leaves at two distances from their tree.
        if let Some(&first) =
            known.by_name.get(state.name()).filter(|_| !material.is_opaque() && material.form.cube.is_none())
        {
            let twin = &self.materials[first];
            let is_alike = (twin.colour, twin.emission, &twin.form.skins)
                == (material.colour, material.emission, &material.form.skins);
            material.form.cube = (is_alike && twin.form.cube.is_none()).then_some(first);
        }
        let id = self.materials.add(material)?;
        known.by_state.insert(state.clone(), id);
        if !known.by_name.contains_key(state.name()) {
            known.by_name.insert(state.name().into(), id);
            known.guessed.extend((!look.is_known && !dress.is_modelled).then(|| state.name().into()));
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
