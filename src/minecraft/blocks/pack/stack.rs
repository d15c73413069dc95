//! Several packs and their overlays as one set of files, in which later packs win file by file.

use std::hash::{DefaultHasher, Hasher};
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::archive::Archive;
use super::overlays;
use crate::error::{Error, Result};

pub const MAX_JSON_MIB: u64 = 4;

struct Pack {
    path: PathBuf,
    archive: Archive,
    /// What to put before a file's path, with the overlay that wins first and the pack itself last.
    layers: Vec<String>,
}

#[derive(Default)]
pub struct PackStack(Vec<Pack>);

/// A file of one of the packs.
pub struct Found {
    /// Its pack's place in the stack.
    pub height: usize,
    label: String,
    bytes: Result<Vec<u8>, String>,
}

impl Found {
    /// What `read` makes of its bytes. An error names the pack and the file.
    pub fn parse<T>(&self, read: impl FnOnce(&[u8]) -> Result<T, String>) -> Result<T, String> {
        self.bytes.as_deref().map_err(String::clone).and_then(read).map_err(|cause| format!("{}: {cause}", self.label))
    }
}

impl PackStack {
    pub fn open(paths: &[PathBuf]) -> Result<Self> {
        let open = |path: &PathBuf| {
            let archive = Archive::open(path).map_err(|cause| Error::bad_file(path, cause))?;
            Ok(Pack { path: path.clone(), archive, layers: Vec::new() })
        };
        let mut packs = paths.iter().map(open).collect::<Result<Vec<_>>>()?;
        // A pack works without either of these files.
        let read = |pack: &mut Pack, file| {
            pack.archive.read(file, MAX_JSON_MIB).and_then(|bytes| json::<Value>(&bytes.ok()?).ok())
        };
        let game_format = packs.iter_mut().rev().find_map(|pack| overlays::game_format(&read(pack, "version.json")?));
        for pack in &mut packs {
            pack.layers = overlays::applying(&read(pack, "pack.mcmeta").unwrap_or_default(), game_format);
            pack.layers.push(String::new());
        }
        Ok(Self(packs))
    }

    /// It differs once another pack is used, or a file of one has changed.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.0.iter().for_each(|pack| pack.archive.hash_state(&mut hasher));
        hasher.finish()
    }

    /// Each pack's own copy of a file, from the lowest up, for the files that add to each other.
    pub fn find_all(&mut self, file: &str, limit_mib: u64) -> Vec<Found> {
        self.0.iter_mut().enumerate().filter_map(|(height, pack)| pack.find(height, file, limit_mib)).collect()
    }

    pub fn find(&mut self, file: &str, limit_mib: u64) -> Option<Found> {
        self.0.iter_mut().enumerate().rev().find_map(|(height, pack)| pack.find(height, file, limit_mib))
    }
}

impl Pack {
    fn find(&mut self, height: usize, file: &str, limit_mib: u64) -> Option<Found> {
        self.layers.iter().find_map(|layer| {
            let bytes = self.archive.read(&format!("{layer}{file}"), limit_mib)?;
            Some(Found { height, label: format!("{}: {layer}{file}", self.path.display()), bytes })
        })
    }
}

/// As lenient as the game: a BOM, a repeated key and anything after the value do no harm.
pub fn json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    let text = String::from_utf8_lossy(bytes);
    let mut values = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}')).into_iter::<Value>();
    values.next().ok_or("it is empty")?.and_then(serde_json::from_value).map_err(|error| error.to_string())
}
