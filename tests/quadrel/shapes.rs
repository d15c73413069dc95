//! The built-in shapes of blocks, and how a pack's textures go on them.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use quadrel::minecraft::blocks::*;
use quadrel::world::{Alpha, Face, Model, Paint, Skin, Texture, Tint};

/// With a pack that has just these textures.
fn textured(text: &str, textures: &[&str]) -> Option<Arc<Model>> {
    let state = completed(&text.parse().unwrap());
    let find = |name: &str| {
        let is_there = textures.iter().any(|texture| name == format!("{}:block/{texture}", state.namespace()));
        is_there.then(|| Arc::new(Texture::still(name.into(), 1, 1, Box::new([[200, 200, 200, 255]]))))
    };
    built_in_models(&state, &plain_look(&state), &find).pop()
}

fn model(text: &str) -> Arc<Model> {
    textured(text, &[]).unwrap_or_else(|| panic!("{text} has no shape"))
}

fn holds(model: &Model, sixteenths: [f32; 3]) -> bool {
    let point = Vec3::from(sixteenths) / 16.0;
    model.boxes.iter().any(|[from, to]| from.cmplt(point).all() && point.cmplt(*to).all())
}

fn sealed_sides(text: &str) -> Vec<Face> {
    // Our own doors have windows, which a solid texture closes.
    let model = textured(text, &["oak_door_bottom", "oak_trapdoor"]).unwrap();
    Face::ALL.into_iter().filter(|&side| model.seals(side)).collect()
}

fn paint(model: &Model, side: Face) -> &Paint {
    &model.baked_quads.iter().find(|baked| baked.facing() == side).unwrap().paint
}

fn texture_name(model: &Model, side: Face) -> &str {
    paint(model, side).texture.as_ref().map_or("", |texture| texture.name.rsplit('/').next().unwrap())
}

#[test]
fn stairs_fill_the_quarters_that_their_state_says() {
    // Clockwise from the north-west, so that a quarter turn is one step along.
    let quarters = [[4.0, 4.0], [12.0, 4.0], [12.0, 12.0], [4.0, 12.0]];
    let shapes = [
        ("straight", "##.."),
        ("outer_left", "#..."),
        ("outer_right", ".#.."),
        ("inner_left", "##.#"),
        ("inner_right", "###."),
    ];
    for (turns, facing) in ["north", "east", "south", "west"].into_iter().enumerate() {
        for (shape, filled) in shapes {
            for (half, step_y, slab_y) in [("bottom", 12.0, 4.0), ("top", 4.0, 12.0)] {
                let text = format!("mod:marble_stairs[facing={facing},half={half},shape={shape}]");
                let stairs = model(&text);
                for (index, mark) in filled.chars().enumerate() {
                    let [x, z] = quarters[(index + turns) % 4];
                    assert_eq!(holds(&stairs, [x, step_y, z]), mark == '#', "{text}");
                    assert!(holds(&stairs, [x, slab_y, z]), "{text}");
                }
            }
        }
    }
}

#[test]
fn straight_stairs_have_no_inner_faces() {
    let stairs = model("oak_stairs[facing=east]");
    assert_eq!(stairs.baked_quads.iter().map(|baked| baked.area_normal().length()).sum::<f32>(), 5.5);
    assert_eq!(stairs.baked_quads.iter().filter(|baked| baked.hidden_by.is_none()).count(), 2);
    assert_eq!(sealed_sides("oak_stairs[facing=east]"), [Face::PosX, Face::NegY]);
}

#[test]
fn doors_trapdoors_and_slabs_lie_against_the_right_side() {
    for (text, side) in [
        ("oak_door[facing=north]", Face::PosZ),
        ("oak_door[facing=east,hinge=right]", Face::NegX),
        ("oak_door[facing=north,open=true,hinge=left]", Face::NegX),
        ("oak_door[facing=north,open=true,hinge=right]", Face::PosX),
        ("oak_door[facing=east,open=true,hinge=left]", Face::NegZ),
        ("oak_trapdoor[half=top]", Face::PosY),
        ("oak_trapdoor[half=bottom]", Face::NegY),
        ("oak_trapdoor[facing=west,open=true,half=top]", Face::PosX),
        ("oak_slab[type=top]", Face::PosY),
        ("oak_slab", Face::NegY),
    ] {
        assert_eq!(sealed_sides(text), [side], "{text}");
    }
}

#[test]
fn fences_walls_and_panes_reach_only_their_joined_sides() {
    let sides = [("north", [8.0, 1.0]), ("east", [15.0, 8.0]), ("south", [8.0, 15.0]), ("west", [1.0, 8.0])];
    for (block, joined) in [("oak_fence", "true"), ("brick_wall", "low"), ("glass_pane", "true"), ("iron_bars", "true")]
    {
        for (side, _) in sides {
            let model = model(&format!("{block}[{side}={joined}]"));
            for (other, [x, z]) in sides {
                assert_eq!(holds(&model, [x, 13.0, z]), other == side, "{block} to the {side}");
            }
        }
    }
    let straight = model("oak_fence[east=true,west=true]");
    assert!(holds(&straight, [1.0, 13.0, 8.0]) && holds(&straight, [15.0, 13.0, 8.0]));
    assert_eq!(straight.baked_quads.len(), 18);
    assert_eq!(model("brick_wall[north=low,south=low,up=false]").baked_quads.len(), 6);
    assert!(holds(&model("brick_wall[north=tall]"), [8.0, 15.0, 1.0]));
    assert!(!holds(&model("brick_wall[north=low]"), [8.0, 15.0, 1.0]));
    assert!(holds(&model("oak_fence_gate"), [7.0, 13.0, 8.0]));
    assert!(holds(&model("oak_fence_gate[open=true]"), [1.0, 13.0, 3.0]));
    assert_eq!(paint(&model("glass_pane[east=true]"), Face::PosZ).alpha(), Alpha::Blended);
}

#[test]
fn only_cubes_whose_sides_differ_have_a_skin() {
    for text in ["stone", "glass", "sea_lantern", "oak_slab[type=double]", "water", "lava[level=8]", "barrier"] {
        assert!(textured(text, &[]).is_none(), "{text}");
    }
    for text in ["grass_block", "grass_block[snowy=true]", "podzol", "oak_log[axis=x]", "oak_leaves"] {
        assert!(Skin::of(&model(text)).is_some(), "{text}");
    }
    assert_eq!(texture_name(&model("oak_log[axis=x]"), Face::PosX), "quadrel:rings");
    assert_eq!(paint(&model("grass_block"), Face::PosY).tint, Some(Tint::Grass));
    assert_eq!(paint(&model("grass_block"), Face::PosX).tint, None);
    let depths: Vec<_> = (1..8).map(|level| model(&format!("water[level={level}]")).boxes[0][1].y).collect();
    assert!(depths.is_sorted_by(|deeper, shallower| deeper > shallower), "{depths:?}");
}

#[test]
fn only_the_flame_of_a_torch_glows() {
    for baked in &model("torch").baked_quads {
        assert_eq!(baked.paint.emission > 0.0, baked.bounds()[0].y >= 0.5);
    }
    assert!(holds(&model("wall_torch[facing=east]"), [1.0, 5.0, 8.0]));
}

#[test]
fn every_block_has_a_sound_shape_whatever_one_property_says() {
    let table = include_str!("../../assets/minecraft/blocks.txt");
    let recipes = include_str!("../../assets/minecraft/shapes.txt");
    // Every value that a recipe asks about is tried on every block that has the property.
    let conditions = recipes.split_whitespace().filter_map(|word| word.split_once('='));
    let values: std::collections::BTreeSet<_> =
        conditions.flat_map(|(key, values)| values.split('|').map(move |value| (key, value))).collect();
    let mut shaped = 0;
    for name in table.lines().filter(|line| !line.starts_with('#')).flat_map(|line| line.split(' ').next()) {
        let default = completed(&name.parse().unwrap());
        let look = plain_look(&default);
        let Some(model) = textured(name, &[]) else {
            let looks_whole = ["water", "lava", "bubble_column", "mud", "soul_sand", "honey_block"].contains(&name);
            assert!(look.extent == [[0; 3], [16; 3]] || look.is_invisible || looks_whole, "{name} is a cube");
            continue;
        };
        shaped += 1;
        assert_sound(&model, name);
        for (key, value) in values.iter().filter(|(key, _)| default.get(key).is_some()) {
            let state = default.with(key, value);
            if let Some(model) = textured(state.as_str(), &[]) {
                assert_sound(&model, state.as_str());
            }
        }
    }
    assert!(shaped > 800, "{shaped}");
}

fn assert_sound(model: &Model, name: &str) {
    assert!(!model.baked_quads.is_empty() && !model.boxes.is_empty(), "{name} is empty");
    for baked in &model.baked_quads {
        let [a, b, c, d] = baked.corners;
        assert!((a + c).abs_diff_eq(b + d, 1e-3), "{name} has a baked that is no parallelogram");
        assert!(baked.corners.iter().all(|corner| (corner - 0.5).abs().max_element() < 1.5), "{name} strays");
        assert!(baked.uvs.iter().all(|uv| (uv - 0.5).abs().cmple(Vec2::splat(0.501)).all()), "{name}");
        assert!(baked.hidden_by.is_none_or(|side| baked.is_flush() && side == baked.facing()), "{name}");
        // Just behind a baked quad that faces outwards is the body, unless it is a sheet, a lid or outside the cell.
        let behind = (a + c) / 2.0 - baked.area_normal().normalize() * 1e-3;
        let is_sheet = model
            .baked_quads
            .iter()
            .any(|other| other.bounds() == baked.bounds() && other.area_normal().dot(baked.area_normal()) < 0.0);
        let is_lid = baked.facing() == Face::PosY && (name.contains("cauldron") || name.contains("redstone_wire"));
        let is_outside = (behind - 0.5).abs().max_element() >= 0.5;
        assert!(is_sheet || is_lid || is_outside || holds(model, (behind * 16.0).into()), "{name} is inside out");
    }
}

#[test]
fn textures_alone_go_on_what_they_fit() {
    let pack = ["oak_planks", "stone_bricks", "oak_log", "oak_log_top", "oak_door_top", "wheat_stage3", "water_still"];
    for (text, side, texture) in [
        ("oak_planks", Face::NegX, "oak_planks"),
        ("oak_fence", Face::PosY, "oak_planks"),
        ("mod:oak_slab", Face::PosY, "oak_planks"),
        ("stone_brick_stairs", Face::NegZ, "stone_bricks"),
        ("oak_log[axis=z]", Face::NegZ, "oak_log_top"),
        ("oak_log[axis=z]", Face::PosY, "oak_log"),
        ("oak_wood", Face::PosY, "oak_log"),
        ("oak_door[half=upper]", Face::PosZ, "oak_door_top"),
        ("wheat[age=3]", Face::PosZ, "wheat_stage3"),
        ("water", Face::PosY, "water_still"),
        ("birch_slab", Face::PosY, ""),
    ] {
        assert_eq!(texture_name(&textured(text, &pack).unwrap(), side), texture, "{text}");
    }
    assert!(textured("stone", &pack).is_none());
    assert!(Skin::of(&textured("oak_planks", &pack).unwrap()).is_some());
    // However stairs are turned, their texture is upright.
    for baked in &textured("oak_stairs[facing=west,half=top]", &pack).unwrap().baked_quads {
        let is_upright = baked.corners.iter().zip(baked.uvs).all(|(corner, uv)| uv.y == 1.0 - corner.y);
        assert!(baked.facing().axis() == 1 || is_upright);
        assert_eq!(baked.paint.colour, [255; 3]);
    }
}

#[test]
fn grey_textures_are_tinted_as_in_the_game() {
    let grass = textured("grass_block", &["grass_block_top", "grass_block_side", "grass_block_side_overlay"]).unwrap();
    let Skin([side, _, _, top, ..]) = Skin::of(&grass).unwrap();
    assert_eq!((top.paint.colour, top.paint.tint), ([0x8c, 0xbd, 0x57], Some(Tint::Grass)));
    assert_eq!((side.paint.colour, side.paint.tint), ([255; 3], None));
    assert_eq!(side.overlay.unwrap().tint, Some(Tint::Grass));
    assert_eq!(texture_tint(&"birch_leaves".parse().unwrap()), ([0x80, 0xa7, 0x55], None));
    assert_eq!(texture_tint(&"cherry_leaves".parse().unwrap()), ([255; 3], None));
}
