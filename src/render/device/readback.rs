//! A target with no window, and the way from it to a picture.

use glam::UVec2;

use super::gpu::extent;
use crate::error::{Error, Result};
use crate::render::shading::pipelines::PICTURE_FORMAT;
use crate::render::{Gpu, Target};

pub struct Offscreen {
    pub target: Target,
}

impl Offscreen {
    pub fn new(gpu: &Gpu, size: UVec2) -> Result<Self> {
        if size.max_element() > gpu.max_texture_side() {
            return Err(Error::Machine(format!(
                "{} draws at most {} pixels a side; choose a smaller --size",
                gpu.name(),
                gpu.max_texture_side()
            )));
        }
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let texture = gpu.texture("picture", extent(size, 1), wgpu::TextureDimension::D2, PICTURE_FORMAT, usage);
        Ok(Self { target: Target { view: texture.create_view(&Default::default()), format: PICTURE_FORMAT, size } })
    }

    /// RGBA, in rows from the top.
    pub fn read(&self, gpu: &Gpu) -> Result<Vec<[u8; 4]>> {
        let size = self.target.size;
        let stride = (4 * size.x).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = gpu.buffer("readback", stride as usize * size.y as usize, wgpu::BufferUsages::MAP_READ);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            self.target.view.texture().as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            extent(size, 1),
        );
        gpu.queue.submit([encoder.finish()]);

        // A failure to map shows when the range is asked for.
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        gpu.finish()?;
        let bytes = buffer
            .get_mapped_range(..)
            .map_err(|cause| Error::Machine(format!("cannot read the picture back: {cause}")))?;
        Ok(bytes.chunks_exact(stride as usize).flat_map(|row| &row.as_chunks().0[..size.x as usize]).copied().collect())
    }
}
