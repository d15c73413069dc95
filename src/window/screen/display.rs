//! The window, its surface, and egui's view of both.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{DVec2, UVec2};
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::KeyCode;
use winit::window::{CursorGrabMode, Window};

use crate::capture::DrawOptions;
use crate::error::{Error, Result};
use crate::render::{Acquired, Gpu, WindowSurface};
use crate::{hud, panics};

/// No event says that a window is minimised, and on X11 asking takes a round trip to the server.
const MINIMISED_POLL: Duration = Duration::from_millis(100);

pub struct Display {
    pub window: Arc<Window>,
    pub egui: egui_winit::State,
    /// `None` until a lost one has been replaced, as a window can have one swap chain at a time.
    surface: Option<WindowSurface>,
    /// Kept, as on X11 asking for this takes a round trip too.
    size: UVec2,
    is_occluded: bool,
    /// Ctrl, or Command on macOS.
    holds_command: bool,
    /// Whether it was minimised, and when that was asked.
    minimised: Option<(bool, Instant)>,
}

impl Display {
    /// A given `size` is in pixels. The default one grows with the screen's scale.
    pub fn open(event_loop: &ActiveEventLoop, title: &str, size: Option<UVec2>) -> Result<(Self, Gpu)> {
        let default = LogicalSize::new(DrawOptions::DEFAULT_SIZE.x, DrawOptions::DEFAULT_SIZE.y).into();
        let size: Size = size.map_or(default, |size| PhysicalSize::new(size.x, size.y).into());
        let attributes = Window::default_attributes().with_title(title).with_inner_size(size);
        let window = Arc::new(
            event_loop
                .create_window(attributes)
                .map_err(|cause| Error::Machine(format!("cannot open a window: {cause}")))?,
        );
        let mut display = Self {
            egui: new_egui(&window),
            size: size_of_window(&window),
            window,
            surface: None,
            is_occluded: false,
            holds_command: false,
            minimised: None,
        };
        let gpu = display.reconnect()?;
        Ok((display, gpu))
    }

    /// Makes the surface and device anew. egui starts afresh too, so that it sends its fonts again.
    pub fn reconnect(&mut self) -> Result<Gpu> {
        // wgpu panics on dropping a swap chain if a lost device still holds one of its images. It is gone either way.
        let _ = panics::catch_quietly(|| drop(self.surface.take()));
        self.egui = new_egui(&self.window);
        Ok(self.surface.insert(WindowSurface::new(self.window.clone())?).gpu().clone())
    }

    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// Keeps up with the window's size, and with whether it can be seen.
    pub fn follow(&mut self, event: &WindowEvent) {
        match *event {
            WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. } => {
                self.size = size_of_window(&self.window)
            }
            WindowEvent::Occluded(is_occluded) => self.is_occluded = is_occluded,
            WindowEvent::ModifiersChanged(keys) => {
                self.holds_command = keys.state().control_key() || keys.state().super_key()
            }
            WindowEvent::Focused(_) => self.minimised = None,
            _ => {}
        }
    }

    pub fn is_hidden(&mut self) -> bool {
        self.minimised = self.minimised.filter(|(_, asked)| asked.elapsed() < MINIMISED_POLL);
        let ask = || (self.window.is_minimized() == Some(true), Instant::now());
        self.is_occluded || self.minimised.get_or_insert_with(ask).0
    }

    pub fn aspect(&self) -> f64 {
        let size = self.size().max(UVec2::ONE).as_dvec2();
        size.x / size.y
    }

    pub fn acquire(&mut self, vsync: bool) -> Result<Option<Acquired>> {
        let surface =
            self.surface.as_mut().ok_or_else(|| Error::Machine("the window has no graphics device".into()))?;
        let frame = surface.acquire(self.size, vsync)?;
        // The cause may be a new size, whose event has yet to come.
        if frame.is_none() {
            self.size = size_of_window(&self.window);
        }
        Ok(frame)
    }

    pub fn present(&self, frame: Acquired) {
        self.window.pre_present_notify();
        if let Some(surface) = &self.surface {
            surface.present(frame);
        }
    }

    /// Passes an event to egui, and returns whether the panel takes it.
    pub fn offer(&mut self, event: &WindowEvent) -> bool {
        self.fetch_clipboard(event);
        let is_consumed = self.egui.on_window_event(&self.window, event).consumed;
        // egui goes by where the pointer was in the last frame, which a tap or a quick hand outruns.
        let lands_on_panel = match (event, self.egui.egui_input().events.last()) {
            (WindowEvent::MouseInput { .. }, Some(&egui::Event::PointerButton { pos, .. })) => self.has_area_at(pos),
            _ => false,
        };
        is_consumed || lands_on_panel
    }

    /// egui's own reader of the system's clipboard would bring more image formats into the build.
    fn fetch_clipboard(&mut self, event: &WindowEvent) {
        let WindowEvent::KeyboardInput { event: key, .. } = event else { return };
        let is_v = key.physical_key == KeyCode::KeyV || key.logical_key.to_text() == Some("v");
        let may_paste = key.state.is_pressed() && self.holds_command && is_v;
        if let Some(Ok(text)) = may_paste.then(|| arboard::Clipboard::new()?.get_text()) {
            self.egui.set_clipboard_text(text);
        }
    }

    /// Whether a pixel is under the panel, the toolbar or the like.
    pub fn has_panel_at(&self, pixel: DVec2) -> bool {
        self.has_area_at(egui::pos2(pixel.x as f32, pixel.y as f32) / self.egui.egui_ctx().pixels_per_point())
    }

    fn has_area_at(&self, point: egui::Pos2) -> bool {
        self.egui.egui_ctx().layer_id_at(point).is_some_and(|layer| layer.order != egui::Order::Background)
    }

    /// Such as the colour picker.
    pub fn has_popup(&self) -> bool {
        egui::Popup::is_any_open(self.egui.egui_ctx())
    }

    /// The context and input for one frame of egui.
    pub fn begin_overlay(&mut self) -> (egui::Context, egui::RawInput) {
        let (context, native) = (self.egui.egui_ctx().clone(), self.window.scale_factor() as f32);
        context.set_zoom_factor(hud::fitting_scale(self.size(), native) / native);
        (context, self.egui.take_egui_input(&self.window))
    }

    /// While the mouse is grabbed, egui must not bring the cursor back.
    pub fn end_overlay(&mut self, output: egui::PlatformOutput, is_grabbed: bool) {
        if !is_grabbed {
            self.egui.handle_platform_output(&self.window, output);
        }
    }

    /// Returns whether the system holds the cursor as asked.
    pub fn grab_cursor(&self, grab: bool) -> bool {
        self.window.set_cursor_visible(!grab);
        // X11 cannot lock the cursor, and macOS cannot confine it.
        let modes: &[_] =
            if grab { &[CursorGrabMode::Locked, CursorGrabMode::Confined] } else { &[CursorGrabMode::None] };
        modes.iter().any(|&mode| self.window.set_cursor_grab(mode).is_ok())
    }
}

fn size_of_window(window: &Window) -> UVec2 {
    <[u32; 2]>::from(window.inner_size()).into()
}

fn new_egui(window: &Window) -> egui_winit::State {
    let context = egui::Context::default();
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.visuals.override_text_color = Some(hud::TEXT);
        // A bar that always shows says that there is more below.
        style.spacing.scroll = egui::style::ScrollStyle::solid();
    });
    egui_winit::State::new(context, egui::ViewportId::ROOT, window, Some(window.scale_factor() as f32), None, None)
}
