//! Finds every save in the data folder, so that none is out of reach once it is no longer resumed.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};

use chrono::{DateTime, Local};

use crate::editor::data_folder;
use crate::files::file;
use crate::minecraft::{self, without_formatting};
use crate::save;
use crate::scene::Source;

/// A Minecraft world's saves lie deepest.
const DEPTH: usize = 2;

/// With those of `others` that are saves. The newest comes first.
pub fn all(others: &[Source]) -> Vec<PathBuf> {
    let mut saves = under(&data_folder(), DEPTH);
    let elsewhere = others.iter().filter_map(Source::save_path).filter(|path| !path.starts_with(data_folder()));
    saves.extend(elsewhere.map(Path::to_owned));
    saves.sort_by_cached_key(|save| Reverse(file::stamp(save)));
    saves
}

fn under(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let found = |path: PathBuf| match () {
        _ if path.is_dir() && depth > 0 => under(&path, depth - 1),
        _ if path.is_file() && file::extension(&path) == "quadrel" => vec![path],
        _ => Vec::new(),
    };
    fs::read_dir(folder).into_iter().flatten().flatten().flat_map(|entry| found(entry.path())).collect()
}

/// The world that a save was begun from, with its dimension unless that is the usual one.
pub fn world_of(save: &Path) -> String {
    let header = save::peek(save).unwrap_or_default();
    let name = match (Source::origin_of(&header), &header.minecraft) {
        (Some(origin), Some(land)) => {
            minecraft::name_of(land.path.as_ref()).unwrap_or(without_formatting(&origin.name()))
        }
        (Some(Source::File(path)), None) => file::name(&path),
        (origin, _) => origin.map_or("An unknown world".into(), |origin| origin.argument()),
    };
    header
        .minecraft
        .filter(|land| land.dimension != "overworld")
        .map_or(name.clone(), |land| format!("{name}, {}", land.dimension))
}

/// When a file was last written, by the user's clock.
pub fn date_of(path: &Path) -> String {
    let written = file::stamp(path).map(|(time, _)| DateTime::<Local>::from(time));
    written.map(|time| time.format("%-d %b %Y, %H:%M").to_string()).unwrap_or_default()
}
