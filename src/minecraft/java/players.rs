//! A world's players: its owner in `level.dat`, and a file for each who has joined.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::folders::short_name;
use super::level::with_level_data;
use crate::files::Location;
use crate::minecraft::compression::inflate;
use crate::minecraft::nbt::{self, Tag};
use crate::minecraft::player::{MAX_PLAYER_TAGS, MOST_PLAYERS, Player, UNREAD_LISTS};

const MAX_FILE_MIB: u64 = 16;
/// From 26.1, from 1.7.6, and before that. In the last, files are named for their players and not by UUID.
const FOLDERS: [&str; 3] = ["players/data", "playerdata", "players"];

/// A player that cannot be read is left out. Blocks do not depend on any.
pub fn read(world: &Location) -> Vec<Player> {
    if !world.join("level.dat").is_file() {
        return Vec::new();
    }
    let owner = with_level_data(&world.join("level.dat"), |_, data| {
        let player = data.get("Player");
        let id = data.get("singleplayer_uuid").and_then(uuid_of).or_else(|| uuid_in(player?));
        (id, player.and_then(read_player))
    });
    let (owner_id, owner) = owner.unwrap_or_default();

    let files_in = |folder: &str| -> Vec<_> {
        let with_id = |file: Location| Some((file.name().strip_suffix(".dat")?.to_owned(), file));
        world.join(folder).children().into_iter().filter_map(with_id).collect()
    };
    let mut files = FOLDERS.map(files_in).into_iter().find(|files| !files.is_empty()).unwrap_or_default();
    let is_owner = |id: &str| owner_id.as_deref() == Some(&id.replace('-', ""));
    files.retain(|(id, _)| owner.is_none() || !is_owner(id));
    files.sort_by_cached_key(|(id, file)| (!is_owner(id), Reverse(file.stamp().map(|(time, _)| time)), id.clone()));

    let names = cached_names(world);
    let of_file = |(id, file): &(String, Location)| {
        let bytes = inflate(&file.read(MAX_FILE_MIB).ok()?, (MAX_FILE_MIB << 20) as usize).ok()?;
        let player = read_player(&nbt::parse_part(&bytes, MAX_PLAYER_TAGS, UNREAD_LISTS).ok()?)?;
        // The start of a UUID is enough to tell players apart.
        let from_id = || (!is_owner(id)).then(|| id.split('-').next().unwrap_or(id).to_owned());
        Some(Player { name: names.get(id).cloned().or(player.name).or_else(from_id), ..player })
    };
    owner.into_iter().chain(files.iter().take(MOST_PLAYERS).filter_map(of_file)).collect()
}

fn read_player(tags: &Tag) -> Option<Player> {
    Player::read(tags, Player::EYE_HEIGHT, |dimension| match dimension.integer() {
        Some(0) => Some("overworld".into()),
        Some(number) => Some(short_name(format!("DIM{number}"))),
        None => Some(short_name(dimension.text()?.into())),
    })
}

/// In hexadecimal, with no hyphens.
fn uuid_of(ints: &Tag) -> Option<String> {
    let Tag::Ints(ints) = ints else { return None };
    Some(format!("{:032x}", u128::from_be_bytes(ints.as_flattened().try_into().ok()?)))
}

fn uuid_in(player: &Tag) -> Option<String> {
    let half = |name| player.get(name)?.integer();
    player
        .get("UUID")
        .and_then(uuid_of)
        .or_else(|| Some(format!("{:016x}{:016x}", half("UUIDMost")?, half("UUIDLeast")?)))
}

/// By UUID. A server keeps them beside its world, and the game beside its folder of saves.
fn cached_names(world: &Location) -> FxHashMap<String, String> {
    #[derive(serde::Deserialize)]
    struct User {
        uuid: String,
        name: String,
    }
    let files = world.path().ancestors().skip(1).take(2).map(|folder| world.at(folder.join("usercache.json")));
    let lists =
        files.filter(Location::is_file).filter_map(|file| serde_json::from_slice(&file.read(MAX_FILE_MIB).ok()?).ok());
    lists.flat_map(|users: Vec<User>| users).map(|user| (user.uuid, user.name)).collect()
}
