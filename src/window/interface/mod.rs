//! What lies over the picture in the window: the HUD, the help and the panel.

mod help;
mod hint;
mod kept;
mod menu;
mod panel;

use egui::Vec2;

pub use help::Page;
pub use hint::hint_for;
pub use kept::{Content, KeptOverlay};
pub use panel::Subjects;

use self::panel::Panel;
use super::command::Command;
use super::session::paint_lines;
use crate::engine::Engine;
use crate::hud::{self, Figures, FrameTimes, MARGIN};

/// What the longest messages need, in points.
const LINES_WIDTH: f32 = 560.0;

#[derive(Default)]
pub struct Interface {
    pub panel: Panel,
    pub help: Option<Page>,
    pub figures: Figures,
    pub kept: KeptOverlay,
}

impl Interface {
    /// Whether the hotbar and the outlines show.
    pub fn shows_hand(&self) -> bool {
        self.help.is_none()
    }

    pub fn paint_hud(&self, context: &egui::Context, engine: &Engine, times: &FrameTimes, content: &Content) {
        let (painter, screen) = (hud::painter(context), context.content_rect());
        let mut room = screen;
        room.max -= Vec2::new(self.panel.width(&engine.editor), MARGIN);
        // Where there is space for it, the messages stay over the middle of the hotbar.
        room.min.x += (screen.max.x - room.max.x).min(room.width() - LINES_WIDTH).max(0.0);
        if let Some(page) = self.help {
            page.paint(&painter, screen);
        } else {
            let hint = (self.figures != Figures::None).then_some(content.hint.as_str());
            room.max.y = hud::paint(context, engine, self.figures, Some(times), hint) - MARGIN;
        }
        paint_lines(&painter.with_clip_rect(room), &content.lines);
    }

    pub fn menu(&self, context: &egui::Context, has_cursor: bool) -> Option<Command> {
        let is_shown = self.figures != Figures::None && self.help.is_none() && !self.panel.is_open;
        is_shown.then(|| menu::show(context, has_cursor)).flatten()
    }
}
