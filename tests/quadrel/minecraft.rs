//! Minecraft worlds as a `WORLD`: counted, drawn, cached, edited and never written to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use quadrel::editor::{Action, Aim, Editor};
use quadrel::files::Picture;
use quadrel::minecraft::blocks::{Catalogue, Packs};
use quadrel::minecraft::land::Land;
use quadrel::minecraft::{self, Cache};
use quadrel::scene::{Scene, Source};
use quadrel::world::{BlockPos, ChunkPos, Generator, Retouch};
use serde_json::json;

use crate::support::nbt_file::Nbt;
use crate::support::region_file::{self, level_dat, modern_chunk};
use crate::support::*;

/// Stone, under dirt, under one layer of `top` at height 64.
fn ground(top: &str, biome: &str) -> Nbt {
    let layers = [(58..62, "stone"), (62..64, "dirt"), (64..65, top)];
    let layer = |y, state| (0..256).map(move |place| ([place % 16, y, place / 16], state));
    let blocks: Vec<_> =
        layers.into_iter().flat_map(|(heights, state)| heights.flat_map(move |y| layer(y, state))).collect();
    modern_chunk(&blocks, biome)
}

/// Four by four columns from the corner of a region.
fn plain(top: &str) -> Vec<u8> {
    let column = ground(top, "minecraft:plains");
    region_file::region(&(0..16).map(|index| ([index % 4, index / 4], column.clone())).collect::<Vec<_>>())
}

/// A meadow around the spawn point, and a little of the Nether.
pub fn write_world(sandbox: &Sandbox) {
    sandbox.write("Mön monde/level.dat", level_dat([20, 65, 30]));
    sandbox.write("Mön monde/region/r.0.0.mca", plain("grass_block[snowy=false]"));
    sandbox.write("Mön monde/region/r.5.5.mca", "");
    let hall: Vec<_> =
        (0..256).flat_map(|place| [30, 127].map(|y| ([place % 16, y, place / 16], "netherrack"))).collect();
    let nether = region_file::region(&[([0, 0], modern_chunk(&hall, "minecraft:nether_wastes"))]);
    sandbox.write("Mön monde/DIM-1/region/r.0.0.mca", nether);
}

fn load(path: &Path) -> Scene {
    open_file(path).unwrap()
}

fn name_at(scene: &Scene, block: BlockPos) -> &str {
    &scene.world.materials()[scene.world.block(block)].name
}

fn files_in(folder: &Path) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    let mut files = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        files.extend(if path.is_dir() { files_in(&path) } else { vec![(path.clone(), std::fs::read(&path).unwrap())] });
    }
    files.sort();
    files
}

#[test]
fn every_command_takes_a_world_and_none_writes_to_it() {
    let sandbox = Sandbox::new();
    write_world(&sandbox);
    let before = files_in(&sandbox.path("Mön monde"));
    for world in ["'Mön monde'", "'Mön monde/level.dat'", "'Mön monde/region/r.0.0.mca'"] {
        let stats = sandbox.run(&format!("stats {world} --json --mesher greedy")).ok().json();
        assert_eq!((&stats["size"], &stats["origin"]), (&json!([64, 7, 64]), &json!([0, 58, 0])));
        let blocks = json!({ "minecraft:dirt": 8192, "minecraft:grass_block": 4096, "minecraft:stone": 16384 });
        assert_eq!((&stats["blocks"], &stats["meshers"]["greedy"]["quads"]), (&blocks, &json!(24)));
        sandbox.run(&format!("shot {world} -o a.png --size 64x36 --view flat")).ok();
        assert!(sandbox.picture("a.png").pixels.iter().any(|&[red, green, blue, _]| green > red.max(blue) + 20));
    }
    for output in ["a.glb", "a.obj", "a.stl", "a.vox", "a.quadrel", "a.schem"] {
        let warnings = sandbox.run(&format!("export 'Mön monde' -o {output}")).expect(0, &["left out"]).err;
        assert_eq!(warnings.contains("biomes"), !["a.glb", "a.obj"].contains(&output), "{warnings}");
    }
    for copy in ["a.schem", "a.quadrel"] {
        assert_eq!(
            name_at(&load(&sandbox.path(copy)), at(5, if copy == "a.schem" { 6 } else { 64 }, 5)),
            "minecraft:grass_block[snowy=false]"
        );
    }
    sandbox.run("bench 'Mön monde' --frames 4 --size 16x16").ok();
    assert_eq!(sandbox.run("stats 'Mön monde' --dimension the_nether --json --whole").ok().json()["voxels"], 512);
    sandbox.run("stats 'Mön monde' --dimension end").expect(2, &["overworld", "nether"]);
    sandbox.run("stats a.vox --dimension end").expect(2, &["only a Minecraft world"]);
    sandbox.run("stats 'Mön monde' --region 0,0,0,9,9,9").expect(0, &["holds no voxels"]);
    assert!(files_in(&sandbox.path("Mön monde")) == before);
}

#[test]
fn the_first_view_is_at_the_spawn_point_and_under_the_nethers_roof() {
    let sandbox = Sandbox::new();
    write_world(&sandbox);
    let eye_in = |dimension: &str| {
        let options = quadrel::scene::LoadOptions { dimension: Some(dimension.into()), ..Default::default() };
        quadrel::scene::open(&Source::File(sandbox.path("Mön monde")), &options)
            .map(|scene| {
                let mut editor = Editor::default();
                editor.open(scene);
                editor.reset_camera(1.0);
                editor.camera.eye
            })
            .unwrap()
    };
    assert_eq!(eye_in("overworld").floor().to_array(), [20.0, 71.0, 30.0]);
    assert!((31.0..126.0).contains(&eye_in("nether").y));
    sandbox.write("Mön monde/level.dat", level_dat([-9000, 65, 9000]));
    assert_eq!(eye_in("overworld").floor().to_array(), [32.0, 71.0, 32.0]);
}

#[test]
fn damage_and_unknown_blocks_are_named_and_cost_only_themselves() {
    let sandbox = Sandbox::new();
    let blocks = [([0, 0, 0], "mod:red_bricks"), ([1, 0, 0], "barrier"), ([2, 400, 0], "stone")];
    let good = region_file::zlib(&modern_chunk(&blocks, "mod:dunes").plain());
    sandbox.write("w/region/r.0.0.mca", region_file::region_of_stored(&[([0, 0], 2, good), ([1, 0], 2, vec![7; 50])]));
    sandbox.write("w/region/r.1.0.mca", "too short");
    let warnings =
        ["r.0.0.mca: chunk 1, 0 is left out", "r.1.0.mca", "1 unknown block is guessed from the name: mod:red_bricks"];
    let stats = sandbox.run("stats w --json --mesher culled").expect(0, &warnings).json();
    assert_eq!((&stats["voxels"], &stats["meshers"]["culled"]["quads"]), (&json!(3), &json!(12)));
    // The block above the usual heights is drawn too.
    let shot = sandbox.run("shot w -o a.png --size 8x8 --eye 2,300,9 --json").expect(0, &warnings).json();
    assert_eq!(shot["chunks"], 2);

    sandbox.write("r.0.0.mca", region_file::region(&[([0, 0], region_file::chunk_of([], "minecraft:biomes"))]));
    sandbox.run("stats r.0.0.mca").expect(2, &["no finished chunk"]);
}

#[test]
fn grass_takes_its_biomes_tint_blended_at_the_border_and_at_no_cost_in_quads() {
    let sandbox = Sandbox::new();
    let columns =
        [([0, 0], ground("grass_block", "minecraft:desert")), ([1, 0], ground("grass_block", "minecraft:jungle"))];
    sandbox.write("r.0.0.mca", region_file::region(&columns));
    let shot = sandbox.run("shot r.0.0.mca -o a.png --view flat --size 64x32 --angle 0,90 --ortho --json").ok().json();
    let picture = sandbox.picture("a.png");
    let reds = [8, 14, 29, 32, 35, 50, 56].map(|x| picture.get(x, 16)[0]);
    assert!(reds[0] == reds[1] && reds[5] == reds[6] && reds[1..6].is_sorted_by(|a, b| a > b), "{reds:?}");
    // A box, whose four sides cross a chunk border.
    assert_eq!(shot["quads_resident"], 10);
}

#[test]
fn coarse_levels_keep_the_surface_and_the_cache_is_used_bounded_and_mended() {
    let sandbox = Sandbox::new();
    write_world(&sandbox);
    let far_shot = |limit: &str| {
        let arguments = "shot 'Mön monde' -o a.png --view flat --size 16x16 --fov 2 --eye 32,900,33 --target 32,0,32";
        Output::of(sandbox.command(arguments).env("QUADREL_CACHE_MIB", limit)).ok();
        sandbox.picture("a.png")
    };
    let is_green = |picture: &Picture| centre(picture)[1] > centre(picture)[0] + 20;
    let uncached = far_shot("0");
    assert!(is_green(&uncached) && !sandbox.path("cache/quadrel").exists());
    assert!(far_shot("1") == uncached);
    let cached = files_in(&sandbox.path("cache/quadrel/land"));

    // With its length and time unchanged, only the cache can still show what a region held.
    let region = sandbox.path("Mön monde/region/r.0.0.mca");
    let (whole, time) = (std::fs::read(&region).unwrap(), region.metadata().unwrap().modified().unwrap());
    let rewrite = |bytes: &[u8]| {
        std::fs::write(&region, bytes).unwrap();
        std::fs::File::options().write(true).open(&region).unwrap().set_modified(time).unwrap();
    };
    let mut sand = plain("sand");
    sand.resize(whole.len(), 0);
    rewrite(&sand);
    assert!(far_shot("1") == uncached);
    rewrite(&whole);

    for (path, bytes) in &cached {
        std::fs::write(path, &bytes[..bytes.len() - 1]).unwrap();
    }
    let stale = sandbox.write("cache/quadrel/land/old.stack", vec![0; 2 << 20]);
    std::fs::File::options().write(true).open(&stale).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    assert!(
        far_shot("1") == uncached
            && files_in(&sandbox.path("cache/quadrel/land")).len() == cached.len()
            && !stale.exists()
    );
    std::fs::write(&region, &sand).unwrap();
    assert!(!is_green(&far_shot("1")));
}

#[test]
fn what_is_cached_under_one_look_is_not_used_under_another() {
    let sandbox = Sandbox::new();
    let stairs = "oak_stairs[facing=east,half=bottom,shape=straight,waterlogged=false]";
    let blocks: Vec<_> = region([0, 64, 0], [16, 66, 16]).points().map(|point| (point.into(), stairs)).collect();
    let file = sandbox.write("r.0.0.mca", region_file::region(&[([0, 0], modern_chunk(&blocks, "plains"))]));
    let level = minecraft::open(&file).unwrap();
    let open = |packs: &[PathBuf]| {
        let catalogue = Arc::new(Catalogue::with_packs(Default::default(), Arc::new(Packs::open(packs).unwrap())));
        let cache = Cache::new(Some(sandbox.path("cache")), 1 << 24);
        (Land::new(level.dimensions[0].clone(), catalogue.clone(), cache), catalogue)
    };
    let has_stairs = |land: &Land| !land.chunk(ChunkPos { at: [0, 1, 0].into(), level: 1 }).is_air();

    // From afar, translucent stairs are air.
    let (land, catalogue) = open(&[]);
    let id = catalogue.id_of(&stairs.parse().unwrap());
    catalogue.retouch(id, Some(Retouch { opacity: Some(0.5), ..Retouch::default() }));
    assert!(!has_stairs(&land));
    assert!(has_stairs(&open(&[]).0));
    catalogue.retouch(id, None);
    assert!(has_stairs(&land));

    let mut stacks = files_in(&sandbox.path("cache")).len();
    for file in ["pack/assets/a.txt", "pack/assets/deep/b.txt"] {
        sandbox.write(file, "");
        assert!(has_stairs(&open(&[sandbox.path("pack")]).0));
        stacks += 1;
        assert_eq!(files_in(&sandbox.path("cache")).len(), stacks);
    }
}

#[test]
fn a_region_that_changes_while_it_is_open_is_read_again() {
    let sandbox = Sandbox::new();
    write_world(&sandbox);
    let scene = load(&sandbox.path("Mön monde/region/r.0.0.mca"));
    let mut engine = engine(world_of(&[]));
    engine.open(scene.clone());
    plain_view(&mut engine, quadrel::render::View::Flat);
    aim(&mut engine.editor, [30.0, 80.0, 31.0], [30.0, 0.0, 30.0]);
    let (before, refresh) = (snap(&mut engine), scene.refresher().unwrap());
    assert!(refresh().unwrap().is_empty());

    sandbox.write("Mön monde/region/r.0.0.mca", [plain("red_wool"), vec![0; 4096]].concat());
    for region in refresh().unwrap() {
        engine.editor.reread(region);
    }
    assert!(centre(&snap(&mut engine))[1] < centre(&before)[1] - 50);
    assert!(scene.world.chunk(ChunkPos::fine([50, 2, 0].into())).is_air());
}

#[test]
fn edits_lie_over_a_world_and_outlive_its_moving() {
    let sandbox = Sandbox::new();
    write_world(&sandbox);
    let (world, save) = (sandbox.path("Mön monde"), sandbox.path("a.quadrel"));
    let before = files_in(&world);
    let (scene, mut autosave) = open_to_edit(Some(&Source::File(world.clone())), Some(&save)).unwrap();
    let mut engine = engine(world_of(&[]));
    engine.open(scene);
    for block in [at(1, 65, 1), at(9000, 65, 1)] {
        engine.apply(Action::Place(Aim::At(block))).unwrap();
    }
    autosave.close(&mut engine.editor).unwrap();
    assert!(files_in(&world) == before);
    assert_eq!(sandbox.run("stats a.quadrel --json").ok().json()["blocks"]["minecraft:bricks"], 2);
    assert_eq!(name_at(&load(&save), at(50, 63, 50)), "minecraft:dirt");

    std::fs::rename(&world, sandbox.path("moved")).unwrap();
    let alone = load(&save);
    assert!(alone.warnings[0].contains("only its edits are shown"));
    assert_eq!([at(1, 65, 1), at(50, 63, 50)].map(|block| name_at(&alone, block)), ["minecraft:bricks", "air"]);
    let (found, _) = open_to_edit(Some(&Source::File(sandbox.path("moved"))), Some(&save)).unwrap();
    assert_eq!(
        [at(1, 65, 1), at(50, 63, 50)].map(|block| name_at(&found, block)),
        ["minecraft:bricks", "minecraft:dirt"]
    );
}

#[test]
fn a_world_too_large_to_hold_is_refused_at_once_with_a_region_to_try() {
    let sandbox = Sandbox::new();
    // Every slot of the header points at the one chunk.
    let mut full = region_file::region(&[([0, 0], modern_chunk(&[([0; 3], "stone")], "minecraft:plains"))]);
    let entry = full[..4].repeat(1024);
    full[..4096].copy_from_slice(&entry);
    for x in 0..17 {
        sandbox.write(&format!("w/region/r.{x}.0.mca"), &full);
    }
    sandbox.run("export w -o a.glb").expect(2, &["limit of 16,384 chunks", "--region"]);
    sandbox.run("export w -o a.glb --region 0,0,0,32,9,32").expect(0, &["48 triangles"]);
}

#[test]
fn a_folder_check_takes_worlds_and_schematics_but_not_unasked_in_an_old_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("models/hut.vox", vox_file::cube(2, vox_file::RED));
    sandbox.run("check models --bless").ok();
    std::fs::remove_file(sandbox.path("models/golden/hut.voxels")).unwrap();
    sandbox.run("export shape:tee -o models/hut.schem").ok();
    sandbox.write("models/meadow/level.dat", level_dat([0; 3]));
    sandbox.write("models/meadow/region/r.0.0.mca", plain("sand"));
    sandbox.run("check models").expect(0, &["2 Minecraft files", "1 passed"]);
    sandbox.run("check models --bless").expect(0, &["blessed  hut.schem", "blessed  meadow"]);
    sandbox.run("check models").expect(0, &["3 passed"]);
    sandbox.write("models/meadow/region/r.0.0.mca", plain("snow_block"));
    sandbox.run("check models").expect(1, &["FAILED   meadow"]);
}

#[test]
#[ignore = "needs QUADREL_CORPUS"]
fn every_file_of_the_corpus_has_the_blocks_expected() {
    let expected = std::fs::read(corpus_file("minecraft/expected.json")).unwrap();
    let entries: Vec<serde_json::Value> = serde_json::from_slice(&expected).unwrap();
    assert!(entries.len() >= 25);
    for entry in entries {
        let world = quoted(&corpus_file(&format!("minecraft/{}", entry["world"].as_str().unwrap())));
        let dimension = entry["dimension"].as_str().map(|name| format!("--dimension {name}")).unwrap_or_default();
        let output = Sandbox::new().run(&format!("stats {world} {dimension} --json --mesher greedy"));
        if entry["voxels"] == 0 {
            output.expect(2, &["no finished chunk"]);
            continue;
        }
        let stats = output.ok().json();
        for field in ["size", "origin", "voxels", "blocks"].into_iter().filter(|field| !entry[field].is_null()) {
            assert_eq!(stats[field], entry[field], "{field} of {world}");
        }
    }
}
