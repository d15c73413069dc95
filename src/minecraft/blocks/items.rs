//! The items that a player needs in order to place a block state.

use super::{BlockState, completed};

/// What the game places by itself, or as part of another block.
const FREE: [&str; 10] = [
    "piston_head",
    "moving_piston",
    "fire",
    "soul_fire",
    "nether_portal",
    "end_portal",
    "end_gateway",
    "bubble_column",
    "frosted_ice",
    "air",
];

/// Blocks that are placed with an item of another name, as `block>item`.
const PLACED_WITH: &str = "wheat>wheat_seeds carrots>carrot potatoes>potato beetroots>beetroot_seeds \
    melon_stem>melon_seeds attached_melon_stem>melon_seeds pumpkin_stem>pumpkin_seeds \
    attached_pumpkin_stem>pumpkin_seeds cocoa>cocoa_beans sweet_berry_bush>sweet_berries cave_vines>glow_berries \
    cave_vines_plant>glow_berries torchflower_crop>torchflower_seeds pitcher_crop>pitcher_pod redstone_wire>redstone \
    tripwire>string bamboo_sapling>bamboo kelp_plant>kelp twisting_vines_plant>twisting_vines \
    weeping_vines_plant>weeping_vines big_dripleaf_stem>big_dripleaf tall_seagrass>seagrass farmland>dirt \
    dirt_path>dirt water>water_bucket lava>lava_bucket powder_snow>powder_snow_bucket water_cauldron>cauldron \
    lava_cauldron>cauldron powder_snow_cauldron>cauldron";

/// The properties that count how many items share one block.
const AMOUNTS: [&str; 6] = ["candles", "pickles", "eggs", "layers", "flower_amount", "segment_amount"];
/// These take an item for each side that they cover.
const CLINGING: [&str; 4] = ["vine", "glow_lichen", "sculk_vein", "resin_clump"];

/// Each item's name with its namespace, and how many of it. A mod's blocks go by the same properties.
pub fn items_of(state: &BlockState) -> Vec<(String, u64)> {
    let state = completed(state);
    let is_second_half = state.get("half") == Some("upper") || state.get("part") == Some("head");
    let count = match AMOUNTS.iter().find_map(|key| state.get(key)?.parse::<u8>().ok()) {
        _ if is_second_half => return Vec::new(),
        _ if state.get("type") == Some("double") => 2,
        _ if CLINGING.contains(&state.path()) => {
            state.properties().filter(|&(key, value)| key != "waterlogged" && value == "true").count().max(1) as u64
        }
        amount => amount.unwrap_or(1).into(),
    };
    // Item frames are blocks only in Bedrock.
    if state.namespace() != "minecraft" && !(state.namespace() == "bedrock" && state.path().ends_with("item_frame")) {
        return vec![(state.name().into(), count)];
    }
    names_for(&state).into_iter().map(|name| (format!("minecraft:{name}"), count)).collect()
}

fn names_for(state: &BlockState) -> Vec<String> {
    let path = state.path();
    let is_flowing = matches!(path, "water" | "lava") && state.get("level") != Some("0");
    if is_flowing || FREE.contains(&path) {
        Vec::new()
    } else if let Some(plant) = path.strip_prefix("potted_") {
        vec!["flower_pot".into(), plant.replace("azalea_bush", "azalea")]
    } else if let Some(candle) = path.strip_suffix("_cake") {
        vec!["cake".into(), candle.into()]
    } else {
        let item = PLACED_WITH.split(' ').find_map(|pair| pair.strip_prefix(path)?.strip_prefix('>'));
        // A wall itself has the word at its end, and what hangs on one has it before another.
        vec![item.map_or_else(|| path.replace("wall_", ""), Into::into)]
    }
}

/// How many of an item fit one slot.
pub fn stack_size(item: &str) -> u64 {
    let ends_in = |endings: &[&str]| endings.iter().any(|ending| item.ends_with(ending));
    match () {
        _ if ends_in(&["_bed", "shulker_box", "_bucket", ":cake"]) => 1,
        _ if ends_in(&["_sign", "_banner"]) => 16,
        _ => 64,
    }
}
