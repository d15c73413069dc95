//! Holds what is on the GPU, and draws a frame from it.

mod tracing;

use glam::{DVec3, UVec2};
use wgpu::BufferUsages;

use super::device::gpu::texture_bytes;
use super::device::targets::{Path, Route, Targets};
use super::drawing::draws::QUADS_PER_DRAW;
use super::drawing::geometry::Geometry;
use super::drawing::listing::Listing;
use super::drawing::overlay::OverlayPainter;
use super::drawing::passes::{self, Recorder};
use super::drawing::shadow_maps::{ShadowMaps, StaleMap};
use super::drawing::shadows::{self, OVERHEAD};
use super::memory::arena::Arena;
use super::memory::bindings::Bindings;
use super::memory::bricks::Bricks;
use super::memory::meshes::Meshes;
use super::memory::tables::Tables;
use super::memory::uniforms::{GridUniform, SceneUniform, ViewUniform};
use super::shading::pipelines::Pipelines;
use super::view::atmosphere::Atmosphere;
use super::{Feature, Frame, FrameStats, Gpu, Overlay, Target};
use crate::light::Light;
use crate::mesh::{ChunkMesh, Quad};
use crate::occlusion::Drawable;
use crate::world::{BlockPos, ChunkPos};

pub struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    arena: Arena,
    meshes: Meshes,
    bricks: Bricks,
    tables: Tables,
    bindings: Bindings,
    indices: wgpu::Buffer,
    listing: Listing,
    shadow_maps: ShadowMaps,
    targets: Option<Targets>,
    overlay: OverlayPainter,
    has_multi_draw: bool,
}

impl Renderer {
    /// The most GPU memory that meshes take unless a limit is set.
    pub const MESH_BYTES: u64 = 1 << 30;

    pub fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu);
        let tables = Tables::new(&gpu);
        let pattern: Vec<u32> =
            (0..QUADS_PER_DRAW).flat_map(|quad| Quad::INDICES.map(|index| 4 * quad + index)).collect();
        let indices = gpu.buffer("indices", size_of_val(&pattern[..]), BufferUsages::INDEX);
        gpu.queue.write_buffer(&indices, 0, bytemuck::cast_slice(&pattern));
        Self {
            arena: Arena::new(pipelines.layouts.atlas.clone(), Self::MESH_BYTES),
            meshes: Meshes::default(),
            bricks: Bricks::new(&gpu),
            bindings: Bindings::new(&gpu, &pipelines.layouts, &tables),
            tables,
            indices,
            listing: Listing::new(&gpu),
            shadow_maps: ShadowMaps::new(&gpu),
            targets: None,
            overlay: OverlayPainter::default(),
            has_multi_draw: gpu.has_multi_draw(),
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
        for slot in self.meshes.remove_all() {
            self.arena.release(slot);
        }
        self.bricks.clear();
        self.shadow_maps.outdate_all();
    }

    /// The mesh is not drawn until it is shown. Returns false if there is no room for it. The chunk then has none.
    #[must_use]
    pub fn set_mesh(&mut self, pos: ChunkPos, mesh: &ChunkMesh) -> bool {
        // Stored before the old one is released, so that a page with one mesh is not made anew for each edit.
        let slot = (!mesh.is_empty()).then(|| self.arena.store(&self.gpu, mesh));
        self.remove_mesh(pos);
        slot.is_none_or(|stored| stored.map(|slot| self.meshes.add(pos, slot)).is_some())
    }

    pub fn remove_mesh(&mut self, pos: ChunkPos) {
        self.hide(pos);
        if let Some(slot) = self.meshes.remove(pos) {
            self.arena.release(slot);
        }
    }

    pub fn show(&mut self, chunk: Drawable) {
        self.shadow_maps.outdate(chunk.pos);
        self.meshes.show(chunk);
    }

    pub fn hide(&mut self, pos: ChunkPos) {
        if self.meshes.is_shown(pos) {
            self.shadow_maps.outdate(pos);
            self.meshes.hide(pos);
        }
    }

    pub fn set_light(&mut self, pos: ChunkPos, light: &Light) {
        self.bricks.set(&self.gpu, pos, light);
    }

    /// How far the nearest chunk that is shown is.
    pub fn clearance(&self, eye: DVec3) -> Option<f64> {
        self.meshes.clearance(eye)
    }

    /// Sends uploads on their way, for a caller that draws no frames. They hold memory until then.
    pub fn flush(&self) {
        self.gpu.queue.submit([]);
    }

    pub fn draw(&mut self, frame: &Frame, target: &Target) -> FrameStats {
        self.prepare(frame, target.size);
        let stale_maps = self.send_frame(frame, target.size);
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let draw_calls = self.record(&mut encoder, frame, &stale_maps, target);
        self.gpu.queue.submit([encoder.finish()]);
        self.stats(draw_calls)
    }

    /// Paints the HUD over a drawn frame.
    pub fn draw_overlay(&mut self, overlay: &mut Overlay, target: &Target) {
        self.gpu.survive(|| self.overlay.paint(&self.gpu, overlay, target));
    }

    /// Brings targets and materials up to date with a frame.
    fn prepare(&mut self, frame: &Frame, size: UVec2) {
        let (gpu, layouts) = (&self.gpu, &self.pipelines.layouts);
        let route = Route::new(gpu, frame.look, size);
        if self.targets.as_ref().is_none_or(|targets| targets.route != route) {
            // The old ones go first, so that the two never need room together.
            self.targets = None;
            self.targets = Some(Targets::new(gpu, route, layouts, &self.bindings.smooth_sampler));
        }
        if self.tables.update(gpu, frame.materials, frame.look.seconds) {
            self.bindings.rebind_tables(gpu, layouts, &self.tables);
            self.shadow_maps.outdate_all();
        }
    }

    /// Sends the uniforms, and the draws that have changed. Returns the shadow maps to draw.
    fn send_frame(&mut self, frame: &Frame, size: UVec2) -> Vec<StaleMap> {
        let Frame { lens, look, surroundings, .. } = frame;
        let targets = self.targets.as_ref().expect("`prepare` makes them");
        let aspect = size.x as f32 / size.y as f32;
        self.listing.update(&self.gpu, frame, aspect, &self.meshes, &self.bricks);

        let air = Atmosphere::of(look, lens.axes.z_axis);
        let cascades = if look.has_shadow_maps() {
            shadows::cascades(lens.eye, air.light_direction, surroundings.bounds)
        } else {
            Vec::new()
        };
        let overhead = frame.floored().filter(|_| look.has(Feature::Ao)).map(|all| (OVERHEAD, shadows::overhead(all)));
        let wanted: Vec<_> = overhead.into_iter().chain(cascades.iter().copied().enumerate()).collect();
        let stale_maps = self.shadow_maps.claim(&self.gpu, &wanted, frame, &self.meshes);

        let anchor = BlockPos::containing(lens.eye).0;
        let view_of = |map: &StaleMap| ViewUniform::new(&map.lens, anchor, UVec2::splat(shadows::TEXELS), 1.0);
        let map_views: Vec<_> = stale_maps.iter().map(|map| (map.index, view_of(map))).collect();
        let scene = SceneUniform::new(frame, &air, &cascades, aspect, targets.bloom.len());
        self.bindings.write(
            &self.gpu,
            &scene,
            &ViewUniform::new(lens, anchor, targets.route.drawn(), aspect),
            &map_views,
        );
        stale_maps
    }

    /// Returns the number of calls that draw faces for the camera.
    fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        frame: &Frame,
        stale_maps: &[StaleMap],
        target: &Target,
    ) -> u64 {
        let Frame { lens, look, surroundings, materials } = frame;
        let targets = self.targets.as_ref().expect("`prepare` makes them");
        let is_indirect = self.has_multi_draw && look.has(Feature::MultiDraw);
        let geometry = |list| Geometry { arena: &self.arena, indices: &self.indices, list, is_indirect };
        for map in stale_maps {
            let view_group = self.bindings.shadow_map(map.index);
            passes::shadow_map(encoder, &mut self.pipelines, &geometry(&self.shadow_maps.list), map, view_group);
        }

        let textures = [&self.shadow_maps.texture, &self.bricks.texture];
        let lighting = self.bindings.lighting(&self.gpu, &self.pipelines.layouts, textures);
        let Listing { list, solids, layers, .. } = &self.listing;
        let mut recorder = Recorder {
            encoder,
            pipelines: &mut self.pipelines,
            targets,
            geometry: geometry(list),
            frame_group: self.bindings.camera(),
            look,
            in_liquid: surroundings.liquid.is_some(),
            has_block_models: materials.has_block_models(),
            has_floor: frame.floored().is_some(),
            has_retouches: materials.has_retouches(),
            grid_lines: surroundings.grid.map_or(0, |grid| GridUniform::new(grid, lens.eye).lines()),
            draw_calls: 0,
        };
        match targets.route.path {
            Path::Plain => recorder.plain_view(target, solids, layers),
            Path::Direct => recorder.direct_view(target, &lighting, solids, layers),
            Path::Linear => recorder.linear_view(target, &lighting, solids, layers),
        }
        recorder.draw_calls
    }

    fn stats(&self, draw_calls: u64) -> FrameStats {
        let Listing { solids, layers, .. } = &self.listing;
        let totals = self.meshes.totals();
        let textures =
            texture_bytes(&self.shadow_maps.texture) + texture_bytes(&self.bricks.texture) + self.tables.bytes();
        let targets = self.targets.as_ref().map_or(0, Targets::bytes);
        FrameStats {
            chunks: totals.chunks,
            quads_resident: totals.quads,
            skirt_quads: totals.skirt_quads,
            shaped_quads: totals.shaped_quads,
            visible_faces: totals.visible_faces,
            quads_drawn: solids.cubes.quads + solids.baked_quads.quads + layers.quads(),
            draw_calls,
            mesh_bytes: totals.bytes,
            reserved_bytes: self.arena.reserved_bytes() + self.indices.size() + textures + targets,
        }
    }
}
