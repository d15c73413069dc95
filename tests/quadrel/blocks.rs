//! From block states to their plain looks, and back.

use glam::Vec3;
use quadrel::minecraft::blocks::*;
use quadrel::world::{Material, Tint};

fn state(text: &str) -> BlockState {
    text.parse().unwrap()
}

fn look(text: &str) -> PlainLook {
    plain_look(&state(text))
}

#[test]
fn every_listed_block_has_a_sound_look() {
    let table = include_str!("../../assets/minecraft/blocks.txt");
    let names: Vec<_> = table.lines().filter(|line| !line.starts_with('#')).flat_map(|l| l.split(' ').next()).collect();
    assert!(names.len() > 1200);
    for name in names {
        let look = look(name);
        let [red, green, blue] = look.colour;
        let is_dark = ["black", "obsidian", "coal", "end_", "dragon_egg"].iter().any(|word| name.contains(word));
        assert!(look.is_known, "{name}");
        assert!(is_dark || red.max(green).max(blue) > 24, "{name} is black");
        assert!(red < 200 || blue < 200 || green > 80, "{name} is magenta");
        assert_eq!(completed(&state(name)).path(), name);
    }
}

#[test]
fn numeric_ids_give_todays_blocks_and_never_air_by_accident() {
    for (id, data) in (0..4096).flat_map(|id| (0..16).map(move |data| (id, data))) {
        let state = state_of_numeric(id, data);
        assert_eq!(state.is_air(), id == 0 || id == 217, "{id}:{data}");
        assert_eq!(plain_look(&state).is_known, id < 253 || id == 255, "{id}:{data} is {state}");
        assert_eq!(completed(&state).name(), state.name());
    }
    assert_eq!(state_of_numeric(35, 14), state("red_wool"));
    assert_eq!(state_of_numeric(1, 15), state("stone"));
    assert_eq!(state_of_numeric(53, 0).get("shape"), Some("straight"));
    assert_eq!(state_of_numeric(700, 3), state("unknown:id_700[data=3]"));
}

#[test]
fn old_states_are_completed() {
    for (old, new) in [
        ("oak_stairs[half=top]", "oak_stairs[facing=north,half=top,shape=straight,waterlogged=false]"),
        ("grass", "short_grass"),
        ("grass[snowy=true]", "grass_block[snowy=true]"),
        ("wool[color=silver]", "light_gray_wool"),
        ("log2[axis=x,variant=dark_oak]", "dark_oak_log[axis=x]"),
        ("birch_bark", "birch_wood[axis=y]"),
        ("stone[variant=smooth_granite]", "polished_granite"),
        ("stone_slab[half=top,variant=stone]", "smooth_stone_slab[type=top,waterlogged=false]"),
        ("stone_slab[type=top]", "stone_slab[type=top,waterlogged=false]"),
        ("double_wooden_slab[variant=birch]", "birch_slab[type=double,waterlogged=false]"),
        ("unlit_redstone_torch[facing=east]", "redstone_wall_torch[facing=east,lit=false]"),
        ("lever[facing=up_x]", "lever[face=floor,facing=west,powered=false]"),
        ("mod:grass[a=b]", "mod:grass[a=b]"),
        ("wool[color=plaid]", "wool[color=plaid]"),
    ] {
        assert_eq!(completed(&state(old)), state(new));
    }
}

#[test]
fn light_follows_the_state() {
    for name in ["redstone_lamp", "furnace", "redstone_torch", "red_candle", "campfire", "redstone_ore", "mod:lamp"] {
        assert_eq!(look(&format!("{name}[lit=false]")).emission, 0.0, "{name}");
        assert!(look(&format!("{name}[lit=true]")).emission > 0.0, "{name}");
    }
    for name in ["brown_mushroom", "brewing_stand", "cave_vines", "respawn_anchor", "light", "mod:light_gray_tiles"] {
        assert_eq!(look(name).emission, 0.0, "{name}");
    }
    assert!(look("cave_vines[berries=true]").emission > 1.0);
    assert!(look("candle[lit=true,candles=4]").emission > look("candle[lit=true]").emission);
    assert!(look("torch").emission > look("soul_torch").emission);
}

#[test]
fn blocks_are_clear_wet_slight_or_invisible_as_in_the_game() {
    let holds = |test: fn(PlainLook) -> bool, yes: &str, no: &str| {
        for (names, expected) in [(yes, true), (no, false)] {
            for name in names.split(' ') {
                assert_eq!(test(look(name)), expected, "{name}, in the test for {yes}");
            }
        }
    };
    holds(|look| look.opacity < 1.0, "water ice glass red_stained_glass_pane mod:clear_glass", "packed_ice blue_ice");
    holds(|look| look.holds_water, "kelp seagrass bubble_column oak_slab[waterlogged=true]", "oak_slab sugar_cane");
    holds(
        |look| look.is_slight,
        "poppy torch oak_fence vine mod:fir_sapling",
        "snow sea_lantern piston_head dirt_path",
    );
    holds(|look| look.is_invisible, "barrier light moving_piston", "glass mod:barrier mod:air mod:light");
    holds(|look| look.tint == Some(Tint::Foliage), "oak_leaves mod:fir_leaves", "birch_leaves mod:red_maple_leaves");
    assert_eq!(look("oak_slab").extent, [[0; 3], [16, 8, 16]]);
    assert_eq!(look("oak_fence").extent, [[6, 0, 6], [10, 16, 10]]);
}

#[test]
fn an_unknown_block_looks_like_its_name() {
    for (name, like) in [
        ("mod:dark_oak_table", "dark_oak_planks"),
        ("mod:light_blue_tiles", "light_blue_wool"),
        ("mod:fir_log", "oak_log"),
        ("mod:deepslate_tin_ore", "deepslate"),
        ("mod:marble_stairs", "calcite"),
        ("future_granite_pillar", "granite"),
    ] {
        assert_eq!(look(name).colour, look(like).colour, "{name}");
        assert!(!look(name).is_known);
    }
    assert_ne!(look("mod:frobnicator").colour, look("mod:widget").colour);
    assert_eq!(look("mod:").extent, [[0; 3], [16; 3]]);
}

#[test]
fn biomes_shade_against_plains() {
    assert_eq!(
        [6, 3, -1, 999].map(biome_of_numeric).map(|name| &name[10..]),
        ["swamp", "windswept_hills", "plains", "plains"]
    );
    assert_eq!(biome_shades("minecraft:plains"), [Vec3::ONE; 3]);
    assert_eq!(biome_shades("mod:nowhere"), [Vec3::ONE; 3]);
    assert_eq!(biome_shades("minecraft:swampland"), biome_shades("mod:misty_marsh"));
    assert!(biome_shades("desert")[Tint::Grass as usize].x > 1.5);
    assert!(biome_shades("swamp")[Tint::Water as usize].z < 0.5);
}

#[test]
fn a_colour_becomes_the_nearest_plain_block() {
    let like = |name| Material { colour: look(name).colour, ..Material::default() };
    assert_eq!(nearest_plain_block(&like("lime_concrete")), state("lime_concrete"));
    assert_ne!(nearest_plain_block(&like("sand")), state("sand"));
    assert_eq!(nearest_plain_block(&Material { opacity: 0.4, ..like("red_wool") }), state("red_stained_glass"));
    assert_eq!(nearest_plain_block(&Material { emission: 2.0, ..like("torch") }), state("glowstone"));
    assert_eq!(nearest_plain_block(&Material { liquid: true, ..like("red_wool") }).path(), "water");
}

mod corpus {
    use super::*;

    #[test]
    #[ignore = "needs QUADREL_CORPUS"]
    fn every_block_of_the_game_is_known() {
        let text = std::fs::read(crate::support::corpus_file("minecraft/expected.json")).unwrap();
        let entries: Vec<serde_json::Value> = serde_json::from_slice(&text).unwrap();
        let names = entries.iter().filter_map(|entry| entry["blocks"].as_object()).flat_map(|blocks| blocks.keys());
        let names: Vec<_> = names.filter(|name| name.starts_with("minecraft:")).collect();
        assert!(names.len() > 500);
        for name in names {
            assert!(look(name).is_known, "{name}");
        }
    }
}
