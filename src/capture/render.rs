//! Takes a path-traced picture, with the defaults that flatter a model.

use std::cell::LazyCell;
use std::time::Duration;

use glam::UVec2;

use super::backdrop::ground_under;
use super::elevations::Elevations;
use super::{Ground, ShotOptions, pose};
use crate::engine::{Engine, Options};
use crate::error::Result;
use crate::files::Picture;
use crate::render::{Lighting, Look, Optics, Tracer};
use crate::scene::Scene;

const MARGIN_PERCENT: f64 = 6.0;
/// Long enough that waiting for the device costs nothing, and far from the two seconds that Windows allows.
const DISPATCH: Duration = Duration::from_millis(150);

/// Takes the pictures of one scene, whose voxels go to the GPU once.
pub struct Studio {
    options: ShotOptions,
    optics: Optics,
    samples: u32,
    tracer: Option<Tracer>,
}

impl Studio {
    pub fn new(scene: &Scene, mut options: ShotOptions, optics: Optics, samples: u32) -> Self {
        if optics.sky.is_some() {
            // It is the only light, and has a ground of its own.
            options.draw.lighting = Some(Lighting::Overcast);
            options.draw.ground.get_or_insert(Ground(None));
        }
        let elevations = scene.bounds.map(|bounds| LazyCell::new(move || Elevations::of(&scene.world, bounds)));
        if let Some(model) = &elevations {
            // Asking for a time of day is asking for the day's light.
            let lighting = if options.draw.time.is_some() { Lighting::Day } else { Lighting::Studio };
            options.draw.lighting.get_or_insert(lighting);
            options.draw.ground.get_or_insert_with(|| Ground(Some(ground_under(model, scene))));
        }
        // A save is seen as it was left, unless the options ask for another view.
        if scene.opens_framed() || (scene.bounds.is_some() && (options.angle.is_some() || options.ortho)) {
            options.margin.get_or_insert(MARGIN_PERCENT);
        }
        let is_aimed = options.camera.eye.is_some() || options.camera.target.is_some();
        if let Some(model) = elevations.filter(|_| scene.opens_framed() && !is_aimed) {
            options.angle.get_or_insert_with(|| model.best_angle());
        }
        Self { options, optics, samples, tracer: None }
    }

    /// `goes_on` is as for [`expose`].
    pub fn render(&mut self, engine: &mut Engine, turn: f64, goes_on: &mut dyn FnMut(f32) -> bool) -> Result<Picture> {
        let background = self.options.background.unwrap_or_default();
        let look = Look { background, optics: self.optics.clone(), ..Look::default() };
        engine.options = self.options.draw.over(Options { look, ..Options::default() });
        engine.editor.camera = pose(engine.scene(), &self.options, turn)?;
        engine.cut_to(self.options.draw.region);
        // What is near the eye has the finest detail, if the eye matters at all.
        let kept = self.tracer.take().filter(|_| engine.distance().is_none());
        let tracer = self.tracer.insert(kept.map_or_else(engine.tracer_builder(), Ok)?);
        expose(engine, tracer, self.options.size(), self.samples, goes_on)
    }
}

/// Traces the engine's view. `goes_on` hears the share that is done. Once it says no, the picture is taken as soon as
/// there is one.
pub fn expose(
    engine: &mut Engine,
    tracer: &mut Tracer,
    size: UVec2,
    samples: u32,
    goes_on: &mut dyn FnMut(f32) -> bool,
) -> Result<Picture> {
    engine.begin_trace(tracer, size, samples)?;
    while tracer.progress() < 1.0 && (goes_on(tracer.progress()) || tracer.sweeps() == 0) {
        engine.trace(tracer, DISPATCH)?;
    }
    engine.capture_trace(tracer, size)
}
