//! A world as a whole: what its `level.dat` says, and which dimensions it has. Nothing here writes.

use std::path::Path;
use std::sync::Arc;

use glam::IVec3;

use super::chunk::int;
use super::folders::{Anvil, MAX_REGION, is_within_limit};
use super::recognise::{is_level_dat, refusal_of, worlds_within};
use crate::error::{Error, Result};
use crate::files::Location;
use crate::minecraft::compression::inflate;
use crate::minecraft::nbt::{self, Tag};
use crate::minecraft::{Dimension, Level};
use crate::words::{counted, grouped, listed};

/// Forge lists every mod's blocks and items in `level.dat`, which then takes a few MiB.
const MAX_LEVEL_MIB: u64 = 64;
const MAX_LEVEL_TAGS: usize = 4_000_000;

/// Opens a world by its folder or its `level.dat`, a folder of regions, or one region.
pub fn open(given: &Path) -> Result<Level> {
    let refuse = |cause: String| Error::bad_file(given, cause);
    let mut path = dunce::canonicalize(given).map_err(|error| Error::bad_file(given, error))?;
    if is_level_dat(&path) {
        path.pop();
    }
    let world = Location::on_disk(&path);
    let dimensions = match world.size() {
        _ if world.is_dir() => Anvil::all_in(&world),
        Some(0) => return Err(refuse("it has no finished chunk: the file is empty".into())),
        _ => vec![Anvil::of_file(&world).map_err(refuse)?],
    };
    if dimensions.is_empty() {
        return Err(refuse(why_no_regions(&world)));
    }
    let too_far = dimensions.iter().flat_map(|(_, regions)| regions.files()).filter(|(at, _)| !is_within_limit(*at));
    let cause = format!("left out, as it is past the limit of {} regions from 0", grouped(MAX_REGION.into()));
    let warnings = too_far.map(|(_, file)| format!("{}: {cause}", file.path().display())).collect();
    let dimensions = dimensions.into_iter().map(|(name, files)| Dimension { name, columns: Arc::new(files) }).collect();
    let mut level = Level { name: world.name(), path, spawn: None, data_version: None, dimensions, warnings };
    read_level_dat(&world, &mut level);
    Ok(level)
}

/// Blocks do not depend on the file, so a fault in it is only a warning.
fn read_level_dat(world: &Location, level: &mut Level) {
    let file = world.join("level.dat");
    // A single region, a folder of regions and a dimension's folder never have one.
    let is_whole_world =
        world.join("dimensions").is_dir() || world.join("region").is_dir() && level.dimensions[0].name == "overworld";
    if (is_whole_world || file.is_file())
        && let Err(cause) = read_settings(&file, level)
    {
        let has_backup = read_settings(&world.join("level.dat_old"), level).is_ok();
        let outcome = if has_backup { "level.dat_old is used instead" } else { "the spawn point is not known" };
        level.warnings.push(format!("{}: {cause}; {outcome}", file.path().display()));
    }
}

fn read_settings(file: &Location, level: &mut Level) -> Result<(), String> {
    if !file.is_file() {
        return Err("it is missing".into());
    }
    let bytes = inflate(&file.read(MAX_LEVEL_MIB)?, (MAX_LEVEL_MIB << 20) as usize)?;
    let root = nbt::parse_part(&bytes, MAX_LEVEL_TAGS, &["ids", "ItemData", "Inventory", "EnderItems"])?;
    let data = root.get("Data").ok_or("it has no tag called Data")?;
    if let Some(name) = data.get("LevelName").and_then(Tag::text).filter(|name| !name.trim().is_empty()) {
        level.name = name.into_owned();
    }
    let old_spawn = || Some(IVec3::new(int(data, "SpawnX")?, int(data, "SpawnY")?, int(data, "SpawnZ")?));
    level.spawn = data.get("spawn").and_then(|spawn| spawn.get("pos")?.point()).or_else(old_spawn);
    level.data_version = int(data, "DataVersion");
    Ok(())
}

fn why_no_regions(folder: &Location) -> String {
    const WORLDS_NAMED: usize = 8;
    if let Some(cause) = refusal_of(folder) {
        return cause.into();
    }
    let worlds = worlds_within(folder);
    if worlds.is_empty() {
        return "it has no finished chunk: there are no r.X.Z.mca region files with anything in them; \
            play the world once in Minecraft Java Edition, or copy its whole folder"
            .into();
    }
    let name_of =
        |world: &Location| world.path().strip_prefix(folder.path()).unwrap_or(world.path()).display().to_string();
    let mut names: Vec<_> = worlds.iter().take(WORLDS_NAMED).map(name_of).collect();
    if worlds.len() > WORLDS_NAMED {
        names.push(format!("{} more", worlds.len() - WORLDS_NAMED));
    }
    format!("it is a folder of {}; open one inside it: {}", counted(worlds.len() as u64, "world"), listed(&names))
}
