//! Tells a world's folder from others, and names the kinds of world that do not open.

use super::folders::{region_folders, region_named};
use crate::files::{Location, file};

pub const MCREGION: &str = "it is in the McRegion format, from before Minecraft 1.2; \
    open a copy of the world once in Minecraft 1.12, which converts it";
pub const LINEAR: &str = "it is in the Linear region format of some servers; convert its regions to .mca first";
const CUBIC_CHUNKS: &str = "it is a world of the Cubic Chunks mod, whose format is its own; \
    convert a copy of it to Anvil with that mod's converter";
const ALPHA: &str =
    "it is in the format of Minecraft Alpha; open a copy of the world once in Beta 1.3 and then in 1.12";

/// Also true of what only looks like a world, so that it is refused for its real cause.
pub fn is_world(folder: &Location) -> bool {
    let has_regions = |folder: &Location| folder.children().iter().any(|file| region_named(file.path()).is_some());
    folder.join("level.dat").is_file()
        || region_folders(folder).iter().any(|(_, regions)| has_regions(regions))
        || refusal_of(folder).is_some()
}

/// Why the blocks of a world's or a dimension's folder cannot be read, and what to do.
pub(super) fn refusal_of(folder: &Location) -> Option<&'static str> {
    if folder.join("region3d").is_dir() {
        return Some(CUBIC_CHUNKS);
    }
    if folder.join("0").join("0").join("c.0.0.dat").is_file() {
        return Some(ALPHA);
    }
    let files = [folder.children(), folder.join("region").children()].concat();
    let mut regions = files.iter().filter(|file| region_named(&file.path().with_extension("mca")).is_some());
    regions.find_map(|region| match file::extension(region.path()).as_str() {
        "mcr" => Some(MCREGION),
        "linear" => Some(LINEAR),
        _ => None,
    })
}
