//! Records the passes of one frame:
//!
//! ```text
//! shadow maps ─► opaque faces, sky, floor ─► translucent layers ─► bloom ─► tone map ─► smooth or enlarge
//! ```
//!
//! Low quality and the other four views take a single pass, straight to the target.

use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::{Color, LoadOp};

use super::arena::Arena;
use super::cull::{Batches, DrawList, Layers, Needs, Run, Solids};
use super::pipelines::{Composition, Kind, LIGHT_FORMAT, Pipelines, Program, Shading};
use super::targets::{LastStep, Targets};
use super::{Background, Feature, Gpu, Look, Quality, Target, View};

/// `shaders/direct.wgsl` has this too.
const SKY_CELLS: u32 = 24;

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
    /// Returns the number of draw calls, as the next two do.
    fn solids(
        &self,
        pass: &mut wgpu::RenderPass,
        pipelines: &mut Pipelines,
        solids: &Solids,
        program: impl Fn(Needs) -> Program,
    ) -> u64 {
        let kinds = [(&solids.cubes, Kind::Cubes), (&solids.cut_outs, Kind::CutOuts), (&solids.facets, Kind::Facets)];
        kinds.into_iter().map(|batches| self.draw(pass, pipelines, batches, &program)).sum()
    }

    fn layers(
        &self,
        pass: &mut wgpu::RenderPass,
        pipelines: &mut Pipelines,
        layers: &Layers,
        program: impl Fn(Needs) -> Program,
    ) -> u64 {
        let kinds = [(&layers.facets, Kind::Facets), (&layers.cubes, Kind::Cubes)];
        kinds.into_iter().map(|batches| self.draw(pass, pipelines, batches, &program)).sum()
    }
    fn draw(
        &self,
        pass: &mut wgpu::RenderPass,
        pipelines: &mut Pipelines,
        (batches, kind): (&Batches, Kind),
        program: impl Fn(Needs) -> Program,
    ) -> u64 {
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.set_vertex_buffer(1, self.instances.slice(..));
        for Run { page, needs, draws } in &batches.runs {
            let (page, program) = (self.arena.page(*page), program(*needs));
            pass.set_pipeline(&pipelines.for_kind(program, kind));
            pass.set_vertex_buffer(0, page.buffer.slice(..));
            pass.set_bind_group(1, &page.atlas, &[]);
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
        batches.runs.iter().map(|run| if self.indirect.is_some() { 1 } else { run.draws.len() as u64 }).sum()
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
    pub has_forms: bool,
    pub has_floor: bool,
    pub has_retouches: bool,
    pub grid_lines: u32,
    /// Those that draw faces for the camera.
    pub draw_calls: u64,
}

impl Recorder<'_> {
    pub fn shadow_map(&mut self, map: &wgpu::TextureView, view_group: &wgpu::BindGroup, casters: &Solids) {
        let mut pass = begin(self.encoder, &[], Some((map, LoadOp::Clear(0.0))));
        pass.set_bind_group(0, view_group, &[]);
        self.geometry.solids(&mut pass, self.pipelines, casters, |_| Program::Shadow);
    }

    pub fn plain_view(&mut self, target: &Target, solid: &Solids, translucent: &Layers) {
        let (view, borders, clear) = (self.look.view, self.look.shows_borders, self.clear_to_background());
        let mut pass = begin(self.encoder, &[(&target.view, clear)], Some((&self.targets.depth, LoadOp::Clear(0.0))));
        pass.set_bind_group(0, self.frame_group, &[]);
        let forms = self.has_forms;
        let program = |two_sided| Program::Plain { view, format: target.format, two_sided, borders, forms };
        self.draw_calls += self.geometry.solids(&mut pass, self.pipelines, solid, |_| program(false));
        draw_grid(&mut pass, self.pipelines, target.format, self.grid_lines);
        self.draw_calls += self.geometry.layers(&mut pass, self.pipelines, translucent, |_| program(true));
    }

    pub fn direct_view(&mut self, target: &Target, lighting: &wgpu::BindGroup, solid: &Solids, translucent: &Layers) {
        let Targets { depth, blank, .. } = self.targets;
        let (output, format) = self.targets.before_last_step(target);
        let (shading, clear) = (self.shading(), self.clear_to_background());
        let nothing_behind = self.gpu.bind(&self.pipelines.layouts.behind, &[TextureView(blank)]);
        let mut pass = begin(self.encoder, &[(output, clear)], Some((depth, LoadOp::Clear(0.0))));
        pass.set_bind_group(0, self.frame_group, &[]);
        pass.set_bind_group(2, lighting, &[]);
        pass.set_bind_group(3, &nothing_behind, &[]);
        self.draw_calls += self.geometry.solids(&mut pass, self.pipelines, solid, |needs| {
            Program::DirectOpaque(Shading { needs, ..shading }, format)
        });
        if self.look.background == Background::Sky {
            pass.set_pipeline(&self.pipelines.get(Program::DirectSky(shading, format)));
            pass.draw(0..6 * SKY_CELLS * SKY_CELLS, 0..1);
        }
        if self.has_floor {
            pass.set_pipeline(&self.pipelines.get(Program::DirectFloor(shading, format)));
            pass.set_bind_group(1, None, &[]);
            pass.draw(0..3, 0..1);
        }
        draw_grid(&mut pass, self.pipelines, format, self.grid_lines);
        self.draw_calls += self.geometry.layers(&mut pass, self.pipelines, translucent, |needs| {
            Program::DirectTranslucent(Shading { needs, ..shading }, format)
        });
        drop(pass);
        self.last_step(target);
    }

    pub fn linear_view(&mut self, target: &Target, lighting: &wgpu::BindGroup, solid: &Solids, translucent: &Layers) {
        let shading = self.shading();
        self.opaque(shading, lighting, solid);
        let has_layers = translucent.quads() > 0;
        if has_layers {
            self.translucent(shading, lighting, translucent);
        }

        self.post_process(target, has_layers, false);
    }

    /// From the linear light in the targets to the finished picture.
    pub fn post_process(&mut self, target: &Target, has_layers: bool, is_traced: bool) {
        let (targets, route) = (self.targets, self.targets.route);
        let how = Composition { supersamples: route.supersamples, has_layers, has_bloom: route.has_bloom, is_traced };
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
        let (output, format) = targets.before_last_step(target);
        self.full_screen(Program::Resolve(how, format), inputs, output);
        self.last_step(target);
    }

    fn shading(&self) -> Shading {
        let look = self.look;
        Shading {
            shadow_taps: if look.quality == Quality::High { 3 } else { 2 } * u8::from(look.has_shadow_maps()),
            fine_detail: look.has(Feature::FineDetail),
            reflections: look.has(Feature::Reflections),
            needs: Needs::default(),
            in_liquid: self.in_liquid,
            borders: look.shows_borders,
            forms: self.has_forms,
            lighting: look.lighting,
            finishes: look.shows_finishes() || self.has_retouches,
            contact: self.has_floor && look.has(Feature::Ao),
        }
    }

    fn clear_to_background(&self) -> LoadOp<Color> {
        let [r, g, b, a] = match self.look.background {
            Background::Colour([red, green, blue]) => [red, green, blue, 255],
            Background::Transparent => [0; 4],
            Background::Sky if matches!(self.look.view, View::Quads | View::Wireframe) => [24, 28, 38, 255],
            Background::Sky => [150, 190, 232, 255],
        }
        .map(|channel| f64::from(channel) / 255.0);
        LoadOp::Clear(Color { r, g, b, a })
    }

    fn last_step(&mut self, target: &Target) {
        let Targets { route, resolved, blank, .. } = self.targets;
        let program = match route.last_step {
            LastStep::None => return,
            LastStep::SmoothEdges => Program::SmoothEdges(target.format),
            LastStep::Enlarge => Program::Enlarge(target.format),
        };
        self.full_screen(program, [resolved, blank, blank, blank], &target.view);
    }

    fn opaque(&mut self, shading: Shading, lighting: &wgpu::BindGroup, solids: &Solids) {
        let mut pass = begin(
            self.encoder,
            &[(&self.targets.scene, LoadOp::Clear(Color::TRANSPARENT))],
            Some((&self.targets.depth, LoadOp::Clear(0.0))),
        );
        pass.set_bind_group(0, self.frame_group, &[]);
        pass.set_bind_group(2, lighting, &[]);
        self.draw_calls += self
            .geometry
            .solids(&mut pass, self.pipelines, solids, |needs| Program::Opaque(Shading { needs, ..shading }));
        // Last, so that it is worked out only where it shows.
        if self.look.background == Background::Sky {
            pass.set_pipeline(&self.pipelines.get(Program::Sky(shading)));
            pass.draw(0..3, 0..1);
        }
        if self.has_floor {
            pass.set_pipeline(&self.pipelines.get(Program::Floor(shading)));
            pass.set_bind_group(1, None, &[]);
            pass.draw(0..3, 0..1);
        }
        draw_grid(&mut pass, self.pipelines, LIGHT_FORMAT, self.grid_lines);
    }

    fn translucent(&mut self, shading: Shading, lighting: &wgpu::BindGroup, drawn: &Layers) {
        let Targets { scene, layer_colours, layer_weights, depth, .. } = self.targets;
        let behind = self.gpu.bind(&self.pipelines.layouts.behind, &[TextureView(scene)]);
        let layers = [(layer_colours, LoadOp::Clear(Color::BLACK)), (layer_weights, LoadOp::Clear(Color::TRANSPARENT))];
        let mut pass = begin(self.encoder, &layers, Some((depth, LoadOp::Load)));
        pass.set_bind_group(0, self.frame_group, &[]);
        pass.set_bind_group(2, lighting, &[]);
        pass.set_bind_group(3, &behind, &[]);
        self.draw_calls += self
            .geometry
            .layers(&mut pass, self.pipelines, drawn, |needs| Program::Translucent(Shading { needs, ..shading }));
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

fn draw_grid(pass: &mut wgpu::RenderPass, pipelines: &mut Pipelines, format: wgpu::TextureFormat, lines: u32) {
    if lines > 0 {
        pass.set_pipeline(&pipelines.get(Program::Grid(format)));
        pass.draw(0..2 * lines, 0..1);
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
