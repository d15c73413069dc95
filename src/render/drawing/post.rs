//! The passes that cover the whole picture: bloom, tone mapping, and smoothing or enlarging.

use wgpu::{Color, LoadOp};

use crate::render::Target;
use crate::render::device::targets::{LastStep, Targets};
use crate::render::shading::pipelines::Pipelines;
use crate::render::shading::program::{Composition, Program};

pub struct Post<'a> {
    pub encoder: &'a mut wgpu::CommandEncoder,
    pub pipelines: &'a mut Pipelines,
    pub targets: &'a Targets,
    pub frame_group: &'a wgpu::BindGroup,
}

impl Post<'_> {
    /// From the linear light in the targets to the finished picture.
    pub fn finish(&mut self, target: &Target, has_layers: bool, is_traced: bool) {
        let Targets { route, bloom, inputs, .. } = self.targets;
        let how = Composition { supersamples: route.supersamples, has_layers, has_bloom: route.has_bloom, is_traced };
        if let Some(largest) = bloom.first() {
            self.full_screen(Program::BloomGather(how), &inputs.scene, largest);
        }
        for (larger, smaller) in inputs.bloom.iter().zip(bloom.iter().skip(1)) {
            self.full_screen(Program::BloomBlur { adds: false }, larger, smaller);
        }
        for (smaller, larger) in inputs.bloom.iter().skip(1).zip(bloom).rev() {
            self.full_screen(Program::BloomBlur { adds: true }, smaller, larger);
        }
        let (output, format) = self.targets.before_last_step(target);
        self.full_screen(Program::Resolve(how, format), &inputs.scene_and_bloom, output);
        self.last_step(target);
    }

    pub fn last_step(&mut self, target: &Target) {
        let program = match self.targets.route.last_step {
            LastStep::None => return,
            LastStep::SmoothEdges => Program::SmoothEdges(target.format),
            LastStep::Enlarge => Program::Enlarge(target.format),
        };
        self.full_screen(program, &self.targets.inputs.resolved, &target.view);
    }

    fn full_screen(&mut self, program: Program, input: &wgpu::BindGroup, output: &wgpu::TextureView) {
        let adds = program == Program::BloomBlur { adds: true };
        let load = if adds { LoadOp::Load } else { LoadOp::Clear(Color::TRANSPARENT) };
        let mut pass = begin(self.encoder, &[(output, load)], None);
        pass.set_pipeline(&self.pipelines.get(program));
        pass.set_bind_group(0, self.frame_group, &[]);
        pass.set_bind_group(1, input, &[]);
        pass.draw(0..3, 0..1);
    }
}

pub fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    colours: &[(&wgpu::TextureView, LoadOp<Color>)],
    depth: Option<(&wgpu::TextureView, LoadOp<f32>)>,
) -> wgpu::RenderPass<'a> {
    let store = wgpu::StoreOp::Store;
    let attachments: Vec<_> = (colours.iter())
        .map(|&(view, load)| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load, store },
            })
        })
        .collect();
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &attachments,
        depth_stencil_attachment: depth.map(|(view, load)| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(wgpu::Operations { load, store }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
