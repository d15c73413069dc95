//! Keeps the laid-out HUD and panels for as long as they still say the right thing.

use std::time::{Duration, Instant};

use egui::Shape;
use glam::UVec2;

use crate::render::Overlay;
use crate::window::session::Line;

/// Nobody reads figures that change more often than this.
const FIGURES_INTERVAL: Duration = Duration::from_millis(100);

/// What must show at once, though it can change with no event from the window.
#[derive(PartialEq)]
pub struct Content {
    pub size: UVec2,
    pub is_idle: bool,
    pub hint: String,
    pub caption: String,
    pub aimed_at: Option<String>,
    pub refusal: Option<String>,
    pub lines: Vec<Line>,
}

#[derive(Default)]
pub struct KeptOverlay {
    overlay: Overlay,
    outlines: Option<Vec<Shape>>,
    /// What the last layout shows, and when it was made. `None` once an event has outdated it.
    laid_out: Option<(Content, Instant)>,
    /// When egui has asked for another pass.
    pub repaint_at: Option<Instant>,
}

impl KeptOverlay {
    pub fn outdate(&mut self) {
        self.laid_out = None;
    }

    pub fn shows(&self, content: &Content) -> bool {
        self.laid_out.as_ref().is_some_and(|(shown, _)| shown == content)
    }

    pub fn needs_layout(&self, content: &Content) -> bool {
        let is_old = self.laid_out.as_ref().is_some_and(|(_, made)| made.elapsed() >= FIGURES_INTERVAL);
        is_old || self.repaint_at.is_some_and(|due| due <= Instant::now()) || !self.shows(content)
    }

    /// With no `content`, the layout serves for one frame only. Returns what egui asks of the window.
    pub fn keep(
        &mut self,
        context: &egui::Context,
        output: egui::FullOutput,
        content: Option<Content>,
    ) -> egui::PlatformOutput {
        let delay = output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
        self.repaint_at = delay.and_then(|delay| Instant::now().checked_add(delay));
        self.laid_out = content.map(|content| (content, Instant::now()));
        self.overlay.set_panels(context, output.shapes, output.textures_delta);
        self.outlines = None;
        output.platform_output
    }

    pub fn with_outlines(&mut self, context: &egui::Context, outlines: Vec<Shape>) -> &mut Overlay {
        if self.outlines.as_ref() != Some(&outlines) {
            self.overlay.set_outlines(context, self.outlines.insert(outlines).clone());
        }
        &mut self.overlay
    }
}
