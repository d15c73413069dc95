//! Resource packs and game jars: from a block state to its models, in their textures.
//!
//! `archive` and `stack` find files; `blockstate`, `model` and `image` read them; `library` keeps what was read;
//! and `dresser` chooses what `bake` makes facets of.

mod archive;
mod bake;
mod blockstate;
mod dresser;
mod image;
mod library;
mod model;
mod name;
mod report;
mod stack;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

pub(super) use report::Report;

use self::dresser::Dresser;
use self::library::Library;
use super::{BlockState, PlainLook, built_in_models, completed};
use crate::error::Result;
use crate::world::Model;

/// Any number of packs, of which later ones win. The default has none.
#[derive(Default)]
pub struct Packs(Option<Mutex<Dresser>>);

/// What the packs made of a block state.
#[derive(Default)]
pub struct Dress {
    /// As [`built_in_models`] gives them.
    pub models: Vec<Arc<Model>>,
    /// Whether they are a pack's own, and not built in.
    pub is_modelled: bool,
    /// Whether there are packs, and they gave neither a model nor a texture.
    pub is_lacking: bool,
    /// What was broken, each with the name of its file.
    pub faults: Vec<String>,
}

impl Packs {
    pub fn open(paths: &[PathBuf]) -> Result<Self> {
        let library = Library::new(stack::Stack::open(paths)?);
        Ok(Self((!paths.is_empty()).then(|| Mutex::new(Dresser::new(library)))))
    }

    /// Whether the file is a jar with the game's blocks in it.
    pub fn is_game(path: &Path) -> bool {
        archive::Archive::open(path).is_ok_and(|archive| archive.has_blockstates())
    }

    /// Takes any state as a file has it.
    pub fn dress(&self, state: &BlockState, look: &PlainLook) -> Dress {
        match self.0.as_ref().filter(|_| !look.is_invisible) {
            Some(dresser) => dresser.lock().unwrap_or_else(PoisonError::into_inner).dress(state, look),
            None => Dress { models: built_in_models(&completed(state), look, &|_| None), ..Dress::default() },
        }
    }
}
