//! Opening, saving as, exporting and starting afresh, through the real window.

use std::fs::File;
use std::os::unix::fs::PermissionsExt;
use std::time::SystemTime;

use quadrel::files::Picture;

use crate::support::vox_file::*;
use crate::support::xvfb::*;
use crate::support::*;
use crate::window::{AIMED, voxels_in};

const CUBE: &str = "a.vox --view flat --eye 2.5,2.5,9 --target 2.5,2.5,0";

const BUTTON: [u8; 4] = [255, 214, 110, 255];
/// What stands in for a world's icon.
const TILE: [u8; 4] = [62, 70, 86, 255];

fn screen_with_cube() -> Screen {
    let screen = Screen::start();
    screen.sandbox.write("a.vox", cube(4, RED));
    screen
}

/// With no session bus, and no programs but those in the sandbox's `bin`, whatever the desktop has.
pub fn open<'a>(screen: &'a Screen, arguments: &str) -> Window<'a> {
    let mut command = screen.command(arguments);
    command.env("DBUS_SESSION_BUS_ADDRESS", "unix:path=no-bus");
    command.env("PATH", screen.sandbox.path("bin"));
    command.env("HOME", screen.sandbox.path("home"));
    screen.launch(command)
}

/// The typed path's window is in the middle, and dims the scene.
fn is_asking(picture: &Picture) -> bool {
    picture.get(97, 240)[..3].iter().all(|&channel| channel < 40) && picture.get(630, 300)[2] < 220
}

pub fn ask(window: &Window, keys: &str) {
    window.until("no typed path", |picture| !is_asking(picture));
    window.send(&format!("key {keys}"));
    window.until("the typed path's window", is_asking);
}

/// Replaces the text, and confirms it.
pub fn enter(window: &Window, text: &str) {
    window.send("key ctrl+a");
    for (index, word) in text.split(' ').enumerate() {
        if index > 0 {
            window.send("key space");
        }
        window.send(&format!("type {word}"));
    }
    window.send("key Return");
}

fn banner_button(picture: &Picture) -> Option<(u32, u32)> {
    (40..110).map(|y| (320, y)).find(|&(x, y)| (x - 25..x + 25).all(|x| picture.get(x, y) == BUTTON))
}

fn click_banner(window: &Window) {
    window.until("the banner", |picture| banner_button(picture).is_some());
    let (x, y) = banner_button(&window.picture()).unwrap();
    window.send(&format!("mousemove {x} {} click 1", y + 4));
}

fn write_world(screen: &Screen, folder: &str) -> File {
    let chunk = region_file::modern_chunk(&[([0, 0, 0], "minecraft:stone")], "minecraft:plains");
    screen.sandbox.write(&format!("{folder}/region/r.0.0.mca"), region_file::region(&[([0, 0], chunk)]));
    File::open(screen.sandbox.write(&format!("{folder}/level.dat"), region_file::level_dat([0, 2, 0]))).unwrap()
}

fn break_a_block(screen: &Screen) {
    let window = open(screen, CUBE);
    window.send("click 1 click 1");
    window.quit().expect(0, &["Edits are kept in"]);
}

#[test]
fn the_banner_starts_afresh_and_the_old_edits_stay_away() {
    let screen = screen_with_cube();
    break_a_block(&screen);
    let window = open(&screen, CUBE);
    window.until_told("Resumed your earlier edits");
    assert!(window.printed_view().contains("edits/a.quadrel"));
    click_banner(&window);
    window.until_told("Started afresh");
    assert!(window.printed_view().contains("a.vox"));
    window.quit();
    assert!(!open(&screen, CUBE).quit().err.contains("earlier edits"));
    assert_eq!(voxels_in(&screen, "data/quadrel/edits/a.quadrel"), 63);
}

#[test]
fn a_save_that_is_no_longer_resumed_is_listed_and_opens() {
    let screen = screen_with_cube();
    screen.sandbox.run("export a.vox -o data/quadrel/minecraft/0a/old-previous.quadrel").ok();
    let window = open(&screen, "empty");
    ask(&window, "ctrl+o");
    // Below the two built-in worlds.
    window.until("the list", |picture| picture.get(106, 303) == TILE);
    window.send("mousemove 222 303 sleep 0.3 click 1");
    window.until("no typed path", |picture| !is_asking(picture));
    assert!(window.printed_view().contains("old-previous.quadrel"));
}

#[test]
fn the_banner_offers_a_changed_model_or_its_edits_and_goes_at_an_edit() {
    let screen = screen_with_cube();
    break_a_block(&screen);
    let window = open(&screen, CUBE);
    window.until("the banner", |picture| banner_button(picture).is_some());
    window.send("click 1 click 1");
    window.until("no banner", |picture| banner_button(picture).is_none());
    screen.sandbox.write("a.vox", cube(4, BLUE));
    window.until_told("changed on disk");
    window.until("the offer of the new model", |picture| banner_button(picture).is_some());
    window.quit();

    let window = open(&screen, CUBE);
    window.until_pixel(AIMED, [0, 0, 238]);
    click_banner(&window);
    window.until_pixel(AIMED, [238, 0, 0]);
}

#[test]
fn a_typed_path_opens_a_model_or_a_minecraft_world_and_an_error_leaves_it_to_be_mended() {
    let screen = screen_with_cube();
    screen.sandbox.write("home/my models/château.VOX", cube(4, BLUE));
    write_world(&screen, "home/w");
    screen.sandbox.write("config/quadrel/recent.json", "[broken");
    let window = open(&screen, CUBE);
    ask(&window, "ctrl+o");
    enter(&window, "wasd.vox");
    window.until_told("wasd.vox: no such file");
    window.send("key Escape");
    window.until_pixel(AIMED, [238, 0, 0]);
    assert_eq!(window.camera().0.z, 9.0, "typing moved the camera");

    ask(&window, "ctrl+o");
    // A letter that the keyboard lacks is mapped only for as long as xdotool waits.
    window.send("type \"~/my");
    window.send("key space type models/ch");
    window.send("type --delay 1000 â");
    window.send("type teau\"");
    window.send("key Return");
    window.until_pixel(AIMED, [0, 0, 238]);
    ask(&window, "ctrl+o");
    enter(&window, "~/w");
    window.until("no typed path", |picture| !is_asking(picture));
    window.quit();
    let recent: Vec<String> = serde_json::from_slice(&screen.sandbox.read("config/quadrel/recent.json")).unwrap();
    let names: Vec<_> = recent.iter().map(|path| path.rsplit('/').next().unwrap()).collect();
    assert_eq!(names, ["w", "château.VOX", "a.vox"]);
}

#[test]
fn the_last_played_world_of_either_edition_heads_the_list_and_opens_once() {
    let screen = screen_with_cube();
    for name in ["early", "older"] {
        write_world(&screen, &format!("home/.minecraft/saves/{name}")).set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }
    let chunk = bedrock_file::Place(0, 0, 0).chunk(&[([0, 0, 0], "stone")], &[]);
    let bedrock = bedrock_file::world(leveldb_file::Db::default().log(&chunk));
    screen.sandbox.write_all("data/mcpelauncher/games/com.mojang/minecraftWorlds/latest", &bedrock);
    let window = open(&screen, CUBE);
    ask(&window, "ctrl+o");
    window.until("the full list", |picture| picture.get(106, 262) == TILE);
    // Below the one recent world.
    window.send("mousemove 222 262 sleep 0.3 click 1");
    ask(&window, "ctrl+o");
    enter(&window, "~/../data/mcpelauncher/games/com.mojang/minecraftWorlds/latest/level.dat");
    window.until_told("open already");
    window.until("no typed path", |picture| !is_asking(picture));
    window.quit().expect(0, &["latest.quadrel"]);
}

#[test]
fn typed_paths_save_and_export_and_replace_a_file_only_at_a_second_enter() {
    let screen = screen_with_cube();
    screen.sandbox.write("b.VOX", "precious");
    screen.sandbox.write("c.mtl", "precious");
    let window = open(&screen, CUBE);
    window.send("click 1 click 1");
    window.until_told("Edits are kept in");
    ask(&window, "ctrl+shift+s");
    enter(&window, "'my build'");
    window.until_told("my build.quadrel, where edits go");
    window.until("no typed path", |picture| !is_asking(picture));
    window.send("click 1 click 1");
    eventually("the next edit is in the new save", || voxels_in(&screen, "my build.quadrel") == 62);
    assert_eq!(voxels_in(&screen, "data/quadrel/edits/a.quadrel"), 63);
    assert!(String::from_utf8(screen.sandbox.read("config/quadrel/recent.json")).unwrap().contains("my build.quadrel"));

    ask(&window, "ctrl+e");
    for (text, reply) in [
        ("a.vox", "onto itself"),
        ("a.gif", "must end in"),
        ("c.obj", "c.mtl exists already"),
        ("b.VOX", "b.VOX exists already"),
    ] {
        enter(&window, text);
        window.until_told(reply);
    }
    assert_eq!([screen.sandbox.read("b.VOX"), screen.sandbox.read("c.mtl")], [b"precious"; 2]);
    window.send("key Return");
    window.until_told("62 voxels");
    assert_eq!(voxels_in(&screen, "b.VOX"), 62);
    ask(&window, "ctrl+e");
    window.send("key Return");
    eventually("the suggested name is written", || screen.sandbox.path("a.glb").exists());
}

#[test]
fn the_system_dialog_runs_beside_the_window_and_a_cancel_asks_nothing_more() {
    let screen = screen_with_cube();
    screen.sandbox.write("b.vox", cube(4, BLUE));
    // It answers with the file `answer` once there is one, and an empty one cancels.
    let script = "#!/bin/sh\nPATH=/usr/bin:/bin\necho \"$@\" > asked\nsleep 0.5\n\
        while [ ! -e answer ] && [ -e asked ]; do sleep 0.05; done\nmv answer given\n[ -s given ] && cat given\n";
    let zenity = screen.sandbox.write("bin/zenity", script);
    std::fs::set_permissions(zenity, std::fs::Permissions::from_mode(0o755)).unwrap();
    let answer = |text: &str| {
        std::fs::rename(screen.sandbox.write("draft", text), screen.sandbox.path("answer")).unwrap();
        eventually("the answer is taken", || !screen.sandbox.path("answer").exists());
    };
    let window = open(&screen, CUBE);
    let browse = || {
        ask(&window, "ctrl+o");
        window.send("mousemove 200 145 sleep 0.3 click 1 mousemove 320 240");
        window.until("no typed path", |picture| !is_asking(picture));
    };
    browse();
    eventually("the dialog opens", || screen.sandbox.path("asked").exists());
    window.send("click 1 click 1");
    window.until_told("Edits are kept in");
    answer("");
    eventually("the next dialog opens", || {
        window.send("key ctrl+e");
        String::from_utf8_lossy(&screen.sandbox.read("asked")).contains("--filename a.glb")
    });
    answer(screen.sandbox.path("out.vox").to_str().unwrap());
    window.until_told("63 voxels");
    browse();
    answer(screen.sandbox.path("b.vox").to_str().unwrap());
    window.until_pixel(AIMED, [0, 0, 238]);
    assert!(!window.quit().err.contains("No file dialog"));
}
