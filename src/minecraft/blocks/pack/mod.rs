//! Resource packs and game jars: from a block state to its models, in their textures.
//!
//! `archive`, `overlays`, `stack` and `atlas` find files; `blockstate`, `model` and `image` read them; `library` keeps
//! what was read; and `baker` chooses what `bake` makes baked quads of.

mod archive;
mod atlas;
mod bake;
mod baker;
mod blockstate;
mod image;
mod library;
mod model;
mod name;
mod overlays;
mod report;
mod stack;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

pub use report::BakedModels;
pub(super) use report::Report;

use self::baker::ModelBaker;
use self::library::Library;
use super::{BlockState, PlainLook, built_in_models, completed};
use crate::error::Result;

/// Any number of packs, of which later ones win. The default has none.
#[derive(Default)]
pub struct Packs {
    baker: Option<Mutex<ModelBaker>>,
    /// Of their files, as they were when they were opened.
    pub(super) fingerprint: u64,
}

impl Packs {
    pub fn open(paths: &[PathBuf]) -> Result<Self> {
        let stack = stack::PackStack::open(paths)?;
        let fingerprint = stack.fingerprint();
        Ok(Self { baker: (!paths.is_empty()).then(|| Mutex::new(ModelBaker::new(Library::new(stack)))), fingerprint })
    }

    /// Whether the file is a jar with the game's blocks in it.
    pub fn is_game(path: &Path) -> bool {
        archive::Archive::open(path).is_ok_and(|archive| archive.has_blockstates())
    }

    /// Takes any state as a file has it.
    pub fn bake(&self, state: &BlockState, look: &PlainLook) -> BakedModels {
        match self.baker.as_ref().filter(|_| !look.is_invisible) {
            Some(baker) => baker.lock().unwrap_or_else(PoisonError::into_inner).bake(state, look),
            None => {
                BakedModels { models: built_in_models(&completed(state), look, &|_| None), ..BakedModels::default() }
            }
        }
    }
}
