//! How shaped blocks join and turn, and how they are aimed at, placed and broken.

use std::collections::HashMap;
use std::sync::Arc;

use fastrand::Rng;
use glam::{DVec3, Vec3};
use quadrel::editor::{Action, Aim, Editor, Tool};
use quadrel::minecraft::blocks::{BlockState, Click, broken, completed, flipped, joined, placed, turned};
use quadrel::scene::Scene;
use quadrel::world::Face::{NegX, NegY, NegZ, PosX, PosY, PosZ};
use quadrel::world::*;

use crate::support::nbt_file::Nbt;
use crate::support::*;

fn state(text: &str) -> BlockState {
    completed(&text.parse().unwrap())
}

/// `expected` names the block and only the properties that matter.
#[track_caller]
fn assert_is(found: &BlockState, expected: &str) {
    let wanted: BlockState = expected.parse().unwrap();
    let found = completed(found);
    let agrees = wanted.properties().all(|(key, value)| found.get(key) == Some(value));
    assert!(found.name() == wanted.name() && agrees, "{found} is not {expected}");
}

/// Block states in the air, with no world behind them.
struct Site(HashMap<BlockPos, BlockState>);

impl Site {
    fn of(blocks: &[([i32; 3], &str)]) -> Self {
        Self(blocks.iter().map(|&(place, text)| (BlockPos(place.into()), state(text))).collect())
    }

    fn get(&self, block: BlockPos) -> BlockState {
        self.0.get(&block).cloned().unwrap_or_else(|| state("air"))
    }

    /// Clicks `height` up a side of a block, looking north and a little down.
    fn place(&mut self, held: &str, block: [i32; 3], face: Face, height: f64) -> Result<(), String> {
        let block = BlockPos(block.into());
        let point = block.0.as_dvec3() + DVec3::new(0.4, height, 0.5);
        let click = Click { block, face, point, looking: DVec3::new(0.1, -0.3, -1.0) };
        let changes = placed(&state(held), click, &|at| self.get(at))?;
        self.0.extend(changes);
        Ok(())
    }

    fn dig(&mut self, block: [i32; 3]) {
        let changes = broken(BlockPos(block.into()), &|at| self.get(at));
        self.0.extend(changes);
    }

    #[track_caller]
    fn expect(&self, blocks: &[([i32; 3], &str)]) {
        for &(place, expected) in blocks {
            assert_is(&self.get(BlockPos(place.into())), expected);
        }
    }
}

const HERE: [i32; 3] = [0; 3];
const NORTH: [i32; 3] = [0, 0, -1];
const EAST: [i32; 3] = [1, 0, 0];
const SOUTH: [i32; 3] = [0, 0, 1];
const WEST: [i32; 3] = [-1, 0, 0];
const ABOVE: [i32; 3] = [0, 1, 0];
const BELOW: [i32; 3] = [0, -1, 0];

#[test]
fn blocks_join_as_in_the_game() {
    let check = |block: &str, neighbours: &[([i32; 3], &str)], properties: &str| {
        let site = Site::of(neighbours);
        let result = joined(&state(block), &|offset| site.get(BlockPos(offset)));
        assert_is(&result, &format!("{}[{properties}]", state(block).name()));
    };
    let mixed = [(NORTH, "birch_fence"), (EAST, "nether_brick_fence"), (SOUTH, "stone"), (WEST, "oak_leaves")];
    check("oak_fence", &mixed, "north=true,east=false,south=true,west=false");
    check("nether_brick_fence", &mixed, "north=false,east=true,south=true");
    let gates = [(NORTH, "oak_fence_gate[facing=north]"), (EAST, "oak_fence_gate[facing=north]"), (WEST, "oak_slab")];
    check("oak_fence[west=true]", &gates, "north=false,east=true,west=false");
    let stairs = [(NORTH, "oak_stairs[facing=south]"), (SOUTH, "oak_stairs[facing=south]"), (EAST, "iron_bars")];
    check("glass_pane", &stairs, "north=true,south=false,east=true");
    check("oak_fence_gate[facing=north]", &[(EAST, "brick_wall")], "in_wall=true");

    check("brick_wall", &[(EAST, "stone")], "east=low,west=none,up=true");
    check("brick_wall", &[(EAST, "stone"), (WEST, "mud_brick_wall")], "east=low,west=low,up=false");
    check("brick_wall", &[(EAST, "stone"), (WEST, "stone"), (ABOVE, "torch")], "east=low,up=true");
    check("brick_wall", &[(EAST, "stone"), (WEST, "stone"), (ABOVE, "stone")], "east=tall,west=tall,up=false");

    check("oak_stairs[facing=north]", &[(NORTH, "brick_stairs[facing=west]")], "shape=outer_left");
    check("oak_stairs[facing=north]", &[(SOUTH, "oak_stairs[facing=east]")], "shape=inner_right");
    check("oak_stairs[facing=north]", &[(SOUTH, "oak_stairs[facing=east,half=top]")], "shape=straight");
    check("oak_stairs", &[(NORTH, "oak_stairs[facing=west]"), (EAST, "oak_stairs")], "shape=straight");

    check("grass_block", &[(ABOVE, "snow")], "snowy=true");
    check("chest[facing=north]", &[(EAST, "chest[facing=north]")], "type=left");
    check("chest[facing=north]", &[(EAST, "trapped_chest[facing=north]")], "type=single");
    check("redstone_wire", &[(EAST, "lever"), (NORTH, "repeater[facing=east]")], "east=side,west=side,north=none");
    let steps = [(EAST, "stone"), ([1, 1, 0], "redstone_wire"), ([0, -1, 1], "redstone_wire")];
    check("redstone_wire", &steps, "east=up,south=side,west=none");
}

#[test]
fn states_turn_and_flip() {
    for (before, turn, east_to_west, over) in [
        ("oak_stairs[facing=east,shape=inner_left]", "facing=south", "facing=west,shape=inner_right", "half=top"),
        ("oak_log[axis=x]", "axis=z", "axis=x", "axis=x"),
        ("oak_sign[rotation=3]", "rotation=7", "rotation=13", "rotation=3"),
        ("rail[shape=south_east]", "shape=south_west", "shape=south_west", "shape=south_east"),
        ("rail[shape=east_west]", "shape=north_south", "shape=east_west", "shape=east_west"),
        ("rail[shape=ascending_east]", "shape=ascending_south", "shape=ascending_west", "shape=ascending_west"),
        ("oak_door[facing=north,hinge=left]", "facing=east", "facing=north,hinge=right", "half=upper"),
        ("brick_wall[east=tall]", "south=tall,east=none", "west=tall,east=none", "east=tall,up=true"),
        ("redstone_wire[east=up]", "south=up", "west=up", "east=up"),
        ("piston[facing=up]", "facing=up", "facing=up", "facing=down"),
    ] {
        let before = state(before);
        assert_is(&turned(&before, 1), &format!("{}[{turn}]", before.name()));
        assert_is(&flipped(&before, 0), &format!("{}[{east_to_west}]", before.name()));
        assert_is(&flipped(&before, 1), &format!("{}[{over}]", before.name()));
        assert_eq!(turned(&turned(&before, 1), -1), before);
        assert_eq!(flipped(&flipped(&before, 0), 2), turned(&before, 2));
    }
    let old: BlockState = "grass_path".parse().unwrap();
    assert_eq!(turned(&old, 1), old);
}

#[test]
fn a_click_decides_which_way_round_a_block_goes() {
    for (held, face, height, expected) in [
        ("oak_stairs[facing=east,shape=outer_left]", PosY, 1.0, "oak_stairs[facing=north,half=bottom,shape=straight]"),
        ("oak_stairs", PosZ, 0.8, "oak_stairs[half=top]"),
        ("oak_slab", NegY, 0.0, "oak_slab[type=top]"),
        ("oak_slab[type=top,waterlogged=true]", PosZ, 0.2, "oak_slab[type=bottom,waterlogged=false]"),
        ("oak_log", NegX, 0.5, "oak_log[axis=x]"),
        ("torch", PosX, 0.5, "wall_torch[facing=east]"),
        ("soul_wall_torch[facing=west]", PosY, 1.0, "soul_torch"),
        ("oak_sign", PosZ, 0.5, "oak_wall_sign[facing=south]"),
        ("oak_wall_sign", PosY, 1.0, "oak_sign[rotation=0]"),
        ("ladder", NegX, 0.5, "ladder[facing=west]"),
        ("stone_button", NegY, 0.0, "stone_button[face=ceiling]"),
        ("lever[face=floor]", NegZ, 0.5, "lever[face=wall,facing=north]"),
        ("lantern", NegY, 0.0, "lantern[hanging=true]"),
        ("oak_trapdoor", PosX, 0.9, "oak_trapdoor[facing=east,half=top]"),
        ("furnace[lit=true]", PosY, 1.0, "furnace[facing=south,lit=true]"),
        ("vine[up=true]", PosZ, 0.5, "vine[north=true,up=false]"),
        ("oak_fence[east=true]", PosZ, 0.5, "oak_fence[north=true,east=false]"),
    ] {
        let mut site = Site::of(&[(HERE, "stone")]);
        site.place(held, HERE, face, height).unwrap();
        site.expect(&[(face.normal().into(), expected), (HERE, "stone")]);
    }
}

#[test]
fn halves_come_and_go_together() {
    let mut site = Site::of(&[(BELOW, "stone"), ([1, -1, 0], "stone")]);
    site.place("oak_door[half=upper]", BELOW, PosY, 1.0).unwrap();
    site.place("oak_door", [1, -1, 0], PosY, 1.0).unwrap();
    site.expect(&[(HERE, "oak_door[half=lower,hinge=left]"), ([1, 1, 0], "oak_door[half=upper,hinge=right]")]);
    site.dig(ABOVE);
    site.expect(&[(HERE, "air"), (ABOVE, "air"), (EAST, "oak_door")]);
    site.place("red_bed", BELOW, PosY, 1.0).unwrap();
    site.expect(&[(HERE, "red_bed[part=foot]"), (NORTH, "red_bed[part=head,facing=north]")]);
    site.dig(NORTH);
    site.expect(&[(HERE, "air")]);

    let mut site = Site::of(&[(BELOW, "stone"), (ABOVE, "stone")]);
    assert!(site.place("peony", BELOW, PosY, 1.0).unwrap_err().contains("no room"));
    site.place("chest", BELOW, PosY, 1.0).unwrap();
    site.place("chest", HERE, PosX, 0.5).unwrap();
    site.place("chest", EAST, PosX, 0.5).unwrap();
    site.expect(&[(HERE, "chest[type=right]"), (EAST, "chest[type=left]"), ([2, 0, 0], "chest[type=single]")]);
    site.dig(HERE);
    site.expect(&[(EAST, "chest[type=single]"), ([2, 0, 0], "chest[type=single]")]);
}

#[test]
fn slabs_double_plants_give_way_and_water_stays() {
    let mut site = Site::of(&[(BELOW, "stone"), (HERE, "water")]);
    site.place("oak_slab", BELOW, PosY, 1.0).unwrap();
    site.expect(&[(HERE, "oak_slab[waterlogged=true]")]);
    site.dig(HERE);
    site.expect(&[(HERE, "water")]);
    site.place("oak_slab", BELOW, PosY, 1.0).unwrap();
    site.place("oak_slab", HERE, PosY, 0.5).unwrap();
    site.expect(&[(HERE, "oak_slab[type=double,waterlogged=false]"), (ABOVE, "air")]);

    let mut site = Site::of(&[(HERE, "tall_grass"), (ABOVE, "tall_grass[half=upper]")]);
    site.place("torch", ABOVE, PosZ, 0.5).unwrap();
    site.expect(&[(HERE, "torch"), (ABOVE, "air")]);
    let mut site = Site::of(&[(HERE, "snow"), (BELOW, "grass_block[snowy=true]")]);
    site.place("stone", HERE, PosY, 0.125).unwrap();
    site.expect(&[(HERE, "stone"), (BELOW, "grass_block[snowy=false]")]);
}

#[test]
fn neighbours_rejoin_only_where_the_change_bears_on_them() {
    let odd = "oak_stairs[shape=outer_left]";
    let mut site = Site::of(&[(BELOW, "stone"), (EAST, "oak_fence"), (WEST, odd)]);
    site.place("stone", BELOW, PosY, 1.0).unwrap();
    site.expect(&[(EAST, "oak_fence[west=true]"), (WEST, odd)]);
    site.dig(HERE);
    site.expect(&[(EAST, "oak_fence[west=false]"), (WEST, odd)]);
}

fn state_in(scene: &Scene, block: BlockPos) -> BlockState {
    scene.world.materials()[scene.world.block(block)].name.parse().unwrap()
}

#[test]
fn a_click_is_one_undo_step_and_other_tools_place_exactly() {
    let mut editor = editor(world_of(&[([28, 30, 0], [36, 31, 8], "stone")]));
    let hold = |editor: &mut Editor, text: &str| {
        let id = editor.scene().catalogue.id_of(&state(text));
        editor.apply(Action::Select(id)).unwrap();
    };
    hold(&mut editor, "oak_fence[north=true]");
    editor.apply(Action::Place(Aim::At(at(32, 31, 4)))).unwrap();
    assert_is(&state_in(editor.scene(), at(32, 31, 4)), "oak_fence[north=true,west=false]");
    let before = blocks_of(&editor.scene().world);

    aim(&mut editor, [31.5, 34.0, 8.0], [31.5, 31.0, 4.5]);
    editor.apply(Action::Place(Aim::Crosshair)).unwrap();
    assert_is(&state_in(editor.scene(), at(31, 31, 4)), "oak_fence[east=true,north=false]");
    assert_is(&state_in(editor.scene(), at(32, 31, 4)), "oak_fence[west=true]");
    editor.apply(Action::Undo).unwrap();
    assert_eq!(blocks_of(&editor.scene().world), before);

    hold(&mut editor, "oak_door[facing=east]");
    assert_eq!(
        quadrel::minecraft::blocks::caption(&editor.scene().world.materials()[editor.hand.material()]),
        "oak door"
    );
    editor.apply(Action::Place(Aim::Crosshair)).unwrap();
    assert_is(&state_in(editor.scene(), at(31, 32, 4)), "oak_door[facing=north,half=upper]");
    aim(&mut editor, [31.5, 32.5, 8.0], [31.5, 32.5, 4.5]);
    editor.apply(Action::Pick).unwrap();
    assert_eq!(editor.hand.material(), editor.scene().world.block(at(31, 32, 4)));
    editor.apply(Action::Break(Aim::Crosshair)).unwrap();
    assert_eq!(blocks_of(&editor.scene().world), before);

    hold(&mut editor, "oak_log[axis=x]");
    aim(&mut editor, [29.5, 36.0, 8.0], [29.5, 31.0, 4.5]);
    for action in [Action::UseTool(Tool::Sphere), Action::SetRadius(1), Action::Place(Aim::Crosshair)] {
        editor.apply(action).unwrap();
    }
    assert_is(&state_in(editor.scene(), at(29, 31, 4)), "oak_log[axis=x]");
}

/// A place, a numeric id and its data.
type Numbered = ([i32; 3], u8, u8);

/// Joins that cross the borders at x = 512 and y = 32, and the one between columns at z = 16.
const OLD_BUILD: [(Numbered, &str); 11] = [
    (([0, 0, 0], 1, 0), "stone"),
    (([511, 5, 15], 85, 0), "oak_fence[east=true,south=true,west=false]"),
    (([512, 5, 15], 85, 0), "oak_fence[west=true,south=false]"),
    (([511, 5, 16], 1, 0), "stone"),
    (([3, 31, 3], 64, 5), "oak_door[half=lower,facing=south,open=true,hinge=left]"),
    (([3, 32, 3], 64, 8), "oak_door[half=upper,facing=south,open=true,hinge=left]"),
    (([5, 31, 3], 2, 0), "grass_block[snowy=true]"),
    (([5, 32, 3], 78, 0), "snow"),
    (([7, 3, 3], 175, 5), "peony[half=lower]"),
    (([7, 4, 3], 175, 10), "peony[half=upper]"),
    (([9, 3, 3], 2, 0), "grass_block[snowy=false]"),
];

fn old_column(place: [i32; 2]) -> Nbt {
    let section = |y: i32| {
        let mut blocks = [0; 4096];
        let mut data = [0; 2048];
        for ((block, id, nibble), _) in OLD_BUILD {
            if block.map(|c| c >> 4) == [place[0], y, place[1]] {
                let index = ((block[0] & 15) + (block[2] & 15) * 16 + (block[1] & 15) * 256) as usize;
                blocks[index] = id;
                data[index / 2] |= nibble << (index % 2 * 4);
            }
        }
        Nbt::compound([("Y", Nbt::byte(y as i8)), ("Blocks", Nbt::bytes(&blocks)), ("Data", Nbt::bytes(&data))])
    };
    Nbt::compound([("Level", Nbt::compound([("Sections", Nbt::list((0..3).map(section)))]))])
}

#[test]
fn files_with_numeric_ids_are_joined_across_every_border_and_newer_ones_are_not() {
    let sandbox = Sandbox::new();
    let mut columns: Vec<_> = [[0, 0], [31, 0], [31, 1]].map(|place| (place, old_column(place))).into();
    let newer = [([1, 1, 1], "minecraft:oak_fence"), ([2, 1, 1], "minecraft:stone")];
    columns.push(([1, 0], region_file::modern_chunk(&newer, "minecraft:plains")));
    sandbox.write("old/region/r.0.0.mca", region_file::region(&columns));
    sandbox.write("old/region/r.1.0.mca", region_file::region(&[([0, 0], old_column([32, 0]))]));

    let [width, height, length] = [513, 33, 17];
    let mut blocks = vec![0; (width * height * length) as usize];
    let mut data = blocks.clone();
    for (([x, y, z], id, nibble), _) in OLD_BUILD {
        let index = ((y * length + z) * width + x) as usize;
        blocks[index] = id;
        data[index] = nibble;
    }
    let size = [("Width", width), ("Height", height), ("Length", length)].map(|(key, n)| (key, Nbt::short(n as i16)));
    let arrays = [("Blocks", Nbt::bytes(&blocks)), ("Data", Nbt::bytes(&data)), ("Materials", Nbt::text("Alpha"))];
    sandbox.write("old.schematic", Nbt::compound(size.into_iter().chain(arrays)).gzipped());

    let [world, schematic] = ["old", "old.schematic"].map(|name| open_file(sandbox.path(name)).unwrap());
    for ((place, ..), expected) in OLD_BUILD {
        assert_is(&state_in(&world, BlockPos(place.into())), expected);
        assert_is(&state_in(&schematic, BlockPos(place.into())), expected);
    }
    assert_is(&state_in(&world, at(17, 1, 1)), "oak_fence[east=false]");
}

/// A material of boxes in sixteenths, which stands in `waterlogging`.
fn add_shape(world: &mut World, boxes: &[[[u8; 3]; 2]], waterlogging: MaterialId) -> MaterialId {
    let boxes = boxes.iter().map(|corners| corners.map(|corner| Vec3::from(corner.map(f32::from)) / 16.0)).collect();
    let block_model = BlockModel {
        cube: Some(waterlogging),
        models: vec![Arc::new(Model::new(Vec::new(), boxes))],
        waterlogging,
        ..BlockModel::default()
    };
    world.add_material(Material { block_model, ..Material::default() }).unwrap()
}

#[test]
fn a_ray_hits_the_shapes_that_small_steps_hit() {
    const STEP: f64 = 1.0 / 4000.0;
    let mut random = Rng::with_seed(3);
    let mut world = World::new(Materials::built_in());
    let slab = [[0, 0, 0], [16, 8, 16]];
    let block_model = BlockModel { cube: Some(AIR), ..BlockModel::default() };
    let barrier = world.add_material(Material { block_model, ..Material::default() }).unwrap();
    let kinds = [
        add_shape(&mut world, &[slab], AIR),
        add_shape(&mut world, &[slab, [[0, 8, 0], [8, 16, 16]]], AIR),
        add_shape(&mut world, &[[[6, 0, 6], [10, 16, 10]], [[7, 12, 0], [9, 15, 16]]], AIR),
        barrier,
        block("stone"),
    ];
    let offset = 1_000_000;
    let mut scatter =
        || (BlockPos(random_point(&mut random, region([-4; 3], [4; 3])) + offset), kinds[random.usize(..kinds.len())]);
    let blocks: HashMap<_, _> = (0..250).map(|_| scatter()).collect();
    world.set_blocks(&blocks.clone().into_iter().collect::<Vec<_>>());
    let is_solid = |point: DVec3| {
        let block = BlockPos::containing(point);
        let within = (point - block.0.as_dvec3()).as_vec3();
        let holds = |&[min, max]: &[Vec3; 2]| within.cmpge(min).all() && within.cmple(max).all();
        blocks.get(&block).is_some_and(|&id| {
            id.is_opaque() || world.materials()[id].block_model.models.iter().any(|model| model.boxes.iter().any(holds))
        })
    };

    let mut shapes_hit = 0;
    for _ in 0..300 {
        let mut vector = || DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5;
        let from = vector() * 8.0 + f64::from(offset);
        let direction = vector().normalize();
        if is_solid(from) {
            continue;
        }
        let expected = (0..20_000).map(|step| from + direction * f64::from(step) * STEP).find(|&point| is_solid(point));
        let hit = cast_ray(&world, from, direction, 20_000.0 * STEP);
        assert_eq!(hit.map(|hit| hit.block), expected.map(BlockPos::containing));
        let Some((hit, expected)) = hit.zip(expected) else { continue };
        let out = hit.face.normal().as_dvec3() * 1e-5;
        assert!(hit.point.distance(expected) < 2.0 * STEP && is_solid(hit.point - out) && !is_solid(hit.point + out));
        shapes_hit += usize::from(!hit.material.is_opaque());
    }
    assert!(shapes_hit > 50);
}

#[test]
fn a_ray_finds_a_plant_under_water_and_leaves_the_shape_that_it_starts_in() {
    let mut world = world_of(&[([0; 3], [4, 9, 4], "water"), ([0; 3], [4, 1, 4], "sand")]);
    let plant = add_shape(&mut world, &[[[4, 0, 4], [12, 12, 12]]], block("water"));
    world.set_blocks(&[(at(1, 1, 1), plant)]);
    let hit_from =
        |x, y| cast_ray(&world, DVec3::new(x, y, 1.5), DVec3::NEG_Y, 30.0).map(|hit| (hit.material, hit.point.y));
    assert_eq!([hit_from(1.5, 6.0), hit_from(1.5, 1.875)], [Some((plant, 1.75)); 2]);
    assert_eq!([hit_from(1.1, 6.0), hit_from(1.5, 1.5)], [Some((block("sand"), 1.0)); 2]);
}
