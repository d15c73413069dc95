//! Traces the engine's present view.

use std::time::Duration;

use glam::UVec2;

use super::Engine;
use crate::error::Result;
use crate::files::Picture;
use crate::pipeline::Coverage;
use crate::render::{Exposure, Frame, Offscreen, Optics, Surroundings, Target, Tracer, Volume};
use crate::world::{BlockPos, MaterialId, cast_ray};

/// As for `high` quality.
const DETAIL: f64 = 4.0;
/// The tracer's grid has a word for each 32 blocks, so it reaches less far than the rasteriser.
const FARTHEST: u32 = 4096;
/// In an endless world, the lens finds nothing farther than this to focus on.
const REACH: f64 = 1024.0;
const NEAREST_FOCUS: f64 = 0.01;

impl Engine {
    /// The work of gathering the voxels in view and making a tracer of them, which can be done on any thread.
    pub fn tracer_builder(&self) -> impl FnOnce() -> Result<Tracer> + Send + use<> {
        let (world, eye, surroundings) =
            (self.editor.visible_world(), self.editor.camera.eye, self.traced_surroundings());
        let coverage =
            Coverage { distance: surroundings.distance, detail: world.is_endless().then_some(DETAIL), lit_chunks: 0 };
        let build = self.renderer.tracer_builder(self.look(), surroundings);
        move || build(&Volume::of(&world, &coverage.chunks(&world, eye), eye)?)
    }

    fn traced_surroundings(&self) -> Surroundings {
        Surroundings { distance: self.distance().map(|distance| distance.min(FARTHEST)), ..self.surroundings() }
    }

    /// How far along the view the lens is sharp: as chosen, or at the block or the floor in the middle of the picture,
    /// or else at the middle of the scene.
    pub fn focus(&self) -> f64 {
        let (Optics { aperture, focus, .. }, scene) = (&self.options.look.optics, self.scene());
        let (eye, forward) = (self.editor.camera.eye, self.editor.camera.forward());
        let found = || {
            let reach = scene.bounds.map_or(REACH, |all| all.centre().distance(eye) + all.radius());
            let block = cast_ray(&self.editor.visible_world(), eye, forward, reach).map(|hit| hit.point.distance(eye));
            let floor =
                self.options.look.ground.and(scene.bounds).map(|all| (f64::from(all.min.y) - eye.y) / forward.y);
            let middle = scene.bounds.map_or(REACH, |all| (all.centre() - eye).dot(forward));
            block.or(floor.filter(|distance| (0.0..reach).contains(distance))).unwrap_or(middle)
        };
        focus.or_else(|| (*aperture > 0.0).then(found)).unwrap_or(REACH).max(NEAREST_FOCUS)
    }

    /// Begins a picture of the present view. Until its end, the engine must draw nothing else.
    pub fn begin_trace(&mut self, tracer: &mut Tracer, size: UVec2, samples: u32) -> Result<()> {
        let world = self.editor.visible_world();
        let around_eye = world.materials().cube_of(world.block(BlockPos::containing(self.editor.camera.eye)));
        let material = &world.materials()[around_eye];
        let is_medium = material.opacity < 1.0 && (material.liquid || material.block_model.skins.is_empty());
        let exposure =
            Exposure { samples, medium: if is_medium { around_eye } else { MaterialId::AIR }, focus: self.focus() };
        let surroundings = self.traced_surroundings();
        let frame = Frame { lens: self.lens(), look: &self.look(), surroundings, materials: world.materials() };
        self.renderer.begin_trace(tracer, &frame, size, exposure)
    }

    /// Traces for about `time`.
    pub fn trace(&self, tracer: &mut Tracer, time: Duration) -> Result<()> {
        self.renderer.trace(tracer, time)
    }

    /// Unless it `develops`, the picture is as it was last shown, which costs far less.
    pub fn show_trace(&mut self, tracer: &Tracer, develops: bool, target: &Target) {
        self.renderer.show_trace(tracer, &self.options.look, develops, target);
    }

    pub fn capture_trace(&mut self, tracer: &Tracer, size: UVec2) -> Result<Picture> {
        let offscreen = Offscreen::new(self.gpu(), size)?;
        self.show_trace(tracer, true, &offscreen.target);
        Ok(Picture { width: size.x, height: size.y, pixels: offscreen.read(self.gpu())? })
    }
}
