//! Finding a base and looking inside a build, through the real window.

use quadrel::files::Picture;

use crate::support::xvfb::*;
use crate::support::*;
use crate::window::*;

fn is_map(picture: &Picture) -> bool {
    picture.get(630, 10) == [14, 16, 22, 255]
}

#[test]
fn it_opens_at_the_player_and_the_map_goes_to_a_place_a_click_or_typed_coordinates() {
    let screen = Screen::start();
    crate::maps::write_played_world(&screen.sandbox);
    let window = screen.open("w --view flat");
    assert!(
        window.printed_view().contains("--eye 4.5,32.62,8.5") && window.printed_view().contains("--dimension nether")
    );
    window.quit();

    let window = screen.open("w --view flat --dimension overworld");
    let go_by = |input: &str| {
        window.send("key Tab");
        window.until("the map with its land", |picture| is_map(picture) && picture.get(580, 243)[0] > 150);
        window.until("the mark of time spent", |picture| count(picture, [255, 214, 110]) > 30);
        input.split('|').for_each(|input| window.send(input));
        window.until("no map", |picture| !is_map(picture));
        window.camera().0
    };
    assert!((go_by("mousemove 60 135 sleep 0.2 click 1").x - 360.0).abs() < 12.0);
    let eye = go_by("mousemove 425 240 sleep 0.2 click 1");
    assert!((eye.x - 256.0).abs() < 12.0 && (62.0..80.0).contains(&eye.y), "{eye}");
    assert_eq!(go_by("type 40,70,-3|key Return"), glam::DVec3::new(40.5, 71.62, -2.5));
    assert_eq!(go_by("type wasd|key Return sleep 0.3 key Escape").x, 40.5);
    // Tab must leave no button with the keyboard, or P would go unanswered.
    assert_eq!(go_by("key Tab sleep 0.3 key F5 sleep 0.3").x, 40.5);
    assert_eq!(go_by("key Tab").x, 40.5);
}

#[test]
fn keys_cut_layers_that_p_prints_and_a_row_of_the_list_shows_its_blocks() {
    let screen = screen_with_wall();
    let window = screen.open(WALL);
    window.until_pixel(AIMED, BRICK);
    window.send("key bracketright bracketright");
    window.until("no wall at the crosshair", |picture| picture.get(AIMED.0, AIMED.1)[..3] != BRICK);
    assert!(window.printed_view().contains("--region 0,0,0,13,2,2"));
    window.send("key Home F5");
    window.until_pixel((100, 229), BRICK);
    window.until("the panel", |picture| picture.get(600, 110)[0] < 40);
    eventually("the blocks are pointed out", || {
        window.send("mousemove 500 195 click 1 sleep 0.6");
        window.picture().get(100, 229)[..3] != BRICK
    });
    window.send("key Escape Escape");
    window.until_pixel((100, 229), BRICK);
    assert!(!window.quit().err.contains("Edits are kept") && !screen.sandbox.path("data/quadrel/edits").exists());
}

#[test]
fn the_hotbar_and_the_orbit_outlast_a_restart() {
    let screen = screen_with_wall();
    let window = screen.open(WALL);
    window.send("key 2 o");
    window.quit();
    let window = screen.open(WALL);
    window.until_pixel(AIMED, BRICK);
    // With the crosshair, the first click would only take the mouse.
    window.send("click 1");
    window.until_told("Edits are kept in");
    window.quit();
    assert_eq!(state_in(&open_file(screen.sandbox.path("data/quadrel/edits/wall.quadrel")).unwrap(), [6, 6, 2]), {
        let wall = open_file(screen.sandbox.path("wall.vox")).unwrap();
        state_in(&wall, [6, 6, 1]).to_owned()
    });
}
