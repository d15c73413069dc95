//! Shaders and render pipelines, each built when a frame first needs it.

use rustc_hash::FxHashMap;
use wgpu::CompareFunction::{Greater, GreaterEqual};
use wgpu::PrimitiveTopology::{LineList, TriangleList};
use wgpu::{BlendComponent, BlendFactor, BlendOperation, TextureFormat};

use super::layouts::Layouts;
use super::program::{Composition, Program, QuadKind, Shading};
use crate::mesh::Vertex;
use crate::render::memory::uniforms::Instance;
use crate::render::{Gpu, Lighting, View};

pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
pub const LIGHT_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub const WEIGHT_FORMAT: TextureFormat = TextureFormat::R16Float;
/// Shaders encode sRGB themselves, so a window and a file get the same bytes.
pub const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

const WORLD_SHADER: &str = concat!(
    include_str!("../../../shaders/scene.wgsl"),
    include_str!("../../../shaders/quad.wgsl"),
    include_str!("../../../shaders/paint.wgsl"),
    include_str!("../../../shaders/face.wgsl"),
    include_str!("../../../shaders/baked_quad.wgsl"),
    include_str!("../../../shaders/views.wgsl"),
    include_str!("../../../shaders/sky.wgsl"),
    include_str!("../../../shaders/light.wgsl"),
    include_str!("../../../shaders/opaque.wgsl"),
    include_str!("../../../shaders/translucent.wgsl"),
    include_str!("../../../shaders/direct.wgsl"),
    include_str!("../../../shaders/floor.wgsl"),
    include_str!("../../../shaders/grid.wgsl"),
);
const POST_SHADER: &str =
    concat!(include_str!("../../../shaders/scene.wgsl"), include_str!("../../../shaders/post.wgsl"));

pub struct Pipelines {
    pub layouts: Layouts,
    gpu: Gpu,
    world: wgpu::ShaderModule,
    post: wgpu::ShaderModule,
    built: FxHashMap<(Program, QuadKind), wgpu::RenderPipeline>,
}

#[derive(Clone, Copy, PartialEq)]
enum VertexStage {
    Cubes,
    BakedQuads,
    DepthOnly,
    FullScreen,
    SkyGrid,
    GridLines,
}

/// How one program differs from another.
struct Recipe<'a> {
    module: &'a wgpu::ShaderModule,
    vertex: VertexStage,
    fragment: Option<&'static str>,
    constants: Vec<(&'static str, f64)>,
    groups: Vec<Option<&'a wgpu::BindGroupLayout>>,
    targets: Vec<TextureFormat>,
    blend: Option<wgpu::BlendState>,
    /// Whether it writes depth, if it tests it at all.
    depth_write: Option<bool>,
    cull_mode: Option<wgpu::Face>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            layouts: Layouts::new(gpu),
            gpu: gpu.clone(),
            world: gpu.shader("world", WORLD_SHADER),
            post: gpu.shader("post", POST_SHADER),
            built: FxHashMap::default(),
        }
    }

    pub fn get(&mut self, program: Program) -> wgpu::RenderPipeline {
        self.for_kind(program, QuadKind::Cubes)
    }

    pub fn for_kind(&mut self, program: Program, kind: QuadKind) -> wgpu::RenderPipeline {
        if !self.built.contains_key(&(program, kind)) {
            self.built.insert((program, kind), self.build(self.adapted(program, kind)));
        }
        self.built[&(program, kind)].clone()
    }

    /// Every program for cubes serves the other kinds too, with another vertex stage or a test of alpha.
    fn adapted(&self, program: Program, kind: QuadKind) -> Recipe<'_> {
        let mut recipe = self.recipe(program);
        if kind == QuadKind::Cubes {
            return recipe;
        }
        if program == Program::Shadow {
            recipe.fragment = Some("cast_shadow");
            recipe.groups.push(Some(&self.layouts.atlas));
            recipe.constants.push(("BLOCK_MODELS", 1.0));
        }
        recipe.constants.extend([("HOLES", 1.0), ("BAKED_QUADS", f64::from(kind == QuadKind::BakedQuads))]);
        recipe.vertex = if kind == QuadKind::BakedQuads { VertexStage::BakedQuads } else { VertexStage::Cubes };
        // Through a hole in a cube, its far side shows.
        recipe.cull_mode = (kind == QuadKind::BakedQuads).then_some(wgpu::Face::Back);
        recipe
    }

    fn recipe(&self, program: Program) -> Recipe<'_> {
        let Layouts { frame, atlas, lighting, behind, post } = &self.layouts;
        let [frame, atlas, lighting, behind, post] = [frame, atlas, lighting, behind, post].map(Some);
        let faces = |fragment, format| Recipe {
            module: &self.world,
            vertex: VertexStage::Cubes,
            fragment: Some(fragment),
            constants: Vec::new(),
            groups: vec![frame, atlas],
            targets: vec![format],
            blend: None,
            depth_write: Some(true),
            cull_mode: Some(wgpu::Face::Back),
        };
        let lit = |fragment, shading: Shading| Recipe {
            constants: vec![
                ("SHADOW_TAPS", shading.shadow_taps.into()),
                ("FINE_DETAIL", shading.fine_detail.into()),
                ("REFLECTIONS", shading.reflections.into()),
                ("FLOOD_LIGHT", shading.needs.flood_light.into()),
                ("FOG", shading.needs.fog.into()),
                ("IN_LIQUID", shading.in_liquid.into()),
                ("BORDERS", shading.borders.into()),
                ("BLOCK_MODELS", shading.block_models.into()),
                ("PLAIN_SKY", (shading.lighting != Lighting::Day).into()),
                ("SOFT_SHADOWS", (shading.lighting == Lighting::Studio).into()),
                ("FINISHES", shading.finishes.into()),
                ("CONTACT", shading.contact.into()),
                ("BLENDS", matches!(program, Program::Translucent(_) | Program::DirectTranslucent(..)).into()),
            ],
            groups: vec![frame, atlas, lighting],
            ..faces(fragment, LIGHT_FORMAT)
        };
        let screen = |fragment, format| Recipe {
            module: &self.post,
            vertex: VertexStage::FullScreen,
            groups: vec![frame, post],
            depth_write: None,
            cull_mode: None,
            ..faces(fragment, format)
        };
        let composed = |fragment, format, how: Composition| Recipe {
            constants: vec![
                ("SUPERSAMPLES", how.supersamples.into()),
                ("HAS_LAYERS", how.has_layers.into()),
                ("HAS_BLOOM", how.has_bloom.into()),
                ("TRACED", how.is_traced.into()),
            ],
            ..screen(fragment, format)
        };
        let blend = |src_factor, dst_factor| BlendComponent { src_factor, dst_factor, operation: BlendOperation::Add };
        let sum = blend(BlendFactor::One, BlendFactor::One);

        match program {
            Program::Shadow => Recipe {
                vertex: VertexStage::DepthOnly,
                fragment: None,
                groups: vec![frame],
                targets: Vec::new(),
                ..faces("", DEPTH_FORMAT)
            },
            Program::Plain { view, format, two_sided, borders, block_models } => {
                let fragment = match view {
                    View::Lit | View::Flat => "view_flat",
                    View::Ao => "view_ao",
                    View::Quads => "view_quads",
                    View::Wireframe => "view_wireframe",
                };
                Recipe {
                    constants: vec![
                        ("BORDERS", borders.into()),
                        ("BLOCK_MODELS", block_models.into()),
                        ("EXACT_TEXELS", 1.0),
                        ("MAY_HAVE_HOLES", two_sided.into()),
                        ("BLENDS", two_sided.into()),
                    ],
                    cull_mode: (!two_sided).then_some(wgpu::Face::Back),
                    ..faces(fragment, format)
                }
            }
            Program::Opaque(shading) => lit("draw_opaque", shading),
            Program::Sky(shading) => Recipe {
                vertex: VertexStage::FullScreen,
                groups: vec![frame],
                depth_write: Some(false),
                cull_mode: None,
                ..lit("draw_sky", shading)
            },
            Program::Floor(shading) => Recipe {
                fragment: Some("draw_floor"),
                groups: vec![frame, None, lighting],
                ..self.recipe(Program::Sky(shading))
            },
            // Both targets blend alike, as some adapters cannot blend them apart.
            Program::Translucent(shading) => Recipe {
                groups: vec![frame, atlas, lighting, behind],
                targets: vec![LIGHT_FORMAT, WEIGHT_FORMAT],
                blend: Some(wgpu::BlendState {
                    color: sum,
                    alpha: blend(BlendFactor::Zero, BlendFactor::OneMinusSrcAlpha),
                }),
                depth_write: Some(false),
                cull_mode: None,
                ..lit("draw_translucent", shading)
            },
            Program::DirectOpaque(shading, format) => Recipe { targets: vec![format], ..lit("direct_opaque", shading) },
            Program::DirectSky(shading, format) => Recipe {
                vertex: VertexStage::SkyGrid,
                fragment: Some("direct_sky"),
                targets: vec![format],
                ..self.recipe(Program::Sky(shading))
            },
            Program::DirectFloor(shading, format) => Recipe {
                fragment: Some("direct_floor"),
                targets: vec![format],
                blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                ..self.recipe(Program::Floor(shading))
            },
            Program::DirectTranslucent(shading, format) => Recipe {
                fragment: Some("direct_translucent"),
                targets: vec![format],
                blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                ..self.recipe(Program::Translucent(shading))
            },
            Program::Grid(format) => Recipe {
                vertex: VertexStage::GridLines,
                groups: vec![frame],
                depth_write: Some(false),
                cull_mode: None,
                // The linear target keeps distances in its alpha.
                blend: Some(wgpu::BlendState {
                    color: wgpu::BlendState::ALPHA_BLENDING.color,
                    alpha: blend(BlendFactor::Zero, BlendFactor::One),
                }),
                ..faces("draw_grid", format)
            },
            Program::BloomGather(how) => composed("bloom_gather", LIGHT_FORMAT, how),
            Program::BloomBlur { adds } => Recipe {
                blend: adds.then_some(wgpu::BlendState { color: sum, alpha: sum }),
                ..screen("bloom_blur", LIGHT_FORMAT)
            },
            Program::Resolve(how, format) => composed("resolve", format, how),
            Program::SmoothEdges(format) => screen("smooth_edges", format),
            Program::Enlarge(format) => screen("enlarge", format),
        }
    }

    fn build(&self, recipe: Recipe) -> wgpu::RenderPipeline {
        let device = &self.gpu.device;
        let layout = self.gpu.pipeline_layout(&recipe.groups);
        let buffer = |stride: usize, step_mode, attributes| {
            Some(wgpu::VertexBufferLayout { array_stride: stride as u64, step_mode, attributes })
        };
        let (per_vertex, per_chunk) = (
            wgpu::vertex_attr_array![0 => Uint32x2],
            wgpu::vertex_attr_array![1 => Float32x4, 2 => Uint32x4, 3 => Float32],
        );
        let buffers = [
            buffer(size_of::<Vertex>(), wgpu::VertexStepMode::Vertex, &per_vertex[..]),
            buffer(size_of::<Instance>(), wgpu::VertexStepMode::Instance, &per_chunk[..]),
        ];
        let target =
            |&format| Some(wgpu::ColorTargetState { format, blend: recipe.blend, write_mask: wgpu::ColorWrites::ALL });
        let targets: Vec<_> = recipe.targets.iter().map(target).collect();
        let options = wgpu::PipelineCompilationOptions { constants: &recipe.constants, ..Default::default() };
        // The sky lies at exactly the depth that the buffer is cleared to, and a baked quad may lie on another.
        let (entry_point, buffers, depth_compare): (_, &[_], _) = match recipe.vertex {
            VertexStage::Cubes => ("place", &buffers, Greater),
            VertexStage::BakedQuads => ("place_baked_quad", &buffers, GreaterEqual),
            VertexStage::DepthOnly => ("depth_only", &buffers, Greater),
            VertexStage::FullScreen => ("full_screen", &[], GreaterEqual),
            VertexStage::SkyGrid => ("sky_grid", &[], GreaterEqual),
            VertexStage::GridLines => ("grid_line", &[], Greater),
        };
        let topology = if recipe.vertex == VertexStage::GridLines { LineList } else { TriangleList };

        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: recipe.fragment,
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: recipe.module,
                entry_point: Some(entry_point),
                compilation_options: options.clone(),
                buffers,
            },
            fragment: recipe.fragment.map(|entry| wgpu::FragmentState {
                module: recipe.module,
                entry_point: Some(entry),
                compilation_options: options,
                targets: &targets,
            }),
            primitive: wgpu::PrimitiveState { topology, cull_mode: recipe.cull_mode, ..Default::default() },
            depth_stencil: recipe.depth_write.map(|writes| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(writes),
                depth_compare: Some(depth_compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}
