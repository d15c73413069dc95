//! Worlds that are opened inside their zip.

use crate::support::bedrock_file::{self, Place};
use crate::support::leveldb_file::Db;
use crate::support::region_file::{self, level_dat, modern_chunk, zipped};
use crate::support::*;

type Files = Vec<(String, Vec<u8>)>;

fn region_of(state: &str) -> Vec<u8> {
    region_file::region(&[([0, 0], modern_chunk(&[([1, 2, 3], state)], "plains"))])
}

fn java(folder: &str, state: &str) -> Files {
    vec![(format!("{folder}level.dat"), level_dat([0; 3])), (format!("{folder}region/r.0.0.mca"), region_of(state))]
}

fn bedrock(folder: &str) -> Files {
    let files = bedrock_file::world(Db::default().table(4, &Place(0, 0, 0).chunk(&[([1, 2, 3], "clay")], &[]), &[]));
    files.into_iter().map(|(name, bytes)| (format!("{folder}{name}"), bytes)).collect()
}

#[test]
fn a_world_of_either_edition_opens_at_any_depth() {
    let sandbox = Sandbox::new();
    let bukkit =
        [java("w/", "clay"), java("w_nether/DIM-1/", "sand"), vec![("w_nether/level.dat".into(), level_dat([0; 3]))]];
    let with_backslashes =
        java("a/b/", "clay").into_iter().map(|(name, bytes)| (name.replace('/', "\\"), bytes)).collect();
    for (name, files) in [
        ("top.zip", java("", "clay")),
        ("Déep one.ZIP", java("maps/2014/My map/", "clay")),
        ("download", bedrock("a/b/")),
        ("a.mctemplate", bedrock("")),
        ("windows.zip", with_backslashes),
        ("backup.zip", [java("w/", "clay"), java("w/backups/old/", "dirt"), java("__MACOSX/w/", "dirt")].concat()),
        ("regions.zip", java("w/", "clay")[1..].into()),
        ("server.zip", bukkit.concat()),
        ("database.zip", bedrock("w/").into_iter().filter(|(name, _)| name.contains("db/")).collect()),
    ] {
        assert_eq!(state_in(&open_file(sandbox.write(name, zipped("", &files))).unwrap(), [1, 2, 3]), "clay", "{name}");
    }
    sandbox.run("stats server.zip --dimension nether --json").expect(0, &["minecraft:sand"]);
    let written = std::fs::read_dir(sandbox.path("")).unwrap().flatten().filter(|entry| entry.file_name() != "cache");
    assert_eq!(written.count(), 9);
}

#[test]
fn several_worlds_are_listed_and_each_opens_by_its_path_and_keeps_its_edits() {
    let sandbox = Sandbox::new();
    sandbox.write("all.zip", zipped("saves/", &[java("Home/", "sand"), bedrock("xY=/")].concat()));
    sandbox.run("stats all.zip").expect(2, &["2 worlds", "Home and saves", "xY= (Île)", "such as"]);
    sandbox.run("stats all.zip/saves/Home --json").expect(0, &["minecraft:sand"]);
    sandbox.run("stats all.zip/saves/xY=/level.dat --json").expect(0, &["minecraft:clay"]);
    sandbox.run("stats all.zip/saves/Away").expect(2, &["no such file or folder in the zip"]);

    let source = quadrel::scene::Source::File(sandbox.path("all.zip/saves/Home"));
    let save = sandbox.path("edits.quadrel");
    let (scene, mut autosave) = open_to_edit(Some(&source), Some(&save)).unwrap();
    autosave.save_now(&mut editor_of(scene));
    autosave.flush().unwrap();
    assert_eq!(state_in(&open_file(save).unwrap(), [1, 2, 3]), "sand");
}

#[test]
fn names_in_an_old_code_page_stay_apart() {
    let sandbox = Sandbox::new();
    let mut bytes = zipped("", &[java("Caf1/", "sand"), java("Caf2/", "clay")].concat());
    for at in 0..bytes.len() - 4 {
        match &bytes[at..at + 4] {
            b"Caf1" => bytes[at + 3] = 0x82,
            b"Caf2" => bytes[at + 3] = 0x8a,
            _ => {}
        }
    }
    sandbox.write("old.zip", bytes);
    sandbox.run("stats old.zip").expect(2, &["2 worlds", "Cafè and Café"]);
    sandbox.run("stats old.zip/Café --json").expect(0, &["minecraft:sand"]);
    sandbox.write("w.TAR.gz", [0x1f, 0x8b, 0]);
    sandbox.run("stats w.TAR.gz").expect(2, &["unpack it"]);
}

#[test]
fn no_path_leads_out_of_a_zip() {
    let sandbox = Sandbox::new();
    sandbox.write_all("", &[java("outside/", "sand"), java("a.zip_nether/DIM-1/", "sand")].concat());
    sandbox.write("a.zip", zipped("", &[java("", "clay"), java("../outside/DIM1/", "sand")].concat()));
    assert_eq!(open_file(sandbox.path("a.zip")).unwrap().dimensions(), ["overworld"]);
    sandbox.write("b.zip", zipped("../", &java("outside/", "clay")));
    sandbox.run("stats b.zip").expect(2, &["no Minecraft world"]);
}

#[test]
fn a_zip_that_does_not_open_says_why() {
    let sandbox = Sandbox::new();
    let whole = zipped("", &java("", "clay"));
    let only = |name: &str| zipped("", &[(name.into(), whole.clone())]);
    for (bytes, phrase) in [
        (only("maps/Home.mcworld"), "unzip it to open Home.mcworld"),
        (only("pack.mcmeta"), "--pack"),
        (only("notes.txt"), "no level.dat"),
        (whole[..whole.len() - 9].to_vec(), "damaged"),
        (b"<html>".to_vec(), "no zip"),
    ] {
        sandbox.write("a.zip", bytes);
        sandbox.run("stats a.zip").expect(2, &["a.zip", phrase]);
    }
    let mut bomb = java("", "clay");
    bomb.push(("region/r.0.1.mca".into(), vec![0; 513 << 20]));
    sandbox.write("a.zip", zipped("", &bomb));
    sandbox.run_capped("stats a.zip").expect(0, &["r.0.1.mca", "limit of 512 MiB"]);
}

#[test]
fn a_folder_that_was_blessed_before_zips_opened_still_passes() {
    let sandbox = Sandbox::new();
    sandbox.write("m/cube.vox", vox_file::cube(2, 1));
    sandbox.write("m/pack.zip", zipped("", &[("pack.mcmeta".into(), vec![])]));
    sandbox.run("check m --bless").ok();
    sandbox.write("m/map.zip", zipped("", &java("", "clay")));
    sandbox.run("check m").expect(0, &["1 Minecraft file here will be checked too"]);
    sandbox.run("check m --bless").expect(0, &["map.zip"]);
    sandbox.write("m/new.mcworld", zipped("", &bedrock("")));
    sandbox.run("check m").expect(1, &["new.mcworld"]);
}
