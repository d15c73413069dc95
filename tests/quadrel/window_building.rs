//! Building through the real window: on foot, with the cursor, and in the panel.

use quadrel::files::Picture;
use quadrel::vox;

use crate::support::xvfb::*;
use crate::support::*;
use crate::window::*;

fn is_dark(picture: &Picture, (x, y): (u32, u32)) -> bool {
    picture.get(x, y)[..3].iter().all(|&channel| channel < 40)
}

#[test]
fn flight_stops_at_the_floor_and_a_double_tap_walks() {
    let screen = Screen::start();
    let window = screen.open("empty --view flat --eye 8.5,4,8.5 --target 8.5,4,0");
    let until_height = |what, height: f64| eventually(what, || (window.camera().0.y - height).abs() < 0.01);
    window.send("click 1 keydown Shift_L sleep 0.5 keyup Shift_L");
    until_height("the eye rests on the floor", 1.2);
    window.send("key space space");
    until_height("the player stands", 2.62);
    window.send("key k keydown Shift_L");
    eventually("the eye passes through the floor", || window.camera().0.y < 0.0);
    window.send("keyup Shift_L");
}

#[test]
fn the_cursor_draws_spans_paints_pastes_and_moves_the_view() {
    let screen = screen_with_wall();
    let window = screen.open(&format!("{WALL} --save a.quadrel"));
    let until_voxels = |count: u64| {
        let is_saved =
            || screen.sandbox.path("a.quadrel").exists() && voxels_in(&screen, "a.quadrel") == 2 * 169 + count;
        eventually(&format!("{count} more blocks"), is_saved);
    };
    // A block is 69 pixels wide.
    window.send("key o 1 mousemove 250 240 mousedown 1 mousemove 390 240 mouseup 1");
    until_voxels(3);
    window.send("key ctrl+z");
    until_voxels(0);
    window.send("key b b mousemove 320 170 mousedown 1 mousemove 460 310 mouseup 1");
    until_voxels(9);
    window.until_pixel((400, 220), SAND);
    window.send("key 2 q u u u mousemove 390 240 click 1 mousemove 900 600");
    window.until_pixel((400, 220), BRICK);

    window.send(
        "key c mousemove 320 160 mousedown 1 mousemove 400 160 mouseup 1 key ctrl+c ctrl+v mousemove 180 240 click 1",
    );
    until_voxels(11);

    let (eye, direction) = window.camera();
    window.send("mousemove 250 240 keydown Control_L mousedown 1 mousemove 300 240 mouseup 1 keyup Control_L");
    let (panned, _) = window.camera();
    assert!(panned.x < eye.x - 0.3 && window.camera().1.distance(direction) < 1e-3);
    window.send("mousemove 450 240 click 4");
    let (zoomed, _) = window.camera();
    assert!(zoomed.z < panned.z - 0.3 && zoomed.x > panned.x + 0.1);
    for drag in [
        "mousedown 3 mousemove_relative 30 0 mouseup 3",
        "keydown Alt_L mousedown 1 mousemove_relative 30 0 mouseup 1 keyup Alt_L",
    ] {
        let (_, before) = window.camera();
        window.send(drag);
        assert!(window.camera().1.x > before.x + 0.1, "{drag}");
    }
    window.quit();
    until_voxels(11);
}

#[test]
fn a_material_is_found_by_name_and_recoloured_and_escape_closes_only_the_picker() {
    const PANEL: (u32, u32) = (625, 250);
    const PICKER: (u32, u32) = (420, 380);
    let screen = screen_with_wall();
    let window = screen.open(&format!("{WALL} --save a.quadrel"));
    window.send("click 1 key ctrl+f");
    window.until("the panel", |picture| is_dark(picture, PANEL));
    window.send("sleep 0.3 type Lavender");
    window.send("key Return");
    window.until("no panel", |picture| !is_dark(picture, PANEL));
    // The mouse is held again, with no click to take it.
    window.send("click 3");
    window.until_pixel(AIMED, [152, 122, 214]);

    window.send("key e");
    window.until("the panel", |picture| is_dark(picture, PANEL));
    let is_button = |picture: &Picture, y| (425..445).all(|x| picture.get(x, y) == [152, 122, 214, 255]);
    window.until("the colour button", |picture| (130..300).any(|y| is_button(picture, y)));
    let picture = window.picture();
    let top = (130..300).find(|&y| is_button(&picture, y)).unwrap();
    let without_picker = picture.get(PICKER.0, PICKER.1);
    window.send(&format!("mousemove 435 {} click 1", top + 6));
    window.until("the picker", |picture| picture.get(PICKER.0, PICKER.1) != without_picker);
    window.send(&format!("mousemove {} {} click 1", PICKER.0, PICKER.1));
    window.until("another colour", |picture| picture.get(300, 229) != [152, 122, 214, 255]);
    // The screen's picture has the cursor in it.
    window.send("mousemove 100 300 key Escape");
    window.until("no picker", |picture| picture.get(PICKER.0, PICKER.1) == without_picker);
    window.camera();
    assert!(is_dark(&window.picture(), PANEL), "Esc closed the panel too");
    window.send("key Escape ctrl+z");
    window.until_pixel(AIMED, [152, 122, 214]);
}

#[test]
fn a_file_is_pasted_and_the_selection_exported() {
    use crate::window_files::{ask, enter, open};
    let screen = screen_with_wall();
    screen.sandbox.write("post.vox", vox::encode(&world_of(&[([0; 3], [1, 3, 1], "slate")])).unwrap());
    let window = open(&screen, WALL);
    window.send("key o");
    ask(&window, "ctrl+i");
    enter(&window, "post");
    window.until_pixel(AIMED, [80, 86, 102]);
    window.send("mousemove 321 241 click 1 key c mousemove 320 240 mousedown 1 mousemove 320 150 mouseup 1");
    ask(&window, "ctrl+e");
    enter(&window, "part.vox");
    window.until_told("part.vox");
    assert_eq!(open_file(screen.sandbox.path("part.vox")).unwrap().world.voxel_count(), 2);
}
