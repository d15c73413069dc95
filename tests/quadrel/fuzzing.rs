//! The fuzzer's seeds. Anything that it finds belongs here too. `scripts/fuzz` runs the fuzzer itself.

use quadrel::regress::Shell;
use serde_json::json;

use crate::support::bedrock_file::{self, Place, block_entity, entry, storage, structure};
use crate::support::fuzz_targets::{ALL, SEPARATOR};
use crate::support::leveldb_file::Db;
use crate::support::nbt_file::Nbt;
use crate::support::region_file::{self, lz4, modern_chunk, row_of, zlib};
use crate::support::vox_file::VoxFile;
use crate::support::*;

fn seeds(target: &str) -> Vec<Vec<u8>> {
    let chunk = modern_chunk(&[([1, 2, 3], "oak_log[axis=x]")], "desert");
    let bed = block_entity(
        [0; 3],
        [("color", Nbt::int(3)), ("Item", Nbt::int(6)), ("SkullType", Nbt::byte(1)), ("Base", Nbt::int(1))],
    );
    let blocks = [([0, 0, 0], "bed[direction=1]"), ([1, 0, 0], "oak_fence")];
    let water = [([1, 0, 0], "water")];
    let records = Place(0, 0, 0).chunk(&blocks, &water);
    match target {
        "vox" => {
            let frames = [&[("_t", "1 2 3"), ("_r", "4"), ("_f", "0")][..], &[("_f", "3")]];
            let graph = VoxFile::default().cube(2, 1).cube(1, 2).transform(0, &[("_name", "a")], 1, 0, &frames);
            let graph = graph.group(1, &[2]).moved(2, 3, "4 0 0").keyed_shape(3, &[(0, 0), (2, 1)]);
            vec![graph.layer(0, &[("_hidden", "0")]).material(1, &[("_type", "_emit"), ("_emit", "0.5")]).bytes()]
        }
        "schematic" => {
            let sides = ["Width", "Height", "Length"].map(|name| (name, Nbt::short(1)));
            let entities = ("TileEntities", Nbt::list([bed.clone()]));
            let arrays = [("Blocks", Nbt::bytes(&[26])), ("Data", Nbt::bytes(&[0])), ("AddBlocks", Nbt::bytes(&[0]))];
            let palette = Nbt::list([Nbt::state("air"), Nbt::state("bed[part=head]")]);
            let region = Nbt::compound([
                ("Position", Nbt::ints(&[0; 3])),
                ("Size", Nbt::ints(&[2, -1, 1])),
                ("BlockStatePalette", palette.clone()),
                ("BlockStates", Nbt::longs(&[1])),
                entities.clone(),
            ]);
            let block = Nbt::compound([("pos", Nbt::ints(&[0; 3])), ("state", Nbt::int(1)), ("nbt", bed.clone())]);
            vec![
                row_of(&["stone", "chest[facing=east]"], Some(3700)).plain(),
                Nbt::compound(sides.into_iter().chain(arrays).chain([entities])).plain(),
                Nbt::compound([("Version", Nbt::int(4)), ("Regions", Nbt::compound([("a", region)]))]).plain(),
                Nbt::compound([("DataVersion", Nbt::int(1343)), ("palette", palette), ("blocks", Nbt::list([block]))])
                    .plain(),
                structure([2, 1, 1], &blocks, &water, &[([0; 3], bed)]),
            ]
        }
        "region" => [(1, chunk.gzipped()), (2, zlib(&chunk.plain())), (4, lz4(&chunk.plain()))]
            .map(|(compression, bytes)| region_file::region_of_stored(&[([0, 0], compression, bytes)]))
            .map(|file| [&file[..4], &file[8192..]].concat())
            .into(),
        "java_chunk" => {
            let old = |palette: Option<Nbt>| {
                let tags =
                    [("Y", Nbt::byte(0)), ("Blocks", Nbt::bytes(&[if palette.is_some() { 0 } else { 26 }; 4096]))];
                let section = Nbt::compound(tags.into_iter().chain(palette.map(|it| ("Palette", it))));
                let tags = [
                    ("Sections", Nbt::list([section])),
                    ("TileEntities", Nbt::list([bed.clone()])),
                    ("Biomes", Nbt::ints(&[1; 16])),
                ];
                Nbt::compound([("Level", Nbt::compound(tags))])
            };
            let ids = Nbt::list([Nbt::compound([("K", Nbt::text("\u{1}mod:a")), ("V", Nbt::int(600))])]);
            let level = Nbt::compound([("Data", Nbt::compound([])), ("FML", Nbt::compound([("ItemData", ids)]))]);
            [chunk, old(None), old(Some(Nbt::ints(&[600 << 4])))]
                .map(|it| [it.plain(), level.plain()].join(SEPARATOR))
                .into()
        }
        "leveldb" => [0, 1, 4]
            .map(|compression| {
                let mut database = Db::default();
                (database.compression, database.block_bytes) = (compression, 20);
                database.table(4, &Place(0, 0, 0).chunk(&[([0; 3], "stone")], &[]), &[]).log(&records[1..]);
                Vec::from_iter(bedrock_file::world(&database).into_iter().map(|(_, bytes)| bytes)).join(SEPARATOR)
            })
            .into(),
        "bedrock_chunk" => {
            let biomes = [vec![0; 512], storage(0, &[], &[vec![1, 0, 0, 0]]), vec![255]].concat();
            let uniform = [vec![8, 1], storage(0, &[], &[entry("skull[val=1]").little()])].concat();
            [records[0].1.clone().unwrap(), uniform].map(|it| [it, bed.little(), biomes.clone()].join(SEPARATOR)).into()
        }
        "block_state" => {
            ["oak_stairs[facing=east,half=top]", "potted_fern", "mod:blockLeaves/oak", "wool[val=3]", "water[level=3]"]
                .map(Into::into)
                .into()
        }
        "pack" => {
            let face = json!({"texture": "#a", "uv": [0, 0, 8, 8], "rotation": 90, "cullface": "up", "tintindex": 0});
            let turn = json!({"origin": [8, 8, 8], "axis": "y", "angle": 45, "rescale": true});
            let placement = json!({"model": "m", "y": 90, "uvlock": true, "weight": 2});
            let others = [
                json!({"textures": {"a": "t"}, "elements": [{"from": [0, 0, 0], "to": [16, 8, 16], "rotation": turn, "faces": {"up": face}}]}),
                json!({"animation": {"frametime": 2, "height": 2, "frames": [0, {"index": 1, "time": 3}]}}),
                json!({"sources": [{"type": "single", "resource": "t", "sprite": "u"}]}),
                json!({"pack": {"pack_format": 9}, "overlays": {"entries": [{"directory": "o", "formats": [1, 9]}]}}),
            ];
            let multipart = json!({"multipart": [{"when": {"OR": [{"facing": "east|west"}]}, "apply": placement}]});
            [json!({"variants": {"facing=east": [placement, placement]}}), multipart]
                .map(|first| {
                    Vec::from_iter([&first].into_iter().chain(&others).map(|it| it.to_string().into_bytes()))
                        .join(SEPARATOR)
                })
                .into()
        }
        "suite" => vec![std::fs::read(project_file("assets/suite/suite.toml")).unwrap()],
        "record" => {
            let sandbox = Sandbox::new();
            Shell::of(&world_of(&[([0; 3], [2, 3, 1], "stone")])).unwrap().write(&sandbox.path("a")).unwrap();
            vec![sandbox.read("a")]
        }
        _ => [1, 2, 3]
            .map(|format| std::fs::read(project_file(&format!("tests/fixtures/format-{format}.quadrel"))).unwrap())
            .into(),
    }
}

/// With `QUADREL_FUZZ_CORPUS`, it also leaves the seeds in that folder.
#[test]
fn every_target_takes_its_seeds() {
    for (name, target) in ALL {
        for (index, seed) in seeds(name).iter().enumerate() {
            assert!(target(seed), "seed {index} of {name}");
            if let Some(corpus) = std::env::var_os("QUADREL_FUZZ_CORPUS") {
                quadrel::files::file::write(
                    &std::path::Path::new(&corpus).join(name).join(format!("seed-{index}")),
                    seed,
                )
                .unwrap();
            }
        }
    }
}
