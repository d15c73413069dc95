//! Brings a block state of any version up to today's name and properties.

use super::state::{BlockState, truth};
use super::table::BLOCKS;

/// Names that changed whatever their properties, as `old>new`.
const RENAMED: &str = "grass_path>dirt_path chain>iron_chain sign>oak_sign standing_sign>oak_sign \
    wall_sign>oak_wall_sign mob_spawner>spawner portal>nether_portal flowing_water>water flowing_lava>lava \
    noteblock>note_block golden_rail>powered_rail web>cobweb deadbush>dead_bush yellow_flower>dandelion \
    brick_block>bricks wooden_door>oak_door wooden_pressure_plate>oak_pressure_plate wooden_button>oak_button \
    trapdoor>oak_trapdoor fence>oak_fence fence_gate>oak_fence_gate snow_layer>snow reeds>sugar_cane \
    lit_pumpkin>jack_o_lantern melon_block>melon waterlily>lily_pad nether_brick>nether_bricks \
    red_nether_brick>red_nether_bricks quartz_ore>nether_quartz_ore slime>slime_block hardened_clay>terracotta \
    end_bricks>end_stone_bricks magma>magma_block bed>red_bed skull>skeleton_skull standing_banner>white_banner \
    wall_banner>white_wall_banner piston_extension>moving_piston unpowered_repeater>repeater \
    powered_repeater>repeater unpowered_comparator>comparator powered_comparator>comparator \
    daylight_detector_inverted>daylight_detector lit_furnace>furnace lit_redstone_ore>redstone_ore \
    lit_redstone_lamp>redstone_lamp unlit_redstone_torch>redstone_torch purpur_double_slab>purpur_slab \
    silver_shulker_box>light_gray_shulker_box silver_glazed_terracotta>light_gray_glazed_terracotta";

/// The values of 1.12's `variant` and `type` that are not today's word for the thing.
const VARIANTS: &str = "smooth_granite>polished_granite smooth_diorite>polished_diorite \
    smooth_andesite>polished_andesite stonebrick>stone_bricks mossy_stonebrick>mossy_stone_bricks \
    cracked_stonebrick>cracked_stone_bricks chiseled_stonebrick>chiseled_stone_bricks houstonia>azure_bluet \
    syringa>lilac double_grass>tall_grass double_fern>large_fern double_rose>rose_bush paeonia>peony \
    tall_grass>short_grass smooth_sandstone>cut_sandstone smooth_red_sandstone>cut_red_sandstone \
    default>quartz_block chiseled>chiseled_quartz_block lines_x>quartz_pillar lines_y>quartz_pillar \
    lines_z>quartz_pillar wood_old>petrified_oak";

/// The same for the `contents` of its flower pot.
const POTTED: &str = "rose>poppy houstonia>azure_bluet mushroom_red>red_mushroom mushroom_brown>brown_mushroom";

/// The first data version with today's kind of names, on the way to 1.13.
pub const FLATTENING: i32 = 1451;
/// The first in which `stone_slab` is not the smooth one, on the way to 1.14.
const PLAIN_STONE_SLAB: i32 = 1901;

/// Some old names mean another block today. Those get a property by which [`completed`] knows the old meaning.
pub fn as_meant_in(state: BlockState, data_version: Option<i32>) -> BlockState {
    let Some(version @ ..PLAIN_STONE_SLAB) = data_version else { return state };
    let lacks = |key| state.get(key).is_none();
    match state.name() {
        "minecraft:stone_slab" if lacks("variant") => state.with("variant", "stone"),
        _ if version >= FLATTENING => state,
        "minecraft:stone_stairs" => state.with("variant", "cobblestone"),
        "minecraft:snow" if lacks("layers") => state.with("variant", "block"),
        "minecraft:grass" if lacks("snowy") => state.with("snowy", "false"),
        _ => state,
    }
}

/// Whether it is a block of today's game, under today's name.
pub fn is_known_block(state: &BlockState) -> bool {
    state.namespace() == "minecraft" && BLOCKS.contains_key(state.path())
}

fn replacement(list: &'static str, word: &str) -> Option<&'static str> {
    list.split(' ').find_map(|pair| pair.strip_prefix(word)?.strip_prefix('>'))
}

/// Today's name, with every missing property taken from the block's default state.
/// An unknown block comes back as it is.
pub fn completed(state: &BlockState) -> BlockState {
    if state.namespace() != "minecraft" {
        return state.clone();
    }
    let name = todays_name(state);
    let Some(block) = BLOCKS.get(name.as_str()) else { return state.clone() };
    let value = |key, default| todays_value(state, &name, key).unwrap_or(default);
    // Bedrock floods some blocks that Java cannot.
    let is_flooded = state.get("waterlogged") == Some("true") && block.defaults().all(|(key, _)| key != "waterlogged");
    let flooding = is_flooded.then_some(("waterlogged", "true"));
    BlockState::new(&name, block.defaults().map(|(key, default)| (key, value(key, default))).chain(flooding))
}

fn todays_name(state: &BlockState) -> String {
    let path = state.path();
    let variant = state.get("variant").or(state.get("type")).map(|word| replacement(VARIANTS, word).unwrap_or(word));
    let dye = state.get("color").map_or("white", |dye| if dye == "silver" { "light_gray" } else { dye });
    let wood = variant.unwrap_or("oak");
    let is_on_wall = state.get("facing").is_some_and(|facing| facing != "up");
    match path {
        "wool" | "carpet" | "concrete" | "concrete_powder" | "stained_glass" | "stained_glass_pane" => {
            format!("{dye}_{path}")
        }
        "stained_hardened_clay" => format!("{dye}_terracotta"),
        "log" | "log2" if state.get("axis") == Some("none") => format!("{wood}_wood"),
        "planks" | "log" | "log2" | "leaves" | "leaves2" => format!("{wood}_{}", path.trim_end_matches('2')),
        "sapling" => format!("{wood}_sapling"),
        "wooden_slab" | "double_wooden_slab" => format!("{wood}_slab"),
        "stone_stairs" if variant == Some("cobblestone") => "cobblestone_stairs".into(),
        "snow" if variant == Some("block") => "snow_block".into(),
        "anvil" if state.get("damage") == Some("1") => "chipped_anvil".into(),
        "anvil" if state.get("damage") == Some("2") => "damaged_anvil".into(),
        "brown_mushroom_block" | "red_mushroom_block" if matches!(variant, Some("stem" | "all_stem")) => {
            "mushroom_stem".into()
        }
        "flower_pot" => match state.get("contents").filter(|&plant| plant != "empty") {
            Some(plant) => format!("potted_{}", replacement(POTTED, plant).unwrap_or(plant)),
            None => path.into(),
        },
        "double_stone_slab" | "double_stone_slab2" if state.get("seamless") == Some("true") => match variant {
            Some(stone @ ("sandstone" | "red_sandstone" | "quartz")) => format!("smooth_{stone}"),
            _ => "smooth_stone".into(),
        },
        "stone_slab" | "double_stone_slab" | "stone_slab2" | "double_stone_slab2" if state.get("variant").is_some() => {
            format!("{}_slab", variant.filter(|&stone| stone != "stone").unwrap_or("smooth_stone"))
        }
        "cobblestone_wall" => format!("{}_wall", variant.unwrap_or("cobblestone")),
        "monster_egg" => match variant.unwrap_or("stone") {
            "stone_brick" => "infested_stone_bricks".into(),
            kind => format!("infested_{}", kind.replace("_brick", "_stone_bricks")),
        },
        "stone" | "dirt" | "sand" | "sandstone" | "red_sandstone" | "prismarine" | "quartz_block" => {
            variant.unwrap_or(path).into()
        }
        "stonebrick" => variant.unwrap_or("stone_bricks").into(),
        "tallgrass" => variant.unwrap_or("short_grass").into(),
        "red_flower" => variant.unwrap_or("poppy").into(),
        "double_plant" => variant.unwrap_or("tall_grass").into(),
        "grass" if state.get("snowy").is_some() => "grass_block".into(),
        "grass" => "short_grass".into(),
        "sponge" if state.get("wet") == Some("true") => "wet_sponge".into(),
        "pumpkin" if state.get("facing").is_some() => "carved_pumpkin".into(),
        "cauldron" if state.get("level").is_some_and(|level| level != "0") => "water_cauldron".into(),
        "torch" if is_on_wall => "wall_torch".into(),
        "redstone_torch" | "unlit_redstone_torch" if is_on_wall => "redstone_wall_torch".into(),
        "skull" if is_on_wall => "skeleton_wall_skull".into(),
        _ if BLOCKS.contains_key(path) => path.into(),
        _ => match path.strip_suffix("_bark") {
            Some(tree) => format!("{tree}_wood"),
            None => replacement(RENAMED, path).unwrap_or(path).into(),
        },
    }
}

/// What the state says about one of today's properties, in today's words.
fn todays_value<'a>(state: &'a BlockState, name: &str, key: &str) -> Option<&'a str> {
    let path = state.path();
    match (key, state.get(key)) {
        ("lit", None) if path.starts_with("lit_") => Some("true"),
        ("lit", None) if path.starts_with("unlit_") => Some("false"),
        ("powered", None) if path == "powered_repeater" => Some("true"),
        ("inverted", None) if path.ends_with("_inverted") => Some("true"),
        ("type", None) if path.contains("double_") => Some("double"),
        ("type", None) if name.ends_with("_slab") => state.get("half"),
        ("persistent", None) => Some(truth(state.get("decayable")? == "false")),
        ("north" | "east" | "south" | "west" | "up" | "down", None) if path.ends_with("_mushroom_block") => {
            Some(truth(match state.get("variant")? {
                "all_inside" => false,
                "all_outside" | "all_stem" => true,
                "stem" => !matches!(key, "up" | "down"),
                cap => key == "up" || cap.contains(key),
            }))
        }
        ("axis", None) => state.get("variant")?.strip_prefix("lines_"),
        ("axis", Some("none")) => None,
        // Until 1.13, the facing of a button or lever also said whether it was on a floor or a ceiling.
        ("face", None) if state.get("facing")?.starts_with("up") => Some("floor"),
        ("face", None) if state.get("facing")?.starts_with("down") => Some("ceiling"),
        ("facing", Some("up_x" | "down_x")) if name == "lever" => Some("west"),
        ("facing", Some(way)) if name == "lever" || name.ends_with("_button") => {
            Some(way).filter(|way| !way.starts_with("up") && !way.starts_with("down"))
        }
        ("north" | "east" | "south" | "west", Some("true")) if name.ends_with("_wall") => Some("low"),
        ("north" | "east" | "south" | "west", Some("false")) if name.ends_with("_wall") => Some("none"),
        (_, value) => value,
    }
}

/// Every block of the game that can be seen, in its default state and in the order of the alphabet.
pub fn all_blocks() -> Vec<BlockState> {
    let visible = BLOCKS.iter().filter(|(_, block)| !block.is("invisible"));
    let mut states: Vec<_> = visible.map(|(name, block)| BlockState::new(name, block.defaults())).collect();
    states.sort_by(|a, b| a.name().cmp(b.name()));
    states
}
