//! Puts a volume and a sky in textures, which a software adapter reads faster than buffers, and which may be larger.

use glam::UVec2;
use wgpu::TextureDimension::{D2, D3};
use wgpu::TextureFormat::{R32Uint, Rgba32Uint};
use wgpu::{Extent3d, TextureDimension, TextureFormat, TextureUsages, TextureView};

use super::Volume;
use super::skylight::Skylight;
use crate::files::Radiance;
use crate::render::Gpu;
use crate::render::device::gpu::extent;
use crate::world::CHUNK_SIDE;

/// Texels in a row of the textures that hold lists.
const ROW: usize = 4096;

/// The grid, the bricks, their words and the lamps.
pub fn volume(gpu: &Gpu, volume: &Volume) -> [TextureView; 4] {
    let list = |format, texels: usize, bytes: &[u8]| {
        filled(gpu, extent(UVec2::new(ROW as u32, texels.div_ceil(ROW).max(1) as u32), 1), D2, format, bytes)
    };
    let pages = (volume.grid_bounds.size() / CHUNK_SIDE).as_uvec3();
    [
        filled(gpu, extent(pages.truncate(), pages.z), D3, R32Uint, bytemuck::cast_slice(&volume.grid)),
        list(Rgba32Uint, volume.bricks.len(), bytemuck::cast_slice(&volume.bricks)),
        list(R32Uint, volume.words.len(), bytemuck::cast_slice(&volume.words)),
        list(Rgba32Uint, 2 * volume.lamps.texels.len(), bytemuck::cast_slice(&volume.lamps.texels)),
    ]
}

/// Its radiance and its lottery.
pub fn sky(gpu: &Gpu, radiance: &Radiance, light: &Skylight) -> [TextureView; 2] {
    let texels: Vec<_> = radiance.texels.iter().map(|texel| texel.extend(0.0)).collect();
    [(radiance.size, bytemuck::cast_slice(&texels)), (light.patches, bytemuck::cast_slice(&light.lottery))]
        .map(|(size, bytes)| filled(gpu, extent(size, 1), D2, Rgba32Uint, bytes))
}

fn filled(gpu: &Gpu, size: Extent3d, dimension: TextureDimension, format: TextureFormat, bytes: &[u8]) -> TextureView {
    let texture =
        gpu.texture("traced", size, dimension, format, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST);
    let row = size.width * format.block_copy_size(None).unwrap_or(4);
    let mut padded = bytes.to_vec();
    padded.resize((row * size.height) as usize * size.depth_or_array_layers as usize, 0);
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row), rows_per_image: Some(size.height) };
    gpu.queue.write_texture(texture.as_image_copy(), &padded, layout, size);
    texture.create_view(&Default::default())
}
