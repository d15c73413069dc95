//! Paints what egui has laid out.

use super::{Gpu, Target, passes};

/// One frame of the HUD and panels.
pub struct Overlay {
    shapes: Vec<egui::ClippedPrimitive>,
    textures: egui::TexturesDelta,
    pixels_per_point: f32,
}

impl Overlay {
    pub fn new(
        context: &egui::Context,
        shapes: Vec<egui::epaint::ClippedShape>,
        textures: egui::TexturesDelta,
    ) -> Self {
        let pixels_per_point = context.pixels_per_point();
        Self { shapes: context.tessellate(shapes, pixels_per_point), textures, pixels_per_point }
    }
}

/// Made for the first target it sees. A renderer serves one window or one headless run.
#[derive(Default)]
pub struct OverlayPainter(Option<egui_wgpu::Renderer>);

impl OverlayPainter {
    pub fn paint(&mut self, gpu: &Gpu, mut overlay: Overlay, target: &Target) {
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
        let uploads = painter.update_buffers(device, queue, &mut encoder, &overlay.shapes, &screen);
        painter.render(
            &mut passes::begin(&mut encoder, &[(&target.view, wgpu::LoadOp::Load)], None).forget_lifetime(),
            &overlay.shapes,
            &screen,
        );
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        overlay.textures.free.drain().for_each(|id| painter.free_texture(&id));
    }
}
