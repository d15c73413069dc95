//! The question asked when the user closes the window and no folder will take the edits.

use std::path::PathBuf;

use egui::{Key, Modal, RichText, TextEdit};

use crate::hud::WARNING;
use crate::window::files::typed_path;

pub enum Answer {
    SaveTo(PathBuf),
    QuitAnyway,
    Stay,
}

pub struct LastChance {
    /// Why the last try failed.
    pub cause: String,
    typed: String,
}

impl LastChance {
    pub fn new(cause: String) -> Self {
        Self { cause, typed: String::new() }
    }

    pub fn show(&mut self, context: &egui::Context) -> Option<Answer> {
        let mut answer = None;
        let modal = Modal::new(egui::Id::unique("last chance")).show(context, |ui| {
            ui.set_width(400.0);
            ui.heading("Your edits are not saved");
            ui.label(RichText::new(&self.cause).color(WARNING));
            ui.add_space(6.0);
            ui.label("Type a folder or a file on a disk that has room. Or free some room, and close again.");
            let field = ui.add(TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY));
            let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
            if context.memory(|memory| memory.focused().is_none()) {
                field.request_focus();
            }
            ui.add_space(6.0);
            ui.horizontal(|ui| {
                let place = typed_path(&self.typed);
                let save = ui.add_enabled(place.is_some(), egui::Button::new("Save there and quit"));
                if save.clicked() || is_entered {
                    answer = place.map(Answer::SaveTo);
                }
                if ui.button("Keep the window open").clicked() {
                    answer = Some(Answer::Stay);
                }
                if ui.button("Quit and lose the edits").clicked() {
                    answer = Some(Answer::QuitAnyway);
                }
            });
        });
        answer.or(modal.should_close().then_some(Answer::Stay))
    }
}
