//! Takes one picture: sets the camera, plays the steps, and waits until meshing has finished.

use glam::{DVec2, UVec2};
use serde::Serialize;

use super::Step;
use super::options::{ShotOptions, Stage};
use crate::engine::{Camera, Engine, Fit, Options, Scene};
use crate::error::{Error, Result};
use crate::formats::Picture;
use crate::hud::{self, name_of};
use crate::render::Look;

/// A long lens keeps a model's proportions.
const FRAMED_FOV: f64 = 35.0;
const STEEPEST: f64 = 89.95_f64.to_radians();

#[derive(Debug, Clone, Serialize)]
pub struct ShotFigures {
    pub adapter: String,
    pub chunks: u64,
    pub quads_resident: u64,
    pub quads_drawn: u64,
    pub draw_calls: u64,
    /// Vertices and face atlases.
    pub gpu_bytes: u64,
}

impl ShotFigures {
    pub fn of(engine: &Engine) -> Self {
        let stats = engine.stats();
        Self {
            adapter: engine.gpu().name(),
            chunks: stats.chunks,
            quads_resident: stats.quads_resident,
            quads_drawn: stats.quads_drawn,
            draw_calls: stats.draw_calls,
            gpu_bytes: stats.mesh_bytes,
        }
    }
}

/// The camera that the options ask for, carried `turn` degrees around its target.
pub fn pose(scene: &Scene, options: &ShotOptions, turn: f64) -> Result<Camera> {
    let given = &options.camera;
    let aspect = f64::from(options.size().x) / f64::from(options.size().y);
    // From near the ground, an orthographic picture would be half underground.
    let wants_framing = options.angle.is_some() || given.target.is_some() || options.ortho;
    let is_framed = given.eye.is_none() && (scene.opens_framed() || wants_framing);
    let mut camera = Camera {
        fov: given.fov.unwrap_or(if is_framed { FRAMED_FOV } else { Camera::DEFAULT_FOV }),
        ..Camera::default()
    };
    let mut target = given.target.unwrap_or(scene.subject().centre());

    if is_framed {
        camera.ortho = options.ortho.then_some(1.0);
        camera.set_angle(options.angle.unwrap_or(Camera::MODEL_ANGLE));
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

/// Draws the engine's open scene. Nothing about the picture depends on the adapter or on any settings.
pub fn take_shot(
    engine: &mut Engine,
    options: &ShotOptions,
    turn: f64,
    steps: &[Step],
    stage: Stage,
    progress: &mut dyn FnMut(f32),
) -> Result<Picture> {
    let look =
        Look { background: options.background.unwrap_or_default(), shows_borders: options.borders, ..Look::default() };
    engine.options = options.draw.over(Options { look, holds_quick: stage == Stage::Quick, ..Options::default() });
    engine.camera = pose(engine.scene(), options, turn)?;
    // Loaded first, so that the steps change meshes that are on screen, as a player's would.
    engine.settle(progress)?;
    for (number, step) in (1..).zip(steps) {
        step.play(engine).map_err(|cause| Error::Input(format!("step {number}: {cause}")))?;
        engine.settle(progress)?;
    }
    let picture =
        engine.capture(options.size(), |engine| options.hud.then(|| hud::for_picture(engine, options.size())))?;
    if engine.stats().quads_drawn == 0 {
        engine.warn("no block is in the picture; check the camera and the distance".into());
    }
    Ok(picture)
}

/// The engine's present view of `world`, as a `shot` command and as a suite entry.
pub fn describe_view(engine: &Engine, world: &str, size: UVec2) -> String {
    let Options { method, look, .. } = &engine.options;
    // A target straight above or below would not say which way the camera faces.
    let camera = Camera { pitch: engine.camera.pitch.clamp(-STEEPEST, STEEPEST), ..engine.camera };
    let point =
        |point: glam::DVec3| toml::Value::Array(point.to_array().map(|c| ((c * 1e4).round() / 1e4).into()).into());
    let mut entries: Vec<(&str, toml::Value)> = vec![
        ("size", format!("{}x{}", size.x, size.y).into()),
        ("eye", point(camera.eye)),
        ("target", point(camera.eye + camera.forward() * camera.orbit.unwrap_or(64.0))),
        ("fov", camera.fov.into()),
        ("view", name_of(&look.view).into()),
        ("quality", name_of(&look.quality).into()),
        ("time", look.time.to_string().into()),
    ];
    if *method != Default::default() {
        entries.extend([("mesher", name_of(&method.mesher).into()), ("merge-by", name_of(&method.merge_by).into())]);
    }
    entries.extend(engine.distance().map(|distance| ("distance", distance.into())));

    let mut command = format!("quadrel shot {} -o view.png", quoted(world));
    let mut entry = format!("[[shot]]\nname = \"view\"\nworld = {}\n", toml::Value::from(world));
    for (key, value) in entries {
        command += &format!(" --{key} {}", super::suite::as_argument(&value).unwrap_or_default());
        entry += &format!("{} = {value}\n", key.replace('-', "_"));
    }
    format!("{command}\n\n{entry}")
}

/// One word for the platform's shell, whatever it holds.
fn quoted(word: &str) -> String {
    if cfg!(windows) {
        // PowerShell takes curly quotes for straight ones, and each is escaped by doubling it.
        let doubled = |letter| std::iter::repeat_n(letter, if "'‘’‚‛".contains(letter) { 2 } else { 1 });
        return format!("'{}'", word.chars().flat_map(doubled).collect::<String>());
    }
    shlex::try_quote(word).map_or_else(|_| "''".into(), Into::into)
}
