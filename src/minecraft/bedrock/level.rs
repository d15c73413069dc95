//! A world as a whole: what its `level.dat` says, and which dimensions its database has.

use std::sync::Arc;

use glam::IVec3;

use super::leveldb::Database;
use super::source::{BedrockDimension, Chunks};
use crate::files::Location;
use crate::minecraft::level::VANILLA;
use crate::minecraft::nbt::{self, Tag};
use crate::minecraft::{Cache, Dimension, Level};

const MAX_LEVEL_MIB: u64 = 16;
const MAX_LEVEL_TAGS: usize = 1_000_000;
/// The storage version and the length of the rest.
const HEADER_BYTES: usize = 8;

#[derive(Default)]
struct Settings {
    name: Option<String>,
    spawn: Option<IVec3>,
    has_experiment: bool,
}

pub fn is_world(folder: &Location) -> bool {
    let is_level = || ["level.dat", "levelname.txt"].iter().any(|name| folder.join(name).is_file());
    // A converter may leave Bedrock's files beside Java's, and a server's plug-in may have a folder called db.
    let (has_database, has_regions) = (folder.join("db/CURRENT").is_file(), folder.join("region").is_dir());
    if is_level() { has_database || (folder.join("db").is_dir() && !has_regions) } else { has_database && !has_regions }
}

/// What the game lists it as. It does not open the database.
pub fn name_of(world: &Location) -> Option<String> {
    let text = || String::from_utf8(world.join("levelname.txt").read(1).ok()?).ok();
    let name = read_settings(&world.join("level.dat")).ok().and_then(|settings| settings.name).or_else(text)?;
    Some(name.trim_start_matches('\u{feff}').trim().to_owned()).filter(|name| !name.is_empty())
}

pub fn open(world: &Location, cache: Cache) -> Result<Level, String> {
    let database = Database::open(world.join("db"))?;
    let (settings, warning) = Level::settings(world, read_settings);
    let settings = settings.unwrap_or_default();
    let chunks = Arc::new(Chunks::new(database, cache, settings.has_experiment)?);
    let listing = chunks.listing();
    let dimension = |number: u8| Dimension {
        name: VANILLA[usize::from(number)][0].into(),
        columns: Arc::new(BedrockDimension { chunks: chunks.clone(), number }),
    };
    let present = (0..).zip(&listing.squares).filter(|(_, squares)| !squares.is_empty());
    let dimensions: Vec<_> = present.map(|(number, _)| dimension(number)).collect();
    if dimensions.is_empty() {
        return Err(match chunks.take_warnings().first() {
            Some(damage) => format!("it has no chunk that can be read ({damage})"),
            None => "its database has no chunks; play the world once, and then leave it so that it is saved".into(),
        });
    }
    Ok(Level {
        path: world.path().into(),
        name: name_of(world).unwrap_or_else(|| world.name()),
        spawn: settings.spawn,
        players: Arc::new(move || chunks.players()),
        data_version: None,
        is_one_region: false,
        dimensions,
        warnings: warning.into_iter().collect(),
    })
}

fn read_settings(file: &Location) -> Result<Settings, String> {
    let bytes = file.read(MAX_LEVEL_MIB)?;
    let root = nbt::parse_bedrock(&mut bytes.get(HEADER_BYTES..).ok_or("it is cut short")?, MAX_LEVEL_TAGS, &[])?;
    let spawn = || Some(IVec3::new(root.int("SpawnX")?, root.int("SpawnY")?, root.int("SpawnZ")?));
    Ok(Settings {
        name: root.get("LevelName").and_then(Tag::text).map(Into::into),
        // Until the player has spawned, the game has the least int there.
        spawn: spawn().filter(|spawn| spawn.x != i32::MIN),
        has_experiment: root.get("experiments").is_some_and(|on| on.int("caves_and_cliffs") == Some(1)),
    })
}
