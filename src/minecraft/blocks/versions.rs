//! Spells block states as one version of the game does. WorldEdit upgrades a schematic from the version that it is
//! stamped with, and pastes air for a state that is then not the game's.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::table::{BLOCKS, rows};
use super::{BlockState, completed};

/// That of 1.21.1, for blocks that came from no version with today's kind of names.
pub const USUAL_DATA_VERSION: i32 = 3955;

/// Today's names, and what they were until then.
const FORMER_NAMES: [(&str, &str); 7] = [
    ("short_grass", "grass"),
    ("dirt_path", "grass_path"),
    ("iron_chain", "chain"),
    ("oak_sign", "sign"),
    ("oak_wall_sign", "wall_sign"),
    ("smooth_stone_slab", "stone_slab"),
    ("water_cauldron", "cauldron"),
];
/// Before 1.14, the name `stone_slab` meant the smooth one.
const FIRST_PLAIN_STONE_SLAB: i32 = 1952;

#[derive(Default)]
struct History {
    /// The data version of each release, in order.
    releases: Vec<i32>,
    /// Of what not every release has, by `BLOCK`, `BLOCK/PROPERTY` or `BLOCK/PROPERTY/VALUE`.
    lifetimes: FxHashMap<&'static str, RangeInclusive<i32>>,
}

static HISTORY: LazyLock<History> = LazyLock::new(|| {
    let mut history = History::default();
    let number = |word: &str| word.parse::<i32>().expect("versions.txt has numbers there");
    for row in rows(include_str!("../../../assets/minecraft/versions.txt")) {
        match &row[..] {
            ["releases", releases @ ..] => history.releases = releases.iter().copied().map(number).collect(),
            [first, last, things @ ..] => {
                let lifetime = number(first)..=if *last == "-" { i32::MAX } else { number(last) };
                history.lifetimes.extend(things.iter().map(|&thing| (thing, lifetime.clone())));
            }
            _ => panic!("versions.txt has a short row"),
        }
    }
    history
});

/// The earliest version from `source` on that has all of the states, and each as that version spells it.
/// Mods' blocks stay as they are.
pub fn in_one_version(states: &[BlockState], source: Option<i32>) -> (i32, Vec<BlockState>) {
    let releases = &HISTORY.releases;
    let earliest = source.filter(|&version| version >= releases[0]).unwrap_or(USUAL_DATA_VERSION);
    let mut versions = [earliest].into_iter().chain(releases.iter().copied().filter(|&release| release > earliest));
    let all_in = |version| states.iter().map(|state| spelled_in(state, version)).collect::<Option<Vec<_>>>();
    let newest = || (earliest.max(releases[releases.len() - 1]), states.iter().map(completed).collect());
    versions.find_map(|version| Some((version, all_in(version)?))).unwrap_or_else(newest)
}

/// `None` if the version has no such block, or none in that state.
fn spelled_in(as_written: &BlockState, version: i32) -> Option<BlockState> {
    let today = completed(as_written);
    let Some(block) = BLOCKS.get(today.path()).filter(|_| today.namespace() == "minecraft") else { return Some(today) };
    // The table does not tell apart the releases after its last but one.
    let [.., last_but_one, last] = HISTORY.releases[..] else { return None };
    let version = if version > last_but_one { last } else { version };
    let has = |thing: &[&str]| HISTORY.lifetimes.get(thing.join("/").as_str()).is_none_or(|it| it.contains(&version));

    let former = FORMER_NAMES.iter().find(|(name, _)| *name == today.path()).map(|&(_, former)| former);
    let name = [today.path()].into_iter().chain(former).find(|name| has(&[name]))?;
    if today.path() == "stone_slab" && version < FIRST_PLAIN_STONE_SLAB {
        return None;
    }
    let mut properties = Vec::new();
    for (key, default) in block.defaults() {
        let value = today.get(key)?;
        // Until 1.16 a wall's arm was only there or not.
        let former_value = match value {
            "low" if name.ends_with("_wall") => Some("true"),
            "none" if name.ends_with("_wall") => Some("false"),
            _ => None,
        };
        if has(&[name, key]) {
            properties.push((key, [value].into_iter().chain(former_value).find(|value| has(&[name, key, value]))?));
        } else if value != default {
            return None;
        }
    }
    if today.path() == "cauldron" && has(&["cauldron", "level"]) {
        properties.push(("level", "0"));
    }
    let spelled = BlockState::new(name, properties);
    // A state that leaves out its defaults means the same in every version, and stays as short.
    let is_abridged = as_written.name() == spelled.name()
        && as_written.properties().all(|(key, value)| spelled.get(key) == Some(value));
    Some(if is_abridged { as_written.clone() } else { spelled })
}
