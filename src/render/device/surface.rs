//! A window's swap chain, kept alive through resizing, minimising and loss.

use glam::UVec2;
use wgpu::CurrentSurfaceTexture as Current;

use super::gpu;
use crate::error::{Error, Result};
use crate::render::{Gpu, Target};

pub struct WindowSurface {
    surface: wgpu::Surface<'static>,
    gpu: Gpu,
    format: wgpu::TextureFormat,
    /// The size and vsync that it is set up for.
    configured: Option<(UVec2, bool)>,
}

/// An image to draw one frame into.
pub struct Acquired {
    pub target: Target,
    texture: wgpu::SurfaceTexture,
}

impl WindowSurface {
    pub fn new<W>(window: W) -> Result<Self>
    where
        W: wgpu::DisplayAndWindowHandle + wgpu::wgt::WgpuHasDisplayHandle + Clone + 'static,
    {
        let instance =
            gpu::instance(wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(window.clone())));
        // With no driver at all there is no surface either, and the adapter's error has the remedy.
        let surface = instance.create_surface(window).map_err(|cause| {
            Gpu::open(&instance, None).err().unwrap_or(Error::Machine(format!("cannot draw in the window: {cause}")))
        })?;
        let gpu = Gpu::open(&instance, Some(&surface))?;
        // Shaders write sRGB bytes themselves, so the surface must not encode them again.
        let is_plain = |format: &wgpu::TextureFormat| {
            matches!(format, wgpu::TextureFormat::Bgra8Unorm | wgpu::TextureFormat::Rgba8Unorm)
        };
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        let format = formats.iter().copied().find(is_plain).or(formats.first().copied());
        Ok(Self {
            format: format.ok_or(Error::Machine(format!("{} cannot draw in this window", gpu.name())))?,
            surface,
            gpu,
            configured: None,
        })
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Returns `None` when this frame should be skipped, and an error when the surface must be made anew.
    pub fn acquire(&mut self, size: UVec2, vsync: bool) -> Result<Option<Acquired>> {
        self.gpu.check()?;
        let size = size.min(UVec2::splat(self.gpu.max_texture_side()));
        if size.min_element() == 0 {
            return Ok(None);
        }
        let format = self.format.remove_srgb_suffix();
        if self.configured.replace((size, vsync)) != Some((size, vsync)) {
            let Some(mut config) = self.surface.get_default_config(&self.gpu.adapter, size.x, size.y) else {
                return Err(Error::Machine("the window's surface was lost".into()));
            };
            config.format = self.format;
            config.view_formats = if format == self.format { Vec::new() } else { vec![format] };
            config.present_mode = if vsync { wgpu::PresentMode::AutoVsync } else { wgpu::PresentMode::AutoNoVsync };
            // Each queued frame is one more between a click and its picture.
            config.desired_maximum_frame_latency = 1;
            self.surface.configure(&self.gpu.device, &config);
            self.gpu.check()?;
        }
        let texture = match self.surface.get_current_texture() {
            Current::Success(texture) => texture,
            Current::Suboptimal(texture) => {
                self.configured = None;
                texture
            }
            Current::Timeout | Current::Occluded => return Ok(None),
            Current::Outdated => {
                self.configured = None;
                return Ok(None);
            }
            Current::Lost | Current::Validation => return Err(Error::Machine("the window's surface was lost".into())),
        };
        let view =
            texture.texture.create_view(&wgpu::TextureViewDescriptor { format: Some(format), ..Default::default() });
        Ok(Some(Acquired { target: Target { view, format, size }, texture }))
    }

    pub fn present(&self, frame: Acquired) {
        let Acquired { target, texture } = frame;
        drop(target);
        if self.gpu.check().is_ok() {
            return self.gpu.queue.present(texture);
        }
        // Work that the device took before it was lost would hold on to the image for good.
        texture.texture.destroy();
        // A lost device neither presents nor discards an image, and dropping a surface that still has one panics.
        // wgpu lets an image go whatever the device's state only if it is dropped while unwinding.
        self.gpu.survive(move || {
            let _released = texture;
            std::panic::resume_unwind(Box::new(()))
        });
    }
}
