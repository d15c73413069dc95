//! The line at the top of the window that offers the other choice: the model afresh, or its earlier edits.

use std::time::{Duration, Instant};

use egui::{Align2, Area, Button, Color32, Frame, Id, RichText};

use super::FileCommand;
use crate::engine::Engine;
use crate::hud::{ACCENT, MARGIN};
use crate::scene::{Earlier, Standing};
use crate::window::app::App;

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

    fn is_over(&self, engine: &Engine) -> bool {
        Instant::now() > self.until || (engine.has_edits() && engine.revision() != self.revision)
    }
}

impl App {
    pub(super) fn show_banner(&mut self, context: &egui::Context) {
        let Some(banner) = self.files.banner.take().filter(|banner| !banner.is_over(&self.engine)) else { return };
        context.request_repaint_after(banner.until.saturating_duration_since(Instant::now()));
        let area = Area::new(Id::unique("file banner")).anchor(Align2::CENTER_TOP, [0.0, MARGIN]);
        let mut is_taken = false;
        area.interactable(!self.input.is_grabbed).show(context, |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.set_width(160.0);
                ui.vertical_centered(|ui| {
                    ui.label(banner.text);
                    let button = Button::new(RichText::new(banner.button).color(Color32::BLACK)).fill(ACCENT);
                    // It never takes the keyboard, where Space would press it.
                    is_taken = ui.add(button.sense(egui::Sense::CLICK)).clicked();
                });
            });
        });
        if is_taken {
            self.obey_file(banner.command);
        } else {
            self.files.banner = Some(banner);
        }
    }
}
