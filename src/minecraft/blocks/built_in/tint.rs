//! The colours by which the game multiplies its grey textures.

use crate::minecraft::blocks::{BlockState, plain_look};
use crate::world::Tint;

// As in the plains of `assets/minecraft/biomes.txt`, to which every other biome's shades are relative.
const GRASS: [u8; 3] = [0x8c, 0xbd, 0x57];
const FOLIAGE: [u8; 3] = [0x6f, 0xac, 0x2d];
const WATER: [u8; 3] = [0x3f, 0x76, 0xe4];

/// The sRGB multiplier for those faces of a pack's model that have a `tintindex`, and the tint that varies it
/// from place to place. It is white for a block that the game does not tint.
pub fn texture_tint(state: &BlockState) -> ([u8; 3], Option<Tint>) {
    let number = |key, most: u8| state.get(key).and_then(|value| value.parse::<u8>().ok()).unwrap_or(0).min(most);
    let tint = match state.path() {
        "birch_leaves" => return ([0x80, 0xa7, 0x55], None),
        "spruce_leaves" => return ([0x61, 0x99, 0x61], None),
        "lily_pad" => return ([0x20, 0x80, 0x30], None),
        "leaf_litter" => return ([0xa3, 0x75, 0x46], None),
        "attached_melon_stem" | "attached_pumpkin_stem" => return (stem(7), None),
        "melon_stem" | "pumpkin_stem" => return (stem(number("age", 7)), None),
        "redstone_wire" => return (redstone(number("power", 15)), None),
        "water_cauldron" => Some(Tint::Water),
        "potted_fern" | "pink_petals" | "wildflowers" => Some(Tint::Grass),
        _ => plain_look(state).tint,
    };
    let colour = match tint {
        Some(Tint::Grass) => GRASS,
        Some(Tint::Foliage) => FOLIAGE,
        Some(Tint::Water) => WATER,
        None => [255; 3],
    };
    (colour, tint)
}

/// It ripens from green to yellow.
fn stem(age: u8) -> [u8; 3] {
    [32 * age, 255 - 8 * age, 4 * age]
}

fn redstone(power: u8) -> [u8; 3] {
    if power == 0 { [76, 0, 0] } else { [105 + 10 * power, 12 * power.saturating_sub(11), 0] }
}
