//! Tells a world's folder from others, and names the kinds of world that do not open.

use std::path::Path;

use super::folders::{region_folders, region_named};
use crate::files::{Location, file};

pub const BEDROCK: &str = "it is from Bedrock Edition, and Quadrel reads Java Edition's files; \
    convert it with a tool such as Chunker or Amulet";
pub const MCREGION: &str = "it is in the McRegion format, from before Minecraft 1.2; \
    open a copy of the world once in Minecraft 1.12, which converts it";
pub const LINEAR: &str = "it is in the Linear region format of some servers; convert its regions to .mca first";

/// Also true of what only looks like a world, so that it is refused for its real cause.
pub fn is_world(path: &Path) -> bool {
    let folder = Location::on_disk(path);
    let has_regions = |folder: &Location| folder.children().iter().any(|file| region_named(file.path()).is_some());
    if !folder.is_dir() {
        return is_level_dat(path);
    }
    folder.join("level.dat").is_file()
        || region_folders(&folder).iter().any(|(_, regions)| has_regions(regions))
        || refusal_of(&folder).is_some()
        || !worlds_within(&folder).is_empty()
}

pub(super) fn is_level_dat(path: &Path) -> bool {
    matches!(file::name(path).to_lowercase().as_str(), "level.dat" | "level.dat_old")
}

/// Why a folder that has no Anvil regions does not open, and what to do.
pub(super) fn refusal_of(folder: &Location) -> Option<&'static str> {
    if folder.join("db").is_dir() && ["level.dat", "levelname.txt"].iter().any(|name| folder.join(name).is_file()) {
        return Some(BEDROCK);
    }
    let files = [folder.children(), folder.join("region").children()].concat();
    let mut regions = files.iter().filter(|file| region_named(&file.path().with_extension("mca")).is_some());
    regions.find_map(|region| match file::extension(region.path()).as_str() {
        "mcr" => Some(MCREGION),
        "linear" => Some(LINEAR),
        _ => None,
    })
}

/// The worlds in a folder of saves, a server's folder or the game's own.
pub(super) fn worlds_within(folder: &Location) -> Vec<Location> {
    let mut worlds = [folder.children(), folder.join("saves").children()].concat();
    worlds.retain(|child| child.join("level.dat").is_file());
    worlds.sort_by(|a, b| a.path().cmp(b.path()));
    worlds
}
