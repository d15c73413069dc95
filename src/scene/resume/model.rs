//! Loads a model with a note of which file it came from, so that its save can be matched to it later.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::minecraft::blocks::Packs;
use crate::minecraft::java::{Kind, kind_of};
use crate::save::{Checksum, Header, ModelId};
use crate::scene::{LoadOptions, Scene, Source};

/// A larger file is no model, and reading it through would only delay the error.
const MOST_BYTES: u64 = 4 << 30;

impl Source {
    /// As [`Self::load_with`], with the header's `model` filled in. It resumes nothing.
    pub fn load_to_edit(&self, options: &LoadOptions) -> Result<Scene> {
        self.load_to_edit_in(options, Arc::new(Packs::open(&options.packs)?))
    }

    pub(crate) fn load_to_edit_in(&self, options: &LoadOptions, packs: Arc<Packs>) -> Result<Scene> {
        let Some(path) = self.model_path() else { return self.load_in(options, packs) };
        // Taken first, so that a file which changes meanwhile counts as changed.
        let checksum = checksum_of(path);
        let mut scene = self.load_in(options, packs)?;
        scene.header.model = Some(ModelId {
            path: dunce::canonicalize(path).map_or_else(|_| self.argument(), |path| path.display().to_string()),
            checksum,
            frame: scene.animation.as_ref().map(|animation| animation.frame),
        });
        Ok(scene)
    }

    /// The path, if it is a `.vox` file's or a schematic's.
    fn model_path(&self) -> Option<&Path> {
        match self {
            Self::File(path) if self.save_path().is_none() && matches!(kind_of(path), None | Some(Kind::Schematic)) => {
                Some(path)
            }
            _ => None,
        }
    }
}

impl Scene {
    /// The world that this one began as, as it is on disk now and with no edits.
    pub fn load_afresh(&self) -> Result<Scene> {
        let origin = match self.source.save_path() {
            None => self.source.clone(),
            Some(save) => Source::origin_of(&self.header)
                .ok_or_else(|| Error::bad_file(save, "it does not say what it was begun from"))?,
        };
        let dimension = self.header.minecraft.as_ref().map(|land| land.dimension.clone());
        origin.load_to_edit(&LoadOptions { dimension, ..self.options.clone() })
    }
}

/// Whether two headers tell of one world, by any spelling of its path.
pub fn have_one_origin(a: &Header, b: &Header) -> bool {
    let place = |header: &Header| match &header.model {
        Some(model) => Some(Source::File(model.path.clone().into())),
        None => Source::origin_of(header),
    };
    a.origin == b.origin || place(a).zip(place(b)).is_some_and(|(a, b)| a.is_same(&b))
}

/// `None` for a pipe, whose bytes belong to the reader that follows.
fn checksum_of(path: &Path) -> Option<Checksum> {
    path.metadata().ok().filter(|file| file.is_file() && file.len() <= MOST_BYTES)?;
    let mut file = File::open(path).ok()?;
    let mut buffer = vec![0; 1 << 16];
    let mut hasher = crc32fast::Hasher::new();
    let mut bytes = 0;
    loop {
        match file.read(&mut buffer) {
            Ok(0) => return Some(Checksum { bytes, crc32: hasher.finalize() }),
            Ok(count) => {
                hasher.update(&buffer[..count]);
                bytes += count as u64;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(_) => return None,
        }
    }
}
