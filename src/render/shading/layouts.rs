//! The layouts of the bind groups.

use wgpu::{BindingType, ShaderStages, TextureSampleType, TextureViewDimension};

use crate::render::Gpu;

pub struct Layouts {
    /// The view, the scene and the materials.
    pub frame: wgpu::BindGroupLayout,
    pub atlas: wgpu::BindGroupLayout,
    pub lighting: wgpu::BindGroupLayout,
    /// The opaque scene, for translucent faces to look at.
    pub behind: wgpu::BindGroupLayout,
    pub post: wgpu::BindGroupLayout,
}

impl Layouts {
    pub fn new(gpu: &Gpu) -> Self {
        let layout = |types: &[BindingType]| gpu.layout(ShaderStages::FRAGMENT, types);
        let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let texture =
            |sample_type, view_dimension| BindingType::Texture { sample_type, view_dimension, multisampled: false };
        let (uniform, smooth) =
            (buffer(wgpu::BufferBindingType::Uniform), TextureSampleType::Float { filterable: true });
        let table = texture(TextureSampleType::Uint, TextureViewDimension::D2);
        let (picture, sampler) =
            (texture(smooth, TextureViewDimension::D2), BindingType::Sampler(wgpu::SamplerBindingType::Filtering));
        Self {
            frame: gpu.layout(
                ShaderStages::VERTEX_FRAGMENT | ShaderStages::COMPUTE,
                &[uniform, uniform, table, table, picture, sampler],
            ),
            atlas: layout(&[buffer(wgpu::BufferBindingType::Storage { read_only: true })]),
            lighting: layout(&[
                texture(TextureSampleType::Depth, TextureViewDimension::D2Array),
                BindingType::Sampler(wgpu::SamplerBindingType::Comparison),
                texture(smooth, TextureViewDimension::D3),
                sampler,
            ]),
            behind: layout(&[picture]),
            post: layout(&[picture, picture, picture, picture, sampler]),
        }
    }
}
