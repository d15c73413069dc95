//! What the renderer draws, through the engine.

use clap::ValueEnum;
use fastrand::Rng;
use glam::{DVec2, DVec3, IVec3, UVec2};
use quadrel::editor::{Action, Aim};
use quadrel::files::Picture;
use quadrel::mesh::{MergeBy, Mesher, Method};
use quadrel::regress::{Tolerance, compare};
use quadrel::render::{Background, Feature, Gpu, Quality, View};
use quadrel::world::{BlockPos, Brush, World};

use crate::support::*;

fn brightness([red, green, blue, _]: [u8; 4]) -> u32 {
    u32::from(red) + u32::from(green) + u32::from(blue)
}

fn wrong_pixels(a: &Picture, b: &Picture) -> u64 {
    compare(a, b, Tolerance::default().levels).wrong_pixels
}

/// A closed room across chunk borders, with bumps that make T-junctions on every wall.
fn room(offset: i32) -> World {
    let mut world =
        world_of(&[([offset - 21; 3], [offset + 21; 3], "stone"), ([offset - 20; 3], [offset + 20; 3], "air")]);
    let mut random = Rng::with_seed(4);
    for index in 0..400 {
        let mut bump = random_point(&mut random, region([-20; 3], [20; 3]));
        bump[index % 3] = [-20, 19][index % 2];
        world.paint(Brush::block(BlockPos(bump + offset)), block(["brick", "sand", "moss"][random.usize(..3)]));
    }
    world
}

#[test]
fn flat_is_the_exact_colour_at_any_width() {
    let mut engine = engine(world_of(&[([0; 3], [4; 3], "brick")]));
    plain_view(&mut engine, View::Flat);
    aim(&mut engine.editor, [2.0, 2.0, 14.0], [2.0; 3]);
    engine.settle(&mut |_| ()).unwrap();
    for width in [1, 63, 65, 333] {
        let picture = engine.capture(UVec2::new(width, 47), |_| None).unwrap();
        assert_eq!((centre(&picture), picture.get(width - 1, 46)), ([186, 62, 50, 255], MAGENTA));
    }
}

#[test]
fn ao_is_bilinear_across_a_chunk_corner() {
    // Only the corner of the floor's face at the origin is occluded, by a block in the diagonal chunk.
    let mut engine = engine(world_of(&[([-4, -1, -4], [4, 0, 4], "stone"), ([-1, 0, -1], [0, 1, 0], "stone")]));
    plain_view(&mut engine, View::Ao);
    aim(&mut engine.editor, [0.5, 5.0, 0.5], [0.5, 0.0, 0.5]);
    engine.editor.camera.ortho = Some(0.5);
    engine.settle(&mut |_| ()).unwrap();
    let picture = engine.capture(UVec2::splat(50), |_| None).unwrap();
    for (x, y) in (0..50).flat_map(|x| (0..50).map(move |y| (x, y))) {
        let [u, v] = [x, y].map(|pixel| (f64::from(pixel) + 0.5) / 50.0);
        let expected = 255.0 * (3.0 - (1.0 - u) * (1.0 - v)) / 3.0;
        assert!((f64::from(picture.get(x, y)[0]) - expected).abs() <= 1.0, "at {x}, {y}");
    }
}

#[test]
fn a_closed_room_shows_no_background_from_any_angle_or_distance_from_the_origin() {
    let mut random = Rng::with_seed(8);
    for offset in [0, 1_000_000] {
        let mut engine = engine(room(offset));
        plain_view(&mut engine, View::Flat);
        for turn in 0..40 {
            engine.options.method.merge_by = MergeBy::value_variants()[turn / 14];
            let mut point = || (DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5) * 37.0 + f64::from(offset);
            aim(&mut engine.editor, point().into(), point().into());
            engine.settle(&mut |_| ()).unwrap();
            assert!(
                !engine.capture(UVec2::new(800, 600), |_| None).unwrap().pixels.contains(&MAGENTA),
                "offset {offset}, turn {turn}"
            );
        }
    }
}

#[test]
fn the_picture_is_the_same_a_million_blocks_out() {
    let [near, far] = [0, 1 << 20].map(|offset| {
        let mut engine = engine(room(offset));
        plain_view(&mut engine, View::Ao);
        aim(
            &mut engine.editor,
            [3.25, -7.5, 11.125].map(|c| c + f64::from(offset)),
            [-20.0, -18.0, -9.0].map(|c| c + f64::from(offset)),
        );
        (snap(&mut engine), engine.editor.target().unwrap().block.0 - offset)
    });
    assert!(near == far);
}

#[test]
fn every_mesher_and_both_stages_give_the_same_picture() {
    let mut engine = engine(room(0));
    engine.options.look.quality = Quality::Low;
    [Action::Select(block("lamp")), Action::Place(Aim::At(at(-8, -17, -8)))]
        .into_iter()
        .for_each(|action| engine.apply(action).unwrap());
    aim(&mut engine.editor, [3.3, -9.1, 5.7], [-14.0, -20.0, -12.0]);
    for view in [View::Lit, View::Ao] {
        (engine.options.look.view, engine.options.method) = (view, Method::default());
        let expected = snap(&mut engine);
        for (&mesher, &merge_by) in Mesher::value_variants()
            .iter()
            .flat_map(|mesher| MergeBy::value_variants().iter().map(move |key| (mesher, key)))
        {
            engine.options.method = Method { mesher, merge_by };
            let off = share_off(&snap(&mut engine), &expected);
            assert!(off < 0.003, "{mesher:?} by {merge_by:?} in {view:?}: {off}");
        }
    }
}

#[test]
fn every_translucent_layer_shows_from_every_side() {
    let layers = [
        ([-12, -4, -1], [12, 4, 1], "water"),
        ([-12, -4, 3], [12, 4, 4], "glass"),
        ([-12, -4, 1], [12, 4, 2], "glass"),
    ];
    let eyes = [[0.5, 0.5, 20.0], [0.5, 0.5, -20.0], [0.5, 9.0, 14.0]];
    for (eye, quality) in eyes.into_iter().flat_map(|eye| [(eye, Quality::Low), (eye, Quality::Medium)]) {
        let seen_without = |left_out: usize| {
            let mut engine = engine(world_of(
                &layers
                    .into_iter()
                    .enumerate()
                    .filter(|(index, _)| *index != left_out)
                    .map(|(_, layer)| layer)
                    .collect::<Vec<_>>(),
            ));
            (engine.options.look.quality, engine.options.look.background) = (quality, Background::Colour([200, 0, 0]));
            aim(&mut engine.editor, eye, [0.5, 0.5, 1.0]);
            centre(&snap(&mut engine))
        };
        let all = seen_without(usize::MAX);
        for layer in 0..layers.len() {
            let fewer = seen_without(layer);
            assert!(
                (0..3).any(|channel| all[channel].abs_diff(fewer[channel]) > 4),
                "layer {layer} does not show from {eye:?}: {all:?} {fewer:?}"
            );
        }
    }
}

#[test]
fn a_lamp_lights_a_dark_room_in_its_own_colour_in_the_frame_that_shows_it() {
    let mut engine = engine(world_of(&[([0; 3], [20; 3], "plaster"), ([1; 3], [19; 3], "air")]));
    aim(&mut engine.editor, [10.5, 10.5, 17.0], [10.5, 10.5, 0.0]);
    let dark = centre(&snap(&mut engine));
    engine.apply(Action::Select(block("blue crystal"))).unwrap();
    engine.apply(Action::Place(Aim::At(at(13, 10, 3)))).unwrap();
    eventually("the edit shows", || engine.update().is_ok() && engine.shows_edit_at(at(13, 10, 3)));
    let lit = centre(&engine.capture(UVec2::new(320, 180), |_| None).unwrap());
    assert!(brightness(dark) < 150 && brightness(lit) > 400 && lit[2] > lit[0] + 50, "{dark:?} {lit:?}");
}

#[test]
fn shadows_fall_away_from_the_sun_with_no_acne_or_shimmer() {
    let mut world = world_of(&[]);
    let white = world.add_material(Default::default()).unwrap();
    world.paint(Brush::Box(region([-100, -1, -100], [100, 0, 100])), white);
    world.paint(Brush::Box(region([0, 0, -100], [1, 6, 100])), white);
    let mut engine = engine(world);
    let mut from_above = |time: &str, x: f64| {
        aim(&mut engine.editor, [x, 30.0, 0.0], [x, 0.0, 0.0]);
        (engine.editor.camera.ortho, engine.options.look.time, engine.options.look.background) =
            (Some(22.5), time.parse().unwrap(), Background::Colour([0; 3]));
        snap(&mut engine)
    };
    // Four pixels to a block, with the wall at x = 160.
    for (time, shaded, sunny) in [("09:00", 148, 172), ("15:00", 176, 148), ("06:40", 130, 172)] {
        let picture = from_above(time, 0.0);
        assert!(brightness(picture.get(sunny, 90)) > brightness(picture.get(shaded, 90)) + 30, "at {time}");
        assert!(
            (0..180)
                .all(|y| (0..10)
                    .all(|x| picture.get(sunny + if sunny > 160 { x } else { 0 }, y) == picture.get(sunny, 90))),
            "acne at {time}"
        );
    }
    // Moving by whole pixels, far enough for the maps to move, leaves the shadow's edge as it was.
    let (here, there) = (from_above("09:00", 0.0), from_above("09:00", 3.25));
    assert!((100..160).all(|x| brightness(here.get(x, 90)).abs_diff(brightness(there.get(x - 13, 90))) <= 3));
}

#[test]
fn each_effect_changes_the_picture() {
    let mut engine = terrain_engine(128);
    aim(&mut engine.editor, [-8.0, 8.0, 74.0], [-26.0, 14.0, 22.0]);
    (engine.options.look.quality, engine.options.look.time) = (Quality::High, "16:40".parse().unwrap());
    let all = snap(&mut engine);
    for feature in [
        Feature::Ao,
        Feature::Emission,
        Feature::FloodLight,
        Feature::Shadows,
        Feature::Bloom,
        Feature::FineDetail,
        Feature::Reflections,
        Feature::AntiAliasing,
    ] {
        engine.options.look.without = vec![feature];
        assert!(share_off(&snap(&mut engine), &all) > 0.001, "{feature:?} does nothing");
    }
}

/// Chunks get their place in the light texture as they arrive, so the two engines lay it out differently.
#[test]
fn a_picture_does_not_depend_on_where_the_camera_has_been() {
    let mut world = world_of(&[([0; 3], [128, 1, 128], "snow")]);
    for place in region([0; 3], [12, 1, 12]).points() {
        world.paint(Brush::block(BlockPos(place * 11 + IVec3::Y)), block("lamp"));
    }
    let [from_here, lod_proxy] = [[3.0, 30.0, 7.0], [200.0, 30.0, 200.0]].map(|start| {
        let mut engine = engine(world.clone());
        (engine.options.look.quality, engine.options.look.time) = (Quality::Low, "23:00".parse().unwrap());
        for eye in [start, [3.0, 30.0, 7.0]] {
            aim(&mut engine.editor, eye, [30.0, 0.0, 30.0]);
            engine.settle(&mut |_| ()).unwrap();
        }
        engine.capture(UVec2::new(640, 360), |_| None).unwrap()
    });
    assert!(from_here == lod_proxy);
}

#[test]
fn no_crack_opens_between_levels_of_detail() {
    let mut engine = terrain_engine(4096);
    plain_view(&mut engine, View::Flat);
    // Steeply down, so that all that is in view is ground, across three or four levels.
    engine.editor.camera.eye = DVec3::new(150.0, 260.0, -330.0);
    for yaw in 0..8 {
        engine.editor.camera.set_angle(DVec2::new(45.0 * f64::from(yaw), 42.0));
        engine.settle(&mut |_| ()).unwrap();
        assert!(!engine.capture(UVec2::new(800, 600), |_| None).unwrap().pixels.contains(&MAGENTA), "at yaw {yaw}");
    }
    assert!(engine.stats().skirt_quads > 0);
}

#[test]
fn a_large_edit_shows_from_far_away() {
    let mut engine = terrain_engine(2048);
    plain_view(&mut engine, View::Flat);
    aim(&mut engine.editor, [0.0, 400.0, 1500.0], [0.0, 400.0, 0.0]);
    assert_eq!(centre(&snap(&mut engine)), MAGENTA);
    let actions = [
        Action::UseTool(quadrel::editor::Tool::Box),
        Action::Place(Aim::At(at(-40, 360, -40))),
        Action::Place(Aim::At(at(40, 440, 40))),
    ];
    actions.into_iter().for_each(|action| engine.apply(action).unwrap());
    assert_eq!(centre(&snap(&mut engine)), [186, 62, 50, 255]);
}

#[test]
fn a_large_model_is_coarsened_only_when_asked_and_may_span_many_buffers() {
    let mut world = "lattice:64".parse::<quadrel::generate::Shape>().unwrap().world();
    world.paint(Brush::block(BlockPos(IVec3::splat(900))), block("stone"));
    let mut engine = engine(world);
    plain_view(&mut engine, View::Flat);
    // Too little for its buffer to double again, so it takes a second.
    engine.options.mesh_memory = Some(32 << 20);
    // Just beside it, since what is under the crosshair stays at full detail.
    aim(&mut engine.editor, [80.0, 32.0, 2000.0], [80.0, 32.0, 32.0]);
    let full = (snap(&mut engine).get(156, 90), engine.stats());
    engine.options.coarsens_large_scenes = true;
    assert!(full.0 != MAGENTA && snap(&mut engine).get(156, 90) == full.0);
    assert!(
        full.1.quads_resident == 6 * (1 << 17) + 6 && full.1.draw_calls > 1 && engine.stats().quads_resident < 100,
        "{full:?}"
    );
}

#[test]
fn one_block_broken_on_a_far_model_shows() {
    let mut world = world_of(&[([0; 3], [200, 200, 8], "brick"), ([0; 3], [200, 200, 7], "sand")]);
    world.paint(Brush::block(at(900, 0, 0)), block("stone"));
    let mut engine = engine(world);
    plain_view(&mut engine, View::Flat);
    aim(&mut engine.editor, [100.5, 100.5, 990.0], [100.5, 100.5, 0.0]);
    (engine.options.coarsens_large_scenes, engine.editor.camera.fov) = (true, 1.0);
    let before = centre(&snap(&mut engine));
    engine.apply(Action::Break(Aim::Crosshair)).unwrap();
    assert_eq!([before, centre(&snap(&mut engine))], [[186, 62, 50, 255], [228, 208, 156, 255]]);
}

#[test]
fn when_gpu_memory_runs_out_the_distance_shrinks_with_a_message() {
    let mut engine = terrain_engine(512);
    engine.options.mesh_memory = Some(3 << 20);
    plain_view(&mut engine, View::Flat);
    aim(&mut engine.editor, [4.0, 40.0, 104.0], [4.0, 0.0, 100.0]);
    assert!(!snap(&mut engine).pixels.contains(&MAGENTA));
    assert!(engine.distance().unwrap() < 256 && engine.stats().mesh_bytes <= 3 << 20);
    assert!(engine.take_notices().last().unwrap().contains("view distance is now"));
}

#[test]
fn edits_survive_a_lost_device() {
    let mut engine = engine_on(Gpu::headless().unwrap(), room(0));
    plain_view(&mut engine, View::Flat);
    engine.apply(Action::Place(Aim::At(at(0, 0, -5)))).unwrap();
    let before = snap(&mut engine);
    engine.gpu().destroy();
    assert!(engine.capture(UVec2::splat(8), |_| None).is_err());
    engine.replace_gpu(Gpu::headless().unwrap());
    assert!(snap(&mut engine) == before);
}

#[test]
fn gl_draws_every_view_and_quality_as_vulkan_does() {
    let world = world_of(&[
        ([0; 3], [12, 1, 12], "sand"),
        ([2, 1, 2], [7, 3, 9], "water"),
        ([8, 1, 3], [9, 6, 4], "brick"),
        ([8, 6, 3], [9, 7, 4], "lamp"),
        ([3, 4, 5], [6, 5, 8], "glass"),
    ]);
    let mut engines = [wgpu::Backends::VULKAN, wgpu::Backends::GL]
        .map(|backend| engine_on(Gpu::headless_on(backend).unwrap(), world.clone()));
    let looks = View::value_variants()
        .iter()
        .map(|&view| (view, Quality::High))
        .chain([(View::Lit, Quality::Medium), (View::Lit, Quality::Low)]);
    for (view, quality) in looks {
        let [vulkan, gl] = engines.each_mut().map(|engine| {
            (engine.options.look.view, engine.options.look.quality) = (view, quality);
            aim(&mut engine.editor, [15.3, 10.1, 16.7], [6.0, 2.0, 6.0]);
            snap(engine)
        });
        assert_eq!(wrong_pixels(&vulkan, &gl), 0, "{view:?} at {quality:?}");
    }
}
