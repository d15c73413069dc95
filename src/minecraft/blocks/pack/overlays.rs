//! Which of a pack's overlays apply. Each is a subfolder for a range of pack formats, and the game lays every one
//! whose range holds its own format over the pack.

use serde_json::Value;

use super::name::is_plain_part;

const MAX_OVERLAYS: usize = 64;
/// A range that ends here or later means "and every later format".
const OPEN_ENDED: u64 = 99;

/// A major and a minor number.
type Format = (u64, u64);

/// From the `version.json` of a game's jar.
pub fn game_format(version: &Value) -> Option<Format> {
    let pack = &version["pack_version"];
    let major = pack["resource_major"].as_u64().or(pack["resource"].as_u64()).or(pack.as_u64())?;
    Some((major, pack["resource_minor"].as_u64().unwrap_or(0)))
}

/// The folders that apply, with the one that wins first. With no jar to say which game it is, it is taken for the
/// newest that the pack knows of.
pub fn applying(description: &Value, game: Option<Format>) -> Vec<String> {
    let entries = description["overlays"]["entries"].as_array().map_or(&[][..], Vec::as_slice);
    let ranges = || entries.iter().filter_map(range_of);
    let own_last = range_of(&description["pack"]).map(|[_, last]| (last.0.min(OPEN_ENDED), 0));
    let format = game.or(ranges().map(|[first, _]| first).chain(own_last).max());
    let holds = |entry: &&Value| {
        let ends_after = |last: Format, format| last.0 >= OPEN_ENDED && game.is_none() || format <= last;
        range_of(entry).zip(format).is_some_and(|([first, last], format)| first <= format && ends_after(last, format))
    };
    let folders = entries.iter().rev().filter(holds).filter_map(|entry| entry["directory"].as_str());
    folders.filter(|folder| is_plain_part(folder)).take(MAX_OVERLAYS).map(|folder| format!("{folder}/")).collect()
}

/// The first and the last format that a pack or an overlay is for, in any of the game's spellings.
fn range_of(entry: &Value) -> Option<[Format; 2]> {
    let older = ["formats", "supported_formats", "pack_format"].iter().find_map(|key| entry.get(key));
    let end = |key: &str, place: usize, inclusive: &str, usual_minor: u64| {
        let newer = entry[key].as_u64().or(entry[key][0].as_u64());
        let older = || older.and_then(|range| range.as_u64().or(range[place].as_u64()).or(range[inclusive].as_u64()));
        Some((newer.or_else(older)?, entry[key][1].as_u64().unwrap_or(usual_minor)))
    };
    Some([end("min_format", 0, "min_inclusive", 0)?, end("max_format", 1, "max_inclusive", u64::MAX)?])
}
