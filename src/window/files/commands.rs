//! Carries out the commands about files, and keeps their work going between frames.

use std::path::{Path, PathBuf};

use super::tasks::{Finished, TaskId};
use super::{Purpose, recent};
use crate::error::{Error, Result};
use crate::files::file;
use crate::scene::{LoadOptions, Source};
use crate::window::app::App;
use crate::window::closing::Closing;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FileCommand {
    Save,
    SaveAs,
    Open,
    /// A Minecraft world's, since a system's dialog picks either files or folders.
    OpenFolder,
    /// The selection, if there is one.
    Export,
    ExportAll,
    Paste,
    StartAfresh,
    /// The earlier edits that were offered and not resumed.
    OpenEarlier,
    /// By its place among the recent, built-in and Minecraft worlds.
    OpenPlace(usize),
    /// By its place among those of the open Minecraft world.
    OpenDimension(usize),
}

/// A new file in the working folder, named in full so that the message says where it is.
pub fn new_file(stem: &str, extension: &str) -> PathBuf {
    file::unused_name(&std::env::current_dir().unwrap_or_default(), stem, extension)
}

impl App {
    pub fn obey_file(&mut self, command: FileCommand) {
        match command {
            FileCommand::Save => {
                self.autosave.save_now(&mut self.engine);
                self.awaits_save = true;
            }
            FileCommand::SaveAs => self.ask_for_file(Purpose::SaveAs),
            FileCommand::Open => self.ask_for_file(Purpose::Open),
            FileCommand::OpenFolder => self.ask_for_file(Purpose::OpenFolder),
            FileCommand::Export => self.ask_for_file(Purpose::Export(self.engine.hand.selection)),
            FileCommand::ExportAll => self.ask_for_file(Purpose::Export(None)),
            FileCommand::Paste => self.ask_for_file(Purpose::Paste),
            FileCommand::StartAfresh => self.load_afresh(),
            FileCommand::OpenEarlier => self.open_earlier(),
            FileCommand::OpenPlace(index) => {
                if let Some(source) = self.files.places.source(index) {
                    self.open_world(source, None);
                }
            }
            FileCommand::OpenDimension(index) => self.open_dimension(index),
        }
    }

    /// The banner and the typed path's window.
    pub fn show_file_windows(&mut self, context: &egui::Context) {
        // The question before closing needs the keyboard to itself.
        if matches!(self.closing, Closing::Asking(_)) {
            self.files.prompt = None;
        }
        self.show_banner(context);
        self.show_prompt(context);
    }

    pub fn tend_files(&mut self) {
        self.greet();
        if let Some(news) = self.autosave.keep_up(&mut self.engine) {
            self.messages.tell(news);
        }
        if let Some(path) = self.autosave.path().filter(|_| self.awaits_save && self.autosave.is_up_to_date()) {
            self.messages.tell(format!("Saved {}", path.display()));
            self.awaits_save = false;
        }
        for region in self.files.watch.changed_land() {
            self.engine.reread(region);
        }
        if let Some(path) = self.files.watch.changed_model() {
            self.reload(path);
        }
        self.files.places.keep_up();
        self.hear_dialog();
        if let Some((task, finished)) = self.files.tasks.take_finished() {
            let outcome = finished.and_then(|finished| self.take_in(finished));
            self.conclude(task, outcome);
        }
    }

    fn take_in(&mut self, finished: Finished) -> Result<()> {
        match finished {
            Finished::Written(summary) => self.messages.tell(summary),
            Finished::Opened(scene, autosave) => self.take_opened(scene, autosave)?,
            Finished::Fresh(scene) => self.start_afresh(scene)?,
            Finished::Reloaded(scene) => self.take_reloaded(scene),
            Finished::ToPaste(clip, warnings) => {
                self.engine.paste_clip(clip).map_err(Error::Input)?;
                for warning in warnings {
                    self.messages.warn(warning);
                }
            }
        }
        Ok(())
    }

    pub(super) fn read_to_paste(&mut self, source: Source) -> TaskId {
        let options = LoadOptions { packs: self.engine.scene().options.packs.clone(), ..LoadOptions::default() };
        self.files.tasks.start(format!("Reading {}", source.argument()), move || {
            let (clip, warnings) = source.clip(&options)?;
            Ok(Finished::ToPaste(clip, warnings))
        })
    }

    pub(super) fn save_as(&mut self, path: &Path) -> Result<()> {
        if let Some(kept) = self.autosave.save_as(&mut self.engine, path)? {
            self.messages.tell(format!("The file that was there is kept as {}", kept.display()));
        }
        self.messages.tell(format!("Saved {}, where edits go from now on", path.display()));
        recent::add(&self.autosave.way_back(self.engine.scene()));
        self.files.places.outdate();
        Ok(())
    }

    pub fn finish_exports(&mut self) {
        while let Some((_, finished)) = self.files.tasks.wait_for_next() {
            match finished {
                Ok(Finished::Written(summary)) => self.messages.tell(summary),
                Ok(_) => {}
                Err(error) => self.messages.warn(error),
            }
        }
    }
}
