//! Turns and mirrors block states, and gives the game's names for directions.

use super::{BlockState, completed};
use crate::world::Face;

/// North, east, south and west, which is clockwise from above.
pub(super) const COMPASS: [Face; 4] = [Face::NegZ, Face::PosX, Face::PosZ, Face::NegX];

pub(super) fn name_of(way: Face) -> &'static str {
    ["west", "east", "down", "up", "north", "south"][way as usize]
}

fn way_named(name: &str) -> Option<Face> {
    Face::ALL.into_iter().find(|&way| name_of(way) == name)
}

pub fn facing_of(state: &BlockState) -> Option<Face> {
    way_named(state.get("facing")?)
}

/// Seen from above. Up and down stay as they are.
pub(super) fn clockwise(way: Face) -> Face {
    COMPASS.iter().position(|&other| other == way).map_or(way, |index| COMPASS[(index + 1) % 4])
}

/// Applies `change` to the completed state. A state that it leaves alone keeps its file's spelling.
pub(super) fn changed(state: &BlockState, change: impl FnOnce(&BlockState) -> BlockState) -> BlockState {
    let before = completed(state);
    let after = change(&before);
    if after == before { state.clone() } else { after }
}

/// The state after some quarter turns, clockwise from above. Negative ones go the other way.
pub fn turned(state: &BlockState, quarter_turns: i32) -> BlockState {
    let turns = quarter_turns.rem_euclid(4);
    let turn = |way| (0..turns).fold(way, |way, _| clockwise(way));
    changed(state, |state| {
        redirected(state, turn, |key, value| match (key, value) {
            ("axis", "x") if turns % 2 == 1 => Some("z".into()),
            ("axis", "z") if turns % 2 == 1 => Some("x".into()),
            ("rotation", _) => with_rotation(value, |sixteenths| sixteenths + 4 * turns),
            _ => None,
        })
    })
}

/// The state's mirror image along an axis: 0 swaps east with west, 1 up with down, and 2 north with south.
/// What the game cannot turn over, such as a torch, stays upright.
pub fn flipped(state: &BlockState, axis: usize) -> BlockState {
    changed(state, |state| if axis == 1 { upside_down(state) } else { mirrored(state, axis) })
}

fn mirror(way: Face, axis: usize) -> Face {
    if way.axis() == axis { way.opposite() } else { way }
}

fn mirrored(state: &BlockState, axis: usize) -> BlockState {
    const HANDED: [[&str; 2]; 3] = [["left", "right"], ["inner_left", "inner_right"], ["outer_left", "outer_right"]];
    redirected(
        state,
        |way| mirror(way, axis),
        |key, value| match key {
            // Rotation 0 points south, and 4 west.
            "rotation" => with_rotation(value, |sixteenths| if axis == 0 { -sixteenths } else { 8 - sixteenths }),
            _ => counterpart(&HANDED, value),
        },
    )
}

fn upside_down(state: &BlockState) -> BlockState {
    const ENDS: [[&str; 2]; 3] = [["top", "bottom"], ["upper", "lower"], ["floor", "ceiling"]];
    // A wall's `up` is its post, a vine has no `down`, and a hopper cannot point up.
    let stays_upright = state.get("up").is_some() != state.get("down").is_some() || state.path() == "hopper";
    redirected(
        state,
        |way| if stays_upright { way } else { mirror(way, 1) },
        |key, value| match key {
            "half" | "type" | "face" | "attachment" => counterpart(&ENDS, value),
            "hanging" => counterpart(&[["true", "false"]], value),
            "shape" => Some(format!("ascending_{}", name_of(way_named(value.strip_prefix("ascending_")?)?.opposite()))),
            // The second word says where the top is, which for a block that faces sideways is always up.
            "orientation" if value.ends_with("_up") => Some(value.into()),
            _ => None,
        },
    )
}

fn counterpart(pairs: &[[&str; 2]], word: &str) -> Option<String> {
    pairs.iter().find_map(|pair| Some(pair[1 - pair.iter().position(|&other| other == word)?].into()))
}

fn with_rotation(value: &str, change: impl Fn(i32) -> i32) -> Option<String> {
    Some(change(value.parse::<u8>().ok()?.into()).rem_euclid(16).to_string())
}

/// Sends every direction in the keys and values through `redirect`, but for values that `special` replaces.
fn redirected(
    state: &BlockState,
    redirect: impl Fn(Face) -> Face,
    special: impl Fn(&str, &str) -> Option<String>,
) -> BlockState {
    let word = |word| way_named(word).map_or(word, |way| name_of(redirect(way)));
    let phrase = |key, value| {
        let mut words: Vec<&str> = str::split(value, '_').map(word).collect();
        // The game names a rail's two ends in this order.
        if key == "shape" && words.iter().all(|word| way_named(word).is_some()) {
            words.sort_by_key(|&word| ["north", "south", "east", "west"].iter().position(|&other| other == word));
        }
        words.join("_")
    };
    let properties: Vec<(&str, String)> = state
        .properties()
        .map(|(key, value)| match way_named(key) {
            // Dust that climbs a side has the value `up`, which is not a direction to turn.
            Some(_) => (word(key), value.into()),
            None => (key, special(key, value).unwrap_or_else(|| phrase(key, value))),
        })
        .collect();
    BlockState::new(state.name(), properties.iter().map(|(key, value)| (*key, value.as_str())))
}
