//! The uniforms, and the bind groups that every frame uses. A group is made again only when a texture in it is
//! replaced.

use bytemuck::bytes_of;
use wgpu::BindingResource::{Buffer, Sampler, TextureView};

use super::tables::Tables;
use super::uniforms::{SceneUniform, ViewUniform};
use crate::render::Gpu;
use crate::render::drawing::shadows::MAPS;
use crate::render::shading::layouts::Layouts;

/// No adapter needs a uniform to start at a rounder offset.
const ALIGNMENT: usize = 256;
/// One buffer holds the scene, the camera's view, and then each shadow map's.
const FIRST_VIEW: usize = size_of::<SceneUniform>().next_multiple_of(ALIGNMENT);
const VIEW_STRIDE: usize = size_of::<ViewUniform>().next_multiple_of(ALIGNMENT);
const VIEWS: usize = 1 + MAPS;

pub struct Bindings {
    uniforms: wgpu::Buffer,
    views: [wgpu::BindGroup; VIEWS],
    /// With the shadow maps and the bricks that it binds.
    lighting: Option<([wgpu::Texture; 2], wgpu::BindGroup)>,
    pub smooth_sampler: wgpu::Sampler,
    shadow_sampler: wgpu::Sampler,
}

impl Bindings {
    pub fn new(gpu: &Gpu, layouts: &Layouts, tables: &Tables) -> Self {
        let uniforms = gpu.buffer("uniforms", view_offset(VIEWS), wgpu::BufferUsages::UNIFORM);
        let smooth_sampler = sampler(gpu, None);
        Self {
            views: bind_views(gpu, layouts, tables, &uniforms, &smooth_sampler),
            uniforms,
            lighting: None,
            smooth_sampler,
            shadow_sampler: sampler(gpu, Some(wgpu::CompareFunction::GreaterEqual)),
        }
    }

    pub fn rebind_tables(&mut self, gpu: &Gpu, layouts: &Layouts, tables: &Tables) {
        self.views = bind_views(gpu, layouts, tables, &self.uniforms, &self.smooth_sampler);
    }

    pub fn camera(&self) -> &wgpu::BindGroup {
        &self.views[0]
    }

    pub fn shadow_map(&self, index: usize) -> &wgpu::BindGroup {
        &self.views[1 + index]
    }

    /// Sends all of a frame's uniforms in one write. `maps` are the views of the shadow maps that it draws.
    pub fn write(&self, gpu: &Gpu, scene: &SceneUniform, camera: &ViewUniform, maps: &[(usize, ViewUniform)]) {
        let mut bytes = [0; view_offset(VIEWS)];
        let mut put = |offset: usize, uniform: &[u8]| bytes[offset..][..uniform.len()].copy_from_slice(uniform);
        put(0, bytes_of(scene));
        put(view_offset(0), bytes_of(camera));
        for (index, view) in maps {
            put(view_offset(1 + index), bytes_of(view));
        }
        gpu.queue.write_buffer(&self.uniforms, 0, &bytes);
    }

    /// `textures` are the shadow maps and the bricks.
    pub fn lighting(&mut self, gpu: &Gpu, layouts: &Layouts, textures: [&wgpu::Texture; 2]) -> wgpu::BindGroup {
        self.lighting = self.lighting.take().filter(|(bound, _)| bound.each_ref() == textures);
        let (_, group) = self.lighting.get_or_insert_with(|| {
            let [maps, bricks] = textures.map(|texture| texture.create_view(&Default::default()));
            let resources = [
                TextureView(&maps),
                Sampler(&self.shadow_sampler),
                TextureView(&bricks),
                Sampler(&self.smooth_sampler),
            ];
            (textures.map(Clone::clone), gpu.bind(&layouts.lighting, &resources))
        });
        group.clone()
    }
}

const fn view_offset(view: usize) -> usize {
    FIRST_VIEW + view * VIEW_STRIDE
}

fn bind_views(
    gpu: &Gpu,
    layouts: &Layouts,
    tables: &Tables,
    buffer: &wgpu::Buffer,
    sampler: &wgpu::Sampler,
) -> [wgpu::BindGroup; VIEWS] {
    let [materials, runs, tiles] = tables.views();
    let part = |offset: usize, size: usize| {
        Buffer(wgpu::BufferBinding { buffer, offset: offset as u64, size: wgpu::BufferSize::new(size as u64) })
    };
    std::array::from_fn(|view| {
        let view = part(view_offset(view), size_of::<ViewUniform>());
        let scene = part(0, size_of::<SceneUniform>());
        let resources =
            [view, scene, TextureView(&materials), TextureView(&runs), TextureView(&tiles), Sampler(sampler)];
        gpu.bind(&layouts.frame, &resources)
    })
}

fn sampler(gpu: &Gpu, compare: Option<wgpu::CompareFunction>) -> wgpu::Sampler {
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        compare,
        ..Default::default()
    })
}
