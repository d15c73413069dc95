//! Several packs and their overlays as one set of files, in which later packs win file by file.

use std::hash::{DefaultHasher, Hasher};
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::archive::Archive;
use super::name::is_plain_part;
use crate::error::{Error, Result};

pub const MAX_JSON_MIB: u64 = 4;
const MAX_OVERLAYS: usize = 64;
const OPEN_ENDED: u64 = 99;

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
            let mut archive = Archive::open(path).map_err(|cause| Error::bad_file(path, cause))?;
            // Only overlays are read from the description, so a pack works without one.
            let description = archive.read("pack.mcmeta", MAX_JSON_MIB).and_then(|bytes| json(&bytes.ok()?).ok());
            let mut layers = overlays(&description.unwrap_or_default());
            layers.push(String::new());
            Ok(Pack { path: path.clone(), archive, layers })
        };
        paths.iter().map(open).collect::<Result<_>>().map(Self)
    }

    /// It differs once another pack is used, or a file of one has changed.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.0.iter().for_each(|pack| pack.archive.hash_state(&mut hasher));
        hasher.finish()
    }

    pub fn find(&mut self, file: &str, limit_mib: u64) -> Option<Found> {
        self.0.iter_mut().enumerate().rev().find_map(|(height, Pack { path, archive, layers })| {
            layers.iter().find_map(|layer| {
                let bytes = archive.read(&format!("{layer}{file}"), limit_mib)?;
                Some(Found { height, label: format!("{}: {layer}{file}", path.display()), bytes })
            })
        })
    }
}

/// As lenient as the game: a BOM, a repeated key and anything after the value do no harm.
pub fn json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    let text = String::from_utf8_lossy(bytes);
    let mut values = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}')).into_iter::<Value>();
    values.next().ok_or("it is empty")?.and_then(serde_json::from_value).map_err(|error| error.to_string())
}

/// The folders that the newest game that the pack knows of would lay over it, with the one that wins first.
fn overlays(description: &Value) -> Vec<String> {
    let entries = description["overlays"]["entries"].as_array().map_or(&[][..], Vec::as_slice);
    // A pack that ends its range at a huge number means "and later", as its overlays may with another.
    let last = |entry: &Value| last_format(entry).map(|format| format.min(OPEN_ENDED));
    let newest = entries.iter().chain([&description["pack"]]).filter_map(last).max();
    let folders = entries.iter().rev().filter(|entry| last(entry) == newest);
    let folders = folders.filter_map(|entry| entry["directory"].as_str()).filter(|folder| is_plain_part(folder));
    folders.take(MAX_OVERLAYS).map(|folder| format!("{folder}/")).collect()
}

/// The last pack format that a pack or an overlay is for, in any of the game's spellings.
fn last_format(entry: &Value) -> Option<u64> {
    let range = ["formats", "supported_formats", "pack_format"].iter().find_map(|key| entry.get(key));
    let older = range.and_then(|range| range.as_u64().or(range[1].as_u64()).or(range["max_inclusive"].as_u64()));
    entry["max_format"].as_u64().or(entry["max_format"][0].as_u64()).or(older)
}
