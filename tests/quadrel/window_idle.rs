//! A window that is left alone stops drawing, and wakes for whatever changes it.

use std::time::Duration;

use quadrel::files::Picture;

use crate::support::vox_file::*;
use crate::support::xvfb::*;
use crate::support::*;
use crate::window::{AIMED, BRICK, SAND, WALL, count, screen_with_wall};

/// The bars of the HUD's graph are green or amber until it says that it is idle, and then grey.
fn says_idle(window: &Window) -> bool {
    let picture = window.picture();
    let is_bar = |[_, green, blue, _]: [u8; 4]| green > blue.saturating_add(40);
    !(200..244).any(|x| (130..160).any(|y| is_bar(picture.get(x, y))))
}

fn until_at_rest(window: &Window) {
    eventually("the HUD says idle and the picture stands still", || {
        let before = window.picture();
        std::thread::sleep(Duration::from_millis(400));
        says_idle(window) && window.picture() == before
    });
}

#[test]
fn it_rests_and_wakes_for_keys_and_edits_and_for_a_message_that_expires() {
    let screen = screen_with_wall();
    let window = screen.open(&format!("{WALL} --save a.quadrel"));
    window.send("key F3");
    window.until_pixel(AIMED, BRICK);
    until_at_rest(&window);
    let resting = window.picture();

    window.send("keydown j");
    eventually("the HUD no longer says idle", || !says_idle(&window));
    window.send("keyup j");
    // The key's remark covers some of the wall, and outlasts the frames that follow a key.
    let bricks = |picture: &Picture| (250..400).filter(|&y| picture.get(320, y)[..3] == BRICK).count();
    window.until("the remark has gone", |picture| bricks(picture) == bricks(&resting));
    until_at_rest(&window);

    window.send("click 1");
    window.printed_view();
    until_at_rest(&window);
    window.send("click 1");
    window.until_pixel(AIMED, SAND);
    until_at_rest(&window);
    let saved = || open_file(screen.sandbox.path("a.quadrel")).map(|scene| scene.world.voxel_count());
    eventually("the edit is saved", || saved().is_ok_and(|voxels| voxels == 2 * 169 - 1));
    window.quit();
}

#[test]
fn it_rests_under_moving_clouds_and_after_a_fall_and_wakes_for_a_changed_file() {
    let screen = Screen::start();
    screen.sandbox.write("a.vox", cube(4, RED));
    let window = screen.open("a.vox --quality medium --eye 2,60,9 --target 2,60,0");
    window.send("key F3");
    until_at_rest(&window);

    // The fall to the foot of the model takes longer than frames go on after a key.
    window.send("key space space");
    window.printed_view();
    until_at_rest(&window);
    assert!(window.camera().0.y < 2.0);

    window.send("key v");
    window.until("the flat view", |picture| count(picture, [238, 0, 0]) > 1000);
    until_at_rest(&window);
    screen.sandbox.write("a.vox", cube(4, BLUE));
    window.until("the new model", |picture| count(picture, [238, 0, 0]) == 0);
    window.quit().expect(0, &["Reloaded"]);
}
