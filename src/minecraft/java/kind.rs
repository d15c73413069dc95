//! Tells Minecraft's files and folders from others, by their names and first bytes.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::dimension::{region_folders, region_named};
use crate::minecraft::compression::GZIP_MAGIC;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Also what only looks like a world, so that `Level::open` can refuse it by name.
    World,
    Region,
    Schematic,
}

/// `None` for what is not Minecraft's.
pub fn kind_of(path: &Path) -> Option<Kind> {
    if path.is_dir() {
        return (is_world_folder(path) || !worlds_within(path).is_empty()).then_some(Kind::World);
    }
    match extension(path).as_str() {
        "mca" => Some(Kind::Region),
        "schem" | "schematic" | "litematic" | "nbt" => Some(Kind::Schematic),
        _ if is_level_dat(path) || refusal_of_file(path).is_some() => Some(Kind::World),
        _ => starts_with_gzip_magic(path).then_some(Kind::Schematic),
    }
}

const BEDROCK: &str = "it is from Bedrock Edition, and Quadrel reads Java Edition's files; \
    convert it with a tool such as Chunker or Amulet";
const MCREGION: &str = "it is in the McRegion format, from before Minecraft 1.2; \
    open a copy of the world once in Minecraft 1.12, which converts it";
const LINEAR: &str = "it is in the Linear region format of some servers; convert its regions to .mca first";
const ZIPPED: &str = "it is a zip archive; if it holds a Minecraft world, unzip it and open the folder with level.dat";

/// Why a file of this name does not open, and what to do.
pub(super) fn refusal_of_file(path: &Path) -> Option<&'static str> {
    match extension(path).as_str() {
        "zip" => Some(ZIPPED),
        "mcworld" | "mctemplate" | "mcstructure" => Some(BEDROCK),
        "mcr" => Some(MCREGION),
        "linear" => Some(LINEAR),
        _ => None,
    }
}

/// The same for a folder, which has been found to have no Anvil regions.
pub(super) fn refusal_of_folder(folder: &Path) -> Option<&'static str> {
    if folder.join("db").is_dir() && ["level.dat", "levelname.txt"].iter().any(|name| folder.join(name).is_file()) {
        return Some(BEDROCK);
    }
    let files = children(folder).chain(children(&folder.join("region")));
    let mut regions = files.filter(|file| region_named(&file.with_extension("mca")).is_some());
    regions.find_map(|file| refusal_of_file(&file))
}

/// The worlds in a folder of saves, a server's folder or the game's own.
pub(super) fn worlds_within(folder: &Path) -> Vec<PathBuf> {
    let candidates = children(folder).chain(children(&folder.join("saves")));
    let mut worlds: Vec<_> = candidates.filter(|child| child.join("level.dat").is_file()).collect();
    worlds.sort();
    worlds
}

pub(super) fn is_level_dat(path: &Path) -> bool {
    matches!(file_name(path).to_lowercase().as_str(), "level.dat" | "level.dat_old")
}

/// Nothing, if the folder cannot be listed.
pub(super) fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn is_world_folder(folder: &Path) -> bool {
    let has_regions = |folder: &Path| children(folder).any(|file| region_named(&file).is_some());
    folder.join("level.dat").is_file()
        || region_folders(folder).iter().any(|(_, regions)| has_regions(regions))
        || refusal_of_folder(folder).is_some()
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn starts_with_gzip_magic(path: &Path) -> bool {
    let mut start = [0; 2];
    // Reading from a pipe would take bytes away from the reader that follows.
    path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == GZIP_MAGIC
}
