//! Finds the world that a path means, in a folder or a zip and of either edition, or says what is there instead.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{Cache, Level, bedrock, java, without_formatting};
use crate::error::{Error, Result};
use crate::files::{Location, Picture, file};
use crate::words::{counted, listed};

const MOST_NAMED: usize = 8;
/// Where the game and servers keep their worlds, within their own folders.
const SAVE_FOLDERS: [&str; 4] = ["", "saves", "minecraftWorlds", "worlds"];
const NO_DATABASE: &str = "its db folder, which has the blocks, is missing; copy the world's whole folder";
const POCKET: &str = "it is from Pocket Edition before 0.9, which kept its blocks in chunks.dat; \
    convert it with an editor that still reads those";

/// Opens a world by its folder, its `level.dat` or its zip, or else a folder of regions or one region.
pub fn open(path: &Path) -> Result<Level> {
    open_with(path, Cache::of_user())
}

pub fn open_with(path: &Path, cache: Cache) -> Result<Level> {
    let open = || {
        let place = locate(path)?;
        let world = if place.zip().is_some() && place.is_dir() { only_world_in_zip(&place)? } else { place.clone() };
        let level = match () {
            _ if bedrock::is_world(&world) => bedrock::open(&world, cache)?,
            _ if world.join("chunks.dat").is_file() => return Err(POCKET.into()),
            _ if world.join("levelname.txt").is_file() && !world.join("region").is_dir() => {
                return Err(NO_DATABASE.into());
            }
            _ if world.is_dir() && !java::is_world(&world) => return Err(which_to_open(&world, &worlds_in(&world))),
            _ => java::open(&world)?,
        };
        Ok(Level { path: place.path().into(), ..level })
    };
    open().map_err(|cause: String| Error::bad_file(path, cause))
}

/// Also true of what only looks like a world, so that it is refused for its real cause.
pub fn is_world(path: &Path) -> bool {
    let folder = Location::on_disk(path);
    if folder.is_dir() {
        return java::is_world(&folder)
            || bedrock::is_world(&folder)
            || is_database(&folder)
            || !worlds_in(&folder).is_empty();
    }
    is_level_dat(path) || Location::zip_on(path).is_some()
}

/// Whether it is a zip with exactly one world in it.
pub fn is_zipped_world(path: &Path) -> bool {
    Location::in_zip(path).is_ok_and(|top| only_world_in_zip(&top).is_ok())
}

/// What the game calls a world, by its folder or its `level.dat`.
pub fn name_of(path: &Path) -> Option<String> {
    name_at(&locate(path).ok()?)
}

/// The picture that the game lists a world with.
pub fn icon_of(path: &Path) -> Option<Picture> {
    const MAX_MIB: u64 = 8;
    let world = locate(path).ok()?;
    let read = |name: &str| Some(world.join(name)).filter(Location::is_file)?.read(MAX_MIB).ok();
    read("icon.png")
        .and_then(|png| Picture::decode(&png).ok())
        .or_else(|| Picture::decode_jpeg(&read("world_icon.jpeg")?))
}

fn name_at(world: &Location) -> Option<String> {
    let name = if bedrock::is_world(world) { bedrock::name_of(world) } else { java::name_of(world) };
    Some(without_formatting(&name?)).filter(|name| !name.is_empty())
}

fn locate(path: &Path) -> Result<Location, String> {
    let place = Location::find(path)?;
    let is_zip_by_name = ["zip", "mcworld", "mctemplate"].contains(&file::extension(path).as_str());
    match () {
        _ if is_level_dat(place.path()) || is_database(&place) => Ok(place.at(file::folder_of(place.path()))),
        _ if is_zip_by_name && place.is_file() && place.zip().is_some() => Err(unzip_first(&[place.name()])),
        _ if is_zip_by_name && place.is_file() => Location::in_zip(place.path()),
        _ => Ok(place),
    }
}

fn is_level_dat(path: &Path) -> bool {
    matches!(file::name(path).to_lowercase().as_str(), "level.dat" | "level.dat_old")
}

fn is_database(folder: &Location) -> bool {
    folder.name() == "db" && folder.join("CURRENT").is_file()
}

/// The worlds in a folder of saves, a server's folder or the game's own.
fn worlds_in(folder: &Location) -> Vec<Location> {
    let mut worlds: Vec<_> = SAVE_FOLDERS.iter().flat_map(|saves| folder.join(saves).children()).collect();
    worlds.retain(|child| match file::extension(child.path()).as_str() {
        _ if child.is_dir() => child.join("level.dat").is_file(),
        "zip" => is_zipped_world(child.path()),
        extension => extension == "mcworld",
    });
    worlds.sort_by(|a, b| a.path().cmp(b.path()));
    worlds
}

/// It may lie at any depth.
fn only_world_in_zip(folder: &Location) -> Result<Location, String> {
    let files = folder.zipped_files();
    let holding = |name: &str, steps_up: usize| -> BTreeSet<PathBuf> {
        let found = files.iter().filter(|path| path.ends_with(name) || file::extension(path) == name);
        found.filter_map(|path| path.ancestors().nth(steps_up)).map(Into::into).collect()
    };
    let mut roots = &holding("level.dat", 1) | &holding("db/CURRENT", 2);
    if roots.is_empty() {
        // People also zip a world's folder of regions alone.
        let regions = holding("mca", 1).into_iter().filter(|it| !it.ends_with("entities") && !it.ends_with("poi"));
        let world_of = |regions: PathBuf| match regions.parent() {
            Some(world) if regions.ends_with("region") && world.starts_with(folder.path()) => world.into(),
            _ => regions,
        };
        roots = regions.map(world_of).collect();
    }
    // A backup inside a world, or a Bukkit server's Nether beside one, is part of that world.
    let is_part_of_another = |root: &PathBuf| {
        let name = file::name(root);
        let main = name.strip_suffix("_nether").or(name.strip_suffix("_the_end"));
        root.ancestors().skip(1).any(|outer| roots.contains(outer))
            || main.is_some_and(|main| roots.contains(&root.with_file_name(main)))
    };
    let worlds: Vec<_> = roots.iter().filter(|root| !is_part_of_another(root)).map(|root| folder.at(root)).collect();
    match &worlds[..] {
        [world] => Ok(world.clone()),
        [] => Err(what_else_in_zip(folder, &files)),
        _ => Err(which_to_open(folder, &worlds)),
    }
}

fn which_to_open(folder: &Location, worlds: &[Location]) -> String {
    let Some(first) = worlds.first() else { return "there is no Minecraft world in it".into() };
    let label = |world: &Location| {
        let path = world.path().strip_prefix(folder.path()).unwrap_or(world.path()).display();
        // Bedrock's folders have names of random letters.
        match name_at(world).filter(|_| bedrock::is_world(world)) {
            Some(name) if name != world.name() => format!("{path} ({name})"),
            _ => path.to_string(),
        }
    };
    let names = abridged(worlds.iter().take(MOST_NAMED).map(label).collect(), worlds.len());
    let count = counted(worlds.len() as u64, "world");
    match folder.zip() {
        None => format!("it is a folder of {count}; open one inside it: {names}"),
        Some(_) => format!("it holds {count}: {names}. Open one by its path, such as {}", first.path().display()),
    }
}

fn what_else_in_zip(folder: &Location, files: &[PathBuf]) -> String {
    const OPENED: [&str; 9] =
        ["mcworld", "mctemplate", "zip", "mcstructure", "schem", "schematic", "litematic", "nbt", "vox"];
    let is_opened = |path: &&PathBuf| OPENED.contains(&file::extension(path).as_str());
    match files.iter().filter(is_opened).map(|path| file::name(path)).collect::<Vec<_>>() {
        _ if files.iter().any(|path| path.ends_with("pack.mcmeta")) || folder.join("assets").is_dir() => {
            "it is a pack and not a world; name it with --pack, after the world that it is for".into()
        }
        names if names.is_empty() => "there is no Minecraft world in this zip: it has no level.dat".into(),
        names => unzip_first(&names),
    }
}

fn unzip_first(names: &[String]) -> String {
    let names = abridged(names.iter().take(MOST_NAMED).cloned().collect(), names.len());
    format!("only a world's folder opens inside a zip; unzip it to open {names}")
}

fn abridged(mut first: Vec<String>, count: usize) -> String {
    first.extend((count > first.len()).then(|| format!("{} more", count - first.len())));
    listed(&first)
}
