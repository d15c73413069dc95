//! `.quadrel` files: nothing is lost, whatever goes wrong.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use fastrand::Rng;
use quadrel::editor::{Action, Aim};
use quadrel::save::{self, Header, Saver};
use quadrel::scene::{Scene, Source};
use quadrel::world::{BlockPos, Brush, MaterialId, World};
use rusqlite::Connection;

use crate::support::*;
use crate::terrain::terrain;

fn load(path: &Path) -> Scene {
    open_file(path).unwrap()
}

fn two_chunks(sandbox: &Sandbox) -> World {
    let mut world = World::new(Default::default());
    let material = world.add_material(Default::default()).unwrap();
    world.paint(Brush::Box(region([30, 0, 0], [34, 2, 2])), material);
    save::write_whole(&sandbox.path("a.quadrel"), &Header::default(), &world).unwrap();
    world
}

fn edit(world: &mut World, saver: &mut Saver, block: BlockPos, material: MaterialId) {
    world.paint(Brush::block(block), material);
    saver.save(Header::default(), world, [block.chunk()]);
}

/// The file was written by the first release. It must never be regenerated.
#[test]
fn a_save_of_format_1_opens_whole() {
    let scene = load(&project_file("tests/fixtures/format-1.quadrel"));
    let (world, camera) = (&scene.world, scene.header.camera.unwrap());
    assert!(scene.warnings.is_empty() && scene.header.origin == "terrain:7");
    assert_eq!((camera.eye, camera.yaw, camera.pitch), ([1.5, 30.25, -2.0], 90.0, -10.0));
    let custom = &world.materials()[world.block(at(-1, 40, -1))];
    assert_eq!(
        (custom.name.as_str(), custom.colour, custom.emission, custom.opacity),
        ("rosé", [250, 120, 160], 1.5, 0.5)
    );
    assert_eq!([at(1_000_000, 200, 5), at(0, -90, 0)].map(|block| world.block(block)), [block("lamp"), AIR]);
    // Beside the edits, in a stored chunk and in a generated one, the ground is the seed's.
    assert!([at(1, -90, 0), at(300, 0, 300)].iter().all(|&block| world.block(block) == terrain(7).block(block)));
    assert_eq!(world.stored_chunks().len(), 3);
}

/// The file was written by the second release. It must never be regenerated.
#[test]
fn a_save_of_format_2_opens_whole() {
    let scene = load(&project_file("tests/fixtures/format-2.quadrel"));
    let land = scene.header.minecraft.as_ref().unwrap();
    assert_eq!((land.path.as_str(), land.dimension.as_str()), ("/saves/Meadow", "nether"));
    assert_eq!((scene.header.data_version, scene.header.camera.unwrap().eye), (Some(3953), [1.5, 70.25, -2.0]));
    assert!(scene.warnings.len() == 1 && scene.warnings[0].contains("only its edits are shown"));

    let material_at = |block| scene.world.materials()[scene.world.block(block)].clone();
    let stairs = material_at(at(-1, 65, 2));
    assert!(stairs.is_block_state && stairs.name == "minecraft:oak_stairs[facing=east,half=top]");
    let finish = material_at(at(9000, 65, 1)).finish;
    assert_eq!((finish.metal, finish.roughness, finish.transmission, finish.index), (0.75, 0.25, Some(0.5), Some(1.4)));
    assert_eq!(scene.world.stored_chunks().len(), 2);
}

#[test]
fn a_world_resumes_with_its_edits_materials_and_camera() {
    let sandbox = Sandbox::new();
    let path = sandbox.path("new folder/my world.quadrel");
    let (scene, mut autosave) = open_to_edit(Some(&Source::Terrain(5)), Some(&path)).unwrap();
    let mut editor = editor(world_of(&[]));
    editor.open(scene);
    let id = editor
        .add_material(quadrel::world::Material { name: "'); DROP TABLE chunks; --".into(), ..Default::default() })
        .unwrap();
    editor.apply(Action::Place(Aim::At(at(-1, 90, 2)))).unwrap();
    autosave.keep_up(&mut editor);
    eventually("the edit is saved with no one asking", || autosave.is_up_to_date());
    assert_eq!(load(&path).world.block(at(-1, 90, 2)), id);

    assert!(open_to_edit(None, Some(&path)).err().unwrap().to_string().contains("another Quadrel window"));
    sandbox.run("export empty -o 'new folder/my world.quadrel'").expect(2, &["another Quadrel window"]);
    aim(&mut editor, [1.0, 2.0, 3.0], [0.0; 3]);
    autosave.close(&mut editor).unwrap();

    assert!(
        open_to_edit(Some(&Source::Empty), Some(&path)).err().unwrap().to_string().contains("begun from terrain:5")
    );
    let (resumed, _) = open_to_edit(None, Some(&path)).unwrap();
    assert_eq!((resumed.header, resumed.world.materials()), (editor.header(), editor.scene().world.materials()));
}

#[test]
fn export_converts_both_ways_and_no_command_writes_to_a_world() {
    let sandbox = Sandbox::new();
    let original = quadrel::vox::encode(&random_world(3, region([0; 3], [40; 3]))).unwrap();
    sandbox.write("in.vox", &original);
    sandbox.run("export in.vox -o a.quadrel").ok();
    let saved = sandbox.read("a.quadrel");
    sandbox.write(
        "suite.toml",
        "[[shot]]\nname = 'a'\nworld = 'a.quadrel'\nsize = '8x8'\nsteps = [{ clear = [[0, 0, 0], [20, 20, 20]] }]",
    );
    for arguments in [
        "export a.quadrel -o out.vox",
        "stats a.quadrel",
        "shot a.quadrel -o a.png --size 8x8",
        "check suite.toml --bless",
        "bench a.quadrel --frames 4 --size 8x8",
    ] {
        sandbox.run(arguments).ok();
    }
    assert!(sandbox.read("a.quadrel") == saved && sandbox.read("out.vox") == original);
    sandbox.run("export terrain:4 -o endless.quadrel").ok();
    sandbox.run("export endless.quadrel -o part.quadrel --region 0,-50,0,9,50,9").ok();
    assert!(
        load(&sandbox.path("endless.quadrel")).world.is_endless()
            && !load(&sandbox.path("part.quadrel")).world.is_endless()
    );
}

#[test]
fn a_damaged_chunk_is_reported_and_kept_and_the_rest_opens() {
    let sandbox = Sandbox::new();
    two_chunks(&sandbox);
    let path = sandbox.path("a.quadrel");
    Connection::open(&path).unwrap().execute("UPDATE chunks SET voxels = x'c0ffee' WHERE x = 1", []).unwrap();
    assert_eq!(
        sandbox.run("stats a.quadrel --json").expect(0, &["a.quadrel: chunk 1, 0, 0 is damaged"]).json()["voxels"],
        8
    );
    sandbox.run("export a.quadrel -o a.quadrel").expect(2, &["onto itself"]);

    let (mut world, mut saver) = (load(&path).world, Saver::start(&path).unwrap());
    edit(&mut world, &mut saver, at(40, 0, 0), MaterialId(1));
    saver.finish().unwrap();
    let kept: Vec<u8> = Connection::open(&path)
        .unwrap()
        .query_row("SELECT voxels FROM damaged_chunks WHERE x = 1", [], |row| row.get(0))
        .unwrap();
    assert_eq!((kept, load(&path).world.voxel_count()), (vec![0xc0, 0xff, 0xee], 9));
}

#[test]
fn a_mangled_file_never_panics_or_gives_wrong_blocks() {
    let sandbox = Sandbox::new();
    let blocks = blocks_of(&two_chunks(&sandbox));
    let (valid, mut random) = (sandbox.read("a.quadrel"), Rng::with_seed(6));
    let in_use: Vec<usize> = (0..valid.len()).filter(|&place| valid[place] != 0).collect();
    let mut outcomes = [0; 2];
    for case in 0..400 {
        let mut bytes = valid[..if case % 10 == 0 { random.usize(1..valid.len()) } else { valid.len() }].to_vec();
        (0..2).for_each(|_| {
            bytes.get_mut(in_use[random.usize(..in_use.len())]).into_iter().for_each(|byte| *byte = random.u8(..))
        });
        let scene = open_file(sandbox.write("b.quadrel", bytes));
        outcomes[usize::from(scene.is_ok())] += 1;
        assert!(scene.into_iter().all(|scene| blocks_of(&scene.world).iter().all(|block| blocks.contains(block))));
    }
    assert!(outcomes.iter().all(|&count| count > 10), "{outcomes:?}");
}

#[test]
fn a_newer_save_is_refused_untouched() {
    let sandbox = Sandbox::new();
    let newer_terrain = r#"UPDATE header SET json = '{"origin": "terrain", "terrain": {"seed": 0, "version": 2}}'"#;
    for (change, cause) in [
        ("PRAGMA user_version = 99", "format version 99"),
        (newer_terrain, "terrain version 2"),
        ("PRAGMA application_id = 1", "some other SQLite"),
    ] {
        two_chunks(&sandbox);
        Connection::open(sandbox.path("a.quadrel")).unwrap().execute_batch(change).unwrap();
        let before = sandbox.read("a.quadrel");
        for arguments in ["a.quadrel", "--save a.quadrel", "stats a.quadrel", "export a.quadrel -o b.vox"] {
            sandbox.run(arguments).expect(2, &["a.quadrel", cause]);
        }
        if change.starts_with("PRAGMA") {
            sandbox.run("export empty -o a.quadrel").expect(2, &[cause]);
        }
        assert!(sandbox.read("a.quadrel") == before);
        std::fs::remove_file(sandbox.path("a.quadrel")).unwrap();
    }
}

#[test]
fn while_the_disk_refuses_edits_are_kept_and_tried_again() {
    let sandbox = Sandbox::new();
    // A file in the folder's place refuses even the root user.
    let obstacle = sandbox.write("folder", "");
    let (mut world, mut saver) = (world_of(&[]), Saver::start(&sandbox.path("folder/a.quadrel")).unwrap());
    edit(&mut world, &mut saver, at(0, 0, 0), block("sand"));
    assert!(saver.status().trouble.unwrap().to_string().contains("a.quadrel") && !saver.is_up_to_date());
    std::fs::remove_file(obstacle).unwrap();
    eventually("the retry succeeds", || saver.is_up_to_date() && saver.status().trouble.is_none());

    // Now the file is there, and its journal is what cannot be written.
    let obstacle = sandbox.path("folder/a.quadrel-journal");
    std::fs::create_dir(&obstacle).unwrap();
    edit(&mut world, &mut saver, at(50, 0, 0), block("sand"));
    eventually("the trouble shows", || saver.status().trouble.is_some());
    edit(&mut world, &mut saver, at(99, 0, 0), block("sand"));
    std::fs::remove_dir(obstacle).unwrap();
    saver.finish().unwrap();
    assert_eq!(load(&sandbox.path("folder/a.quadrel")).world.voxel_count(), 3);
}

#[test]
fn a_file_that_takes_an_open_saves_place_is_left_untouched() {
    for way in ["moved", "copied", "copied with its time", "moved before the lock", "text"] {
        let sandbox = Sandbox::new();
        let (mut world, path) = (two_chunks(&sandbox), sandbox.path("a.quadrel"));
        let obstacle = sandbox.path("a.quadrel-lock");
        if way == "moved before the lock" {
            std::fs::create_dir(&obstacle).unwrap();
        }
        let mut saver = Saver::start(&path).unwrap();
        // Of the same length, and with the same count of changes.
        let mut other = world.clone();
        other.paint(Brush::block(at(30, 0, 0)), AIR);
        save::write_whole(&sandbox.path("b.quadrel"), &Header::default(), &other).unwrap();
        let theirs = if way == "text" { b"notes".to_vec() } else { sandbox.read("b.quadrel") };
        let time = path.metadata().unwrap().modified().unwrap();
        match way {
            "moved" | "moved before the lock" => std::fs::rename(sandbox.path("b.quadrel"), &path).unwrap(),
            _ => drop(sandbox.write("a.quadrel", &theirs)),
        }
        if way == "copied with its time" && cfg!(unix) {
            std::fs::File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
        }
        let _ = std::fs::remove_dir(obstacle);

        for x in [0, 99] {
            edit(&mut world, &mut saver, at(x, 0, 0), MaterialId(1));
            saver.flush().unwrap();
        }
        assert!(sandbox.read("a.quadrel") == theirs, "{way}");
        assert_eq!(blocks_of(&load(&sandbox.path("a-conflict.quadrel")).world), blocks_of(&world), "{way}");
        assert!(matches!(&saver.take_news()[..], [news] if news.contains("a-conflict.quadrel")), "{way}");
    }
}

#[test]
fn a_save_that_is_only_touched_or_copied_back_is_still_ours() {
    let sandbox = Sandbox::new();
    let (mut world, path) = (two_chunks(&sandbox), sandbox.path("a.quadrel"));
    let mut saver = Saver::start(&path).unwrap();
    for x in [0, 30, 99] {
        std::fs::rename(sandbox.write("synced", sandbox.read("a.quadrel")), &path).unwrap();
        let id = world.add_material(Default::default()).unwrap();
        edit(&mut world, &mut saver, at(x, 0, 0), id);
        saver.flush().unwrap();
    }
    assert!(saver.take_news().is_empty() && blocks_of(&load(&path).world) == blocks_of(&world));
}

#[test]
fn an_export_over_a_save_keeps_the_old_one() {
    let sandbox = Sandbox::new();
    two_chunks(&sandbox);
    let old = sandbox.read("a.quadrel");
    sandbox.run("export empty -o a.quadrel").expect(0, &["a-previous.quadrel"]);
    assert!(!sandbox.run("export empty -o a.quadrel").ok().out.contains("previous"), "the same world was kept twice");
    sandbox.run("export shape:cube -o a.quadrel").expect(0, &["a-previous-2.quadrel"]);
    assert!(sandbox.read("a-previous.quadrel") == old);
}

/// Two hundred chunks of noise, over many pages of the database.
fn many_chunks(sandbox: &Sandbox) -> World {
    let (mut world, mut random) = (world_of(&[]), Rng::with_seed(1));
    for chunk in 0..200 {
        for _ in 0..20 {
            let block = random_point(&mut random, region([32 * chunk, 0, 0], [32 * chunk + 32, 32, 32]));
            world.paint(Brush::block(BlockPos(block)), self::block(["brick", "glass"][random.usize(..2)]));
        }
    }
    save::write_whole(&sandbox.path("a.quadrel"), &Header::default(), &world).unwrap();
    world
}

#[test]
fn a_cut_or_a_ruined_page_costs_only_the_chunks_on_it() {
    let sandbox = Sandbox::new();
    let world = many_chunks(&sandbox);
    let valid = sandbox.read("a.quadrel");
    let mut holed = valid.clone();
    holed[12 * 4096..][..4096].fill(0xff);
    for (bytes, warning) in [
        (&valid[..valid.len() - 4096], "cut short by 4,096 bytes"),
        (&valid[..valid.len() - 100], "cut short by 100 bytes"),
        (&holed[..], "is damaged"),
    ] {
        let scene = load(&sandbox.write("b.quadrel", bytes));
        let chunks = scene.world.stored_chunks();
        assert!((190..200).contains(&chunks.len()), "{warning}: {}", chunks.len());
        assert!(chunks.iter().all(|(pos, chunk)| *chunk == world.chunk(*pos)));
        assert!(scene.warnings[0].contains(warning) && scene.warnings.concat().contains(", 0, 0 is damaged"));
    }
}

#[test]
fn a_save_that_lacks_a_part_opens_in_every_command_and_is_never_made_worse() {
    let brick = block("brick").index();
    for (ruin, warning) in [
        ("DELETE FROM header".to_owned(), "header is lost"),
        ("UPDATE header SET json = '{'".to_owned(), "header is lost"),
        (format!("DELETE FROM materials WHERE id = {brick}"), "material 13 is lost"),
        (format!("UPDATE materials SET json = x'ff00' WHERE id = {brick}"), "material 13 is lost"),
        ("DROP TABLE materials".to_owned(), "and 5 more are lost"),
    ] {
        let sandbox = Sandbox::new();
        let (world, path) =
            (world_of(&[([0; 3], [2; 3], "brick"), ([2; 3], [3; 3], "glass")]), sandbox.path("a.quadrel"));
        save::write_whole(&path, &Header::default(), &world).unwrap();
        Connection::open(&path).unwrap().execute_batch(&ruin).unwrap();
        let ruined = sandbox.read("a.quadrel");
        for command in ["stats", "export -o a.glb", "shot -o a.png --size 32x32 --view flat"] {
            sandbox.run(&format!("{command} a.quadrel")).expect(0, &["warning: a.quadrel: ", warning]);
        }
        assert_eq!(sandbox.picture("a.png").pixels.contains(&[255, 0, 220, 255]), ruin.contains("materials"));

        let (scene, mut autosave) = open_to_edit(Some(&Source::File(path.clone())), None).unwrap();
        assert_eq!(blocks_of(&scene.world), blocks_of(&world));
        let mut editor = editor(world_of(&[]));
        editor.open(scene);
        autosave.close(&mut editor).unwrap();
        assert!(sandbox.read("a.quadrel") == ruined, "looking changed it");

        let (_, mut autosave) = open_to_edit(Some(&Source::File(path.clone())), None).unwrap();
        editor.apply(Action::Break(Aim::At(at(0, 0, 0)))).unwrap();
        autosave.close(&mut editor).unwrap();
        assert!(editor.take_notices(true).concat().contains("a-damaged.quadrel"));
        let reopened = load(&path);
        assert!(sandbox.read("a-damaged.quadrel") == ruined && reopened.warnings.is_empty());
        assert_eq!(reopened.world.voxel_count(), 8);
    }
}

#[test]
fn terrain_outlives_the_loss_of_its_header_and_materials() {
    let sandbox = Sandbox::new();
    let path = sandbox.write("a.quadrel", std::fs::read(project_file("tests/fixtures/format-1.quadrel")).unwrap());
    Connection::open(&path).unwrap().execute_batch("DELETE FROM header; DELETE FROM materials WHERE id < 4").unwrap();
    let (scene, _) = open_to_edit(Some(&Source::Terrain(7)), Some(&path)).unwrap();
    assert!(scene.world.is_endless() && scene.world.materials().named("stone") == Some(block("stone")));
    assert_eq!((scene.world.block(at(1_000_000, 200, 5)), scene.warnings.len()), (block("lamp"), 2));
}

#[test]
fn a_save_with_a_ruined_index_opens_whole_and_is_written_afresh() {
    let sandbox = Sandbox::new();
    let (mut world, path) = (two_chunks(&sandbox), sandbox.path("a.quadrel"));
    let page: u32 = Connection::open(&path)
        .unwrap()
        .query_row("SELECT rootpage FROM sqlite_schema WHERE type = 'index'", [], |row| row.get(0))
        .unwrap();
    let mut ruined = sandbox.read("a.quadrel");
    ruined[(page as usize - 1) * 4096..][..4096].fill(0);
    assert_eq!(blocks_of(&load(&sandbox.write("a.quadrel", &ruined)).world), blocks_of(&world));

    let mut saver = Saver::start(&path).unwrap();
    edit(&mut world, &mut saver, at(0, 0, 0), MaterialId(1));
    saver.finish().unwrap();
    assert!(blocks_of(&load(&path).world) == blocks_of(&world) && sandbox.read("a-damaged.quadrel") == ruined);
}

/// Edit `number` has a block of its own, among 125 chunks.
fn numbered_block(number: u64) -> BlockPos {
    let (chunk, cell) = ((number % 125) as i32, (number / 125) as i32);
    at(chunk % 5 * 32 + cell % 32, chunk / 5 % 5 * 32 + cell / 32 % 32, chunk / 25 * 32 + cell / 1024)
}

/// Edits and saves until it is killed, printing how many edits are reported as saved.
fn edit_until_killed(path: &Path) -> ! {
    let mut saver = Saver::start(path).unwrap();
    let mut world = if path.exists() { load(path).world } else { world_of(&[]) };
    let first = world.voxel_count();
    println!("saved {first}");
    for number in first..first + 1_000_000 {
        edit(&mut world, &mut saver, numbered_block(number), block("brick"));
        println!("saved {}", first + saver.status().saved);
        std::thread::sleep(Duration::from_micros(300));
    }
    panic!("nobody killed this process");
}

/// `QUADREL_KILLS` sets the number of kills. The test runs itself as the process to kill.
#[test]
fn killed_at_any_moment_a_save_opens_with_every_edit_reported() {
    if let Some(path) = std::env::var_os("QUADREL_KILL_TARGET") {
        edit_until_killed(path.as_ref());
    }
    let sandbox = Sandbox::new();
    let (path, mut random) = (sandbox.path("a.quadrel"), Rng::with_seed(12));
    let kills: u32 = std::env::var("QUADREL_KILLS").map_or(20, |kills| kills.parse().unwrap());
    let (mut reported, mut mid_write) = (0, 0);
    for kill in 0..kills {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["saves::killed_at_any_moment", "--nocapture"]).env("QUADREL_KILL_TARGET", &path);
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut counts = BufReader::new(child.stdout.take().unwrap())
            .lines()
            .filter_map(|line| line.ok()?.rsplit_once("saved ")?.1.parse::<u64>().ok());
        reported = counts.by_ref().take(random.usize(1..700)).last().unwrap();
        // Every other kill waits for a transaction to be under way.
        while kill % 2 == 1 && !sandbox.path("a.quadrel-journal").exists() {
            reported = counts.next().unwrap();
        }
        std::thread::sleep(Duration::from_micros(random.u64(..8000)));
        child.kill().unwrap();
        child.wait().unwrap();
        reported = counts.fold(reported, u64::max);
        mid_write += u32::from(sandbox.path("a.quadrel-journal").exists());

        if reported > 0 || path.exists() {
            let scene = load(&path);
            assert!(scene.warnings.is_empty() && scene.world.voxel_count() >= reported, "kill {kill}");
            assert!(
                (0..scene.world.voxel_count()).all(|number| !scene.world.block(numbered_block(number)).is_air()),
                "kill {kill}"
            );
        }
    }
    println!("{kills} kills, {mid_write} during a write, {reported} edits");
    assert!(reported > 0 && mid_write > 0);
}
