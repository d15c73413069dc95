//! Places the camera as a picture's options ask.

use glam::DVec2;

use super::ShotOptions;
use super::framing::{Framing, carry_round};
use super::outline::outline;
use crate::error::{Error, Result};
use crate::scene::{Camera, Fit, Scene};

/// A long lens keeps a model's proportions.
const FRAMED_FOV: f64 = 35.0;

/// The camera that the options ask for, carried `turn` degrees around its target.
pub fn pose(scene: &Scene, options: &ShotOptions, turn: f64) -> Result<Camera> {
    let given = &options.camera;
    let aspect = f64::from(options.size().x) / f64::from(options.size().y);
    let margin = options.margin.filter(|_| scene.bounds.is_some());
    // From near the ground, an orthographic picture would be half underground.
    let wants_framing = options.angle.is_some() || given.target.is_some() || options.ortho || margin.is_some();
    let is_framed = given.eye.is_none() && (scene.opens_framed() || wants_framing);
    let mut camera = Camera {
        fov: given.fov.unwrap_or(if is_framed { FRAMED_FOV } else { Camera::DEFAULT_FOV }),
        ..Camera::default()
    };
    let mut target = given.target.unwrap_or(scene.subject().centre());

    if is_framed {
        camera.ortho = options.ortho.then_some(1.0);
        camera.set_angle(options.angle.unwrap_or(Camera::MODEL_ANGLE));
        if let Some(margin) = margin {
            let outline = outline(&scene.world);
            if !outline.is_empty() {
                let framing = Framing { aspect, margin, turntable: options.turntable, target: given.target };
                let pivot = framing.fit(&mut camera, &outline);
                carry_round(&mut camera, pivot, turn);
                return Ok(camera);
            }
        }
        // An endless world has no whole to show, so as much is framed around any target.
        let subject = scene.bounds.unwrap_or(scene.subject().moved((target - scene.subject().centre()).as_ivec3()));
        camera.frame(subject, target, aspect, if options.turntable.is_some() { Fit::AnyYaw } else { Fit::Tight });
    } else {
        match given.eye {
            Some(eye) if eye == target => {
                return Err(Error::Input("the eye is at the point that it looks at; give another target".into()));
            }
            Some(eye) => {
                camera.eye = eye;
                camera.look_at(target);
            }
            None => target = scene.place_camera(&mut camera, aspect),
        }
        // As much shows at the target as in perspective.
        camera.ortho = options.ortho.then(|| camera.eye.distance(target) * (camera.fov.to_radians() / 2.0).tan());
    }
    if turn != 0.0 {
        camera.orbit = Some(camera.eye.distance(target));
        camera.turn(DVec2::new(-turn, 0.0));
        camera.orbit = None;
    }
    Ok(camera)
}
