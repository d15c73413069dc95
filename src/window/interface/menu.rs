//! The row of buttons in the top right corner, by which a newcomer finds everything else.

use egui::{Align2, Area, Button, Frame, Id, RichText, Sense, Vec2};

use crate::hud::{self, BACKING, DIM, MARGIN};
use crate::window::command::{Command, FileCommand};

const ENTRIES: [(&str, &str, Command); 5] = [
    ("Open", "Ctrl-O", Command::File(FileCommand::Open)),
    ("Map", "Tab", Command::ToggleMap),
    ("Inside", "F5", Command::ToggleInside),
    ("Panel", "E", Command::TogglePanel),
    ("Help", "F1", Command::ToggleHelp),
];
/// In points. A narrower window has no room for the keys beside the figures.
const WIDE: f32 = 720.0;

/// While the mouse is held nothing can be clicked, so it only says where the keys are listed.
pub fn show(context: &egui::Context, has_cursor: bool) -> Option<Command> {
    let (screen, inset) = (context.content_rect(), Vec2::new(-MARGIN, MARGIN));
    if !has_cursor {
        hud::label(&hud::painter(context), screen.right_top() + inset, Align2::RIGHT_TOP, "F1: help", DIM);
        return None;
    }
    let mut chosen = None;
    Area::new(Id::unique("menu")).anchor(Align2::RIGHT_TOP, inset).show(context, |ui| {
        Frame::new().fill(BACKING).corner_radius(5.0).inner_margin(3.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.horizontal(|ui| {
                for (name, key, command) in ENTRIES {
                    let mut button = Button::new(name).frame_when_inactive(false).sense(Sense::CLICK);
                    if screen.width() >= WIDE {
                        button = button.right_text(RichText::new(key).color(DIM).small());
                    }
                    chosen = chosen.or(ui.add(button).clicked().then_some(command));
                }
            });
        });
    });
    chosen
}
