//! The real window under Xvfb. Most scenes are in the flat view, where colours are exact.

use quadrel::files::Picture;
use quadrel::vox;

use crate::photography::mean_light;
use crate::support::vox_file::*;
use crate::support::xvfb::*;
use crate::support::*;

pub const BRICK: [u8; 3] = [186, 62, 50];
pub const SAND: [u8; 3] = [228, 208, 156];
const SKY: [u8; 3] = [150, 190, 232];
/// Beside the crosshair, and on the same block.
pub const AIMED: (u32, u32) = (330, 229);

/// A brick wall in front of a sand one, with the eye six blocks before it. Brick's colour is on key 2.
pub const WALL: &str = "wall.vox --view flat --eye 6.5,6.5,8 --target 6.5,6.5,0";

pub fn screen_with_wall() -> Screen {
    let screen = Screen::start();
    screen.sandbox.write(
        "wall.vox",
        vox::encode(&world_of(&[([0; 3], [13, 13, 1], "sand"), ([0, 0, 1], [13, 13, 2], "brick")])).unwrap(),
    );
    screen
}

/// Writes `a.vox`, and waits until it shows under the crosshair.
fn open_red_cube<'a>(screen: &'a Screen, options: &str) -> Window<'a> {
    screen.sandbox.write("a.vox", cube(4, RED));
    let window = screen.open(&format!("a.vox {options} --view flat --eye 2.5,2.5,9 --target 2.5,2.5,0"));
    window.until_pixel(AIMED, [238, 0, 0]);
    window
}

pub fn voxels_in(screen: &Screen, save: &str) -> u64 {
    open_file(screen.sandbox.path(save)).unwrap().world.voxel_count()
}

pub fn count(picture: &Picture, [red, green, blue]: [u8; 3]) -> usize {
    picture.pixels.iter().filter(|&&pixel| pixel == [red, green, blue, 255]).count()
}

#[test]
fn it_flies_breaks_places_resizes_and_quits_on_vulkan_and_on_gl() {
    for backend in ["vulkan", "gl"] {
        let screen = screen_with_wall();
        let model = screen.sandbox.read("wall.vox");
        let window = screen.open_with(WALL, &[("WGPU_BACKEND", backend)]);
        window.until_pixel(AIMED, BRICK);

        window.send("click 1");
        assert!(window.printed_view().contains("wall.vox"), "the first click made an edit");
        window.send("click 1");
        window.until_pixel(AIMED, SAND);
        window.send("key 2 click 3");
        window.until_pixel(AIMED, BRICK);
        // Pick the sand through a new hole, and place two blocks of it, the second standing proud.
        window.send("click 1 click 2 click 3 click 3");
        window.until_pixel((358, 240), SAND);

        window.send("keydown s");
        window.until_pixel((620, 240), SKY);
        window.send("keyup s");
        assert!(window.camera().0.z > 10.0);

        window.send("windowsize ID 900 600");
        window.until_pixel((890, 590), SKY);
        window.send("windowsize ID 1 1 sleep 0.2 windowunmap ID sleep 0.2 windowmap --sync ID windowsize ID 500 400 windowfocus --sync ID");
        window.until("the crosshair in the new middle", |picture| {
            picture.get(250, 200)[..3].iter().all(|&channel| channel > 200) && picture.get(490, 390)[..3] == SKY
        });

        window.quit().expect(0, &["Edits are kept in", "wall.quadrel"]);
        assert_eq!(screen.sandbox.read("wall.vox"), model);
        assert_eq!(voxels_in(&screen, "data/quadrel/edits/wall.quadrel"), 2 * 169 + 1);
    }
}

#[test]
fn the_mouse_dragging_and_arrows_turn_and_nothing_sticks() {
    let screen = screen_with_wall();
    let window = screen.open(WALL);
    let mut before = window.camera().1;
    let mut turn_of = |input: &str| {
        window.send(input);
        let after = window.camera().1;
        after - std::mem::replace(&mut before, after)
    };
    assert!(turn_of("mousemove_relative 30 0").length() < 1e-3, "a free cursor turned the view");
    assert!(turn_of("mousedown 1 mousemove_relative 30 0 mouseup 1").x > 0.05);
    assert!(turn_of("mousemove_relative 30 0").length() < 1e-3, "a drag grabbed the mouse");
    assert!(turn_of("keydown Up sleep 0.2 keyup Up").y > 0.0);
    turn_of("click 1");
    assert!(turn_of("mousemove_relative -- -40 0").x < -0.05);
    turn_of("key Escape");
    assert!(turn_of("mousemove_relative 30 0").length() < 1e-3, "Escape did not release the mouse");

    // The key comes up while another window has the keyboard.
    turn_of("click 1");
    window.send("keydown space sleep 0.2 windowunmap --sync ID keyup space windowmap --sync ID windowfocus --sync ID");
    let (eye, _) = window.camera();
    assert!(turn_of("sleep 0.3 mousemove_relative 30 0").length() < 1e-3, "losing focus did not release the mouse");
    assert!(eye.y > 6.5 && window.camera().0 == eye);
}

#[test]
fn a_box_fill_is_one_undo_step_and_a_held_button_keeps_breaking() {
    let screen = screen_with_wall();
    let window = screen.open(&format!("{WALL} --save a.quadrel"));
    window.send("click 1 key 1 b b click 3");
    window.camera();
    window.send("mousemove_relative 60 50");
    window.until("the box's preview", |picture| count(picture, SAND) > 20_000);
    window.send("click 3 key ctrl+z");
    window.until("no sand box", |picture| count(picture, SAND) < 5000);
    window.send("key ctrl+y");
    window.until("the sand box again", |picture| count(picture, SAND) > 20_000);
    window.send("key ctrl+z key ctrl+s");
    window.until_told("Saved");
    assert_eq!(voxels_in(&screen, "a.quadrel"), 2 * 169);

    window.send("key b mousedown 1");
    eventually("several blocks are broken", || voxels_in(&screen, "a.quadrel") <= 2 * 169 - 2);
    window.send("mouseup 1");
}

#[test]
fn a_changed_file_reloads_unless_it_is_half_written_or_there_are_edits() {
    let screen = Screen::start();
    let window = open_red_cube(&screen, "");
    screen.sandbox.write("a.vox", &cube(4, BLUE)[..90]);
    window.until_told("the file ends");
    window.until("the message in the window", |picture| {
        (310..360).any(|y| picture.get(200, y)[..3].iter().all(|&channel| channel < 70))
    });
    window.until_pixel(AIMED, [238, 0, 0]);
    screen.sandbox.write("a.vox", cube(4, BLUE));
    window.until_pixel(AIMED, [0, 0, 238]);

    window.send("click 1 click 1");
    window.until_told("Edits are kept in");
    screen.sandbox.write("a.vox", cube(5, RED));
    window.until_told("would drop your edits");
    window.until_pixel(AIMED, [0, 0, 238]);
    window.quit();

    screen.open("a.vox").quit().expect(0, &["earlier edits", "edits/a.quadrel"]);
    screen.sandbox.write("other/a.vox", cube(4, RED));
    assert!(!screen.open("other/a.vox").quit().err.contains("earlier edits"));
}

#[test]
fn a_changed_file_reloads_until_it_has_a_save() {
    let screen = Screen::start();
    let window = open_red_cube(&screen, "--save a.quadrel");
    screen.sandbox.write("a.vox", cube(4, BLUE));
    window.until_pixel(AIMED, [0, 0, 238]);

    window.send("key ctrl+s");
    window.until_told("Saved");
    screen.sandbox.write("a.vox", cube(5, RED));
    window.until_told("now shows a save of it");
    window.quit();
    assert_eq!(voxels_in(&screen, "a.quadrel"), 64);
}

#[test]
fn a_view_printed_while_looking_straight_down_keeps_its_heading() {
    let screen = screen_with_wall();
    let window = screen.open("wall.vox --view flat --eye 6.5,20,1 --target 16.5,19,1");
    window.send("click 1");
    eventually("the view is straight down", || {
        window.send("mousemove_relative 0 200");
        window.camera().1.y < -0.9999
    });
    let heading = window.camera().1.with_y(0.0).normalize();
    assert!(heading.x > 0.99, "{heading}");
}

#[test]
fn a_screenshot_and_the_printed_command_match_the_window() {
    let screen = screen_with_wall();
    let name = "it's $(touch x) \"é\".vox";
    std::fs::rename(screen.sandbox.path("wall.vox"), screen.sandbox.path(name)).unwrap();
    let window = screen.open(&format!("{} --quality medium --eye 17,12,14 --target 6,6,1", quoted(name.as_ref())));
    window.send("key F3 F3 t");
    let printed = window.printed_view();
    window.send("key F2");
    window.until_told("quadrel.png");
    let saved = screen.sandbox.picture("quadrel.png");
    window.until("the saved picture's colours", |picture| {
        [(350, 240), (300, 200), (600, 300)].iter().all(|&(x, y)| picture.get(x, y) == saved.get(x, y))
    });
    window.quit();

    let (command, entry) = printed.split_once("\n\n").unwrap();
    screen.sandbox.run(command.strip_prefix("quadrel ").unwrap()).ok();
    screen.sandbox.write("suite.toml", entry);
    screen.sandbox.run("check suite.toml --bless").ok();
    // The clouds drift in the window.
    assert!(
        share_off(&screen.sandbox.picture("view.png"), &saved) < 0.1
            && centre(&screen.sandbox.picture("view.png")) == centre(&saved)
    );
    assert!(screen.sandbox.picture("view.png") == screen.sandbox.picture("golden/view.png"));
}

#[test]
fn settings_persist_for_the_window_alone_and_a_broken_file_gives_the_defaults() {
    let screen = screen_with_wall();
    screen.sandbox.write("config/quadrel/settings.toml", "view = [");
    let window = screen.open("wall.vox --fov 40");
    window.until_told("settings.toml");
    assert!(window.printed_view().contains("--view lit --quality low"));
    window.send("key v v m n");
    window.until("the AO view", |picture| count(picture, [255; 3]) > 20_000);
    window.quit();
    assert_eq!(screen.sandbox.read("config/quadrel/settings.toml.broken"), b"view = [");

    let printed = screen.open("wall.vox").printed_view();
    assert!(
        printed.contains("--fov 60.0 --view ao") && printed.contains("--mesher optimal --merge-by ao"),
        "{printed}"
    );
    screen.sandbox.run("shot wall.vox -o a.png --size 32x32").ok();
    let [red, green, ..] = centre(&screen.sandbox.picture("a.png"));
    assert!(red > green + 40);
}

#[test]
fn the_default_world_is_saved_on_a_signal_and_resumes_and_a_second_window_is_refused() {
    let screen = Screen::start();
    let shot = "shot terrain -o a.png --view flat --size 64x64 --distance 64 --eye 4.5,16,108.5 --target 4.5,0,108.4";
    screen.sandbox.run(shot).ok();
    let unedited = screen.sandbox.read("a.png");
    for (signal, arguments, blocks) in [("TERM", "--eye 4.5,16,108.5 --target 4.5,0,108.4", 1), ("INT", "", 2)] {
        let window = screen.open(&format!("--view flat --distance 64 {arguments}"));
        assert_eq!(window.camera().0.y, 16.0);
        Output::of(&mut screen.command("")).expect(2, &["another Quadrel window"]);
        window.send("click 1 click 3");
        window.camera();
        window.until_pixel(AIMED, BRICK);
        window.signal(signal);
        window.wait_for_exit().expect(0, &["terrain.quadrel"]);
        let world = open_file(screen.sandbox.path("data/quadrel/terrain.quadrel")).unwrap().world;
        assert_eq!((0..16).filter(|&y| world.block(at(4, y, 108)) == block("brick")).count(), blocks);
    }
    screen.sandbox.run(shot).ok();
    assert!(screen.sandbox.read("a.png") == unedited);
}

#[test]
fn a_save_that_cannot_be_written_warns_and_is_rescued_on_exit() {
    let screen = screen_with_wall();
    let window = screen.open(&format!("{WALL} --save wall.vox/a.quadrel"));
    window.send("click 1 click 1");
    window.until_pixel(AIMED, SAND);
    window.until("the lasting warning", |picture| picture.get(320, 345)[0] < 70);
    window.send("key ctrl+q");
    window.wait_for_exit().expect(3, &["cannot write", "wall-rescued.quadrel"]);
    assert_eq!(voxels_in(&screen, "data/quadrel/wall-rescued.quadrel"), 2 * 169 - 1);
}

#[test]
fn bench_runs_in_a_window() {
    let screen = Screen::start();
    let report =
        Output::of(&mut screen.command("bench shape:hill --window --frames 6 --size 200x150 --json")).ok().json();
    assert!(
        report["frames"] == 6 && report["quads_drawn"].as_u64().unwrap() > 0 && !screen.sandbox.path("data").exists(),
        "{report}"
    );
}

#[test]
fn with_every_folder_refusing_a_close_asks_for_another_place() {
    let screen = screen_with_wall();
    let (sandbox, nowhere) = (&screen.sandbox, "/proc/no folder can be made here");
    // Even the root user can write nothing in /proc.
    let mut command = screen.command(&WALL.replace("wall.vox", &quoted(&sandbox.path("wall.vox"))));
    command.current_dir("/proc").env("XDG_DATA_HOME", nowhere).env("TMPDIR", nowhere);
    let window = screen.launch(command);
    window.send("click 1 click 1");
    window.until_pixel(AIMED, SAND);
    window.send("key ctrl+q");
    window.until_told("The window stays open");
    let is_asking = |picture: &Picture| picture.get(130, 240)[..3].iter().all(|&channel| channel < 40);
    window.until("the question", is_asking);
    window.send("key Escape");
    window.until_pixel(AIMED, SAND);

    window.send("key ctrl+q");
    window.until("the question again", is_asking);
    let elsewhere = tempfile::tempdir().unwrap();
    window.send(&format!("sleep 0.3 type {}", elsewhere.path().display()));
    window.send("key Return");
    window.wait_for_exit().expect(0, &["Saved"]);
    assert_eq!(open_file(elsewhere.path().join("wall.quadrel")).unwrap().world.voxel_count(), 2 * 169 - 1);
}

#[test]
fn a_panic_still_saves_the_edits() {
    let screen = screen_with_wall();
    let window = screen.open_with(&format!("{WALL} --save a.quadrel"), &[("QUADREL_TEST_PANIC", "1")]);
    window.send("click 1 click 1");
    window.wait_for_exit().expect(3, &["a bug of its own", "Saved"]);
    assert_eq!(voxels_in(&screen, "a.quadrel"), 2 * 169 - 1);
}

#[test]
#[ignore = "needs QUADREL_CORPUS"]
fn on_the_corpus_mock_gpu_the_window_outlives_every_fault() {
    let screen = screen_with_wall();
    let window = screen.launch(on_mock_gpu(&screen.sandbox, screen.command(&format!("{WALL} --save a.quadrel"))));
    window.send("click 1");
    for (number, fault) in (1..).zip(GPU_FAULTS) {
        let request = screen.sandbox.write(&format!("mock/{fault}"), "");
        eventually(fault, || !request.exists());
        let (input, colour) = if number % 2 == 1 { ("click 1", SAND) } else { ("key 2 click 3", BRICK) };
        window.send(input);
        window.until_pixel(AIMED, colour);
        eventually("the edit is saved", || {
            screen.sandbox.path("a.quadrel").exists() && voxels_in(&screen, "a.quadrel") == 2 * 169 - number % 2
        });
    }
    let output = window.quit();
    assert!(!output.err.contains("panicked") && !output.err.contains("memory ran out"), "{}", output.err);
}

#[test]
fn a_minecraft_world_resumes_its_edits_and_changes_dimension_from_the_panel() {
    let screen = Screen::start();
    crate::minecraft::write_world(&screen.sandbox);
    let window = screen.open("'Mön monde' --view flat --eye 20.5,70,30.5 --target 20.5,60,30.4");
    window.send("click 1 key 5 click 3");
    let is_sand = |picture: &Picture| picture.get(AIMED.0, AIMED.1)[..2].iter().all(|&channel| channel > 190);
    window.until("the sand", is_sand);
    window.quit().expect(0, &["Mön monde.quadrel"]);

    let window = screen.open("'Mön monde/level.dat' --view flat");
    window.until("the sand again", is_sand);
    window.send("key e");
    window.until("the panel", |picture| picture.get(600, 290)[1] < 50);
    window.send("mousemove 570 24 click 1");
    eventually("the Nether opens", || {
        window.send("mousemove 455 58 click 1 sleep 0.3");
        window.log("stderr").contains("Saved")
    });
    window.quit().expect(0, &["Mön monde-nether.quadrel"]);
}

#[test]
fn f4_traces_the_view_until_the_camera_moves_and_f2_saves_it() {
    let screen = screen_with_wall();
    let window = screen.open(WALL);
    window.until_pixel(AIMED, BRICK);
    // The flat view has no light, so any other red is the tracer's.
    let is_traced = |[red, green, blue, _]: [u8; 4]| [red, green, blue] != BRICK && red > green + 30;
    window.send("key F4");
    window.until("a traced picture", |picture| is_traced(picture.get(AIMED.0, AIMED.1)));
    window.send("key F2");
    window.until_told("quadrel.png");
    assert!(is_traced(centre(&screen.sandbox.picture("quadrel.png"))));
    window.send("click 1 sleep 0.3 key p");
    let printed = "quadrel render";
    eventually("a command is printed", || {
        window.log("stdout").contains(printed) && window.log("stdout").ends_with("\n\n")
    });
    let command = window.log("stdout").trim().replacen("quadrel ", "", 1).replace("--samples 1024", "--samples 2");
    assert!(command.contains("--aperture 0.12 --focus 6"), "{command}");
    screen.sandbox.run(&command).ok();
    let [ours, theirs] = ["quadrel.png", "view.png"].map(|name| mean_light(&screen.sandbox.picture(name)));
    assert!(ours.distance(theirs) < 0.05 * ours.length(), "{ours} {theirs}");
    window.send("keydown Left");
    window.until("the flat view again", |picture| count(picture, BRICK) + count(picture, SKY) > 100_000);
    window.send("keyup Left");
    window.quit();
}
