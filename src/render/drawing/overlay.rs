//! Paints what egui has laid out.

use egui::epaint::ClippedShape;

use super::post::begin;
use crate::render::{Gpu, Target};

/// Outlines in the scene, and over them the HUD and panels. Each stays until it is set again.
#[derive(Default)]
pub struct Overlay {
    /// The outlines' come first.
    primitives: Vec<egui::ClippedPrimitive>,
    outline_count: usize,
    textures: egui::TexturesDelta,
    pixels_per_point: f32,
    is_sent: bool,
}

impl Overlay {
    /// Takes what one pass of egui made.
    pub fn set_panels(&mut self, context: &egui::Context, shapes: Vec<ClippedShape>, textures: egui::TexturesDelta) {
        self.pixels_per_point = context.pixels_per_point();
        self.primitives.truncate(self.outline_count);
        self.primitives.extend(context.tessellate(shapes, self.pixels_per_point));
        self.textures.append(textures);
        self.is_sent = false;
    }

    /// The panels must have been set before, since they decide the scale.
    pub fn set_outlines(&mut self, context: &egui::Context, shapes: Vec<egui::Shape>) {
        let clip_rect = context.content_rect();
        let clipped = shapes.into_iter().map(|shape| ClippedShape::new(clip_rect, shape)).collect();
        let outlines = context.tessellate(clipped, self.pixels_per_point);
        let count_before = std::mem::replace(&mut self.outline_count, outlines.len());
        self.primitives.splice(..count_before, outlines);
        self.is_sent = false;
    }
}

/// Made for the first target it sees. A renderer serves one window or one headless run.
#[derive(Default)]
pub struct OverlayPainter(Option<egui_wgpu::Renderer>);

impl OverlayPainter {
    /// An overlay that was painted before must have been the last that this painted.
    pub fn paint(&mut self, gpu: &Gpu, overlay: &mut Overlay, target: &Target) {
        let Gpu { device, queue, .. } = gpu;
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let painter = self.0.get_or_insert_with(|| egui_wgpu::Renderer::new(device, target.format, options));
        for (id, deltas) in overlay.textures.set.drain() {
            deltas.iter().for_each(|delta| painter.update_texture(device, queue, id, delta));
        }
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: target.size.into(),
            pixels_per_point: overlay.pixels_per_point,
        };
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut uploads = Vec::new();
        if !overlay.is_sent {
            uploads = painter.update_buffers(device, queue, &mut encoder, &overlay.primitives, &screen);
            overlay.is_sent = true;
        }
        painter.render(
            &mut begin(&mut encoder, &[(&target.view, wgpu::LoadOp::Load)], None).forget_lifetime(),
            &overlay.primitives,
            &screen,
        );
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        overlay.textures.free.drain().for_each(|id| painter.free_texture(&id));
    }
}
