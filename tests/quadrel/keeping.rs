//! What an engine keeps from frame to frame gives the picture that a new engine would.

use fastrand::Rng;
use glam::{DVec2, DVec3, UVec2};
use quadrel::editor::{Action, Aim};
use quadrel::engine::Engine;
use quadrel::files::Picture;
use quadrel::render::{Feature, Quality, TimeOfDay, View};
use quadrel::world::BlockPos;

use crate::support::*;

const SIZE: UVec2 = UVec2::new(128, 72);

fn picture(engine: &mut Engine) -> Picture {
    engine.capture(SIZE, |_| None).unwrap()
}

/// A frame as the window makes it, which waits for no plan.
fn frame(engine: &mut Engine) -> Picture {
    engine.update().unwrap();
    picture(engine)
}

fn signed(random: &mut Rng) -> f64 {
    2.0 * random.f64() - 1.0
}

fn turn(engine: &mut Engine, random: &mut Rng) {
    engine.editor.camera.set_angle(DVec2::new(180.0 * signed(random), 20.0 + 30.0 * signed(random)));
}

fn change_something(engine: &mut Engine, random: &mut Rng) {
    let step = DVec3::new(signed(random), 0.2 * signed(random), signed(random));
    let look = &mut engine.options.look;
    match random.u8(..10) {
        0 => engine.editor.camera.eye += step,
        1 => engine.editor.camera.eye += 30.0 * step,
        2 => look.time = TimeOfDay::from_minutes(random.i32(7 * 60..17 * 60)),
        3 => look.view = if look.view == View::Lit { View::Ao } else { View::Lit },
        4 => {
            let kinds = [Feature::FrustumCulling, Feature::HorizonCulling, Feature::FloodLight, Feature::Shadows];
            look.without = kinds.into_iter().filter(|_| random.u8(..4) == 0).collect();
        }
        // Long enough for the horizon to be kept all round.
        5 | 6 => {
            for _ in 0..7 {
                turn(engine, random);
                frame(engine);
            }
        }
        // Some of these are refused, as when nothing is under the crosshair.
        7 => drop(engine.apply(Action::Break(Aim::Crosshair))),
        8 => drop(engine.apply(Action::Undo)),
        // In the air, where it is seen by its shadow if at all.
        _ => {
            let block = BlockPos::containing(engine.editor.camera.eye + 12.0 * step);
            drop(engine.apply(Action::Place(Aim::At(block))));
        }
    }
}

fn holds_to_new_engines(mut kept: Engine, seed: u64) {
    let mut random = Rng::with_seed(seed);
    let mut new = engine(kept.scene().world.clone());
    kept.options.look.quality = Quality::Medium;
    for round in 0..12 {
        for _ in 0..3 {
            change_something(&mut kept, &mut random);
            frame(&mut kept);
        }
        eventually("the engine settles", || kept.update().is_ok() && kept.is_settled());
        // The window's plan may be for an eye a few blocks away, and this one's is not.
        kept.settle(&mut |_| ()).unwrap();

        // This drops every mesh, and so all that was made from them, but spares building the shaders again.
        new.open(kept.scene().clone());
        new.options = kept.options.clone();
        new.editor.camera = kept.editor.camera;
        new.settle(&mut |_| ()).unwrap();
        assert!(picture(&mut kept) == picture(&mut new), "seed {seed}, round {round}");
        assert!(kept.stats().quads_drawn <= new.stats().quads_drawn, "seed {seed}, round {round}");
        assert_eq!(kept.stats().quads_resident, new.stats().quads_resident, "seed {seed}, round {round}");
    }
}

#[test]
fn after_random_moves_turns_edits_and_options_a_model_looks_as_in_a_new_engine() {
    let mut engine = engine(random_world(3, region([-40, -20, -40], [40, 0, 40])));
    aim(&mut engine.editor, [3.3, 6.5, 20.2], [0.0; 3]);
    holds_to_new_engines(engine, 1);
}

#[test]
fn and_so_does_terrain_with_levels_of_detail() {
    let mut engine = terrain_engine(260);
    aim(&mut engine.editor, [4.5, 16.7, 108.5], [4.5, 0.0, 60.0]);
    holds_to_new_engines(engine, 2);
}

#[test]
fn a_hole_in_a_wall_shows_what_the_kept_horizon_hid() {
    let mut engine = engine(world_of(&[([-64, -32, -8], [64, 32, -4], "stone"), ([-8, -8, -90], [8, 8, -80], "sand")]));
    plain_view(&mut engine, View::Flat);
    aim(&mut engine.editor, [0.5, 0.5, 0.0], [0.5, 0.5, -9.0]);
    let wall = centre(&snap(&mut engine));
    for _ in 0..8 {
        play(&mut engine.editor, &[Action::Look(DVec2::new(45.0, 0.0))]);
        frame(&mut engine);
    }
    play(&mut engine.editor, &[Action::Break(Aim::Crosshair); 4]);
    eventually("the hole is meshed", || engine.update().is_ok() && engine.shows_edit_at(at(0, 0, -8)));
    let [red, green, blue] = engine.scene().world.materials()[block("sand")].colour;
    assert_eq!(centre(&picture(&mut engine)), [red, green, blue, 255], "the wall is {wall:?}");
}
