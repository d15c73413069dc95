//! What the default tolerance forgives and what it catches, at 320 × 180.

use quadrel::capture::{ShotOptions, pose};
use quadrel::editor::{Action, Aim};
use quadrel::engine::Engine;
use quadrel::files::Picture;
use quadrel::regress::{Tolerance, compare};
use quadrel::render::Feature;
use quadrel::scene::Source;

use crate::support::*;

fn passes(expected: &Picture, actual: &Picture) -> bool {
    let Tolerance { levels, pixels } = Tolerance::default();
    compare(expected, actual, levels).wrong_pixels <= pixels
}

/// A hill of 32³ with a lamp on it, framed and lit as `check` would by default.
fn scene() -> Engine {
    let mut engine = engine(
        quadrel::scene::open(&Source::parse("shape:hill".as_ref()).unwrap(), &Default::default()).unwrap().world,
    );
    [Action::Select(block("lamp")), Action::Place(Aim::At(at(27, 1, 27)))]
        .into_iter()
        .for_each(|action| engine.apply(action).unwrap());
    engine.editor.camera = pose(
        engine.scene(),
        &ShotOptions { angle: Some(quadrel::scene::Camera::MODEL_ANGLE), ..ShotOptions::default() },
        0.0,
    )
    .unwrap();
    engine
}

#[test]
fn it_forgives_rounding_and_a_shift_of_one_pixel_but_not_two() {
    let golden = snap(&mut scene());
    let mut rounded = golden.clone();
    rounded
        .pixels
        .iter_mut()
        .enumerate()
        .for_each(|(index, pixel)| pixel[index % 3] = pixel[index % 3].saturating_add_signed([-3, 3][index % 2]));
    assert!(passes(&golden, &rounded));

    let shifted = |by: u32| {
        let mut picture = golden.clone();
        (0..180)
            .flat_map(|y| (by..320).map(move |x| (x, y)))
            .for_each(|(x, y)| picture.set(x, y, golden.get(x - by, y)));
        picture
    };
    assert!(passes(&golden, &shifted(1)) && !passes(&golden, &shifted(2)));
}

#[test]
fn it_catches_any_one_visible_voxel_missing_or_recoloured() {
    let mut engine = scene();
    let (golden, camera) = (snap(&mut engine), engine.editor.camera);
    for (right, up) in [(0.0, 0.0), (5.0, -6.0), (-7.0, -5.0), (1.0, 4.0), (-2.0, -9.0)] {
        engine.apply(Action::Look(glam::DVec2::new(right, up))).unwrap();
        let target = Aim::At(engine.editor.target().unwrap().block);
        engine.editor.camera = camera;
        for edit in [Action::Break(target), Action::Place(target)] {
            [Action::Select(block("planks")), edit].into_iter().for_each(|action| engine.apply(action).unwrap());
            assert!(!passes(&golden, &snap(&mut engine)), "{edit:?}");
            engine.apply(Action::Undo).unwrap();
        }
    }
    assert!(snap(&mut engine) == golden);
}

#[test]
fn it_catches_ao_off_emission_off_and_a_crack() {
    let mut engine = scene();
    let golden = snap(&mut engine);
    for feature in [Feature::Ao, Feature::Emission] {
        engine.options.look.without = vec![feature];
        assert!(!passes(&golden, &snap(&mut engine)), "{feature:?}");
    }
    // The sky through a seam, for a dotted stretch of twelve pixels.
    let mut cracked = golden.clone();
    (0..12).step_by(2).for_each(|step| cracked.set(150 + step, 140 + step / 3, golden.get(5, 5)));
    assert!(!passes(&golden, &cracked) && !passes(&cracked, &golden));
}
