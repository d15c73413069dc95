//! Records the passes of one frame:
//!
//! ```text
//! shadow maps ─► opaque faces and sky ─► translucent layers ─► bloom ─► tone map ─► smooth or enlarge
//! ```
//!
//! The other four views take a single pass, straight to the target.

use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::{Color, LoadOp};

use super::arena::Arena;
use super::cull::{Batches, DrawList};
use super::pipelines::{Composition, PICTURE_FORMAT, Pipelines, Program, Shading};
use super::targets::{LastStep, Targets};
use super::{Background, Feature, Gpu, Look, Quality, Target, View};

/// The buffers that every draw of faces reads.
pub struct Geometry<'a> {
    pub arena: &'a Arena,
    pub indices: &'a wgpu::Buffer,
    pub instances: &'a wgpu::Buffer,
    pub draws: &'a DrawList,
    /// The same draws on the GPU, where it can take many in one call.
    pub indirect: Option<&'a wgpu::Buffer>,
}

impl Geometry<'_> {
    /// Returns the number of draw calls.
    fn draw(&self, pass: &mut wgpu::RenderPass, batches: &Batches, reads_atlas: bool) -> u64 {
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.set_vertex_buffer(1, self.instances.slice(..));
        for (page, draws) in &batches.runs {
            let page = self.arena.page(*page);
            pass.set_vertex_buffer(0, page.buffer.slice(..));
            if reads_atlas {
                pass.set_bind_group(1, &page.atlas, &[]);
            }
            if let Some(buffer) = self.indirect {
                pass.multi_draw_indexed_indirect(
                    buffer,
                    size_of_val(&self.draws.0[..draws.start]) as u64,
                    draws.len() as u32,
                );
                continue;
            }
            for draw in &self.draws.0[draws.clone()] {
                pass.draw_indexed(0..draw.index_count, draw.base_vertex, draw.first_instance..draw.first_instance + 1);
            }
        }
        batches.runs.iter().map(|(_, draws)| if self.indirect.is_some() { 1 } else { draws.len() as u64 }).sum()
    }
}

pub struct Recorder<'a> {
    pub gpu: &'a Gpu,
    pub encoder: &'a mut wgpu::CommandEncoder,
    pub pipelines: &'a mut Pipelines,
    pub targets: &'a Targets,
    pub geometry: Geometry<'a>,
    pub frame_group: &'a wgpu::BindGroup,
    pub smooth_sampler: &'a wgpu::Sampler,
    pub look: &'a Look,
    pub in_liquid: bool,
    /// Those that draw faces for the camera.
    pub draw_calls: u64,
}

impl Recorder<'_> {
    pub fn shadow_map(&mut self, map: &wgpu::TextureView, view_group: &wgpu::BindGroup, casters: &Batches) {
        let mut pass = begin(self.encoder, &[], Some((map, LoadOp::Clear(0.0))));
        pass.set_pipeline(&self.pipelines.get(Program::Shadow));
        pass.set_bind_group(0, view_group, &[]);
        self.geometry.draw(&mut pass, casters, false);
    }

    pub fn plain_view(&mut self, target: &Target, solid: &Batches, translucent: &Batches) {
        let view = self.look.view;
        let [r, g, b, a] = match self.look.background {
            Background::Colour([red, green, blue]) => [red, green, blue, 255],
            Background::Transparent => [0; 4],
            Background::Sky if matches!(view, View::Flat | View::Ao) => [150, 190, 232, 255],
            Background::Sky => [24, 28, 38, 255],
        }
        .map(|channel| f64::from(channel) / 255.0);
        let mut pass = begin(
            self.encoder,
            &[(&target.view, LoadOp::Clear(Color { r, g, b, a }))],
            Some((&self.targets.depth, LoadOp::Clear(0.0))),
        );
        pass.set_bind_group(0, self.frame_group, &[]);
        for (batches, two_sided) in
            [(solid, false), (translucent, true)].into_iter().filter(|(batches, _)| batches.quads > 0)
        {
            pass.set_pipeline(&self.pipelines.get(Program::Plain {
                view,
                format: target.format,
                two_sided,
                borders: self.look.shows_borders,
            }));
            self.draw_calls += self.geometry.draw(&mut pass, batches, true);
        }
    }

    pub fn lit_view(&mut self, target: &Target, lighting: &wgpu::BindGroup, solid: &Batches, translucent: &Batches) {
        let (look, targets) = (self.look, self.targets);
        let shadow_taps = if look.quality == Quality::High { 3 } else { 2 } * u8::from(look.has(Feature::Shadows));
        let shading = Shading {
            shadow_taps,
            fine_detail: look.has(Feature::FineDetail),
            reflections: look.has(Feature::Reflections),
            flood_light: look.has(Feature::FloodLight),
            in_liquid: self.in_liquid,
            borders: look.shows_borders,
        };
        self.opaque(shading, lighting, solid);
        let has_layers = translucent.quads > 0;
        if has_layers {
            self.translucent(shading, lighting, translucent);
        }

        let route = targets.route;
        let how = Composition { supersamples: route.supersamples, has_layers, has_bloom: route.has_bloom };
        let inputs = |bloom| [&targets.scene, &targets.layer_colours, &targets.layer_weights, bloom];
        let only = |source| [source, &targets.blank, &targets.blank, &targets.blank];
        if let Some(largest) = targets.bloom.first() {
            self.full_screen(Program::BloomGather(how), inputs(&targets.blank), largest);
        }
        for pair in targets.bloom.windows(2) {
            self.full_screen(Program::BloomBlur { adds: false }, only(&pair[0]), &pair[1]);
        }
        for pair in targets.bloom.windows(2).rev() {
            self.full_screen(Program::BloomBlur { adds: true }, only(&pair[1]), &pair[0]);
        }

        let inputs = inputs(targets.bloom.first().unwrap_or(&targets.blank));
        let last = match route.last_step {
            LastStep::None => return self.full_screen(Program::Resolve(how, target.format), inputs, &target.view),
            LastStep::SmoothEdges => Program::SmoothEdges(target.format),
            LastStep::Enlarge => Program::Enlarge(target.format),
        };
        self.full_screen(Program::Resolve(how, PICTURE_FORMAT), inputs, &targets.resolved);
        self.full_screen(last, only(&targets.resolved), &target.view);
    }

    fn opaque(&mut self, shading: Shading, lighting: &wgpu::BindGroup, batches: &Batches) {
        let mut pass = begin(
            self.encoder,
            &[(&self.targets.scene, LoadOp::Clear(Color::TRANSPARENT))],
            Some((&self.targets.depth, LoadOp::Clear(0.0))),
        );
        pass.set_pipeline(&self.pipelines.get(Program::Opaque(shading)));
        pass.set_bind_group(0, self.frame_group, &[]);
        pass.set_bind_group(2, lighting, &[]);
        self.draw_calls += self.geometry.draw(&mut pass, batches, true);
        // Last, so that it is worked out only where it shows.
        if self.look.background == Background::Sky {
            pass.set_pipeline(&self.pipelines.get(Program::Sky(shading)));
            pass.draw(0..3, 0..1);
        }
    }

    fn translucent(&mut self, shading: Shading, lighting: &wgpu::BindGroup, batches: &Batches) {
        let Targets { scene, layer_colours, layer_weights, depth, .. } = self.targets;
        let behind = self.gpu.bind(&self.pipelines.layouts.behind, &[TextureView(scene)]);
        let layers = [(layer_colours, LoadOp::Clear(Color::BLACK)), (layer_weights, LoadOp::Clear(Color::TRANSPARENT))];
        let mut pass = begin(self.encoder, &layers, Some((depth, LoadOp::Load)));
        pass.set_pipeline(&self.pipelines.get(Program::Translucent(shading)));
        pass.set_bind_group(0, self.frame_group, &[]);
        pass.set_bind_group(2, lighting, &[]);
        pass.set_bind_group(3, &behind, &[]);
        self.draw_calls += self.geometry.draw(&mut pass, batches, true);
    }

    fn full_screen(&mut self, program: Program, inputs: [&wgpu::TextureView; 4], output: &wgpu::TextureView) {
        let [a, b, c, d] = inputs.map(TextureView);
        let group = self.gpu.bind(&self.pipelines.layouts.post, &[a, b, c, d, Sampler(self.smooth_sampler)]);
        let load = if program == (Program::BloomBlur { adds: true }) {
            LoadOp::Load
        } else {
            LoadOp::Clear(Color::TRANSPARENT)
        };
        let mut pass = begin(self.encoder, &[(output, load)], None);
        pass.set_pipeline(&self.pipelines.get(program));
        pass.set_bind_group(0, self.frame_group, &[]);
        pass.set_bind_group(1, &group, &[]);
        pass.draw(0..3, 0..1);
    }
}

pub fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    colours: &[(&wgpu::TextureView, LoadOp<Color>)],
    depth: Option<(&wgpu::TextureView, LoadOp<f32>)>,
) -> wgpu::RenderPass<'a> {
    let store = wgpu::StoreOp::Store;
    let attachments: Vec<_> = (colours.iter())
        .map(|&(view, load)| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load, store },
            })
        })
        .collect();
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &attachments,
        depth_stencil_attachment: depth.map(|(view, load)| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(wgpu::Operations { load, store }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
