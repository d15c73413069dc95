//! The line at the top of the window that offers the other choice: the model afresh, or its earlier edits.

use std::time::{Duration, Instant};

use egui::{Align2, Area, Button, Color32, Frame, Id, RichText};

use crate::engine::Engine;
use crate::hud::{ACCENT, MARGIN};
use crate::scene::{Earlier, Standing};
use crate::window::command::FileCommand;

const LIFETIME: Duration = Duration::from_secs(20);

pub struct Banner {
    text: &'static str,
    button: &'static str,
    command: FileCommand,
    until: Instant,
    /// The engine's when the banner went up, by which an edit is noticed.
    revision: u64,
}

impl Banner {
    /// `None` if there is no choice to offer.
    pub fn about(earlier: &Earlier, engine: &Engine) -> Option<Self> {
        let offer = |text| Self::new(text, "Open the earlier edits", FileCommand::OpenEarlier, engine);
        match earlier.standing {
            Standing::Resumed => {
                Some(Self::new("Resumed your earlier edits", "Start afresh", FileCommand::StartAfresh, engine))
            }
            Standing::ModelChanged => Some(offer("The model has changed")),
            Standing::OtherFrame => Some(offer("This frame is unedited")),
            Standing::InUse | Standing::Unreadable(_) | Standing::SetAside => None,
        }
    }

    pub fn model_changed(engine: &Engine) -> Self {
        Self::new("The model has changed", "Start afresh from it", FileCommand::StartAfresh, engine)
    }

    fn new(text: &'static str, button: &'static str, command: FileCommand, engine: &Engine) -> Self {
        Self { text, button, command, until: Instant::now() + LIFETIME, revision: engine.revision() }
    }

    /// Returns its command if that is clicked.
    pub fn show(&self, context: &egui::Context, takes_clicks: bool) -> Option<FileCommand> {
        context.request_repaint_after(self.until.saturating_duration_since(Instant::now()));
        let area = Area::new(Id::unique("file banner")).anchor(Align2::CENTER_TOP, [0.0, 5.0 * MARGIN]);
        let mut is_taken = false;
        area.interactable(takes_clicks).show(context, |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.set_width(160.0);
                ui.vertical_centered(|ui| {
                    ui.label(self.text);
                    let button = Button::new(RichText::new(self.button).color(Color32::BLACK)).fill(ACCENT);
                    // It never takes the keyboard, where Space would press it.
                    is_taken = ui.add(button.sense(egui::Sense::CLICK)).clicked();
                });
            });
        });
        is_taken.then_some(self.command)
    }

    pub fn is_over(&self, engine: &Engine) -> bool {
        Instant::now() > self.until || (engine.editor.has_edits() && engine.revision() != self.revision)
    }
}
