//! Lightings, the floor, metal and framing by the outline, as the rasteriser draws them.

use glam::{DVec2, UVec2};
use quadrel::capture::{ShotOptions, Stage, describe_view, ground_for, pose, take_shot};
use quadrel::engine::Engine;
use quadrel::files::Picture;
use quadrel::render::{Background, Lighting, Quality, View};
use quadrel::world::{Brush, Finish, Material, Materials, World, linear_to_srgb, srgb_to_linear};

use crate::support::*;

fn cube_of(material: Material) -> Engine {
    let mut world = World::new(Materials::built_in());
    let id = world.add_material(material).unwrap();
    world.paint(Brush::Box(region([0; 3], [8; 3])), id);
    let mut engine = engine(world);
    aim(&mut engine.editor, [16.0, 16.0, 26.0], [4.0; 3]);
    engine
}

/// The share of the picture that is empty to the left, right, top and bottom.
fn room(picture: &Picture) -> [f64; 4] {
    let size = UVec2::new(picture.width, picture.height);
    let pixels = (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y)));
    let covered: Vec<_> = pixels.filter(|at| picture.get(at.x, at.y)[3] > 0).collect();
    let before = covered.iter().copied().reduce(UVec2::min).unwrap().as_dvec2() / size.as_dvec2();
    let after = (size - 1 - covered.iter().copied().reduce(UVec2::max).unwrap()).as_dvec2() / size.as_dvec2();
    [before.x, after.x, before.y, after.y]
}

#[test]
fn a_margin_centres_the_outline_and_fits_every_turn() {
    let mut engine = engine(world_of(&[([-40, 0, 0], [9, 2, 3], "stone"), ([5, 0, 0], [9, 37, 21], "brick")]));
    engine.options.look.view = View::Flat;
    engine.options.look.background = Background::Transparent;
    for ortho in [false, true] {
        let mut room_at = |turntable, turn| {
            let options = ShotOptions { margin: Some(25.0), ortho, turntable, ..Default::default() };
            engine.editor.camera = pose(engine.scene(), &options, turn).unwrap();
            room(&snap(&mut engine))
        };
        let [left, right, top, bottom] = room_at(None, 0.0);
        assert!((left - right).abs() < 0.015 && (top - bottom).abs() < 0.015, "{left} {right} {top} {bottom}");
        assert!((left.min(top) - 0.1).abs() < 0.015, "{left} {top}");
        let least = (0..5).flat_map(|turn| room_at(Some(5), f64::from(turn) * 72.0)).fold(1.0, f64::min);
        assert!((least - 0.1).abs() < 0.015, "{least}");
    }

    let mut options = ShotOptions { margin: Some(25.0), ..Default::default() };
    let target = *options.camera.target.insert([7.0, 30.0, 2.0].into());
    let camera = pose(engine.scene(), &options, 40.0).unwrap();
    assert!(camera.forward().abs_diff_eq((target - camera.eye).normalize(), 1e-9));
}

#[test]
fn the_chosen_floor_stands_apart_from_the_model() {
    let floor = |colour, emission| ground_for(cube_of(Material { colour, emission, ..Default::default() }).scene())[1];
    let usual = floor([180, 70, 50], 0.0);
    assert!(floor([10; 3], 0.0) > usual);
    assert!(floor([250; 3], 0.0) < 120 && floor([135, 200, 235], 0.0) < 120 && usual > 170);
    assert!(floor([205, 175, 140], 0.0) < 120, "sand is lost on a warm grey");
    assert!(floor([255, 160, 40], 4.0) < 60);
}

#[test]
fn the_floor_is_matt_takes_shade_and_is_unseen_from_below() {
    let mut engine = cube_of(Material::default());
    engine.options.look.lighting = Lighting::Overcast;
    for (quality, ortho) in [(Quality::Low, None), (Quality::High, Some(12.0))] {
        engine.options.look.quality = quality;
        engine.editor.camera.ortho = ortho;
        engine.options.look.ground = Some([150; 3]);
        aim(&mut engine.editor, [16.0, 16.0, 26.0], [4.0; 3]);
        let open = snap(&mut engine).get(2, 177)[1];
        assert!(open.abs_diff(linear_to_srgb(0.7 * srgb_to_linear(150))) <= 2, "{open}");
        aim(&mut engine.editor, [16.0, 16.0, 26.0], [4.0, 0.0, 8.5]);
        assert!(centre(&snap(&mut engine))[1] < open - 10);

        aim(&mut engine.editor, [16.0, -9.0, 26.0], [4.0; 3]);
        let from_below = snap(&mut engine);
        engine.options.look.ground = None;
        assert!(from_below.pixels == snap(&mut engine).pixels);
    }
}

#[test]
fn on_a_transparent_background_only_the_shadow_shows() {
    let mut engine = cube_of(Material::default());
    engine.options.look.ground = Some([200, 40, 40]);
    engine.options.look.background = Background::Transparent;
    aim(&mut engine.editor, [16.0, 16.0, 26.0], [13.0, 0.0, 4.0]);
    let mut shadow_with_sun_at = |yaw| {
        engine.options.look.sun = Some(DVec2::new(yaw, 40.0));
        let picture = snap(&mut engine);
        assert_eq!((picture.get(317, 177)[3], &centre(&picture)[..3]), (0, &[0; 3][..]));
        centre(&picture)[3]
    };
    assert!(shadow_with_sun_at(-90.0) > 120 && shadow_with_sun_at(90.0) < 20);
}

#[test]
fn metal_and_roughness_show_only_under_the_new_options() {
    let pictures = |metal, roughness| {
        let finish = Finish { metal, roughness, ..Default::default() };
        let mut engine = cube_of(Material { colour: [230, 180, 80], finish, ..Default::default() });
        engine.options.look.quality = Quality::Low;
        [Lighting::Day, Lighting::Studio, Lighting::Overcast].map(|lighting| {
            engine.options.look.lighting = lighting;
            snap(&mut engine)
        })
    };
    let [matt, smooth, rough] = [pictures(0.0, 0.0), pictures(1.0, 0.0), pictures(1.0, 0.9)];
    assert!(matt[0].pixels == smooth[0].pixels);
    for lighting in [1, 2] {
        assert!(share_off(&matt[lighting], &smooth[lighting]) > 0.01);
        assert!(share_off(&rough[lighting], &smooth[lighting]) > 0.01);
    }
}

#[test]
fn a_margin_only_frames() {
    let [matt, metal] = [0.0, 1.0].map(|metal| {
        let mut engine = cube_of(Material { finish: Finish { metal, ..Default::default() }, ..Default::default() });
        let mut options = ShotOptions { margin: Some(10.0), ..Default::default() };
        options.draw.size = Some(UVec2::splat(64));
        take_shot(&mut engine, &options, 0.0, &[], Stage::Final, &mut |_| ()).unwrap()
    });
    assert!(matt == metal);
}

#[test]
fn a_printed_view_has_the_light_where_it_is_not_the_default() {
    let mut engine = cube_of(Material::default());
    assert!(!describe_view(&engine, "empty", UVec2::splat(32), None).contains("lighting"));
    engine.options.look.lighting = Lighting::Studio;
    engine.options.look.ground = Some([0, 16, 32]);
    engine.options.look.sun = Some(DVec2::new(-30.0, 40.0));
    engine.options.look.exposure = -0.3;
    let view = describe_view(&engine, "empty", UVec2::splat(32), None);
    assert!(view.contains("--lighting studio --ground 001020 --sun -30.0,40.0 --exposure -0.3"), "{view}");

    let (command, entry) = view.split_once("\n\n").unwrap();
    let sandbox = Sandbox::new();
    sandbox.run(command.trim_start_matches("quadrel ")).ok();
    sandbox.write("suite.toml", entry);
    sandbox.run("check suite.toml --bless").ok();
    assert!(sandbox.picture("view.png").pixels == sandbox.picture("golden/view.png").pixels);
}

#[test]
fn the_window_takes_no_margin() {
    Sandbox::new().run("empty --margin 5").expect(2, &["unexpected argument '--margin'"]);
}
