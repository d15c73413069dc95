//! Java's worlds and schematics that have been upgraded, modded or edited, and lose nothing by it.

use quadrel::minecraft::blocks::{BlockState, Catalogue, plain_look};
use quadrel::scene::Scene;

use crate::support::bedrock_file::block_entity;
use crate::support::nbt_file::Nbt;
use crate::support::region_file::{self, chunk_of, level_dat, modern_chunk, row_of, zlib};
use crate::support::*;

fn solid(state: &str) -> Nbt {
    Nbt::compound([("Y", Nbt::byte(0)), ("block_states", Nbt::compound([("palette", Nbt::list([Nbt::state(state)]))]))])
}

/// A chunk of 1.12 with one section, whose arrays are zero but for how they begin.
fn old_chunk(arrays: &[(&str, usize, &[u8])], more: Vec<(&str, Nbt)>, entities: Vec<Nbt>) -> Nbt {
    let array = |&(name, length, start): &(_, usize, &[u8])| {
        (name, Nbt::bytes(&[start, &vec![0; length - start.len()]].concat()))
    };
    let section = Nbt::compound(arrays.iter().map(array).chain(more).chain([("Y", Nbt::byte(0))]));
    Nbt::compound([(
        "Level",
        Nbt::compound([("Sections", Nbt::list([section])), ("TileEntities", Nbt::list(entities))]),
    )])
}

fn world_of_chunk(sandbox: &Sandbox, chunk: Nbt, forge: Nbt) -> Scene {
    sandbox.write("w/level.dat", Nbt::compound([("Data", Nbt::compound([])), ("FML", forge)]).gzipped());
    sandbox.write("w/region/r.0.0.mca", region_file::region(&[([0, 0], chunk)]));
    open_file(sandbox.path("w")).unwrap()
}

fn square(side: i32, chunk_at: impl Fn(i32, i32) -> Nbt) -> Vec<u8> {
    region_file::region(&Vec::from_iter(
        (0..side * side).map(|at| ([at % side, at / side], chunk_at(at % side, at / side))),
    ))
}

#[test]
fn upgraded_chunks_count_as_finished() {
    let deepening = |target: &str| {
        let upgrade = Nbt::compound([("target_status", Nbt::text(target))]);
        Nbt::compound([
            ("Status", Nbt::text("empty")),
            ("below_zero_retrogen", upgrade),
            ("sections", Nbt::list([solid("stone")])),
        ])
    };
    let statuses = ["mobs_spawned", "finalized", "minecraft:spawn", "heightmaps", "features"];
    let chunks = statuses
        .map(|status| chunk_of([solid("stone")], status))
        .into_iter()
        .chain(["minecraft:heightmaps", "noise"].map(deepening));
    let sandbox = Sandbox::new();
    sandbox.write("r.0.0.mca", region_file::region(&Vec::from_iter((0..).map(|x| [x, 0]).zip(chunks))));
    assert_eq!(sandbox.run("stats r.0.0.mca --json").ok().json()["voxels"], 5 * 4096);
}

#[test]
fn more_unfinished_chunks_than_the_usual_ring_are_counted_and_can_be_taken() {
    let sandbox = Sandbox::new();
    sandbox.write("w/level.dat", level_dat([8, 20, 8]));
    let status = |x, z| if (x, z) == (0, 0) { "full" } else { "liquid_carvers" };
    sandbox.write("w/region/r.0.0.mca", square(3, |x, z| chunk_of([solid("stone")], status(x, z))));
    assert_eq!(sandbox.run("stats w").ok().err, "");

    sandbox.write("w/region/r.0.0.mca", square(6, |x, z| chunk_of([solid("stone")], status(x, z))));
    assert_eq!(sandbox.run("stats w --json").expect(0, &["35 chunks", "--unfinished"]).json()["voxels"], 4096);
    let taken = sandbox.run("stats w --json --unfinished").ok();
    assert_eq!((&taken.json()["voxels"], &*taken.err), (&(36 * 4096).into(), ""));

    sandbox.run("shot w -o with.png --size 640x360 --unfinished --distance 512").ok();
    sandbox.run("shot w -o without.png --size 640x360 --distance 512").expect(0, &["--unfinished"]);
    sandbox.write("s.toml", "[[shot]]\nname = 'a'\nworld = 'w'\nunfinished = true\ndistance = 512");
    sandbox.run("check s.toml --bless").ok();
    assert!(
        sandbox.picture("golden/a.png") == sandbox.picture("with.png")
            && sandbox.picture("with.png") != sandbox.picture("without.png")
    );

    let mut editor = editor_of(open_file(sandbox.path("w")).unwrap());
    for is_wanted in [true, false] {
        editor.show_unfinished(is_wanted);
        assert_eq!(editor.scene().world.block(at(40, 1, 40)).is_air(), !is_wanted);
    }

    sandbox.write("w/region/r.0.0.mca", square(2, |_, _| chunk_of([solid("stone")], "liquid_carvers")));
    // The second run finds the verdict in the cache.
    for world in ["w", "w", "w/region/r.0.0.mca"] {
        let output =
            sandbox.run(&format!("stats {world} --json")).expect(0, &["only in chunks that the game has not finished"]);
        assert_eq!(output.json()["voxels"], 4 * 4096);
    }
}

#[test]
fn mods_layouts_of_ids_are_read_with_forges_names() {
    let ids = |pairs: &[(&str, i32)]| {
        Nbt::list(pairs.iter().map(|&(name, id)| Nbt::compound([("K", Nbt::text(name)), ("V", Nbt::int(id))])))
    };
    let names = [("minecraft:stone", 1), ("mod:a", 0x258), ("mod:b", 0x1258), ("mod:c", 0x3_1258)];
    let registry =
        |name| Nbt::compound([("Registries", Nbt::compound([(name, Nbt::compound([("ids", ids(&names))]))]))]);
    let of_1_7 = Nbt::compound([("ItemData", ids(&[("\u{1}Old|Mod:ore", 217), ("\u{2}mod:item", 1)]))]);
    let (low, add, data) = (("Blocks", 4096, &[0x58, 1][..]), ("Add", 2048, &[2][..]), ("Data", 2048, &[3][..]));
    let jeid = vec![("Palette", Nbt::ints(&[0, 0x3_1258 << 4 | 3, 1 << 4]))];
    for (arrays, more, forge, expected) in [
        (&[low, add, data][..], vec![], registry("minecraft:blocks"), "mod:a[data=3]"),
        (&[low, add, ("Add2", 2048, &[1])], vec![], registry("fml:blocks"), "mod:b"),
        (&[("Blocks", 4096, &[217, 1])], vec![], of_1_7, "Old|Mod:ore"),
        (&[("Blocks", 4096, &[]), ("Data", 2048, &[0x21])], jeid, registry("minecraft:blocks"), "mod:c[data=3]"),
        (
            &[("Blocks16", 8192, &[0x12, 0x58, 0, 1]), ("Data16", 8192, &[1, 2]), ("Blocks", 4096, &[9])],
            vec![],
            registry("minecraft:blocks"),
            "mod:b[data=258]",
        ),
        (
            &[low, add, ("BlocksB2Hi", 2048, &[1]), ("BlocksB3", 4096, &[3]), ("Data1High", 2048, &[1])],
            vec![],
            registry("minecraft:blocks"),
            "mod:c[data=16]",
        ),
        (&[low, add], vec![], Nbt::compound([]), "unknown:id_600[data=0]"),
    ] {
        let sandbox = Sandbox::new();
        let world = world_of_chunk(&sandbox, old_chunk(arrays, more, vec![]), forge);
        for mut scene in [world, open_file(sandbox.path("w/region/r.0.0.mca")).unwrap()] {
            assert_eq!([state_in(&scene, [0; 3]), state_in(&scene, [1, 0, 0])], [expected, "stone"]);
            assert!(scene.take_warnings().iter().all(|warning| warning.contains("guessed")));
        }
    }
}

#[test]
fn a_section_with_strange_tags_is_named_and_is_not_air() {
    let sandbox = Sandbox::new();
    let strange = ("BlocksZ", 4096, &[7][..]);
    for (arrays, expected) in [
        (&[strange][..], "unknown:unread_section"),
        (&[strange, ("Blocks", 4096, &[])], "unknown:unread_section"),
        (&[strange, ("Blocks", 4096, &[1])], "stone"),
    ] {
        let mut scene = world_of_chunk(&sandbox, old_chunk(arrays, vec![], vec![]), Nbt::compound([]));
        assert_eq!(state_in(&scene, [0; 3]), expected);
        assert!(scene.take_warnings()[0].contains("\"BlocksZ\""));
    }
    let harmless =
        old_chunk(&[("Blocks", 4096, &[1]), ("SkyLight", 2048, &[])], vec![("starlight.state", Nbt::int(1))], vec![]);
    assert_eq!(world_of_chunk(&sandbox, harmless, Nbt::compound([])).take_warnings(), [""; 0]);
}

#[test]
fn old_block_entities_give_colours_and_kinds() {
    let (ids, data) = ([26, 176, 177, 144, 144, 140, 140], [8, 4, 2, 1, 5, 0, 0]);
    let tags = [
        vec![("color", Nbt::int(11))],
        vec![("Base", Nbt::int(0))],
        vec![("Base", Nbt::int(11))],
        vec![("SkullType", Nbt::byte(1)), ("Rot", Nbt::byte(6))],
        vec![("SkullType", Nbt::byte(5))],
        vec![("Item", Nbt::text("minecraft:sapling")), ("Data", Nbt::int(2))],
        vec![("Item", Nbt::int(81))],
    ];
    let expected = [
        "blue_bed[part=head]",
        "black_banner[rotation=4]",
        "yellow_wall_banner[facing=north]",
        "wither_skeleton_skull[rotation=6]",
        "dragon_wall_head[facing=east]",
        "potted_birch_sapling",
        "potted_cactus",
    ];
    let entities: Vec<Nbt> = (0..).zip(tags).map(|(x, tags)| block_entity([x, 0, 0], tags)).collect();
    let sandbox = Sandbox::new();
    let nibbles: Vec<u8> = data.chunks(2).map(|pair| pair[0] | pair.get(1).unwrap_or(&0) << 4).collect();
    let chunk = old_chunk(&[("Blocks", 4096, &ids), ("Data", 2048, &nibbles)], vec![], entities.clone());
    let sides = [("Width", 7), ("Height", 1), ("Length", 1)].map(|(name, side)| (name, Nbt::short(side)));
    let arrays = [("Blocks", Nbt::bytes(&ids)), ("Data", Nbt::bytes(&data)), ("TileEntities", Nbt::list(entities))];
    let schematic = sandbox.write("a.schematic", Nbt::compound(sides.into_iter().chain(arrays)).gzipped());
    for scene in [world_of_chunk(&sandbox, chunk, Nbt::compound([])), open_file(schematic).unwrap()] {
        (0..).zip(expected).for_each(|(x, state)| assert_state(&scene, [x, 0, 0], state));
    }
}

#[test]
fn old_names_mean_what_they_meant_then() {
    let sandbox = Sandbox::new();
    for (version, written, meant) in [
        (1343, "stone_stairs[facing=east]", "cobblestone_stairs[facing=east]"),
        (1343, "snow", "snow_block"),
        (1343, "grass", "grass_block"),
        (1343, "anvil[damage=2,facing=east]", "damaged_anvil[facing=east]"),
        (1343, "red_mushroom_block[variant=north_west]", "red_mushroom_block[north=true,south=false,up=true]"),
        (1343, "double_stone_slab[seamless=true,variant=stone]", "smooth_stone"),
        (1343, "leaves[decayable=false,variant=birch]", "birch_leaves[persistent=true]"),
        (1343, "bed[facing=west,part=foot]", "cyan_bed[facing=west]"),
        (1631, "stone_slab[type=top]", "smooth_stone_slab[type=top]"),
        (1631, "stone_stairs", "stone_stairs"),
        (1976, "stone_slab[type=top]", "stone_slab[type=top]"),
        (1976, "grass", "short_grass"),
    ] {
        let block =
            [("pos", Nbt::ints(&[0; 3])), ("state", Nbt::int(0)), ("nbt", Nbt::compound([("color", Nbt::int(9))]))];
        let tags = [
            ("DataVersion", Nbt::int(version)),
            ("palette", Nbt::list([Nbt::state(written)])),
            ("blocks", Nbt::list([Nbt::compound(block)])),
        ];
        assert_state(&open_file(sandbox.write("a.nbt", Nbt::compound(tags).gzipped())).unwrap(), [0; 3], meant);
    }
}

#[test]
fn a_mods_leaves_and_logs_are_known_wherever_the_word_stands() {
    let state = |text: &str| text.parse::<BlockState>().unwrap();
    let catalogue = Catalogue::new(Default::default());
    for name in ["mod:wood/leaves/oak", "mod:leaves_oak", "Mod:blockLeaves2", "mod:cherry_leaves"] {
        assert!(
            plain_look(&state(name)).tint.is_some() && catalogue.sample(&state(name)).block_model.has_holes,
            "{name}"
        );
    }
    for name in ["mod:wood/log/oak", "mod:log_oak", "Mod:logs1"] {
        assert_eq!(plain_look(&state(name)).colour, plain_look(&state("oak_log")).colour, "{name}");
    }
    assert!(plain_look(&state("mod:leaves_carpet")).tint.is_none());
}

#[test]
fn what_is_whole_but_oddly_written_is_read() {
    let sandbox = Sandbox::new();
    let chunk = modern_chunk(&[([1, 2, 3], "gold_block")], "plains");
    let stored = |compression, bytes: &[u8]| region_file::region_of_stored(&[([0, 0], compression, bytes.into())]);
    let with_length = |change: i32| {
        let mut file = stored(2, &zlib(&chunk.plain()));
        let length = i32::from_be_bytes(file[8192..8196].try_into().unwrap()) + change;
        file[8192..8196].copy_from_slice(&length.to_be_bytes());
        file
    };
    let without_end = |bytes: Vec<u8>| bytes[..bytes.len() - 4].to_vec();
    let mut indices = vec![0; 4096];
    indices[1 + 3 * 16 + 2 * 256] = 1;
    let palette = Nbt::list([Nbt::state("air"), Nbt::compound([("Name", Nbt::text("gold_block[]{a:1}"))])]);
    let narrow = Nbt::compound([("palette", palette), ("data", Nbt::packed(&indices, 1, false))]);
    let narrow = chunk_of([Nbt::compound([]), Nbt::compound([("Y", Nbt::int(0)), ("block_states", narrow)])], "full");
    for file in [
        with_length(-1),
        with_length(-40),
        with_length(1 << 20),
        stored(2, &without_end(zlib(&chunk.plain()))),
        stored(1, &without_end(chunk.gzipped())),
        stored(2, &chunk.gzipped()),
        stored(0, &chunk.plain()),
        stored(3, &narrow.plain()),
    ] {
        assert_eq!(state_in(&open_file(sandbox.write("r.0.0.mca", file)).unwrap(), [1, 2, 3]), "gold_block");
    }
    let keys = row_of(&["chest[facing=east]{Items:[{id:\"a\"}]}", "stone{}"], None);
    assert_state(&open_file(sandbox.write("a.schem", keys.gzipped())).unwrap(), [0; 3], "chest[facing=east]");

    let sides = [("Width", 2), ("Height", 1), ("Length", 1)].map(|(name, side)| (name, Nbt::short(side)));
    let arrays = [("Blocks", &[1, 1][..]), ("Data", &[0, 0]), ("AddBlocks", &[0x02])]
        .map(|(name, bytes)| (name, Nbt::bytes(bytes)));
    let names = ("BlockIDs", Nbt::compound([("513", Nbt::text("mod:slate"))]));
    let mcedit = Nbt::compound(sides.into_iter().chain(arrays).chain([names]));
    let scene = open_file(sandbox.write("a.schematic", mcedit.gzipped())).unwrap();
    assert_eq!([state_in(&scene, [0; 3]), state_in(&scene, [1, 0, 0])], ["stone", "mod:slate"]);
}

#[test]
fn a_refusal_names_the_true_cause() {
    let sandbox = Sandbox::new();
    for world in ["void", "lobby", "cubic", "pocket"] {
        sandbox.write(&format!("{world}/level.dat"), level_dat([0; 3]));
    }
    for (folder, state) in
        [("void", "air"), ("lobby", "air"), ("lobby/DIM1", "air"), ("lobby/dimensions/map/hub", "stone")]
    {
        sandbox.write(&format!("{folder}/region/r.0.0.mca"), square(1, |_, _| chunk_of([solid(state)], "full")));
    }
    sandbox.write("cubic/region3d/0.0.0.3dr", "x");
    sandbox.write("pocket/chunks.dat", "x");
    for (world, phrase) in [
        ("void", "its chunks are all air"),
        ("lobby", "The dimension map:hub has blocks"),
        ("cubic", "Cubic Chunks"),
        ("pocket", "Pocket Edition"),
        (".", "cubic, lobby, pocket and void"),
    ] {
        assert!(!sandbox.run(&format!("stats {world}")).expect(2, &[phrase]).err.contains("finished"), "{world}");
    }
}

#[test]
#[ignore = "needs QUADREL_CORPUS"]
fn the_corpus_of_faults_loses_no_block() {
    for (name, voxels, phrase) in [
        ("optimised-in-1.18", 17_408, "bricks"),
        ("optimised-in-1.16", 4112, "oak_planks"),
        ("worldpainter", 17_408, "--unfinished"),
        ("just-enough-ids", 17_408, "bricks\": 1024"),
        ("forge-1.12", 17_408, "mod:cherry_leaves\": 1024"),
        ("length-one-short/r.0.0.mca", 1088, "bricks"),
        ("mcedit-ids.schematic", 4, "mod:marble\": 1"),
        ("nbt-in-palette.schem", 4, "chest"),
        ("beds.schematic", 32, "red_bed\": 2"),
    ] {
        let world = quoted(&corpus_file(&format!("faults/minecraft/{name}")));
        assert_eq!(Sandbox::new().run(&format!("stats {world} --json")).expect(0, &[phrase]).json()["voxels"], voxels);
    }
}
