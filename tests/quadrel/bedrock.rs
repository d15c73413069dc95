//! Bedrock's worlds and structures, as Java's block states.

use fastrand::Rng;
use glam::{IVec2, IVec3};
use quadrel::minecraft::nbt;
use quadrel::minecraft::palette::read_bedrock_state;
use quadrel::minecraft::{self, Cache, Column};
use quadrel::scene::Scene;

use crate::support::bedrock_file::{Place, block_entity, entry, level_dat, storage, structure, world};
use crate::support::leveldb_file::{Db, Write};
use crate::support::nbt_file::Nbt;
use crate::support::*;

const HOME: Place = Place(0, 0, 0);

fn column_in(files: &[(String, Vec<u8>)]) -> Result<Column, String> {
    let sandbox = Sandbox::new();
    let level = minecraft::open_with(&sandbox.write_all("w", files), Cache::new(None, 0)).unwrap();
    let source = &level.dimensions[0].columns;
    source.open(&source.regions()[0])?.column(IVec2::ZERO).map(Option::unwrap)
}

fn column_with(record: Write) -> Result<Column, String> {
    column_in(&world(Db::default().log(&[HOME.record(&[118], [15]), record])))
}

#[test]
fn states_of_every_age_become_javas() {
    for (bedrock, java) in [
        ("stone[val=1]", "granite"),
        ("stone[stone_type=granite_smooth]", "polished_granite"),
        ("polished_granite", "polished_granite"),
        ("grass", "grass_block[snowy=false]"),
        ("seaLantern[val=0]", "sea_lantern"),
        ("snow", "snow_block"),
        ("snow_layer[covered_bit=false,height=2]", "snow[layers=3]"),
        ("wool[color=silver]", "light_gray_wool"),
        ("planks[val=13]", "oak_planks"),
        (
            "stone_stairs[upside_down_bit=true,weirdo_direction=2]",
            "cobblestone_stairs[facing=south,half=top,shape=straight]",
        ),
        ("oak_stairs[upside_down_bit=false,weirdo_direction=1,minecraft:corner=none]", "oak_stairs[facing=west]"),
        ("piston[facing_direction=2]", "piston[facing=south]"),
        ("observer[minecraft:facing_direction=east,powered_bit=false]", "observer[facing=east]"),
        ("lit_furnace[facing_direction=4]", "furnace[facing=west,lit=true]"),
        ("furnace[minecraft:cardinal_direction=south]", "furnace[facing=south,lit=false]"),
        ("torch[torch_facing_direction=west]", "wall_torch[facing=east]"),
        ("torch[val=5]", "torch"),
        ("powered_repeater[direction=1,repeater_delay=3]", "repeater[facing=west,delay=4,powered=true]"),
        ("trapdoor[direction=0,open_bit=true,upside_down_bit=false]", "oak_trapdoor[facing=east,open=true]"),
        ("log[old_log_type=birch,pillar_axis=z]", "birch_log[axis=z]"),
        ("double_wooden_slab[top_slot_bit=false,wood_type=spruce]", "spruce_slab[type=double]"),
        ("sea_pickle[cluster_count=1,dead_bit=true]", "sea_pickle[pickles=2,waterlogged=false]"),
        ("poplar_stairs[upside_down_bit=true,weirdo_direction=3]", "poplar_stairs[facing=north,half=top]"),
        ("poplar_standing_sign[ground_sign_direction=5]", "poplar_sign[rotation=5]"),
        ("frame[facing_direction=5,item_frame_map_bit=false]", "bedrock:item_frame[facing=east]"),
        ("element_6", "bedrock:element_6"),
        ("addon:chair[addon:turn=2]", "addon:chair"),
    ] {
        let bytes = entry(bedrock).little();
        assert_has(&read_bedrock_state(&nbt::parse_bedrock(&mut &bytes[..], 99, &[]).unwrap()).unwrap(), java);
    }
}

#[test]
fn sub_chunks_of_every_version_and_width_have_y_fastest() {
    let mut random = Rng::with_seed(1);
    for (bits, header) in
        [0, 1, 2, 3, 4, 5, 6, 8, 16].into_iter().zip([&[1][..], &[8, 1], &[9, 1, 254]].into_iter().cycle())
    {
        let entries = (1 << bits).min(700);
        let indices: Vec<usize> = (0..4096).map(|_| random.usize(..entries)).collect();
        let palette: Vec<_> = (0..entries).map(|index| entry(&format!("addon:b{index}")).little()).collect();
        let value = [header, &storage(bits, &indices, &palette)].concat();
        let column = column_with(HOME.record(&[47, 254], value.clone())).unwrap();
        for at in region([0; 3], [16; 3]).points() {
            let expected = format!("addon:b{}", indices[(at.x * 256 + at.z * 16 + at.y) as usize]);
            assert_eq!(column.state_at(at - IVec3::Y * 32).unwrap().as_str(), expected, "{bits} bits");
        }
        for length in (0..value.len()).filter(|&length| length < 8 || bits == 0 || length % 997 == 0) {
            assert!(column_with(HOME.record(&[47, 0], &value[..length])).is_err(), "{length} bytes of {bits} bits");
        }
    }
    let mut numeric = vec![0; 1 + 4096 + 2048];
    (numeric[1 + 0x123], numeric[1 + 4096 + 0x123 / 2]) = (35, 14 << 4);
    assert_eq!(
        column_with(HOME.record(&[47, 0], numeric)).unwrap().state_at([1, 3, 2].into()).unwrap().path(),
        "red_wool"
    );

    let too_high = [vec![8, 1], storage(2, &[3; 4096], &[entry("stone").little(), entry("dirt").little()])].concat();
    assert!(column_with(HOME.record(&[47, 0], too_high)).unwrap_err().contains("index 3"));
    assert!(column_with(HOME.record(&[47, 0], [10, 1])).unwrap_err().contains("version 10"));
    assert!(column_with(HOME.record(&[48], [0; 9])).unwrap_err().contains("Pocket Edition"));
}

#[test]
fn only_the_chunks_of_the_caves_experiment_are_shifted() {
    for (flag, version, y) in [(1, 25, -4), (1, 39, 0), (0, 25, 0)] {
        let stone = [vec![8, 1], storage(0, &[], &[entry("stone").little()])].concat();
        let mut files = Db::default().log(&[HOME.record(&[44], [version]), HOME.record(&[47, 0], stone)]).files();
        let experiments = ("experiments", Nbt::compound([("caves_and_cliffs", Nbt::byte(flag))]));
        files.push(("level.dat".into(), level_dat(Some(experiments))));
        assert_eq!(column_in(&files).unwrap().sections[0].y, y);
    }
}

#[test]
fn biomes_have_bedrocks_own_ids() {
    let mut flat = vec![1; 512 + 256];
    flat[512 + 9 * 16 + 5] = 48;
    let column = column_with(HOME.record(&[45], flat)).unwrap();
    assert_eq!(
        [column.biome_at(5, 0, 9), column.biome_at(9, 0, 5)],
        ["minecraft:bamboo_jungle", "minecraft:plains"].map(Some)
    );

    let ids = [44_i32, 192].map(|id| id.to_le_bytes().to_vec());
    let east_half: Vec<usize> = (0..4096).map(|place| place / 2048).collect();
    let column = column_with(
        HOME.record(&[43], [vec![0; 512], storage(0, &[], &ids), storage(1, &east_half, &ids), vec![255]].concat()),
    )
    .unwrap();
    let names =
        [(12, -60), (3, -40), (12, -40), (12, -20), (12, 99)].map(|(x, y)| &column.biome_at(x, y, 3).unwrap()[10..]);
    assert_eq!(names, ["cold_ocean", "cold_ocean", "cherry_grove", "cherry_grove", "cherry_grove"]);
}

/// A place, Bedrock's state there, and Java's.
const FURNISHED: &[([i32; 3], &str, &str)] = &[
    ([0, 0, 0], "oak_fence", "oak_fence[east=true,south=false,waterlogged=true]"),
    ([1, 0, 0], "oak_fence", "oak_fence[west=true,east=false,waterlogged=false]"),
    ([3, 0, 0], "oak_stairs[upside_down_bit=false,weirdo_direction=2]", "oak_stairs[facing=south,shape=outer_left]"),
    ([3, 0, 1], "oak_stairs[upside_down_bit=false,weirdo_direction=0]", "oak_stairs[facing=east,shape=straight]"),
    (
        [5, 0, 0],
        "wooden_door[direction=1,door_hinge_bit=false,open_bit=true,upper_block_bit=false]",
        "oak_door[hinge=right]",
    ),
    (
        [5, 1, 0],
        "wooden_door[direction=0,door_hinge_bit=true,open_bit=false,upper_block_bit=true]",
        "oak_door[facing=south,open=true]",
    ),
    ([7, 0, 0], "kelp[kelp_age=3]", "kelp_plant"),
    ([7, 1, 0], "kelp[kelp_age=4]", "kelp[age=4]"),
    ([9, 0, 0], "grass", "grass_block[snowy=true]"),
    ([9, 1, 0], "snow_layer[height=0]", "snow[layers=1]"),
    ([11, 0, 0], "cobblestone_wall[val=0]", "cobblestone_wall[east=low]"),
    (
        [12, 0, 0],
        "cobblestone_wall[wall_connection_type_north=none,wall_connection_type_west=none]",
        "cobblestone_wall[west=none]",
    ),
    ([0, 0, 4], "bed[direction=1,head_piece_bit=true,occupied_bit=false]", "lime_bed[facing=west,part=head]"),
    ([2, 0, 4], "wall_banner[facing_direction=3]", "red_wall_banner[facing=south]"),
    ([4, 0, 4], "flower_pot[update_bit=true]", "potted_allium[waterlogged=true]"),
    ([6, 0, 4], "skull[facing_direction=1]", "creeper_head[rotation=12]"),
    ([8, 0, 4], "chest[facing_direction=2]", "chest[type=left]"),
    ([9, 0, 4], "chest[facing_direction=2]", "chest[type=right]"),
    ([10, 0, 4], "chest[facing_direction=2]", "chest[type=single]"),
    ([11, 0, 4], "chest[facing_direction=2]", "chest[type=single]"),
    ([13, 0, 4], "sticky_piston[facing_direction=1]", "sticky_piston[facing=up,extended=true]"),
    ([15, 0, 4], "undyed_shulker_box", "shulker_box[facing=west]"),
];

#[test]
fn blocks_join_up_stand_in_their_water_and_take_what_their_block_entities_hold() {
    let blocks: Vec<_> = FURNISHED.iter().map(|&(at, state, _)| (at, state)).collect();
    let second = [
        ([0, 0, 0], "water[liquid_depth=0]"),
        ([4, 0, 4], "flowing_water"),
        ([9, 1, 0], "tallgrass"),
        ([0, 1, 0], "water"),
    ];
    let entities = [
        ([0, 0, 4], vec![("color", Nbt::byte(5))]),
        ([2, 0, 4], vec![("Base", Nbt::int(1))]),
        ([4, 0, 4], vec![("PlantBlock", entry("red_flower[flower_type=allium]"))]),
        ([6, 0, 4], vec![("SkullType", Nbt::byte(4)), ("Rotation", Nbt::float(-90.0))]),
        ([8, 0, 4], vec![("pairx", Nbt::int(9)), ("pairz", Nbt::int(4))]),
        ([13, 0, 4], vec![("State", Nbt::byte(2))]),
        ([15, 0, 4], vec![("facing", Nbt::byte(4))]),
    ]
    .map(|(at, tags)| (at, block_entity(at, tags)));
    let sandbox = Sandbox::new();
    let record = HOME.record(&[49], entities.iter().flat_map(|(_, entity)| entity.little()).collect::<Vec<_>>());
    let folder =
        sandbox.write_all("w", &world(Db::default().table(4, &HOME.chunk(&blocks, &second), &[]).log(&[record])));
    let file = sandbox.write("a.MCSTRUCTURE", structure([16, 2, 5], &blocks, &second, &entities));
    for scene in [folder, file].map(|path| open_file(path).unwrap()) {
        FURNISHED.iter().for_each(|&(at, _, java)| assert_state(&scene, at, java));
        assert!(scene.world.block(at(0, 1, 0)).is_air());
    }
}

#[test]
fn every_truncation_of_a_structure_is_refused() {
    let whole = structure([2, 1, 2], &[([1, 0, 0], "stone")], &[], &[]);
    let decode = |bytes: &[u8]| minecraft::schematic::decode(bytes.into(), &|_| block("stone")).map(drop);
    assert_eq!(decode(&whole), Ok(()));
    assert!((0..whole.len()).all(|length| decode(&whole[..length]).is_err()));
    let mut huge = whole.clone();
    let size = whole.windows(4).position(|name| name == b"size").unwrap() + 9;
    huge[size..size + 12].fill(0x7f);
    assert!(decode(&huge).unwrap_err().contains("limit"));
}

#[test]
fn a_world_opens_by_its_folder_level_dat_or_zip_in_every_dimension_and_command() {
    let sandbox = Sandbox::new();
    let floor =
        |place: Place, y, state| place.chunk(&Vec::from_iter((0..256).map(|at| ([at % 16, y, at / 16], state))), &[]);
    let unfinished = [floor(Place(1, 0, 0), 3, "sand"), vec![Place(1, 0, 0).record(&[54], [0; 4])]].concat();
    let mut database = Db::default();
    database.table(4, &[floor(HOME, -64, "grass"), floor(Place(-40, 3, 1), 30, "netherrack")].concat(), &[]);
    database
        .log(&floor(Place(0, 0, 2), 60, "end_stone"))
        .log(&unfinished)
        .log(&[(b"~local_player".into(), Some(vec![1]))]);
    sandbox.write_all("Aé1=", &world(&database));
    sandbox.write("my world.McWorld", region_file::zipped("", &world(&database)));
    for world in ["Aé1=", "Aé1=/level.dat", "'my world.McWorld'"] {
        for (options, block, origin) in [
            ("", "minecraft:grass_block", [0, -64, 0]),
            ("--dimension nether", "minecraft:netherrack", [-640, 30, 48]),
            ("--dimension the_end", "minecraft:end_stone", [0, 60, 0]),
        ] {
            let output = sandbox.run(&format!("stats {world} {options} --json")).ok();
            assert_eq!((&output.json()["blocks"], &*output.err), (&serde_json::json!({block: 256}), ""));
            assert_eq!(output.json()["origin"], serde_json::json!(origin));
        }
        assert_eq!(sandbox.run(&format!("stats {world} --unfinished --json")).json()["voxels"], 512);
    }
    sandbox.run("shot Aé1= -o a.png --size 64x64").ok();
    sandbox.run("shot 'my world.McWorld' -o b.png --size 64x64").ok();
    assert!(sandbox.picture("a.png") == sandbox.picture("b.png"));
    sandbox.run("export 'my world.McWorld' -o a.schem").expect(0, &["256 blocks"]);
    sandbox.run("stats .").expect(2, &["folder of 2 worlds", "Aé1= (Île) and my world.McWorld"]);
}

#[test]
fn a_scene_follows_what_the_game_writes() {
    let sandbox = Sandbox::new();
    let mut database = Db::default();
    database.table(4, &[HOME, Place(90, 0, 0)].map(|place| place.chunk(&[([0, 0, 0], "stone")], &[])).concat(), &[]);
    let scene: Scene = open_file(sandbox.write_all("w", &world(&database))).unwrap();
    let refresh = scene.refresher().unwrap();
    assert_eq!((state_in(&scene, [0; 3]), refresh().unwrap().len()), ("stone", 0));
    sandbox.write_all("w", &database.log(&HOME.chunk(&[([0, 0, 0], "gold_block")], &[])).files()[1..2]);
    assert_eq!((refresh().unwrap().len(), state_in(&scene, [0; 3])), (1, "gold_block"));
}

#[test]
#[ignore = "needs QUADREL_CORPUS"]
fn every_bedrock_file_of_the_corpus_has_the_blocks_expected() {
    let entries: Vec<serde_json::Value> =
        serde_json::from_slice(&std::fs::read(corpus_file("bedrock/expected.json")).unwrap()).unwrap();
    assert!(entries.len() >= 10);
    for entry in entries {
        let world = quoted(&corpus_file(&format!("bedrock/{}", entry["world"].as_str().unwrap())));
        let dimension = entry["dimension"].as_str().map(|name| format!("--dimension {name}")).unwrap_or_default();
        let output = Sandbox::new().run(&format!("stats {world} {dimension} --json --mesher culled")).ok();
        let stats = output.json();
        for field in ["size", "origin", "voxels"] {
            assert_eq!(stats[field], entry[field], "{field} of {world}");
        }
        let is_lacking = |name: &&String| !name.starts_with("minecraft:") && !name.ends_with("item_frame");
        let lacking: Vec<_> = stats["blocks"].as_object().unwrap().keys().filter(is_lacking).collect();
        assert!(lacking.is_empty() && !output.err.contains("--unfinished"), "{world}: {lacking:?} {}", output.err);
    }
}
