//! `quadrel map`, its places, and where the window first looks.

use fastrand::Rng;
use glam::{DVec2, DVec3, IVec2, IVec3};
use quadrel::editor::{Action, Aim, Autosave};
use quadrel::files::Picture;
use quadrel::map::{Surveyor, Typed, Visit, busiest};
use quadrel::scene::{Camera, EVERYWHERE, LoadOptions, Scene, Source};
use serde_json::{Value, json};

use crate::support::bedrock_file::{self, Place};
use crate::support::leveldb_file::Db;
use crate::support::nbt_file::Nbt;
use crate::support::region_file::{self, level_dat, modern_chunk};
use crate::support::*;

type Blocks<'a> = Vec<([i32; 3], &'a str)>;

fn layer(y: i32, state: &str) -> Blocks<'_> {
    (0..256).map(|place| ([place % 16, y, place / 16], state)).collect()
}

fn one_chunk(blocks: &Blocks) -> Vec<u8> {
    region_file::region(&[([0, 0], modern_chunk(blocks, "plains"))])
}

struct Map {
    report: Value,
    picture: Picture,
}

impl Map {
    fn of(sandbox: &Sandbox, arguments: &str) -> Self {
        let mut command = sandbox.command(&format!("map {arguments} -o map.png --json"));
        let report = Output::of(command.env("WGPU_BACKEND", "metal")).ok().json();
        let picture = sandbox.picture("map.png");
        assert_eq!((&report["size"], &report["files"]), (&json!([picture.width, picture.height]), &json!(["map.png"])));
        Self { report, picture }
    }

    fn at(&self, x: i64, z: i64) -> [u8; 4] {
        let number = |value: &Value| value.as_i64().unwrap();
        let [x, z] = [(x, 0), (z, 1)]
            .map(|(at, axis)| (at - number(&self.report["origin"][axis])) / number(&self.report["scale"]));
        self.picture.get(x as u32, z as u32)
    }

    fn brightness(&self, x: i64, z: i64) -> u32 {
        self.at(x, z)[..3].iter().map(|&channel| u32::from(channel)).sum()
    }
}

fn player(dimension: Nbt, feet: [f64; 3], yaw: f32) -> Nbt {
    let rotation = Nbt::list([yaw, 30.0].map(Nbt::float));
    Nbt::compound([("Dimension", dimension), ("Pos", Nbt::doubles(&feet)), ("Rotation", rotation)])
}

/// The owner logged out in the Nether, and has a bed in the overworld. A guest is there too.
pub fn write_played_world(sandbox: &Sandbox) {
    let chunks = (0..32).map(|x| {
        let ticks = if (20..25).contains(&x) { 3 * 72_000 } else { 1000 };
        ([x, 0], modern_chunk(&layer(60, "sand"), "plains").and("InhabitedTime", Nbt::int(ticks)))
    });
    sandbox.write("w/region/r.0.0.mca", region_file::region(&chunks.collect::<Vec<_>>()));
    sandbox.write("w/DIM-1/region/r.0.0.mca", one_chunk(&[layer(30, "netherrack"), layer(127, "bedrock")].concat()));
    let bed = Nbt::compound([("pos", Nbt::ints(&[100, 61, 5]))]);
    let owner = player(Nbt::int(-1), [4.5, 31.0, 8.5], -90.0).and("respawn", bed).and("UUID", Nbt::ints(&[0, 0, 0, 1]));
    let spawn = ["SpawnX", "SpawnY", "SpawnZ"].into_iter().zip([3, 61, 4].map(Nbt::int));
    let data = Nbt::compound(spawn).and("Player", owner.clone()).and("LevelName", Nbt::text("§lBold §7home"));
    sandbox.write("w/level.dat", Nbt::compound([("Data", data)]).gzipped());
    sandbox.write("w/playerdata/00000000-0000-0000-0000-000000000001.dat", owner.gzipped());
    let guest = player(Nbt::text("minecraft:overworld"), [200.5, 61.0, 9.5], 0.0);
    sandbox.write("w/playerdata/00000000-0000-0000-0000-000000000002.dat", guest.gzipped());
    sandbox.write("w/playerdata/broken.dat", "?");
    sandbox.write("usercache.json", r#"[{"uuid": "00000000-0000-0000-0000-000000000002", "name": "Guest"}]"#);
}

#[test]
fn north_is_up_and_it_is_clear_where_there_is_no_block() {
    let sandbox = Sandbox::new();
    sandbox.write("w/level.dat", level_dat([0; 3]));
    sandbox.write("w/region/r.0.0.mca", one_chunk(&vec![([3, 5, 1], "red_wool"), ([9, 5, 1], "barrier")]));
    sandbox.write("w/region/r.-1.1.mca", one_chunk(&vec![([2, -60, 7], "blue_wool"), ([3, 9, 7], "torch")]));
    let map = Map::of(&sandbox, "w");
    assert_eq!((&map.report["origin"], &map.report["size"]), (&json!([-510, 1]), &json!([514, 519])));
    assert!(map.at(3, 1)[0] > 2 * map.at(3, 1)[2] && map.at(-510, 519)[2] > 2 * map.at(-510, 519)[0]);
    assert_eq!(map.picture.pixels.iter().filter(|pixel| pixel[3] > 0).count(), 3);

    let coarse = Map::of(&sandbox, "w --scale 16");
    assert_eq!((&coarse.report["origin"], coarse.at(3, 1)), (&json!([-512, 0]), map.at(3, 1)));
    assert_eq!(Map::of(&sandbox, "w --region -600,-64,0,0,0,600").report["size"], json!([1, 1]));
    sandbox.write("w/region/r.40.0.mca", one_chunk(&layer(0, "stone")));
    assert_eq!(Map::of(&sandbox, "w").report["scale"], 4);
    sandbox.run("map w -o a.png --scale 1").expect(2, &["limit of 16,384", "--scale 2"]);
    sandbox.run("map w -o a.png --scale 3").expect(2, &["power of two"]);
    sandbox.run("map w -o a.png --region 0,99,0,9,100,9").expect(2, &["holds no voxels"]);
    sandbox.run("map w -o w/level.dat").expect(2, &[".png"]);
}

#[test]
fn slopes_and_depths_show_and_the_nether_is_seen_under_its_roof() {
    let sandbox = Sandbox::new();
    let mut blocks = layer(40, "sand");
    blocks.extend([([3, 43, 3], "sand"), ([8, 41, 8], "water")]);
    blocks.extend((41..60).map(|y| ([12, y, 12], "water")));
    sandbox.write("w/region/r.0.0.mca", one_chunk(&blocks));
    let map = Map::of(&sandbox, "w");
    assert!(map.brightness(3, 3) > map.brightness(6, 3) && map.brightness(4, 3) < map.brightness(6, 3));
    assert!(map.brightness(12, 12) + 100 < map.brightness(8, 8) && map.at(12, 12)[2] > map.at(12, 12)[0]);

    let mut blocks =
        [layer(127, "bedrock"), layer(126, "stone"), layer(124, "stone"), layer(30, "gold_block")].concat();
    blocks.extend((31..124).map(|y| ([5, y, 5], "stone")));
    sandbox.write("w/DIM-1/region/r.0.0.mca", one_chunk(&blocks));
    let map = Map::of(&sandbox, "w --dimension nether");
    assert!(map.at(9, 9)[0] > 200 && map.at(9, 9)[2] < 100 && map.at(5, 5)[0] < 130 && map.at(5, 5)[3] == 255);
}

#[test]
fn columns_give_the_picture_that_their_chunks_do() {
    const STATES: [&str; 8] = ["stone", "sand", "water", "kelp", "poppy", "barrier", "glass", "red_wool"];
    let mut random = Rng::with_seed(3);
    for case in 0..6 {
        let sandbox = Sandbox::new();
        let mut blocks = layer(random.i32(-20..40), "dirt");
        let within = region([0, -30, 0], [16, 70, 16]);
        blocks.extend((0..900).map(|_| (random_point(&mut random, within).into(), random.choice(STATES).unwrap())));
        let scene = open_file(sandbox.write("r.0.0.mca", one_chunk(&blocks))).unwrap();
        let limit = if case % 2 == 0 { EVERYWHERE } else { region([0, -9, 0], [14, 33, 9]) };
        let chunks = Scene::new(Source::Empty, Default::default(), scene.part(EVERYWHERE, &mut |_| ()).unwrap());
        let [fast, plain] = [scene, chunks].map(|scene| Surveyor::new(scene, limit).square(IVec2::ZERO, 1).pixels);
        assert!(fast == plain && fast.iter().any(|pixel| pixel[3] > 0), "case {case}");
    }
}

#[test]
fn a_second_map_is_the_same_until_the_world_changes() {
    let sandbox = Sandbox::new();
    write_played_world(&sandbox);
    sandbox.write("w/region/r.0.1.mca", "too short");
    let first = sandbox.run("map w -o a.png --json").expect(0, &["r.0.1.mca"]);
    let second = sandbox.run("map w -o b.png --json").ok();
    assert_eq!((sandbox.read("a.png"), &first.err), (sandbox.read("b.png"), &second.err));
    assert_eq!(first.json()["places"], second.json()["places"]);
    sandbox.write("w/region/r.0.1.mca", one_chunk(&layer(0, "stone")));
    assert_eq!(Map::of(&sandbox, "w").report["size"], json!([512, 528]));
}

#[test]
fn the_places_are_the_spawn_the_players_their_beds_edits_and_time_spent() {
    let sandbox = Sandbox::new();
    write_played_world(&sandbox);
    let (scene, mut autosave) =
        open_to_edit(Some(&Source::File(sandbox.path("w"))), Some(&sandbox.path("a.quadrel"))).unwrap();
    let mut editor = editor_of(scene);
    play(&mut editor, &[Action::Place(Aim::At(at(450, 61, 7)))]);
    autosave.close(&mut editor).unwrap();
    let map = Map::of(&sandbox, "a.quadrel");
    let expected = json!([
        {"name": "Spawn point", "at": [3, 61, 4]},
        {"name": "Bed", "at": [100, 61, 5]},
        {"name": "Player Guest", "at": [200, 61, 9]},
        {"name": "Edits in Quadrel", "at": [450, 61, 7]},
        {"name": "Time spent: 3 h", "at": [360, 61, 8]},
    ]);
    assert_eq!(map.report["places"], expected);
    assert!(map.at(450, 7)[1] + 60 < map.at(440, 7)[1], "the brick is not on the sand");
    assert_eq!(
        Map::of(&sandbox, "w --dimension nether").report["places"],
        json!([{"name": "Player", "at": [4, 31, 8]}])
    );
    assert_eq!(quadrel::minecraft::name_of(&sandbox.path("w")).unwrap(), "Bold home");
}

#[test]
fn two_bases_get_a_mark_each_in_their_middles() {
    let hill = |x: i32, z: i32, middle: i32, height: i32| height * (12 - (x - middle).abs().max(z.abs())).clamp(0, 4);
    let visit =
        |at: IVec3| Visit { at: at * 16, seconds: (hill(at.x, at.z, 0, 9000) + hill(at.x, at.z, 30, 900) + 5) as u32 };
    let places = busiest(region([-40, 0, -20], [60, 1, 20]).points().map(visit).collect());
    let found: Vec<_> = places.iter().map(|place| (place.name.as_str(), place.at)).collect();
    assert_eq!(found, [("Time spent: 10 h", [0; 3]), ("Time spent: 60 min", [480, 0, 0])]);
}

#[test]
fn bedrock_and_terrain_have_maps_and_places_too() {
    let sandbox = Sandbox::new();
    let floats = |numbers: &[f32]| Nbt::list(numbers.iter().copied().map(Nbt::float));
    let bed =
        ["SpawnX", "SpawnY", "SpawnZ", "SpawnDimension"].into_iter().zip([i32::MIN, 32_767, i32::MIN, 3].map(Nbt::int));
    let owner = Nbt::compound(bed).and("Pos", floats(&[2.5, 7.62, 3.5])).and("DimensionId", Nbt::int(0));
    let mut records = Place(0, 0, 0).chunk(&[([2, 5, 3], "sand")], &[]);
    records.push((b"~local_player".into(), Some(owner.little())));
    sandbox.write_all("b", &bedrock_file::world(Db::default().log(&records)));
    let map = Map::of(&sandbox, "b");
    assert_eq!(map.report["places"].as_array().unwrap()[1..], [json!({"name": "Player", "at": [2, 6, 3]})]);
    assert_eq!(map.at(2, 3)[3], 255);

    let map = Map::of(&sandbox, "terrain --scale 8");
    assert!(map.picture.pixels.iter().all(|pixel| pixel[3] == 255) && map.at(-10, -30)[2] > map.at(-10, -30)[0] + 40);
}

fn first_view(scene: &Scene) -> Camera {
    let mut camera = Camera::default();
    scene.place_camera(&mut camera, 16.0 / 9.0);
    camera
}

#[test]
fn only_the_window_opens_at_the_player_and_only_until_a_save_has_a_camera() {
    let sandbox = Sandbox::new();
    write_played_world(&sandbox);
    let world = Source::File(sandbox.path("w"));
    let open = |dimension: Option<&str>| {
        let options = LoadOptions { follows_player: true, dimension: dimension.map(Into::into), ..Default::default() };
        Autosave::open(&sandbox.path("data"), Some(&world), None, &options).unwrap()
    };
    assert!(first_view(&open_file(sandbox.path("w")).unwrap()).eye.y > 61.0);
    let (scene, _) = open(None);
    let camera = first_view(&scene);
    assert_eq!((scene.dimension(), camera.eye), (Some("nether"), DVec3::new(4.5, 32.62, 8.5)));
    assert!(camera.forward().distance(DVec3::new(0.866, -0.5, 0.0)) < 0.01, "{}", camera.forward());

    let (scene, mut autosave) = open(Some("overworld"));
    let mut editor = editor_of(scene);
    editor.camera.eye = DVec3::new(9.0, 99.0, 9.0);
    autosave.close(&mut editor).unwrap();
    let (scene, _) = open(None);
    assert_eq!((scene.dimension(), first_view(&scene).eye.y), (Some("overworld"), 99.0));
}

#[test]
fn the_first_view_of_an_island_in_the_void_shows_it() {
    let sandbox = Sandbox::new();
    let island: Blocks = region([6, 60, 6], [9, 63, 9]).points().map(|at| (at.into(), "red_wool")).collect();
    sandbox.write("w/region/r.0.0.mca", one_chunk(&island));
    sandbox.write("w/level.dat", level_dat([7, 63, 7]));
    sandbox.run("shot w -o a.png --size 160x90 --view flat --distance 64").ok();
    let picture = sandbox.picture("a.png");
    assert!(centre(&picture)[0] > 2 * centre(&picture)[2] && picture.get(5, 5)[2] > 200);
}

#[test]
fn coordinates_are_read_however_they_are_written() {
    let point = Some(Typed::Point(DVec3::new(12.5, 64.0, -300.0)));
    for text in [
        "12.5 64 -300",
        "x=12.5, y=64, z=−300.",
        "X12.5 Y64 Z-300",
        "XYZ: 12.500 / 64.00000 / -300.000",
        "/execute in minecraft:overworld run tp @s 12.5 64.00 -300.00 90.0 12.0",
        "/tp Steve_99 12.5 64 -300",
    ] {
        assert_eq!(Typed::parse(text), point, "{text}");
    }
    let named = ["/execute in minecraft:the_nether run tp @s 1 2 3", "execute in mod:the_moon run", "in 1 2"];
    assert_eq!(named.map(Typed::dimension_in), [Some("nether"), Some("mod:the_moon"), None]);
    assert_eq!(Typed::parse("(-4;7)"), Some(Typed::Column(DVec2::new(-4.0, 7.0))));
    assert_eq!(["", "home", "12", "1e99 4", "nan inf"].map(Typed::parse), [None; 5]);
}
