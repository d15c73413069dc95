//! The sums of each pixel's paths, and the passes that develop them into linear light.

use glam::UVec2;
use wgpu::BindingResource::TextureView;
use wgpu::{BindingType, LoadOp, ShaderStages, TextureFormat};

use crate::error::{Error, Result};
use crate::render::Gpu;
use crate::render::device::gpu::extent;
use crate::render::drawing::post::begin;
use crate::render::shading::pipelines::LIGHT_FORMAT;

const SHADER: &str =
    concat!(include_str!("../../../shaders/scene.wgsl"), include_str!("../../../shaders/trace/denoise.wgsl"));
/// The filter's taps are 1, 2, 4 and so on pixels apart.
const SMOOTHINGS: u32 = 4;

pub struct Film {
    pub size: UVec2,
    /// As `shaders/trace/path.wgsl` declares them.
    pub sums: [wgpu::Buffer; 5],
    light: [wgpu::TextureView; 2],
    guide: wgpu::TextureView,
    sums_group: wgpu::BindGroup,
    inputs: wgpu::BindGroupLayout,
    prepare: wgpu::RenderPipeline,
    smoothen: wgpu::RenderPipeline,
    /// Without the denoiser, and with it.
    develop: [wgpu::RenderPipeline; 2],
}

impl Film {
    pub fn new(gpu: &Gpu, size: UVec2) -> Result<Self> {
        let (pixels, limits) = (size.element_product() as usize, gpu.device.limits());
        let most = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size) / 16;
        if pixels as u64 > most {
            return Err(Error::Machine(format!(
                "{} traces at most {most} pixels; choose a smaller --size",
                gpu.name()
            )));
        }
        let sums = [16, 16, 16, 4, 16].map(|bytes| gpu.buffer("sums", pixels * bytes, wgpu::BufferUsages::STORAGE));
        let texture = || {
            let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
            gpu.texture("film", extent(size, 1), wgpu::TextureDimension::D2, LIGHT_FORMAT, usage)
                .create_view(&Default::default())
        };

        let sums_layout = gpu.layout(ShaderStages::FRAGMENT, &[super::storage(true); 5]);
        let picture = BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let inputs = gpu.layout(ShaderStages::FRAGMENT, &[picture; 2]);
        let layout = gpu.pipeline_layout(&[None, Some(&sums_layout), Some(&inputs)]);
        let module = gpu.shader("denoise", SHADER);
        let pipeline = |entry, formats: &[TextureFormat], denoises: bool| {
            let options =
                wgpu::PipelineCompilationOptions { constants: &[("DENOISE", denoises.into())], ..Default::default() };
            let targets: Vec<_> = formats.iter().map(|&format| Some(format.into())).collect();
            gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(entry),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module: &module,
                    entry_point: Some("cover_screen"),
                    compilation_options: options.clone(),
                    buffers: &[],
                },
                fragment: Some(wgpu::FragmentState {
                    module: &module,
                    entry_point: Some(entry),
                    compilation_options: options,
                    targets: &targets,
                }),
                primitive: Default::default(),
                depth_stencil: None,
                multisample: Default::default(),
                multiview_mask: None,
                cache: None,
            })
        };
        Ok(Self {
            size,
            sums_group: gpu.bind(&sums_layout, &sums.each_ref().map(wgpu::Buffer::as_entire_binding)),
            sums,
            light: [texture(), texture()],
            guide: texture(),
            prepare: pipeline("prepare", &[LIGHT_FORMAT; 2], true),
            smoothen: pipeline("smoothen", &[LIGHT_FORMAT], true),
            develop: [false, true].map(|denoises| pipeline("develop", &[LIGHT_FORMAT], denoises)),
            inputs,
        })
    }

    pub fn clear(&self, encoder: &mut wgpu::CommandEncoder) {
        for sums in &self.sums {
            encoder.clear_buffer(sums, 0, None);
        }
    }

    pub fn develop(&self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder, denoises: bool, output: &wgpu::TextureView) {
        let mut draw = |pipeline, inputs: [&wgpu::TextureView; 2], outputs: &[&wgpu::TextureView], round: u32| {
            let outputs: Vec<_> = outputs.iter().map(|&view| (view, LoadOp::Clear(wgpu::Color::TRANSPARENT))).collect();
            let mut pass = begin(encoder, &outputs, None);
            pass.set_pipeline(pipeline);
            pass.set_bind_group(1, &self.sums_group, &[]);
            pass.set_bind_group(2, &gpu.bind(&self.inputs, &inputs.map(TextureView)), &[]);
            // The vertices' numbers tell the shader which round it is.
            pass.draw(3 * round..3 * round + 3, 0..1);
        };
        let [mut latest, mut spare] = self.light.each_ref();
        if denoises {
            draw(&self.prepare, [spare, spare], &[latest, &self.guide], 0);
            for round in 0..SMOOTHINGS {
                draw(&self.smoothen, [latest, &self.guide], &[spare], round);
                std::mem::swap(&mut latest, &mut spare);
            }
        }
        draw(&self.develop[usize::from(denoises)], [latest, &self.guide], &[output], 0);
    }
}

pub fn storage(read_only: bool) -> BindingType {
    BindingType::Buffer {
        ty: wgpu::BufferBindingType::Storage { read_only },
        has_dynamic_offset: false,
        min_binding_size: None,
    }
}
