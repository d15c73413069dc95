//! Schematics of each kind, built here tag by tag, and the Sponge files that Quadrel writes.

use std::cell::RefCell;
use std::collections::BTreeMap;

use fastrand::Rng;
use glam::IVec3;
use quadrel::minecraft::blocks::{BlockState, state_of_numeric};
use quadrel::minecraft::schematic::{self, Schematic};
use quadrel::world::{Chunk, MaterialId, Region};

use crate::support::nbt_file::Nbt;
use crate::support::*;

type Blocks = BTreeMap<[i32; 3], String>;
type Entries = Vec<(&'static str, Nbt)>;

const PALETTE: [&str; 3] = ["minecraft:air", "minecraft:stone", "minecraft:oak_stairs[facing=east,half=top]"];

struct Opened {
    schematic: Schematic,
    blocks: Blocks,
    /// Every state but air that the reader asked about.
    states: Vec<String>,
}

fn open(bytes: &[u8]) -> Result<Opened, String> {
    let states = RefCell::new(Vec::new());
    let id_of = |state: &BlockState| {
        if state.is_air() {
            return AIR;
        }
        states.borrow_mut().push(state.to_string());
        MaterialId::opaque(states.borrow().len() as u16)
    };
    let schematic = schematic::decode(bytes.into(), &id_of)?;
    let states = states.into_inner();
    let mut blocks = Blocks::new();
    for (pos, chunk) in &schematic.chunks {
        for cell in chunk.bounds().unwrap().points().filter(|&cell| !chunk.get(cell).is_air()) {
            blocks.insert((pos.origin() + cell).into(), states[chunk.get(cell).index() - 1].clone());
        }
    }
    Ok(Opened { schematic, blocks, states })
}

fn opened(entries: Entries) -> Opened {
    open(&Nbt::compound(entries).gzipped()).unwrap()
}

#[track_caller]
fn assert_refused(entries: Entries, phrase: &str) {
    let error = open(&Nbt::compound(entries).gzipped()).err().expect("it opened");
    assert!(error.contains(phrase), "{phrase:?} is not in {error:?}");
}

fn with(mut entries: Entries, name: &'static str, tag: Nbt) -> Entries {
    entries.retain(|(other, _)| *other != name);
    entries.push((name, tag));
    entries
}

fn blocks<const N: usize>(list: [([i32; 3], &str); N]) -> Blocks {
    list.into_iter().map(|(at, state)| (at, state.into())).collect()
}

/// The places in a box, in the order of every dense array.
fn places([width, height, length]: [i32; 3]) -> impl Iterator<Item = [i32; 3]> {
    region([0; 3], [width, length, height]).points().map(|at| [at.x, at.z, at.y])
}

fn at_origin(blocks: impl IntoIterator<Item = ([i32; 3], String)>) -> Blocks {
    let solid: Blocks = blocks.into_iter().filter(|(_, state)| state != "minecraft:air").collect();
    let lowest = solid.keys().map(|&at| IVec3::from(at)).reduce(IVec3::min).unwrap();
    solid.into_iter().map(|(at, state)| ((IVec3::from(at) - lowest).into(), state)).collect()
}

fn sides(size: [i32; 3]) -> Entries {
    ["Width", "Height", "Length"].into_iter().zip(size.map(|side| Nbt::short(side as i16))).collect()
}

fn things(count: usize) -> Nbt {
    Nbt::list(vec![Nbt::compound([]); count])
}

fn sponge_blocks(data_name: &'static str, palette: &[&str], indices: &[u16]) -> Entries {
    let varint =
        |&index: &u16| if index < 128 { vec![index as u8] } else { vec![index as u8 | 128, (index >> 7) as u8] };
    vec![
        ("Palette", Nbt::compound(palette.iter().copied().zip((0..).map(Nbt::int)))),
        (data_name, Nbt::bytes(&indices.iter().flat_map(varint).collect::<Vec<_>>())),
    ]
}

fn sponge(size: [i32; 3], palette: &[&str], indices: &[u16]) -> Entries {
    [sides(size), sponge_blocks("BlockData", palette, indices)].concat()
}

fn sponge_3(size: [i32; 3], palette: &[&str], indices: &[u16]) -> Entries {
    let blocks = with(sponge_blocks("Data", palette, indices), "BlockEntities", things(3));
    with(sides(size), "Blocks", Nbt::compound(blocks))
}

fn nested(entries: Entries) -> Entries {
    vec![("Schematic", Nbt::compound(entries))]
}

fn litematic_region(position: [i32; 3], size: [i32; 3], palette: &[&str], indices: &[u16]) -> Entries {
    let point = |point: [i32; 3]| Nbt::compound(["x", "y", "z"].into_iter().zip(point.map(Nbt::int)));
    let bits = (2..).find(|bits| 1 << bits >= palette.len()).unwrap();
    vec![
        ("Position", point(position)),
        ("Size", point(size)),
        ("BlockStatePalette", Nbt::list(palette.iter().map(|state| Nbt::state(state)))),
        ("BlockStates", Nbt::packed(indices, bits, true)),
    ]
}

fn litematic(regions: impl IntoIterator<Item = Entries>) -> Entries {
    let named = ["a", "b", "c", "d"].into_iter().zip(regions.into_iter().map(Nbt::compound));
    vec![("Regions", Nbt::compound(named))]
}

fn legacy(size: [i32; 3], ids: &[u8], data: &[u8]) -> Entries {
    [sides(size), vec![("Blocks", Nbt::bytes(ids)), ("Data", Nbt::bytes(data))]].concat()
}

fn structure(palette: &[&str], blocks: impl IntoIterator<Item = ([i32; 3], u16)>) -> Entries {
    let block = |(at, index): ([i32; 3], u16)| {
        Nbt::compound([("pos", Nbt::list(at.map(Nbt::int))), ("state", Nbt::int(index.into()))])
    };
    vec![
        ("size", Nbt::list([1; 3].map(Nbt::int))),
        ("palette", Nbt::list(palette.iter().map(|state| Nbt::state(state)))),
        ("blocks", Nbt::list(blocks.into_iter().map(block))),
    ]
}

/// The same blocks in each layout that has a palette.
fn layouts(size: [i32; 3], palette: &[&str], indices: &[u16]) -> Vec<Entries> {
    vec![
        sponge(size, palette, indices),
        sponge_3(size, palette, indices),
        nested(sponge_3(size, palette, indices)),
        litematic([litematic_region([5, -70, 9], size, palette, indices)]),
        litematic([litematic_region([5, -70, 9], size.map(|side| -side), palette, indices)]),
        structure(palette, places(size).zip(indices.iter().copied())),
    ]
}

fn small_files() -> Vec<Nbt> {
    let old = with(legacy([2, 1, 2], &[1, 0, 35, 200], &[0, 0, 14, 3]), "AddBlocks", Nbt::bytes(&[0, 0x10]));
    layouts([2, 1, 2], &PALETTE, &[1, 0, 2, 1]).into_iter().chain([old]).map(Nbt::compound).collect()
}

#[test]
fn every_layout_gives_random_blocks_back_with_their_corner_at_the_origin() {
    for (seed, entries) in (0..).zip([2, 4, 5, 33, 129, 700]) {
        let mut random = Rng::with_seed(seed);
        let mut size = [random.i32(3..9), random.i32(3..9), random.i32(3..9)];
        size[seed as usize % 3] = random.i32(270..300);
        let names: Vec<String> = (1..entries).map(|number| format!("mod:block_{number}[a=1,b=2]")).collect();
        let palette: Vec<&str> = ["minecraft:air"].into_iter().chain(names.iter().map(String::as_str)).collect();
        let inner = Region::new(IVec3::ONE, size.into());
        let indices: Vec<u16> =
            places(size).map(|at| if inner.contains(at.into()) { random.u16(..entries) } else { 0 }).collect();
        let expected = at_origin(places(size).zip(indices.iter().map(|&index| palette[usize::from(index)].into())));
        for (layout, file) in layouts(size, &palette, &indices).into_iter().map(Nbt::compound).enumerate() {
            let bytes = if seed % 2 == 0 { file.gzipped() } else { file.plain() };
            assert!(open(&bytes).unwrap().blocks == expected, "seed {seed}, layout {layout}");
        }
    }
}

#[test]
fn only_states_in_use_are_asked_for_and_bad_palettes_are_never_air() {
    for file in layouts([2, 1, 1], &PALETTE, &[1, 1]) {
        assert_eq!(opened(file).states, ["minecraft:stone"]);
    }
    for file in layouts([2, 1, 1], &PALETTE, &[1, 3]) {
        assert_refused(file, "the index 3, which is not in the palette");
    }
    for file in layouts([2, 1, 1], &["air", "cave_air", "structure_void", "stone"], &[1, 2]) {
        assert_refused(file, "nothing but air");
    }
    let unknown = || Nbt::list([Nbt::compound([("block", Nbt::text("stone"))])]);
    assert_refused(with(structure(&[], [([0; 3], 0)]), "palette", unknown()), "unknown layout");
    let part = litematic_region([0; 3], [1; 3], &PALETTE, &[0]);
    assert_refused(litematic([with(part, "BlockStatePalette", unknown())]), "unknown layout");
    let palette = |second: Nbt| Nbt::compound([("stone", Nbt::int(0)), ("dirt", second)]);
    assert_refused(with(sponge([1; 3], &[], &[0]), "Palette", palette(Nbt::text("1"))), "unknown layout");
    assert_refused(with(sponge([1; 3], &[], &[0]), "Palette", palette(Nbt::int(0))), "to both");
}

#[test]
fn sponge_files_as_editors_really_write_them() {
    let gaps = Nbt::compound([("oak_log[waterlogged=false,axis=y]", Nbt::int(9000)), ("air", Nbt::short(2))]);
    let file = with(with(sponge([2, 1, 1], &[], &[2, 9000]), "Palette", gaps), "PaletteMax", Nbt::int(1));
    assert_eq!(opened(file).blocks, blocks([([0; 3], "minecraft:oak_log[axis=y,waterlogged=false]")]));
    assert_eq!(opened(sponge([40_000, 1, 1], &PALETTE, &vec![1; 40_000])).blocks.len(), 40_000);

    let one = || sponge([1; 3], &PALETTE, &[1]);
    let version = |name, number| opened(with(one(), name, Nbt::int(number))).schematic.data_version;
    assert_eq!(version("DataVersion", 3465), Some(3465));
    assert_eq!(version("DataVersion", 1343), None);
    assert_eq!(version("Version", 1), Some(1631));
    assert_refused(sponge([2, 2, 1], &PALETTE, &[1; 3]), "needs 4 blocks, but BlockData holds 3");
    assert_refused(with(one(), "BlockData", Nbt::bytes(&[0x81, 0x80, 0x80, 0x80, 0x10])), "32 bits");

    let sandbox = Sandbox::new();
    let path = sandbox.write("lông.SCHEM", Nbt::compound(sponge([1; 3], &PALETTE, &[1; 3])).gzipped());
    let warnings = schematic::read(&path, &|_| block("stone")).unwrap().warnings;
    assert!(warnings.len() == 1 && warnings[0].contains("lông.SCHEM: BlockData holds 2 blocks more"), "{warnings:?}");
}

#[test]
fn litematic_regions_overlap_run_backwards_and_lie_far_apart() {
    let file = litematic([
        litematic_region([0; 3], [3, 1, 1], &PALETTE, &[1, 1, 1]),
        litematic_region([2, 0, 0], [-2, 1, 1], &["air", "dirt"], &[0, 1]),
        litematic_region([20_000_000, 300, -9_000_000], [1, -2, 1], &PALETTE, &[2, 0]),
        litematic_region([-5; 3], [0; 3], &PALETTE, &[1]),
    ]);
    let expected = blocks([
        ([0, 0, 9_000_000], PALETTE[1]),
        ([1, 0, 9_000_000], PALETTE[1]),
        ([2, 0, 9_000_000], "minecraft:dirt"),
        ([20_000_000, 299, 0], PALETTE[2]),
    ]);
    let old = opened(with(with(file, "Version", Nbt::int(4)), "MinecraftDataVersion", Nbt::int(0)));
    assert_eq!(old.blocks, expected);
    assert_eq!(old.schematic.data_version, Some(1343));
    let short = litematic_region([0; 3], [40, 1, 1], &PALETTE, &[1]);
    assert_refused(litematic([short]), "in the region \"a\", its size and palette need 2 longs");
}

#[test]
fn legacy_ids_take_their_data_their_high_bits_and_the_names_of_mods() {
    let file = opened(legacy([2, 2, 1], &[1, 0, 35, 251], &[0, 0, 14, 0x13]));
    let expected =
        [([0; 3], PALETTE[1]), ([0, 1, 0], "minecraft:red_wool"), ([1, 1, 0], "minecraft:light_blue_concrete")];
    assert_eq!(file.blocks, blocks(expected));
    assert!(
        file.schematic.missing_joins.is_some()
            && opened(sponge([1; 3], &PALETTE, &[1])).schematic.missing_joins.is_none()
    );

    let high = with(legacy([3, 1, 1], &[1; 3], &[0, 2, 0]), "AddBlocks", Nbt::bytes(&[0x02]));
    assert_eq!(
        opened(high.clone()).states,
        [state_of_numeric(513, 0).as_str(), "minecraft:polished_granite", PALETTE[1]]
    );
    let names = Nbt::compound([("minecraft:stone", Nbt::short(1)), ("mod:marble", Nbt::short(513))]);
    assert_eq!(opened(with(high, "SchematicaMapping", names)).states, [PALETTE[1], "mod:marble[data=2]"]);
    assert_refused(legacy([2, 1, 1], &[1, 1], &[0]), "Data holds 1");
}

#[test]
fn what_a_world_cannot_hold_is_listed() {
    let left_out = |file| opened(file).schematic.left_out;
    assert!(left_out(sponge([1; 3], &PALETTE, &[1])).is_empty());
    let full = with(with(sponge_3([1; 3], &PALETTE, &[1]), "Entities", things(2)), "Biomes", Nbt::compound([]));
    assert_eq!(left_out(nested(full)), ["the contents of 3 chests, signs and the like", "2 entities", "biomes"]);
    let part = with(litematic_region([0; 3], [1; 3], &PALETTE, &[1]), "TileEntities", things(1));
    assert_eq!(left_out(litematic([part.clone(), part])), ["the contents of 2 chests, signs and the like"]);

    let chest = Nbt::compound([("pos", Nbt::ints(&[1, 2, 3])), ("state", Nbt::int(0)), ("nbt", Nbt::compound([]))]);
    let palettes = Nbt::list(["chest", "barrel", "hopper"].map(|name| Nbt::list([Nbt::text(name)])));
    let wreck = opened(vec![("palettes", palettes), ("blocks", Nbt::list([chest])), ("entities", things(1))]);
    assert_eq!(wreck.blocks, blocks([([0; 3], "minecraft:chest")]));
    assert_eq!(wreck.schematic.left_out, ["the contents of 1 chest, sign or the like", "1 entity", "2 other palettes"]);
}

#[test]
fn other_nbt_is_refused_by_name() {
    assert_refused(vec![("Data", Nbt::compound([("LevelName", Nbt::text("Home"))]))], "level.dat");
    assert_refused(vec![("Inventory", things(0))], "a player's data");
    assert_refused(vec![("servers", things(1))], "its tags are [\"servers\"]");
    let structure = b"\x0a\0\0\x03\x0e\0format_version\x01\0\0\0\0";
    let level = [&[10, 0, 0, 0, structure.len() as u8, 0, 0, 0][..], structure].concat();
    assert!(open(structure).err().unwrap().contains("its tags are [\"format_version\"]"));
    assert!(open(&level).err().unwrap().contains("a Bedrock world's level.dat"));
    let sandbox = Sandbox::new();
    let error = schematic::read(&sandbox.write("page.schem", "<html>"), &|_| AIR).err().unwrap();
    assert!(error.exit_status() == 2 && error.to_string().contains("page.schem: it is not NBT"), "{error}");
}

#[test]
fn every_truncation_is_refused() {
    for (kind, file) in small_files().into_iter().enumerate() {
        for bytes in [file.plain(), file.gzipped()] {
            assert_eq!(open(&bytes).unwrap().blocks.len(), 3);
            for length in 0..bytes.len() {
                assert!(open(&bytes[..length]).is_err(), "kind {kind}, {length} of {} bytes", bytes.len());
            }
        }
    }
}

#[test]
fn mutated_files_open_or_are_refused_without_a_panic() {
    let mut random = Rng::with_seed(11);
    for file in small_files() {
        let mut outcomes = [0; 2];
        for _ in 0..3000 {
            let mut bytes = file.plain();
            for _ in 0..random.usize(1..4) {
                let place = random.usize(..bytes.len());
                let any = random.u8(..);
                let byte = random.choice([0, 1, 0x7f, 0x80, 0xff, any]).unwrap();
                let length = random.choice([1, 1, 4]).unwrap().min(bytes.len() - place);
                bytes[place..][..length].fill(byte);
            }
            outcomes[usize::from(open(&bytes).is_ok())] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 10), "{outcomes:?}");
    }
}

#[test]
fn files_past_a_limit_are_refused_before_memory_is_taken() {
    let part = |position, size| litematic_region(position, size, &PALETTE, &[1]);
    let cases = [
        (sponge([65_535; 3], &PALETTE, &[1]), "limit of 1,000,000,000 blocks"),
        (legacy([2000; 3], &[1], &[0]), "limit of 1,000,000,000 blocks"),
        (litematic([part([0; 3], [i32::MIN; 3])]), "limit of 1,000,000,000 blocks"),
        (litematic([part([0; 3], [900; 3]), part([0; 3], [-900; 3])]), "limit of 1,000,000,000 blocks"),
        (sponge([1000; 3], &PALETTE, &[1]), "BlockData holds 1"),
        (litematic([part([i32::MAX; 3], [1; 3])]), "limit of 268,435,456"),
        (structure(&PALETTE, [([-200_000_000; 3], 1), ([200_000_000; 3], 1)]), "limit of 268,435,456"),
        (with(sponge([1; 3], &[], &[0]), "Palette", Nbt::compound([("stone", Nbt::int(i32::MAX))])), "limit of"),
    ];
    for (file, phrase) in cases {
        let ((), bytes) = allocations::during(|| assert_refused(file, phrase));
        assert!(bytes.allocated < 8 << 20, "{phrase}: {bytes:?}");
    }
    assert_refused(structure(&PALETTE, (0..131_073).map(|x| ([32 * x, 0, 0], 1))), "limit of 131,072 chunks");
    let thread = litematic_region([0; 3], [4_200_000, 1, 1], &PALETTE, &vec![1; 4_200_000]);
    assert_refused(litematic([thread]), "limit of 131,072 chunks");
}

#[test]
fn reading_makes_no_unpacked_copy() {
    let indices: Vec<u16> = (0..128 * 128 * 128).map(|place| place as u16 % 3).collect();
    let file = Nbt::compound(litematic([litematic_region([0; 3], [128; 3], &PALETTE, &indices)])).plain();
    let id_of = |state: &BlockState| MaterialId::opaque(state.as_str().len() as u16);
    let (schematic, bytes) = allocations::during(|| schematic::decode(file, &id_of).unwrap());
    let packed: usize = schematic.chunks.iter().map(|(_, chunk)| chunk.heap_bytes()).sum();
    assert!(bytes.allocated < packed * 3 / 2, "{bytes:?} for {packed} bytes of chunks");
}

#[test]
fn a_written_file_gives_the_same_blocks_to_quadrel_and_to_another_reader() {
    #[derive(serde::Deserialize)]
    #[serde(rename_all = "PascalCase")]
    struct Sponge {
        version: i32,
        data_version: i32,
        width: i16,
        height: i16,
        length: i16,
        palette_max: i32,
        palette: BTreeMap<String, i32>,
        block_data: fastnbt::ByteArray,
    }

    let mut random = Rng::with_seed(3);
    let mut world = world_of(&[]);
    let ids: Vec<_> = (0..400).map(|_| world.add_material(Default::default()).unwrap()).collect();
    for _ in 0..1500 {
        let at = random_point(&mut random, region([-40, -3, -37], [30, 36, 5]));
        world.paint(quadrel::world::Brush::Box(Region::new(at, at + 2)), *random.choice(&ids).unwrap());
    }
    world.set_chunk(at(0, 0, 0).chunk(), Chunk::Uniform(ids[0]));
    // Some materials share a state, and there are more states than one byte can number.
    let state_of = |id: MaterialId| BlockState::new("mod:block", [("n", (id.index() % 300).to_string().as_str())]);
    let expected = at_origin(blocks_of(&world).into_iter().map(|(at, id)| (at, state_of(id).to_string())));
    let sandbox = Sandbox::new();
    let mut done = 0.0;
    schematic::write(&sandbox.path("a.schem"), &world, &state_of, 3465, &mut |share| done = share).unwrap();
    assert_eq!(done, 1.0);
    let bytes = sandbox.read("a.schem");
    let reopened = open(&bytes).unwrap();
    assert!(reopened.blocks == expected && reopened.schematic.warnings.is_empty());

    let file: Sponge = fastnbt::from_reader(flate2::read::GzDecoder::new(&bytes[..])).unwrap();
    assert_eq!([file.version, file.data_version, file.palette_max], [2, 3465, file.palette.len() as i32]);
    let states: BTreeMap<i32, &String> = file.palette.iter().map(|(state, &index)| (index, state)).collect();
    let varints = file.block_data.split_inclusive(|&byte| byte >= 0);
    let indices: Vec<i32> =
        varints.map(|bytes| bytes.iter().rev().fold(0, |index, &byte| index << 7 | i32::from(byte & 127))).collect();
    let size = [file.width, file.height, file.length].map(i32::from);
    assert_eq!(indices.len(), places(size).count());
    assert!(at_origin(places(size).zip(indices.iter().map(|index| states[index].clone()))) == expected);
}

#[test]
fn a_world_too_large_for_a_schematic_is_refused_and_the_longest_fits() {
    let sandbox = Sandbox::new();
    let write = |far: [i32; 3]| {
        let world = world_of(&[([0; 3], [1; 3], "stone"), (far.map(|side| side - 1), far, "stone")]);
        schematic::write(&sandbox.path("a.schem"), &world, &|_| BlockState::new("stone", []), 1, &mut |_| ())
    };
    for (far, limit) in [([1, 1, 65_536], "limit of 65,535"), ([800; 3], "limit of 500,000,000")] {
        let error = write(far).unwrap_err();
        let message = error.to_string();
        assert!(error.exit_status() == 2 && message.contains(limit) && message.contains("--region"), "{message}");
        assert!(!sandbox.path("a.schem").exists());
    }
    write([65_535, 1, 1]).unwrap();
    let ends = blocks([([0; 3], PALETTE[1]), ([65_534, 0, 0], PALETTE[1])]);
    assert_eq!(open(&sandbox.read("a.schem")).unwrap().blocks, ends);
}
