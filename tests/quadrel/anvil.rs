//! Minecraft's worlds and regions, as far as their block states.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use glam::{IVec2, IVec3};
use quadrel::files::Location;
use quadrel::minecraft::blocks::{JoinRules, state_of_numeric};
use quadrel::minecraft::java::{MAX_CHUNK_BYTES, MAX_CHUNK_TAGS, RegionFile};
use quadrel::minecraft::nbt::{self, MAX_DEPTH};
use quadrel::minecraft::palette::Packing;
use quadrel::minecraft::{self, Column, Level, OpenRegion, Section};
use quadrel::scene::Format;

use crate::support::nbt_file::Nbt;
use crate::support::region_file::{chunk_of, index_bits, level_dat, lz4, modern_chunk, region, region_of_stored, zlib};
use crate::support::{Sandbox, open_file};

type Outcome = Result<Option<Column>, String>;

fn put(sandbox: &Sandbox, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
    sandbox.write(name, bytes)
}

fn first_column(sandbox: &Sandbox, file: &[u8]) -> Outcome {
    RegionFile::open(&Location::on_disk(sandbox.write("r.0.0.mca", file)), [0, 0])?.column(IVec2::ZERO)
}

fn read(chunk: Nbt) -> Outcome {
    first_column(&Sandbox::new(), &region(&[([0, 0], chunk)]))
}

fn column(chunk: Nbt) -> Column {
    read(chunk).unwrap().unwrap()
}

fn states(section: &Section) -> Vec<&str> {
    let index = |place: usize| section.indices.as_ref().map_or(0, |indices| usize::from(indices[place]));
    (0..4096).map(|place| section.palette[index(place)].as_str()).collect()
}

fn small_chunk() -> Nbt {
    modern_chunk(&[([1, -60, 2], "stone"), ([3, -50, 4], "oak_log[axis=x]")], "desert")
}

fn small_region() -> Vec<u8> {
    region(&[([0, 0], small_chunk())])
}

fn old_chunk(version: i32, level: Vec<(&str, Nbt)>) -> Nbt {
    Nbt::compound([("DataVersion", Nbt::int(version)), ("Level", Nbt::compound(level))])
}

fn section_of(palette: Vec<Nbt>, data: Option<Nbt>) -> Nbt {
    let states = [("palette", Nbt::list(palette))].into_iter().chain(data.map(|data| ("data", data)));
    Nbt::compound([("Y", Nbt::byte(0)), ("block_states", Nbt::compound(states))])
}

fn stored_forms(chunk: &Nbt) -> [(u8, Vec<u8>); 4] {
    [(1, chunk.gzipped()), (2, zlib(&chunk.plain())), (3, chunk.plain()), (4, lz4(&chunk.plain()))]
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T, impl ToString>, phrase: &str) {
    let message = outcome.err().expect("it should be refused").to_string();
    assert!(message.contains(phrase), "{message:?} lacks {phrase:?}");
}

fn names(level: &Level) -> Vec<&str> {
    level.dimensions.iter().map(|dimension| dimension.name.as_str()).collect()
}

#[test]
fn unpacking_undoes_packing_bit_by_bit() {
    let mut random = Rng::with_seed(1);
    for (bits, packing) in (1..=16).flat_map(|bits| [(bits, Packing::Padded), (bits, Packing::Straddling)]) {
        for count in [1, 64, 4096, random.usize(2..300)] {
            let indices: Vec<u16> = (0..count).map(|_| random.u32(..1 << bits) as u16).collect();
            let packed = Nbt::packed(&indices, bits, packing == Packing::Straddling);
            let longs = packed.1[4..].as_chunks().0;
            let mut unpacked = vec![0; count];
            packing.unpack(longs, bits, &mut unpacked);
            assert_eq!(unpacked, indices, "{packing:?}, {bits} bits");
            assert_eq!(packing.longs_for(count, bits), longs.len());
        }
    }
}

#[test]
fn versions_and_packings_mix_in_one_region() {
    let mut random = Rng::with_seed(2);
    let mut chunks = Vec::new();
    let mut expected = Vec::new();
    for (x, entries) in (0..).zip([2, 16, 17, 33, 200, 257, 1025, 4096]) {
        // The last is an editor's, which does not pack as its version says.
        for (z, (version, straddle)) in (0..).zip([(1976, true), (2586, false), (3700, false), (2586, true)]) {
            let indices: Vec<u16> = (0..4096).map(|_| random.u16(..entries)).collect();
            let palette = Nbt::list((0..entries).map(|index| Nbt::state(&format!("mod:b{index}"))));
            let data = Nbt::packed(&indices, index_bits(entries.into()), straddle);
            let y = random.i8(..);
            let height = ("Y", Nbt::byte(y));
            let chunk = if version == 3700 {
                let states = Nbt::compound([("palette", palette), ("data", data)]);
                chunk_of([Nbt::compound([height, ("block_states", states)])], "full")
            } else {
                let light = Nbt::compound([("Y", Nbt::byte(-1))]);
                let section = Nbt::compound([height, ("Palette", palette), ("BlockStates", data)]);
                old_chunk(version, vec![("Sections", Nbt::list([light, section]))])
            };
            chunks.push(([x, z], chunk));
            expected.push((IVec2::new(x, z), y, indices));
        }
    }
    let sandbox = Sandbox::new();
    let file = RegionFile::open(&Location::on_disk(sandbox.write("r.0.0.mca", region(&chunks))), [0, 0]).unwrap();
    assert_eq!(file.slots().len(), expected.len());
    for (slot, y, indices) in expected {
        assert!(file.slots().contains(&slot));
        let sections = file.column(slot).unwrap().unwrap().sections;
        assert_eq!((sections.len(), sections[0].y), (1, y.into()));
        assert_eq!(states(&sections[0]), indices.iter().map(|index| format!("mod:b{index}")).collect::<Vec<_>>());
    }
    assert_eq!(file.column(IVec2::new(31, 31)), Ok(None));
}

#[test]
fn numeric_ids_take_the_low_nibble_first() {
    let mut random = Rng::with_seed(3);
    let blocks: Vec<(u16, u8)> = (0..4096).map(|_| (random.u16(..600), random.u8(..16))).collect();
    let nibbles = |of: fn((u16, u8)) -> u8| {
        Nbt::bytes(&blocks.chunks(2).map(|pair| of(pair[0]) + 16 * of(pair[1])).collect::<Vec<_>>())
    };
    let section = Nbt::compound([
        ("Y", Nbt::byte(3)),
        ("Blocks", Nbt::bytes(&blocks.iter().map(|&(id, _)| id as u8).collect::<Vec<_>>())),
        ("Add", nibbles(|(id, _)| (id / 256) as u8)),
        ("Data", nibbles(|(_, data)| data)),
    ]);
    let chests = Nbt::list(vec![Nbt::compound([("Items", Nbt::list([Nbt::state("stone")]))]); 3]);
    let column = column(old_chunk(1343, vec![("TileEntities", chests), ("Sections", Nbt::list([section]))]));
    let expected: Vec<_> = blocks.iter().map(|&(id, data)| state_of_numeric(id, data).to_string()).collect();
    assert_eq!(states(&column.sections[0]), expected);
    assert_eq!(
        (column.missing_joins, column.block_entities, column.data_version),
        (Some(JoinRules::Numeric), 3, Some(1343))
    );
}

#[test]
fn palettes_of_26_3_are_read_and_unknown_ones_are_errors() {
    let log = Nbt::compound([("id", Nbt::text("oak_log")), ("properties", Nbt::compound([("axis", Nbt::text("x"))]))]);
    for (entry, state) in [
        (log, "minecraft:oak_log[axis=x]"),
        (Nbt::text("minecraft:stone"), "minecraft:stone"),
        (Nbt::compound([("", Nbt::text("dirt"))]), "minecraft:dirt"),
    ] {
        assert_eq!(states(&column(chunk_of([section_of(vec![entry], None)], "full")).sections[0]), [state; 4096]);
    }
    let two = || vec![Nbt::state("air"), Nbt::state("stone")];
    for (section, phrase) in [
        (section_of(vec![Nbt::compound([("block", Nbt::text("stone"))])], None), "unknown layout"),
        (section_of(vec![], None), "unknown layout"),
        (section_of(two(), None), "no blocks"),
        (section_of(two(), Some(Nbt::longs(&[0; 255]))), "255 longs"),
        (section_of(two(), Some(Nbt::longs(&[2; 256]))), "index 2"),
    ] {
        assert_refused(read(chunk_of([section], "full")), phrase);
    }
    assert_refused(read(Nbt::compound([("Entities", Nbt::list([]))])), "not blocks");
    assert_refused(read(Nbt::compound([("slices", Nbt::list([]))])), "unknown layout");
}

#[test]
fn unfinished_chunks_are_known_and_sections_of_air_are_left_out() {
    let with_status = |status| column(chunk_of([section_of(vec![Nbt::state("stone")], None)], status)).is_finished;
    assert!(["full", "minecraft:full", "postprocessed", "fullchunk"].into_iter().all(with_status));
    assert!(!["empty", "minecraft:features", "minecraft:terrain"].into_iter().any(with_status));
    let blocks = [([0, 2100, 0], "stone"), ([0, 0, 0], "cave_air"), ([0, -2000, 0], "stone")];
    let heights: Vec<_> = column(modern_chunk(&blocks, "plains")).sections.iter().map(|section| section.y).collect();
    assert_eq!(heights, [-125, 131]);
}

#[test]
fn biomes_are_found_in_all_three_layouts() {
    let with_one_desert = |length: usize, place: usize| (0..length).map(move |at| if at == place { 2 } else { 1 });
    let bytes = Nbt::bytes(&with_one_desert(256, 5 + 9 * 16).collect::<Vec<_>>());
    let ints = |length, place| Nbt::ints(&with_one_desert(length, place).map(i32::from).collect::<Vec<_>>());
    let floor = Nbt::compound([("Y", Nbt::byte(-4)), ("Palette", Nbt::list([Nbt::state("stone")]))]);
    let cells: Vec<_> = with_one_desert(64, 9 + 3 * 16).map(|id| u16::from(id) - 1).collect();
    let palette = Nbt::list(["minecraft:plains", "desert"].map(Nbt::text));
    let named = Nbt::compound([("palette", palette), ("data", Nbt::packed(&cells, 1, false))]);
    for (chunk, y) in [
        (old_chunk(1343, vec![("Biomes", bytes)]), 70),
        (old_chunk(1976, vec![("Biomes", ints(256, 5 + 9 * 16))]), 70),
        (old_chunk(2586, vec![("Biomes", ints(1024, 9 + 17 * 16))]), 70),
        (old_chunk(2586, vec![("Biomes", ints(1024, 9))]), i32::MIN),
        (old_chunk(2730, vec![("Biomes", ints(1536, 9 + 16)), ("Sections", Nbt::list([floor]))]), -60),
        (chunk_of([Nbt::compound([("Y", Nbt::byte(-1)), ("biomes", named.clone())])], "full"), -2),
        (chunk_of([Nbt::compound([("Y", Nbt::byte(-1)), ("biomes", named)])], "full"), i32::MAX),
    ] {
        let column = column(chunk);
        assert_eq!(column.biome_at(5, y, 9), Some("minecraft:desert"));
        assert_eq!(column.biome_at(9, y, 5), Some("minecraft:plains"));
    }
    assert_eq!(column(old_chunk(1343, vec![])).biome_at(0, 0, 0), None);
}

#[test]
fn every_compression_is_read_from_the_region_and_from_an_mcc_file() {
    let sandbox = Sandbox::new();
    let expected = Ok(Some(column(small_chunk())));
    for (compression, bytes) in stored_forms(&small_chunk()) {
        let chunks = [([0, 0], compression, bytes.clone()), ([1, 2], compression + 128, vec![])];
        let file =
            RegionFile::open(&Location::on_disk(sandbox.write("r.-1.3.mca", region_of_stored(&chunks))), [-1, 3])
                .unwrap();
        assert_refused(file.column(IVec2::new(1, 2)), "c.-31.98.mcc");
        let external = sandbox.write("c.-31.98.mcc", bytes);
        assert_eq!(file.column(IVec2::ZERO), expected);
        assert_eq!(file.column(IVec2::new(1, 2)), expected);
        fs::remove_file(external).unwrap();
    }
    let mut wrong_checksum = lz4(&small_chunk().plain());
    wrong_checksum[17] ^= 1;
    for (compression, phrase) in [(4, "checksum"), (127, "custom"), (9, "unknown compression 9")] {
        let file = region_of_stored(&[([0, 0], compression, wrong_checksum.clone())]);
        assert_refused(first_column(&sandbox, &file), phrase);
    }
}

#[test]
fn a_chunk_is_followed_when_the_game_moves_it() {
    let sandbox = Sandbox::new();
    let file = RegionFile::open(&Location::on_disk(sandbox.write("r.0.0.mca", small_region())), [0, 0]).unwrap();
    let changed = modern_chunk(&[([0, 0, 0], "gold_block")], "plains");
    sandbox.write("r.0.0.mca", region(&[([5, 5], small_chunk()), ([0, 0], changed.clone())]));
    assert_eq!(file.column(IVec2::ZERO), read(changed));
}

#[test]
fn every_truncation_is_an_error_unless_the_nbt_is_whole() {
    let sandbox = Sandbox::new();
    let whole = small_region();
    let expected = first_column(&sandbox, &whole);
    let needed = 8192 + 5 + zlib(&small_chunk().plain()).len();
    let path = sandbox.path("r.0.0.mca");
    let writer = fs::File::options().write(true).open(&path).unwrap();
    for length in (0..whole.len()).rev() {
        writer.set_len(length as u64).unwrap();
        let outcome = RegionFile::open(&Location::on_disk(&path), [0, 0]).and_then(|file| file.column(IVec2::ZERO));
        match length {
            0 => assert_eq!(outcome, Ok(None)),
            // The checksum and the mark that ends the data come after the NBT.
            _ if length < needed - 8 => assert!(outcome.is_err(), "{length}"),
            _ if length < needed => assert!(outcome.is_err() || outcome == expected, "{length}"),
            _ => assert_eq!(outcome, expected),
        }
    }
    let stone = chunk_of([section_of(vec![Nbt::state("stone")], None)], "full");
    for (compression, bytes) in stored_forms(&stone) {
        for length in 0..bytes.len() {
            let file = region_of_stored(&[([0, 0], compression, bytes[..length].into())]);
            let outcome = first_column(&sandbox, &file);
            assert!(outcome.is_err() || outcome == read(stone.clone()), "{length} bytes of compression {compression}");
        }
    }
    put(&sandbox, "w/region/r.0.0.mca", &whole);
    let settings = level_dat([1, 2, 3]);
    for length in 0..settings.len() {
        let level = minecraft::open(&sandbox.write("w/level.dat", &settings[..length])).unwrap();
        assert!(level.spawn.is_none() && level.warnings[0].contains("level.dat"), "{length}");
    }
    sandbox.write("w/level.dat_old", settings);
    assert_eq!(minecraft::open(&sandbox.path("w")).unwrap().spawn, Some(IVec3::new(1, 2, 3)));
}

#[test]
fn mutated_chunks_are_errors_or_sound_columns() {
    let sandbox = Sandbox::new();
    let mut random = Rng::with_seed(4);
    let numeric = Nbt::compound([("Y", Nbt::byte(0)), ("Blocks", Nbt::bytes(&[1; 4096]))]);
    let chests = Nbt::list([Nbt::state("chest[a=b]")]);
    let old = vec![("TileEntities", chests), ("Sections", Nbt::list([numeric])), ("Biomes", Nbt::ints(&[1; 32]))];
    let seeds = [stored_forms(&small_chunk()), stored_forms(&old_chunk(100, old))].concat();
    let mut read_count = 0;
    for _ in 0..4000 {
        let (compression, mut bytes) = random.choice(&seeds).unwrap().clone();
        for _ in 0..random.usize(1..4) {
            // The tags are near the ends, with arrays between them.
            let near = random.usize(..bytes.len().min(256));
            let place = if random.bool() { near } else { bytes.len() - 1 - near };
            bytes[place] = [random.u8(..), random.u8(..13), 255][random.usize(..3)];
        }
        let mut file = region_of_stored(&[([0, 0], compression, bytes)]);
        if random.u8(..10) == 0 {
            file[[0, 8192][random.usize(..2)] + random.usize(..5)] = random.u8(..);
        }
        if let Ok(Some(column)) = first_column(&sandbox, &file) {
            assert!(column.sections.iter().all(|section| states(section).len() == 4096));
            assert!(column.biome_at(15, random.i32(..), 15).is_none_or(|name| name.contains(':')));
            read_count += 1;
        }
    }
    assert!((100..3900).contains(&read_count), "{read_count} were read");
}

#[test]
fn chunks_past_the_limits_are_refused() {
    let nested = |depth| (1..depth).fold(Nbt::compound([]), |inner, _| Nbt::compound([("a", inner)]));
    assert!(nbt::parse(&nested(MAX_DEPTH).plain()).is_ok());
    assert_refused(read(nested(MAX_DEPTH + 1)), "nested deeper");
    assert_refused(read(Nbt::compound([("entities", Nbt::list([nested(MAX_DEPTH)]))])), "nested deeper");
    assert_refused(read(modern_chunk(&[([0, 1 << 30, 0], "stone")], "plains")), "past the limit");

    let count = MAX_CHUNK_TAGS + 1;
    let many = Nbt(9, [&[10][..], &(count as i32).to_be_bytes(), &vec![0; count]].concat());
    assert_refused(read(Nbt::compound([("sections", many.clone())])), "limit of 1,000,000 tags");
    assert_eq!(column(old_chunk(1343, vec![("TileEntities", many)])).block_entities, count);

    let sandbox = Sandbox::new();
    let zeros = Nbt(10, vec![0; MAX_CHUNK_BYTES]);
    let mut huge_block = lz4(&[0; 64]);
    huge_block[13..17].fill(255);
    for (compression, bytes) in [(1, zeros.gzipped()), (2, zlib(&zeros.plain())), (4, huge_block)] {
        assert_refused(first_column(&sandbox, &region_of_stored(&[([0, 0], compression, bytes)])), "limit of 64 MiB");
    }
}

#[test]
fn dimensions_are_found_in_every_layout() {
    let sandbox = Sandbox::new();
    let old = ["old", "old/DIM-1", "old/DIM1", "old/DIM7", "old/dimensions/mod/deep/caves"];
    let new = ["overworld", "the_nether"].map(|id| format!("new/dimensions/minecraft/{id}"));
    let bukkit = ["wörld 1", "wörld 1_nether/DIM-1", "wörld 1_the_end/DIM1"];
    for folder in old.into_iter().chain(bukkit).chain(new.iter().map(String::as_str)) {
        put(&sandbox, &format!("{folder}/region/r.-1.2.mca"), small_region());
    }
    put(&sandbox, "new/region/r.9.9.mca", small_region());
    put(&sandbox, "new/DIM1/region/r.0.0.mca", []);
    sandbox.write("old/level.dat", level_dat([4, 70, -9]));
    sandbox.write("wörld 1/level.dat", level_dat([0; 3]));
    let spawn = Nbt::compound([("spawn", Nbt::compound([("pos", Nbt::ints(&[7, 8, 9]))]))]);
    sandbox.write("new/level.dat", Nbt::compound([("Data", spawn)]).gzipped());
    let open = |name: &str| minecraft::open(&sandbox.path(name)).unwrap();
    for (name, expected) in [
        ("old", &["overworld", "nether", "end", "DIM7", "mod:deep/caves"][..]),
        ("new/level.dat", &["overworld", "nether"]),
        ("wörld 1", &["overworld", "nether", "end"]),
        ("wörld 1_nether", &["nether"]),
        ("old/DIM-1", &["nether"]),
        ("old/region", &["overworld"]),
        ("old/DIM1/region/r.-1.2.mca", &["end"]),
        ("new/dimensions/minecraft/the_nether/region", &["nether"]),
    ] {
        let level = open(name);
        assert_eq!(Format::of(&sandbox.path(name)).unwrap().name, "Minecraft worlds", "{name}");
        assert_eq!(names(&level), expected);
        assert_eq!(level.warnings, [""; 0]);
        assert_eq!(
            Vec::from_iter(level.dimension(None).unwrap().columns.regions().iter().map(|region| region.at.to_array())),
            [[-1, 2]]
        );
    }
    assert_eq!(open("new").spawn, Some(IVec3::new(7, 8, 9)));
    let level = open("old/level.dat");
    assert_eq!(level.path, dunce::canonicalize(sandbox.path("old")).unwrap());
    assert_eq!((&*level.name, level.spawn, level.data_version), ("Test world", Some([4, 70, -9].into()), Some(3700)));
    for (alias, name) in [("THE_NETHER", "nether"), ("minecraft:the_end", "end"), ("DIM-1", "nether"), ("dim7", "DIM7")]
    {
        assert_eq!(level.dimension(Some(alias)).unwrap().name, name);
    }
    assert_refused(level.dimension(Some("moon")), "overworld, nether, end, DIM7 and mod:deep/caves");

    sandbox.write("old/region/r.0.0.mca", small_region());
    sandbox.write("old/region/r.2147483647.0.mca", small_region());
    assert_eq!(level.dimensions[0].columns.regions().len(), 2);
    assert!(open("old").warnings[0].contains("r.2147483647.0.mca"));
}

#[test]
fn a_renamed_region_is_placed_by_its_chunks() {
    let sandbox = Sandbox::new();
    let chunk = old_chunk(1343, vec![("xPos", Nbt::int(-33)), ("zPos", Nbt::int(64))]);
    let level = minecraft::open(&sandbox.write("my base.MCA", region(&[([-33, 64], chunk)]))).unwrap();
    assert_eq!(
        Vec::from_iter(level.dimensions[0].columns.regions().iter().map(|region| region.at.to_array())),
        [[-2, 2]]
    );
}

#[test]
fn what_does_not_open_is_refused_by_name() {
    let sandbox = Sandbox::new();
    for file in
        ["bedrock/db/CURRENT", "bedrock/level.dat", "beta/region/r.0.0.mcr", "a.ZIP", "a.mcworld", "notes/a.zip"]
    {
        put(&sandbox, file, "PK");
    }
    put(&sandbox, "saves/New World/level.dat", level_dat([0; 3]));
    for (name, phrase) in [
        ("bedrock", "db/CURRENT"),
        ("bedrock/level.dat", "db/CURRENT"),
        ("a.mcworld", "no zip"),
        ("beta", "McRegion"),
        ("beta/region/r.0.0.mcr", "McRegion"),
        ("a.ZIP", "no zip"),
        ("saves", "open one inside it: New World"),
        ("saves/New World", "no finished chunk"),
    ] {
        assert_refused(open_file(sandbox.path(name)), phrase);
    }
    assert_refused(minecraft::open(&sandbox.write("r.0.0.mca", [])), "no finished chunk");
    let format = |path: PathBuf| Format::of(&path).unwrap().name;
    assert_eq!(format(sandbox.path("house.LITEMATIC")), "schematics");
    assert_eq!(format(sandbox.write("house", small_chunk().gzipped())), "schematics");
    assert_eq!(format(sandbox.write("house.bak", "VOX ")), "MagicaVoxel models");
    assert_refused(open_file(sandbox.path("notes")), "this is a folder");
    for (name, phrase) in [("a.QB", "Qubicle"), ("a.gox", "Goxel"), ("a.snbt", "as text"), ("a.xyz", "no format")] {
        let path = sandbox.write(name, "{}");
        assert_refused(open_file(&path), phrase);
        assert_refused(open_file(&path), "Quadrel opens MagicaVoxel models (.vox), saves (.quadrel)");
    }
}
