//! Gathers what the packs lacked or had broken, so that the user hears of each thing once and in few lines.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::words::{counted, listed};
use crate::world::Model;

const MOST_FAULTS: usize = 12;
const MOST_BLOCKS: usize = 6;

/// Each maps to whether the user has been told of it.
#[derive(Default)]
pub struct Report {
    faults: BTreeMap<String, bool>,
    lacking: BTreeMap<String, bool>,
}

impl Report {
    pub fn note(&mut self, block: &str, baked: &BakedModels) {
        for fault in &baked.faults {
            self.faults.entry(fault.clone()).or_default();
        }
        if baked.is_lacking {
            self.lacking.entry(block.trim_start_matches("minecraft:").into()).or_default();
        }
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        let mut warnings =
            abridged(take_news(&mut self.faults), MOST_FAULTS, "more files of the packs are broken or missing");
        let lacking = take_news(&mut self.lacking);
        if !lacking.is_empty() {
            warnings.push(format!(
                "{} with no model in the packs got the built-in look: {}",
                counted(lacking.len() as u64, "block"),
                listed(&abridged(lacking, MOST_BLOCKS, "more"))
            ));
        }
        warnings
    }
}

fn take_news(items: &mut BTreeMap<String, bool>) -> BTreeSet<String> {
    let mut news = BTreeSet::new();
    for (item, is_told) in items.iter_mut().filter(|(_, is_told)| !**is_told) {
        news.insert(item.clone());
        *is_told = true;
    }
    news
}

/// The first few, and then a count of the rest.
fn abridged(items: BTreeSet<String>, most: usize, rest: &str) -> Vec<String> {
    let shown = if items.len() > most + 1 { most } else { items.len() };
    let more = (shown < items.len()).then(|| format!("{} {rest}", items.len() - shown));
    items.into_iter().take(shown).chain(more).collect()
}

/// What the packs made of a block state.
#[derive(Default)]
pub struct BakedModels {
    /// As [`built_in_models`] gives them.
    pub models: Vec<Arc<Model>>,
    /// Whether they are a pack's own, and not built in.
    pub is_modelled: bool,
    /// Whether there are packs, and they gave neither a model nor a texture.
    pub is_lacking: bool,
    /// What was broken, each with the name of its file.
    pub faults: Vec<String>,
}
