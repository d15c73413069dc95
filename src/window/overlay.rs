//! Lays out the HUD and the panels, and keeps the result while it still says the right thing.

use std::time::{Duration, Instant};

use egui::{Align2, Shape, Vec2};
use glam::UVec2;

use super::app::App;
use super::hint;
use super::messages::{self, Line, WARNING};
use crate::hud::{self, DIM, MARGIN, TEXT};
use crate::render::{Overlay, Target};

/// Nobody reads figures that change more often than this.
const FIGURES_INTERVAL: Duration = Duration::from_millis(100);

/// What must show at once, though it can change with no event from the window.
#[derive(PartialEq)]
struct Content {
    size: UVec2,
    is_idle: bool,
    hint: String,
    caption: String,
    refusal: Option<String>,
    lines: Vec<Line>,
}

#[derive(Default)]
pub struct KeptOverlay {
    overlay: Overlay,
    outlines: Vec<Shape>,
    /// What the last layout shows, and when it was made. `None` once an event has outdated it.
    laid_out: Option<(Content, Instant)>,
    repaint_at: Option<Instant>,
}

impl KeptOverlay {
    pub fn outdate(&mut self) {
        self.laid_out = None;
    }

    /// When egui has asked for another pass.
    pub fn repaint_at(&self) -> Option<Instant> {
        self.repaint_at
    }
}

impl App {
    pub(super) fn overlay_is_outdated(&self) -> bool {
        self.overlay.laid_out.as_ref().is_none_or(|(shown, _)| *shown != self.content())
    }

    pub(super) fn draw_overlay(&mut self, target: &Target) {
        let is_old = self.overlay.laid_out.as_ref().is_some_and(|(_, made)| made.elapsed() >= FIGURES_INTERVAL);
        let is_asked_for = self.overlay.repaint_at.is_some_and(|due| due <= Instant::now());
        let lays_out = is_old || is_asked_for || self.overlay_is_outdated();
        if lays_out {
            self.lay_out_overlay();
        }
        let context = self.display.egui.egui_ctx();
        let shows_outlines = self.shows_hud && self.help.is_none();
        let outlines = if shows_outlines { hud::outlines(context.content_rect(), &self.engine) } else { Vec::new() };
        if lays_out || outlines != self.overlay.outlines {
            self.overlay.overlay.set_outlines(context, outlines.clone());
            self.overlay.outlines = outlines;
        }
        self.engine.draw_overlay(&mut self.overlay.overlay, target);
    }

    fn lay_out_overlay(&mut self) {
        let (context, input) = self.display.begin_overlay();
        let content = self.content();
        let mut commands = Vec::new();
        let output = context.run_pass(input, |context| {
            self.paint_hud(context, &content);
            self.show_file_windows(context);
            self.ask_before_closing(context);
            commands.extend(self.show_controls(context));
        });
        let delay = output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
        self.overlay.repaint_at = delay.and_then(|delay| Instant::now().checked_add(delay));
        // What a button does shows in the next layout.
        self.overlay.laid_out = commands.is_empty().then(|| (content, Instant::now()));
        for command in commands {
            self.obey(command);
        }
        self.display.end_overlay(output.platform_output, self.input.is_grabbed);
        self.overlay.overlay.set_panels(&context, output.shapes, output.textures_delta);
    }

    fn paint_hud(&self, context: &egui::Context, content: &Content) {
        let (painter, screen) = (hud::painter(context), context.content_rect());
        let mut room = screen;
        room.max -= Vec2::new(self.width_of_controls(), MARGIN);
        if let Some(page) = self.help {
            page.paint(&painter, screen);
        } else if self.shows_hud {
            room.max.y = hud::paint(context, &self.engine, Some(&self.frame_times), Some(&content.hint)) - MARGIN;
            hud::label(&painter, screen.right_top() + Vec2::new(-MARGIN, MARGIN), Align2::RIGHT_TOP, "F1: help", DIM);
        }
        messages::paint(context, room, &content.lines);
    }

    fn content(&self) -> Content {
        Content {
            size: self.display.size(),
            is_idle: self.frame_times.is_idle,
            hint: hint::of(&self.engine, self.input.is_grabbed),
            caption: hud::caption(&self.engine),
            refusal: self.engine.preview().refusal.clone(),
            lines: self.lines(),
        }
    }

    /// What is going on, and then the messages.
    fn lines(&self) -> Vec<Line> {
        let mut lines: Vec<_> = self.files.activities().map(|activity| (format!("{activity}…"), TEXT)).collect();
        if let Some(trouble) = self.autosave.trouble() {
            let text =
                format!("Not saved: {trouble}. Edits are kept in memory, and saving is tried again every second.");
            lines.push((text, WARNING));
        }
        lines.extend(self.playback_status().map(|status| (status, TEXT)));
        lines.extend(self.tracing.as_ref().filter(|_| self.shows_hud).map(|tracing| (tracing.status(), TEXT)));
        if self.shows_hud && self.engine.progress() < 0.85 {
            lines.push((format!("Loading {:.0}%", self.engine.progress() * 100.0), TEXT));
        }
        lines.extend(self.messages.lines());
        lines
    }
}
