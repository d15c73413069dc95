//! Records the passes of one frame:
//!
//! ```text
//! shadow maps ─► opaque faces, sky, floor ─► translucent layers ─► bloom ─► tone map ─► smooth or enlarge
//! ```
//!
//! Low quality and the other four views take a single pass, straight to the target.

use wgpu::{Color, LoadOp};

use super::draws::{Layers, Needs, Solids};
use super::geometry::Geometry;
use super::post::{Post, begin};
use super::shadow_maps::StaleMap;
use crate::render::device::targets::Targets;
use crate::render::shading::pipelines::{LIGHT_FORMAT, Pipelines};
use crate::render::shading::program::{Program, Shading};
use crate::render::{Background, Feature, Look, Quality, Target, View};

/// `shaders/direct.wgsl` has this too.
const SKY_CELLS: u32 = 24;

pub fn shadow_map(
    encoder: &mut wgpu::CommandEncoder,
    pipelines: &mut Pipelines,
    geometry: &Geometry,
    map: &StaleMap,
    view_group: &wgpu::BindGroup,
) {
    let mut pass = begin(encoder, &[], Some((&map.view, LoadOp::Clear(0.0))));
    pass.set_bind_group(0, view_group, &[]);
    geometry.solids(&mut pass, pipelines, &map.casters, |_| Program::Shadow);
}

/// Records the camera's passes.
pub struct Recorder<'a> {
    pub encoder: &'a mut wgpu::CommandEncoder,
    pub pipelines: &'a mut Pipelines,
    pub targets: &'a Targets,
    pub geometry: Geometry<'a>,
    pub frame_group: &'a wgpu::BindGroup,
    pub look: &'a Look,
    pub in_liquid: bool,
    pub has_block_models: bool,
    pub has_floor: bool,
    pub has_retouches: bool,
    pub grid_lines: u32,
    /// Those that draw faces for the camera.
    pub draw_calls: u64,
}

impl Recorder<'_> {
    pub fn plain_view(&mut self, target: &Target, solid: &Solids, translucent: &Layers) {
        let (view, borders, clear) = (self.look.view, self.look.shows_borders, self.clear_to_background());
        let mut pass = begin(self.encoder, &[(&target.view, clear)], Some((&self.targets.depth, LoadOp::Clear(0.0))));
        pass.set_bind_group(0, self.frame_group, &[]);
        let block_models = self.has_block_models;
        let program = |two_sided| Program::Plain { view, format: target.format, two_sided, borders, block_models };
        self.draw_calls += self.geometry.solids(&mut pass, self.pipelines, solid, |_| program(false));
        draw_grid(&mut pass, self.pipelines, target.format, self.grid_lines);
        self.draw_calls += self.geometry.layers(&mut pass, self.pipelines, translucent, |_| program(true));
    }

    pub fn direct_view(&mut self, target: &Target, lighting: &wgpu::BindGroup, solid: &Solids, translucent: &Layers) {
        let Targets { depth, inputs, .. } = self.targets;
        let (output, format) = self.targets.before_last_step(target);
        let (shading, clear) = (self.shading(), self.clear_to_background());
        let mut pass = begin(self.encoder, &[(output, clear)], Some((depth, LoadOp::Clear(0.0))));
        pass.set_bind_group(0, self.frame_group, &[]);
        pass.set_bind_group(2, lighting, &[]);
        pass.set_bind_group(3, &inputs.behind, &[]);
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
        self.post().last_step(target);
    }

    pub fn linear_view(&mut self, target: &Target, lighting: &wgpu::BindGroup, solid: &Solids, translucent: &Layers) {
        let shading = self.shading();
        self.opaque(shading, lighting, solid);
        let has_layers = translucent.quads() > 0;
        if has_layers {
            self.translucent(shading, lighting, translucent);
        }
        self.post().finish(target, has_layers, false);
    }

    fn post(&mut self) -> Post<'_> {
        Post { encoder: self.encoder, pipelines: self.pipelines, targets: self.targets, frame_group: self.frame_group }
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
            block_models: self.has_block_models,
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
        let Targets { layer_colours, layer_weights, depth, inputs, .. } = self.targets;
        let layers = [(layer_colours, LoadOp::Clear(Color::BLACK)), (layer_weights, LoadOp::Clear(Color::TRANSPARENT))];
        let mut pass = begin(self.encoder, &layers, Some((depth, LoadOp::Load)));
        pass.set_bind_group(0, self.frame_group, &[]);
        pass.set_bind_group(2, lighting, &[]);
        pass.set_bind_group(3, &inputs.behind, &[]);
        self.draw_calls += self
            .geometry
            .layers(&mut pass, self.pipelines, drawn, |needs| Program::Translucent(Shading { needs, ..shading }));
    }
}

fn draw_grid(pass: &mut wgpu::RenderPass, pipelines: &mut Pipelines, format: wgpu::TextureFormat, lines: u32) {
    if lines > 0 {
        pass.set_pipeline(&pipelines.get(Program::Grid(format)));
        pass.draw(0..2 * lines, 0..1);
    }
}
