//! Lends the path tracer the renderer's materials, uniforms and passes over the whole picture.

use std::time::Duration;

use bytemuck::Zeroable;
use glam::UVec2;

use super::Renderer;
use crate::error::Result;
use crate::render::drawing::post::Post;
use crate::render::memory::uniforms::{SceneUniform, ViewUniform};
use crate::render::view::atmosphere::Atmosphere;
use crate::render::{Exposure, Feature, Frame, Look, Quality, Surroundings, Target, Tracer, View, Volume};

impl Renderer {
    /// The work of putting a volume on the GPU and building its program, which can be done on any thread.
    pub fn tracer_builder(
        &self,
        look: Look,
        surroundings: Surroundings,
    ) -> impl FnOnce(&Volume) -> Result<Tracer> + Send + use<> {
        let (gpu, layout) = (self.gpu.clone(), self.pipelines.layouts.frame.clone());
        move |volume| {
            let mut tracer = Tracer::new(&gpu, volume)?;
            tracer.prepare(&look, &surroundings, &layout);
            Ok(tracer)
        }
    }

    /// Begins a traced picture of a frame. Until it is shown for the last time, nothing else may be drawn.
    pub fn begin_trace(&mut self, tracer: &mut Tracer, frame: &Frame, size: UVec2, exposure: Exposure) -> Result<()> {
        let look = Look {
            quality: Quality::High,
            view: View::Lit,
            without: [&frame.look.without[..], &[Feature::AntiAliasing]].concat(),
            ..frame.look.clone()
        };
        let frame = Frame { look: &look, ..*frame };
        self.prepare(&frame, size);
        let targets = self.targets.as_ref().expect("`prepare` makes them");
        let air = Atmosphere::of(&look, frame.lens.axes.z_axis);
        let scene = SceneUniform::new(&frame, &air, &[], size.x as f32 / size.y as f32, targets.bloom.len());
        // The tracer has a camera of its own.
        self.bindings.write(&self.gpu, &scene, &ViewUniform::zeroed(), &[]);
        tracer.begin(&frame, &self.pipelines.layouts.frame, targets.route.drawn(), exposure)
    }

    /// Traces for about `time`.
    pub fn trace(&self, tracer: &mut Tracer, time: Duration) -> Result<()> {
        tracer.advance(self.bindings.camera(), time)
    }

    /// Shows the picture so far. Unless it `develops`, that is as it was last shown, which costs far less.
    pub fn show_trace(&mut self, tracer: &Tracer, look: &Look, develops: bool, target: &Target) {
        let targets = self.targets.as_ref().expect("`begin_trace` makes them");
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        if develops {
            tracer.develop(&mut encoder, look.has(Feature::Denoise), &targets.scene);
        }
        let mut post = Post {
            encoder: &mut encoder,
            pipelines: &mut self.pipelines,
            targets,
            frame_group: self.bindings.camera(),
        };
        post.finish(target, false, true);
        self.gpu.queue.submit([encoder.finish()]);
    }
}
