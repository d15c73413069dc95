//! The textures that a frame is drawn into on its way to the screen or a file.

use glam::UVec2;
use wgpu::BindingResource::{Sampler, TextureView};

use super::gpu::{extent, texture_bytes};
use crate::render::shading::layouts::Layouts;
use crate::render::shading::pipelines::{DEPTH_FORMAT, LIGHT_FORMAT, PICTURE_FORMAT, WEIGHT_FORMAT};
use crate::render::{Background, Feature, Gpu, Look, Quality, View};

/// Past this many pixels, four samples for each cost too much and show too little.
const MOST_SUPERSAMPLED_PIXELS: u32 = 2560 * 1440;

/// Where a finished frame goes.
pub struct Target {
    pub(crate) view: wgpu::TextureView,
    pub(crate) format: wgpu::TextureFormat,
    pub size: UVec2,
}

/// The sizes and steps that a look needs.
///
/// Anti-aliasing is by supersampling or by a filter, never multisampling. That smooths only the edges of
/// triangles, and with the face atlas most edges between colours lie inside a quad.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Route {
    pub path: Path,
    /// The size after tone mapping.
    pub resolved: UVec2,
    pub supersamples: u8,
    pub has_bloom: bool,
    pub last_step: LastStep,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Path {
    /// The views with no light.
    Plain,
    /// Low quality, in one pass.
    Direct,
    /// Through linear light and a tone-mapping pass.
    Linear,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LastStep {
    None,
    SmoothEdges,
    Enlarge,
}

impl Route {
    pub fn new(gpu: &Gpu, look: &Look, size: UVec2) -> Self {
        let is_lit = look.view == View::Lit;
        let path = match look.quality {
            _ if !is_lit => Path::Plain,
            // Blending in place cannot give the straight alpha that a PNG has.
            Quality::Low if look.background != Background::Transparent => Path::Direct,
            _ => Path::Linear,
        };
        let mut route = Self {
            path,
            resolved: size,
            supersamples: 1,
            has_bloom: is_lit && look.has(Feature::Bloom),
            last_step: LastStep::None,
        };
        let pixels = size.element_product();
        let can_supersample = pixels <= MOST_SUPERSAMPLED_PIXELS && 2 * size.max_element() <= gpu.max_texture_side();
        match look.pixel_limit {
            _ if !is_lit => {}
            Some(limit) if pixels > limit => {
                route.resolved = (size.as_vec2() * (limit as f32 / pixels as f32).sqrt()).ceil().as_uvec2();
                route.last_step = LastStep::Enlarge;
            }
            _ if !look.has(Feature::AntiAliasing) => {}
            _ if look.quality == Quality::High && can_supersample => route.supersamples = 2,
            _ => route.last_step = LastStep::SmoothEdges,
        }
        route
    }

    /// The size that faces are drawn at.
    pub fn drawn(&self) -> UVec2 {
        self.resolved * u32::from(self.supersamples)
    }
}

pub struct Targets {
    pub route: Route,
    pub depth: wgpu::TextureView,
    /// Linear light, with distance in alpha.
    pub scene: wgpu::TextureView,
    pub layer_colours: wgpu::TextureView,
    pub layer_weights: wgpu::TextureView,
    /// Each half the size of the last.
    pub bloom: Vec<wgpu::TextureView>,
    /// The picture before its last step.
    pub resolved: wgpu::TextureView,
    pub inputs: Inputs,
}

/// The targets, bound for the passes that read them.
pub struct Inputs {
    /// With the translucent layers.
    pub scene: wgpu::BindGroup,
    pub scene_and_bloom: wgpu::BindGroup,
    pub bloom: Vec<wgpu::BindGroup>,
    pub resolved: wgpu::BindGroup,
    /// What translucent faces look at. Only the linear path has anything there.
    pub behind: wgpu::BindGroup,
}

impl Targets {
    pub fn new(gpu: &Gpu, route: Route, layouts: &Layouts, sampler: &wgpu::Sampler) -> Self {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
        let make = |needed: bool, size: UVec2, format| {
            let size = if needed { size } else { UVec2::ONE };
            gpu.texture("target", extent(size, 1), wgpu::TextureDimension::D2, format, usage)
                .create_view(&Default::default())
        };
        // Down to about 16 rows, so that the glow has the same width in the picture at any size.
        let bloom_levels = if route.has_bloom { route.resolved.y.ilog2().saturating_sub(4).max(1) } else { 0 };
        let depth = make(true, route.drawn(), DEPTH_FORMAT);
        let scene = make(route.path == Path::Linear, route.drawn(), LIGHT_FORMAT);
        let layer_colours = make(route.path == Path::Linear, route.drawn(), LIGHT_FORMAT);
        let layer_weights = make(route.path == Path::Linear, route.drawn(), WEIGHT_FORMAT);
        let bloom: Vec<_> = (1..=bloom_levels)
            .map(|level| make(true, (route.resolved >> level).max(UVec2::ONE), LIGHT_FORMAT))
            .collect();
        let resolved = make(route.last_step != LastStep::None, route.resolved, PICTURE_FORMAT);

        // It fills the bindings that a pass does not read.
        let blank = make(false, UVec2::ONE, LIGHT_FORMAT);
        let bind = |views: [&wgpu::TextureView; 4]| {
            let [a, b, c, d] = views.map(TextureView);
            gpu.bind(&layouts.post, &[a, b, c, d, Sampler(sampler)])
        };
        let inputs = Inputs {
            scene: bind([&scene, &layer_colours, &layer_weights, &blank]),
            scene_and_bloom: bind([&scene, &layer_colours, &layer_weights, bloom.first().unwrap_or(&blank)]),
            bloom: bloom.iter().map(|level| bind([level, &blank, &blank, &blank])).collect(),
            resolved: bind([&resolved, &blank, &blank, &blank]),
            behind: gpu.bind(&layouts.behind, &[TextureView(&scene)]),
        };
        Self { route, depth, scene, layer_colours, layer_weights, bloom, resolved, inputs }
    }

    /// Where the tone-mapped picture goes, and in what format.
    pub fn before_last_step<'a>(&'a self, target: &'a Target) -> (&'a wgpu::TextureView, wgpu::TextureFormat) {
        if self.route.last_step == LastStep::None {
            (&target.view, target.format)
        } else {
            (&self.resolved, PICTURE_FORMAT)
        }
    }

    pub fn bytes(&self) -> u64 {
        let views = [&self.depth, &self.scene, &self.layer_colours, &self.layer_weights, &self.resolved];
        views.into_iter().chain(&self.bloom).map(|view| texture_bytes(view.texture())).sum()
    }
}
