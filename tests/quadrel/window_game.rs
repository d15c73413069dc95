//! The window finds an installed game, and takes its jar as a pack.

use quadrel::files::Picture;
use quadrel::minecraft::blocks::plain_look;

use crate::support::pack_file::*;
use crate::support::*;

#[test]
fn the_window_offers_the_installed_game_keeps_edits_and_remembers() {
    const AIMED: (u32, u32) = (335, 225);
    let screen = xvfb::Screen::start();
    let sandbox = &screen.sandbox;
    let jar = |version: &str| format!("home/.minecraft/versions/{version}/{version}.jar");
    let game = |colour| Pack::default().cube("stone", colour).cube("dirt", PINK).zipped("");
    sandbox.write(&jar("1.9.4"), game(PINK));
    sandbox.write(&jar("1.21.9"), game(PINK));
    sandbox.write(&jar("1.21.10"), game(TEAL));
    sandbox.write(&jar("26.1"), Pack::default().file("Main.class", "").zipped(""));
    sandbox.write("a.schem", region_file::row_of(&["stone", "sand", "dirt"], None).gzipped());
    let home = sandbox.path("home");
    let view = "--view flat --eye 0.5,0.5,6 --target 0.5,0.5,0";
    let open = || screen.open_with(&format!("a.schem --save a.quadrel {view}"), &[("HOME", home.to_str().unwrap())]);
    let is_teal = |picture: &Picture| picture.get(AIMED.0, AIMED.1) == TEAL;

    let window = open();
    window.until_told("Minecraft 1.21.10 is installed");
    window.send("click 1");
    let camera = window.camera();
    window.send("click 1");
    window.until("sand", |picture| picture.get(AIMED.0, AIMED.1)[..3] == plain_look(&"sand".parse().unwrap()).colour);
    window.send("key j");
    window.until_told("Using Minecraft 1.21.10");
    window.send("click 1");
    window.until("the game's stone", is_teal);
    assert_eq!(window.camera(), camera);
    assert!(window.printed_view().contains("1.21.10.jar"));
    window.quit().ok();

    sandbox.run(&format!("shot a.quadrel {view} --size 640x480 -o a.png")).ok();
    assert!(!is_teal(&sandbox.picture("a.png")), "a headless command used the remembered jar");
    let window = open();
    window.until("the remembered stone", is_teal);
    window.quit().ok();

    std::fs::remove_file(sandbox.path(&jar("1.21.10"))).unwrap();
    let window = open();
    window.until_told("1.21.10.jar has gone");
    window.until_told("Minecraft 1.21.9 is installed");
    window.send("key j");
    window.until_told("Using Minecraft 1.21.9");
    window.send("key j");
    window.until_told("No longer using");
    window.quit().ok();
    let window = open();
    window.camera();
    assert!(!window.log("stderr").contains("is installed") && !window.printed_view().contains("--pack"));
}
