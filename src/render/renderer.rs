//! Holds what is on the GPU, and draws a frame from it.

use std::time::Duration;

use glam::{UVec2, Vec3};
use rustc_hash::FxHashMap;
use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::BufferUsages;

use super::arena::{Arena, Slot};
use super::atmosphere::Atmosphere;
use super::bricks::Bricks;
use super::cull::{Candidate, Culler, DrawList, QUADS_PER_DRAW, nearest_first, visible_parts};
use super::gpu::{StreamBuffer, texture_bytes};
use super::overlay::OverlayPainter;
use super::passes::{Geometry, Recorder};
use super::pipelines::Pipelines;
use super::shadows::{self, MAPS, OVERHEAD, ShadowMaps};
use super::tables::Tables;
use super::targets::{Path, Route, Targets};
use super::uniforms::{GridUniform, Instance, SceneUniform, ViewUniform};

use super::{Exposure, Feature, Gpu, Lens, Look, Overlay, Quality, Target, Tracer, View, Volume};
use crate::error::Result;
use crate::light::Light;
use crate::mesh::{ChunkMesh, Group, Quad};
use crate::render::Drawable;
use crate::world::{BlockPos, ChunkPos, Materials, Region};

/// What the renderer needs to know of the world around the eye.
#[derive(Debug, Clone, Copy)]
pub struct Surroundings {
    /// `None` for an endless world.
    pub bounds: Option<Region>,
    /// The layer of blocks that stands on a grid of lines.
    pub grid: Option<Region>,
    /// Where the loaded world ends.
    pub distance: Option<u32>,
    pub light_reach: f64,
    /// The linear colour of the liquid that the eye is in, and how far below its surface.
    pub liquid: Option<(Vec3, f32)>,
    /// From inside the ground one sees through it, so nothing is sealed off.
    pub in_solid: bool,
    /// No face is lit as if its linear colour were darker than this.
    pub black_level: f32,
}

impl Surroundings {
    /// Nothing nearer than this is in fog. `fog_amount` in `shaders/sky.wgsl` has the same two numbers.
    pub(super) fn fog_start(&self) -> f32 {
        let haze = if self.bounds.is_none() { 200.0 } else { f32::INFINITY };
        self.distance.map_or(haze, |distance| haze.min(0.7 * distance as f32))
    }
}

pub struct Frame<'a> {
    pub lens: Lens,
    pub look: &'a Look,
    pub surroundings: Surroundings,
    pub materials: &'a Materials,
    pub chunks: &'a [Drawable],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct FrameStats {
    /// Chunks that have quads on the GPU.
    pub chunks: u64,
    pub quads_resident: u64,
    /// Of those, the caps that close cracks between levels of detail.
    pub cap_quads: u64,
    /// Of those too, the facets of shaped blocks.
    pub shaped_quads: u64,
    /// What `culled` would need for the same chunks.
    pub visible_faces: u64,
    pub quads_drawn: u64,
    pub draw_calls: u64,
    /// Vertices and face atlases.
    pub mesh_bytes: u64,
    /// Everything allocated: mesh pages, targets, shadow maps and light.
    pub reserved_bytes: u64,
}

/// A uniform buffer and the group that binds it.
struct Bound {
    buffer: wgpu::Buffer,
    group: wgpu::BindGroup,
}

fn bind_frame(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    uniforms: [&wgpu::Buffer; 2],
    tables: &Tables,
    sampler: &wgpu::Sampler,
) -> wgpu::BindGroup {
    let ([view, scene], [materials, runs, tiles]) = (uniforms.map(wgpu::Buffer::as_entire_binding), tables.views());
    gpu.bind(layout, &[view, scene, TextureView(&materials), TextureView(&runs), TextureView(&tiles), Sampler(sampler)])
}

pub struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    arena: Arena,
    meshes: FxHashMap<ChunkPos, Slot>,
    bricks: Bricks,
    shadow_maps: ShadowMaps,
    targets: Option<Targets>,
    overlay: OverlayPainter,
    indices: wgpu::Buffer,
    instances: StreamBuffer,
    indirect: StreamBuffer,
    camera_view: Bound,
    shadow_views: [Bound; MAPS],
    scene: wgpu::Buffer,
    tables: Tables,
    smooth_sampler: wgpu::Sampler,
    shadow_sampler: wgpu::Sampler,
    /// Rises when a mesh or the choice of chunks changes, which outdates the shadow maps.
    revision: u64,
    last_chunks: Vec<Drawable>,
}

impl Renderer {
    /// The most GPU memory that meshes take unless a limit is set.
    pub const MESH_BYTES: u64 = 1 << 30;

    pub fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu);
        let layouts = &pipelines.layouts;
        let pattern: Vec<u32> =
            (0..QUADS_PER_DRAW).flat_map(|quad| Quad::INDICES.map(|index| 4 * quad + index)).collect();
        let indices = gpu.buffer("indices", size_of_val(&pattern[..]), BufferUsages::INDEX);
        gpu.queue.write_buffer(&indices, 0, bytemuck::cast_slice(&pattern));

        let tables = Tables::new(&gpu);
        let scene = gpu.buffer("scene", size_of::<SceneUniform>(), BufferUsages::UNIFORM);
        let linear = wgpu::FilterMode::Linear;
        let sampler = |compare| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: linear,
                min_filter: linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                compare,
                ..Default::default()
            })
        };
        let smooth_sampler = sampler(None);
        let bound_view = || {
            let buffer = gpu.buffer("view", size_of::<ViewUniform>(), BufferUsages::UNIFORM);
            Bound { group: bind_frame(&gpu, &layouts.frame, [&buffer, &scene], &tables, &smooth_sampler), buffer }
        };
        Self {
            arena: Arena::new(layouts.atlas.clone(), Self::MESH_BYTES),
            meshes: FxHashMap::default(),
            bricks: Bricks::new(&gpu),
            shadow_maps: ShadowMaps::new(&gpu),
            targets: None,
            overlay: OverlayPainter::default(),
            indices,
            instances: StreamBuffer::new(&gpu, BufferUsages::VERTEX),
            indirect: StreamBuffer::new(
                &gpu,
                if gpu.has_multi_draw() { BufferUsages::INDIRECT } else { BufferUsages::VERTEX },
            ),
            camera_view: bound_view(),
            shadow_views: std::array::from_fn(|_| bound_view()),
            scene,
            tables,
            smooth_sampler,
            shadow_sampler: sampler(Some(wgpu::CompareFunction::GreaterEqual)),

            revision: 0,
            last_chunks: Vec::new(),
            pipelines,
            gpu,
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    pub fn limit_mesh_bytes(&mut self, bytes: u64) {
        self.arena.limit = bytes;
    }

    /// Drops every mesh and all light.
    pub fn clear(&mut self) {
        self.meshes.drain().for_each(|(_, slot)| self.arena.release(slot));
        self.bricks.clear();
        self.revision += 1;
    }

    /// Returns false if there is no room for the mesh. The chunk then has none.
    #[must_use]
    pub fn set_mesh(&mut self, pos: ChunkPos, mesh: &ChunkMesh) -> bool {
        // Stored before the old one is released, so that a page with one mesh is not made anew for each edit.
        let slot = (!mesh.is_empty()).then(|| self.arena.store(&self.gpu, mesh));
        self.remove_mesh(pos);
        slot.is_none_or(|stored| stored.map(|slot| self.meshes.insert(pos, slot)).is_some())
    }

    pub fn remove_mesh(&mut self, pos: ChunkPos) {
        self.meshes.remove(&pos).into_iter().for_each(|slot| self.arena.release(slot));
        self.revision += 1;
    }

    pub fn set_light(&mut self, pos: ChunkPos, light: &Light) {
        self.bricks.set(&self.gpu, pos, light);
    }

    /// Sends uploads on their way, for a caller that draws no frames. They hold memory until then.
    pub fn flush(&self) {
        self.gpu.queue.submit([]);
    }

    pub fn draw(&mut self, frame: &Frame, target: &Target) -> FrameStats {
        self.prepare(frame, target.size);
        let (gpu, Frame { lens, look, surroundings, .. }) = (&self.gpu, frame);
        let targets = self.targets.as_ref().expect("`prepare` makes them");
        let (aspect, anchor) = (target.size.x as f32 / target.size.y as f32, BlockPos::containing(lens.eye).0);

        let candidates = nearest_first(&self.meshes, frame);
        let instance = |Candidate { chunk, slot, .. }: &Candidate| {
            Instance::new(chunk.pos, anchor, slot, self.bricks.slot(chunk.pos), chunk.is_quick())
        };
        self.instances.write(gpu, bytemuck::cast_slice(&candidates.iter().map(instance).collect::<Vec<_>>()));

        let mut draws = DrawList::default();
        let culler = Culler::new(lens, Vec3::ZERO, aspect, look);
        let visible = visible_parts(&candidates, &culler, frame);
        let solid = draws.add_solids(&culler, visible.iter());
        // Back to front, for the route that blends them in order.
        let translucent = draws.add_layers(visible.iter().rev());

        let air = Atmosphere::of(look, lens.axes.z_axis);
        let cascades = if look.has_shadow_maps() {
            shadows::cascades(lens.eye, air.light_direction, surroundings.bounds)
        } else {
            Vec::new()
        };
        let floored = surroundings.bounds.filter(|_| look.ground.is_some() && look.view == View::Lit);
        let overhead = floored.filter(|_| look.has(Feature::Ao)).map(shadows::overhead);
        let mut stale_maps = Vec::new();
        for (index, cascade) in overhead.iter().map(|lens| (OVERHEAD, lens)).chain(cascades.iter().enumerate()) {
            let view = &self.shadow_views[index];
            let Some(map) = self.shadow_maps.claim(gpu, index, *cascade, self.revision) else { continue };
            gpu.queue.write_buffer(
                &view.buffer,
                0,
                bytemuck::bytes_of(&ViewUniform::new(cascade, anchor, UVec2::splat(shadows::TEXELS), 1.0)),
            );
            let culler = Culler::new(cascade, (cascade.eye - lens.eye).as_vec3(), 1.0, look);
            let casters = candidates.iter().filter(|candidate| culler.sees(candidate.corners()));
            stale_maps.push((map, &view.group, draws.add_solids(&culler, casters)));
        }

        gpu.queue.write_buffer(
            &self.camera_view.buffer,
            0,
            bytemuck::bytes_of(&ViewUniform::new(lens, anchor, targets.route.drawn(), aspect)),
        );
        gpu.queue.write_buffer(
            &self.scene,
            0,
            bytemuck::bytes_of(&SceneUniform::new(frame, &air, &cascades, aspect, targets.bloom.len())),
        );
        let uses_multi_draw = gpu.has_multi_draw() && look.has(Feature::MultiDraw);
        if uses_multi_draw {
            self.indirect.write(gpu, bytemuck::cast_slice(&draws.0));
        }

        let lighting = self.bind_lighting();
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut recorder = Recorder {
            gpu,
            encoder: &mut encoder,
            pipelines: &mut self.pipelines,
            targets,
            geometry: Geometry {
                arena: &self.arena,
                indices: &self.indices,
                instances: &self.instances.0,
                draws: &draws,
                indirect: uses_multi_draw.then_some(&self.indirect.0),
            },
            frame_group: &self.camera_view.group,
            smooth_sampler: &self.smooth_sampler,
            look,
            in_liquid: surroundings.liquid.is_some(),
            has_forms: frame.materials.has_forms(),
            has_floor: floored.is_some(),
            has_retouches: frame.materials.has_retouches(),
            grid_lines: surroundings.grid.map_or(0, |grid| GridUniform::new(grid, lens.eye).lines()),
            draw_calls: 0,
        };
        stale_maps.iter().for_each(|(map, view, casters)| recorder.shadow_map(map, view, casters));
        match targets.route.path {
            Path::Plain => recorder.plain_view(target, &solid, &translucent),
            Path::Direct => recorder.direct_view(target, &lighting, &solid, &translucent),
            Path::Linear => recorder.linear_view(target, &lighting, &solid, &translucent),
        }
        let draw_calls = recorder.draw_calls;
        gpu.queue.submit([encoder.finish()]);
        FrameStats {
            quads_drawn: solid.cubes.quads + solid.facets.quads + translucent.quads(),
            draw_calls,
            ..self.resident_stats()
        }
    }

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
        self.gpu.queue.write_buffer(&self.scene, 0, bytemuck::bytes_of(&scene));
        tracer.begin(&frame, &self.pipelines.layouts.frame, targets.route.drawn(), exposure)
    }

    /// Traces for about `time`.
    pub fn trace(&self, tracer: &mut Tracer, time: Duration) -> Result<()> {
        tracer.advance(&self.camera_view.group, time)
    }

    /// Shows the picture so far. Unless it `develops`, that is as it was last shown, which costs far less.
    pub fn show_trace(&mut self, tracer: &Tracer, look: &Look, develops: bool, target: &Target) {
        let targets = self.targets.as_ref().expect("`begin_trace` makes them");
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        if develops {
            tracer.develop(&mut encoder, look.has(Feature::Denoise), &targets.scene);
        }
        let mut recorder = Recorder {
            gpu: &self.gpu,
            encoder: &mut encoder,
            pipelines: &mut self.pipelines,
            targets,
            geometry: Geometry {
                arena: &self.arena,
                indices: &self.indices,
                instances: &self.instances.0,
                draws: &DrawList::default(),
                indirect: None,
            },
            frame_group: &self.camera_view.group,
            smooth_sampler: &self.smooth_sampler,
            look,
            in_liquid: false,
            has_forms: false,
            has_floor: false,
            has_retouches: false,
            grid_lines: 0,
            draw_calls: 0,
        };
        recorder.post_process(target, false, true);
        self.gpu.queue.submit([encoder.finish()]);
    }

    /// Paints the HUD over a drawn frame.
    pub fn draw_overlay(&mut self, overlay: Overlay, target: &Target) {
        self.gpu.survive(|| self.overlay.paint(&self.gpu, overlay, target));
    }

    /// Brings targets, materials and the revision up to date with a frame.
    fn prepare(&mut self, frame: &Frame, size: UVec2) {
        let route = Route::new(&self.gpu, frame.look, size);
        self.targets.take_if(|targets| targets.route != route);
        self.targets.get_or_insert_with(|| Targets::new(&self.gpu, route));
        if self.last_chunks != frame.chunks {
            frame.chunks.clone_into(&mut self.last_chunks);
            self.revision += 1;
        }
        if self.tables.update(&self.gpu, frame.materials, frame.look.seconds) {
            for Bound { buffer, group } in self.shadow_views.iter_mut().chain([&mut self.camera_view]) {
                *group = bind_frame(
                    &self.gpu,
                    &self.pipelines.layouts.frame,
                    [buffer, &self.scene],
                    &self.tables,
                    &self.smooth_sampler,
                );
            }
        }
    }

    fn bind_lighting(&self) -> wgpu::BindGroup {
        let [maps, bricks] =
            [&self.shadow_maps.texture, &self.bricks.texture].map(|texture| texture.create_view(&Default::default()));
        self.gpu.bind(
            &self.pipelines.layouts.lighting,
            &[TextureView(&maps), Sampler(&self.shadow_sampler), TextureView(&bricks), Sampler(&self.smooth_sampler)],
        )
    }

    fn resident_stats(&self) -> FrameStats {
        let textures: u64 =
            texture_bytes(&self.shadow_maps.texture) + texture_bytes(&self.bricks.texture) + self.tables.bytes();
        let reserved_bytes = self.arena.reserved_bytes()
            + self.indices.size()
            + textures
            + self.targets.as_ref().map_or(0, Targets::bytes);
        let mut stats = FrameStats { chunks: self.meshes.len() as u64, reserved_bytes, ..FrameStats::default() };
        for slot in self.meshes.values() {
            stats.quads_resident += u64::from(slot.quads);
            stats.cap_quads += u64::from(slot.quads_in(Group::Cap));
            stats.shaped_quads += u64::from(slot.facets[0] + slot.facets[1]);
            stats.visible_faces += u64::from(slot.visible_faces);
            stats.mesh_bytes += slot.bytes();
        }
        stats
    }
}
