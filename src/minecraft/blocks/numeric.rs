//! The numeric block ids of files from before 1.13.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::BlockState;
use super::table::rows;

static STATES: LazyLock<FxHashMap<(u16, u8), &str>> = LazyLock::new(|| {
    let entry = |row: Vec<&'static str>| Some(((row[0].parse().ok()?, row[1].parse().ok()?), row[2]));
    rows(include_str!("../../../assets/minecraft/numeric.txt"))
        .map(|row| entry(row).expect("ids are numbers"))
        .collect()
});

/// The state under today's name. A mod's id gives `unknown:id_N[data=D]`, so that it never becomes air.
pub fn state_of_numeric(id: u16, data: u8) -> BlockState {
    if matches!(id, 0 | 217) {
        return BlockState::new("air", []);
    }
    // A few blocks, such as torches and chests, have no state with data 0.
    match [data].into_iter().chain(0..16).find_map(|data| STATES.get(&(id, data))) {
        Some(text) => text.parse().expect("the table holds block states"),
        None => unknown(id.into(), data.into()),
    }
}

fn unknown(id: u32, data: u16) -> BlockState {
    BlockState::new(&format!("unknown:id_{id}"), [("data", data.to_string().as_str())])
}

/// The names that one world or schematic gives to mods' ids. The game's own ids never vary.
#[derive(Debug, Default, Hash)]
pub struct NumericIds(BTreeMap<u32, String>);

impl NumericIds {
    pub fn new<'a>(names: impl IntoIterator<Item = (i64, Cow<'a, str>)>) -> Self {
        let modded = names.into_iter().filter(|(_, name)| name.contains(':') && !name.starts_with("minecraft:"));
        // Until 1.8 a name could hold any character, and these would be taken for the start of its properties.
        let plain = |name: &str| name.trim().replace(['[', ']', '{', '}'], "_");
        Self(modded.filter_map(|(id, name)| Some((id.try_into().ok().filter(|&id| id > 0)?, plain(&name)))).collect())
    }

    /// Some mods widen both numbers.
    pub fn state(&self, id: u32, data: u16) -> BlockState {
        match (self.0.get(&id), u16::try_from(id)) {
            (Some(name), _) if data == 0 => BlockState::new(name, []),
            (Some(name), _) => BlockState::new(name, [("data", data.to_string().as_str())]),
            (None, Ok(id @ ..256)) => state_of_numeric(id, data as u8 & 15),
            (None, _) => unknown(id, data),
        }
    }
}
