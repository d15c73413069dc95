//! Keeps the shadow maps. One is drawn again only when it has moved, or a mesh within it has changed.

use glam::{UVec2, Vec3};

use super::draws::{DrawList, Needs, Part, Solids};
use super::shadows::{CASCADES, MAPS, TEXELS};
use crate::render::cull::{Frustum, Viewer, in_frustum};
use crate::render::device::gpu::extent;
use crate::render::memory::meshes::Meshes;
use crate::render::memory::uniforms::Instance;
use crate::render::shading::pipelines::DEPTH_FORMAT;
use crate::render::{Feature, Frame, Gpu, Lens};
use crate::world::{BlockPos, ChunkPos};

/// A shaped block may reach this far out of its cell.
const OVERHANG: i32 = 2;

pub struct ShadowMaps {
    /// One texel a map until shadows are first drawn.
    pub texture: wgpu::Texture,
    /// The draws of the maps that were last drawn.
    pub list: DrawList,
    /// What each map holds, if that is still true. The frustum is measured from the lens's own eye.
    drawn: [Option<(Lens, Frustum)>; MAPS],
}

/// A map that this frame must draw.
pub struct StaleMap {
    pub index: usize,
    pub lens: Lens,
    pub view: wgpu::TextureView,
    pub casters: Solids,
}

impl ShadowMaps {
    pub fn new(gpu: &Gpu) -> Self {
        Self { texture: maps(gpu, 1, CASCADES), list: DrawList::new(gpu), drawn: [None; MAPS] }
    }

    pub fn outdate_all(&mut self) {
        self.drawn = [None; MAPS];
    }

    /// Tells of a chunk that has come, gone or changed.
    pub fn outdate(&mut self, pos: ChunkPos) {
        let region = pos.region().grown(OVERHANG);
        for drawn in &mut self.drawn {
            *drawn = drawn.filter(|(lens, frustum)| {
                !frustum.sees([region.min, region.max].map(|corner| (corner.as_dvec3() - lens.eye).as_vec3()))
            });
        }
    }

    /// Of the `wanted` maps, lists the casters of those that do not hold their view already. The caller must draw them.
    pub fn claim(&mut self, gpu: &Gpu, wanted: &[(usize, Lens)], frame: &Frame, meshes: &Meshes) -> Vec<StaleMap> {
        let Some(count) = wanted.iter().map(|&(index, _)| index + 1).max() else { return Vec::new() };
        if self.texture.width() != TEXELS || count > self.texture.depth_or_array_layers() as usize {
            self.texture = maps(gpu, TEXELS, CASCADES.max(count));
            self.outdate_all();
        }
        self.list.clear();
        let mut stale = Vec::new();
        for &(index, lens) in wanted {
            if self.drawn[index].is_none_or(|(drawn, _)| drawn != lens) {
                self.drawn[index] = Some((lens, Frustum::new(&lens, Vec3::ZERO, 1.0)));
                let casters = self.list_casters(&lens, frame, meshes);
                stale.push(StaleMap { index, lens, view: self.layer(index), casters });
            }
        }
        self.list.send(gpu);
        stale
    }

    fn list_casters(&mut self, lens: &Lens, frame: &Frame, meshes: &Meshes) -> Solids {
        let eye = frame.lens.eye;
        let frustum = if frame.look.has(Feature::FrustumCulling) {
            Frustum::new(lens, (lens.eye - eye).as_vec3(), 1.0)
        } else {
            Frustum::EVERYWHERE
        };
        let viewer = if frame.look.has(Feature::DirectionCulling) { Viewer::through(lens) } else { Viewer::Anywhere };
        let mut casters = in_frustum(meshes, eye, &frustum);
        // Depth comes out the same in any order, and this one takes the fewest calls.
        casters.sort_by_cached_key(|caster| meshes.shown(caster.index).slot.page);
        let anchor = BlockPos::containing(eye).0;
        let mut parts = Vec::with_capacity(casters.len());
        for candidate in &casters {
            let mesh = meshes.shown(candidate.index);
            let instance = self.list.add_instance(Instance::new(mesh, anchor, 0));
            parts.push(Part { candidate, mesh, needs: Needs::default(), instance });
        }
        self.list.add_solids(viewer, &parts)
    }

    fn layer(&self, index: usize) -> wgpu::TextureView {
        self.texture.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            base_array_layer: index as u32,
            array_layer_count: Some(1),
            ..Default::default()
        })
    }
}

fn maps(gpu: &Gpu, side: u32, count: usize) -> wgpu::Texture {
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
    gpu.texture("shadows", extent(UVec2::splat(side), count as u32), wgpu::TextureDimension::D2, DEPTH_FORMAT, usage)
}
