//! The panel's part about files.

use egui::{Button, CollapsingHeader, RichText, Ui};

use super::asking::Asking;
use crate::editor::Autosave;
use crate::engine::Engine;
use crate::files::file;
use crate::hud::DIM;
use crate::scene::Scene;
use crate::window::command::FileCommand;

impl Asking {
    pub fn section(&mut self, ui: &mut Ui, engine: &Engine, autosave: &Autosave) -> Option<FileCommand> {
        let mut command = dimensions(ui, engine.scene()).or(unfinished(ui, engine.scene()));
        ui.horizontal_wrapped(|ui| {
            let buttons = [
                ("Open…", FileCommand::Open),
                ("Save", FileCommand::Save),
                ("Save as…", FileCommand::SaveAs),
                ("Export…", FileCommand::ExportAll),
            ];
            for (name, its_command) in buttons {
                if ui.button(name).clicked() {
                    command = Some(its_command);
                }
            }
        });
        let note = |text: String| RichText::new(text).color(DIM);
        match autosave.path() {
            Some(path) => ui
                .label(note(format!("Edits are kept in {}", file::name(&path))))
                .on_hover_text(path.display().to_string()),
            None => ui.label(note("Edits will be kept in a new save.".into())),
        };
        command = command.or(afresh_or_earlier(ui, engine, autosave));
        CollapsingHeader::new("Worlds and saves").default_open(true).show(ui, |ui| {
            if let Some(index) = self.places.list(ui) {
                command = Some(FileCommand::OpenPlace(index));
            }
            ui.separator();
            if ui.button("Open a Minecraft folder…").clicked() {
                command = Some(FileCommand::OpenFolder);
            }
        });
        let typing = ui.checkbox(&mut self.types_paths, "Type paths").on_hover_text("In place of the system's dialog");
        if typing.changed() {
            // This is also the way out when a dialog never answers.
            self.dialog = None;
        }
        command
    }
}

fn afresh_or_earlier(ui: &mut Ui, engine: &Engine, autosave: &Autosave) -> Option<FileCommand> {
    let obstacle = if !autosave.can_start_afresh(engine.scene()) {
        Some("This world has a file of its own. Open another to start afresh")
    } else if autosave.path().is_none() {
        Some("There are no edits yet")
    } else {
        None
    };
    let mut command = None;
    ui.horizontal_wrapped(|ui| {
        let afresh = ui
            .add_enabled(obstacle.is_none(), Button::new("Start afresh"))
            .on_hover_text("Shows this world without your edits, and keeps their save")
            .on_disabled_hover_text(obstacle.unwrap_or_default());
        if afresh.clicked() {
            command = Some(FileCommand::StartAfresh);
        }
        if let Some(earlier) = autosave.earlier().filter(|earlier| earlier.is_on_offer())
            && ui.button("Open the earlier edits").on_hover_text(earlier.save.display().to_string()).clicked()
        {
            command = Some(FileCommand::OpenEarlier);
        }
    });
    command
}

pub fn dimensions(ui: &mut Ui, scene: &Scene) -> Option<FileCommand> {
    let open = scene.dimension().filter(|_| scene.dimensions().len() > 1)?;
    let mut command = None;
    ui.horizontal_wrapped(|ui| {
        for (index, name) in scene.dimensions().iter().enumerate() {
            if ui.selectable_label(name == open, name).on_hover_text("A dimension").clicked() && name != open {
                command = Some(FileCommand::OpenDimension(index));
            }
        }
    });
    command
}

fn unfinished(ui: &mut Ui, scene: &Scene) -> Option<FileCommand> {
    let mut is_wanted = scene.shows_unfinished()?;
    let hint = "Chunks that the game has only begun to generate, or that an editor has left for it to finish";
    let checkbox = ui.checkbox(&mut is_wanted, "Unfinished chunks").on_hover_text(hint);
    checkbox.changed().then_some(FileCommand::ShowUnfinished(is_wanted))
}
