//! The numeric block ids of files from before 1.13.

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
        None => BlockState::new(&format!("unknown:id_{id}"), [("data", data.to_string().as_str())]),
    }
}
