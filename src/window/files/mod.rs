//! The window's files: opening, saving and exporting, and the dialogs and lists that lead there.

mod asking;
mod banner;
mod commands;
mod dialog;
mod exporting;
mod opening;
mod places;
mod prompt;
mod purpose;
mod recent;
mod section;
mod tasks;
mod typed;
mod watch;

use std::path::PathBuf;

pub use commands::{FileCommand, new_file};
pub use purpose::Purpose;
pub use typed::typed_path;

use self::banner::Banner;
use self::dialog::Dialog;
use self::places::Places;
use self::prompt::Prompt;
use self::tasks::Tasks;
use self::watch::Watch;
use crate::scene::Scene;

#[derive(Default)]
pub struct Files {
    watch: Watch,
    tasks: Tasks,
    places: Places,
    banner: Option<Banner>,
    dialog: Option<Dialog>,
    prompt: Option<Prompt>,
    /// The system has been found to have no file dialog, or the user would rather type.
    types_paths: bool,
    /// Where a file was last chosen.
    folder: Option<PathBuf>,
    /// The open scene has had its banner, and its place among the recent worlds.
    has_greeted: bool,
}

impl Files {
    /// Watches the scene's model or Minecraft world for changes.
    pub fn watch(&mut self, scene: &Scene) {
        self.watch = Watch::of(scene);
    }

    /// What is being done or waited for.
    pub fn activities(&self) -> impl Iterator<Item = &str> {
        self.tasks.activities().chain(self.dialog.as_ref().map(|_| "Waiting for the file dialog"))
    }

    pub fn has_tasks(&self) -> bool {
        self.tasks.activities().next().is_some()
    }

    /// Whether a path is being typed, so that all input belongs to egui.
    pub fn is_asking(&self) -> bool {
        self.prompt.is_some()
    }
}
