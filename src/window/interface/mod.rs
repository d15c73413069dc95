//! What lies over the picture in the window: the HUD, the help and the panel.

mod help;
mod hint;
mod kept;
mod panel;

use egui::Align2;
use egui::Vec2;

pub use help::Page;
pub use hint::hint_for;
pub use kept::{Content, KeptOverlay};
pub use panel::Subjects;

use self::panel::Panel;
use super::session::paint_lines;
use crate::engine::Engine;
use crate::hud::{self, DIM, FrameTimes, MARGIN};

#[derive(Default)]
pub struct Interface {
    pub panel: Panel,
    pub help: Option<Page>,
    pub hides_hud: bool,
    pub kept: KeptOverlay,
}

impl Interface {
    /// Whether the hotbar and the outlines show.
    pub fn shows_hand(&self) -> bool {
        !self.hides_hud && self.help.is_none()
    }

    pub fn paint_hud(&self, context: &egui::Context, engine: &Engine, times: &FrameTimes, content: &Content) {
        let (painter, screen) = (hud::painter(context), context.content_rect());
        let mut room = screen;
        room.max -= Vec2::new(self.panel.width(&engine.editor), MARGIN);
        if let Some(page) = self.help {
            page.paint(&painter, screen);
        } else if !self.hides_hud {
            room.max.y = hud::paint(context, engine, Some(times), Some(&content.hint)) - MARGIN;
            hud::label(&painter, screen.right_top() + Vec2::new(-MARGIN, MARGIN), Align2::RIGHT_TOP, "F1: help", DIM);
        }
        paint_lines(context, room, &content.lines);
    }
}
