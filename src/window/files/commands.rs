//! Carries out the commands about files, and acts on what happens to them.

use std::path::PathBuf;

use super::Finished;
use crate::engine::{Autosave, EVERYWHERE, LoadOptions, Scene, Source};
use crate::error::Error;
use crate::formats::export::{self, MeshOptions};
use crate::formats::file;
use crate::window::app::{App, title};
use crate::world::BlockPos;

const NOT_RELOADED: &str = "The scene stays as it was";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FileCommand {
    Save,
    /// To a file with this extension.
    Export(&'static str),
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
            FileCommand::Export(extension) => self.export(extension),
            FileCommand::OpenDimension(index) => self.open_dimension(index),
        }
    }

    fn export(&mut self, extension: &str) {
        let (scene, camera) = (self.engine.scene().clone(), self.engine.camera);
        let path = new_file(&scene.source.name(), extension);
        self.files.start(format!("Exporting {}", path.display()), move || {
            let around_eye = scene.world.is_endless().then(|| export::ground_around(BlockPos::containing(camera.eye)));
            let world = scene.part(around_eye.unwrap_or(EVERYWHERE), &mut |_| ())?;
            let mut left_out = scene.all_left_out();
            left_out.extend(around_eye.map(|_| export::beyond_the_ground()));
            let exported = export::write(&world, &scene.present_header(), &path, &MeshOptions::default(), &mut |_| ())?;
            Ok(Finished::Written(exported.also_without(left_out).to_string()))
        });
    }

    pub fn open_file(&mut self, path: PathBuf, dimension: Option<String>) {
        if self.autosave.path().is_some_and(|open| file::is_same(&open, &path)) {
            return self.messages.hint("That world is open already");
        }
        let options = LoadOptions { dimension, frame: None, ..self.engine.scene().options.clone() };
        self.files.start(format!("Opening {}", path.display()), move || {
            let (scene, autosave) = Autosave::open_with(Some(&Source::File(path)), None, &options)?;
            Ok(Finished::Opened(scene, autosave))
        });
    }

    fn open_dimension(&mut self, index: usize) {
        let Scene { header, dimensions, .. } = self.engine.scene();
        if let Some(land) = &header.minecraft {
            self.open_file(land.path.clone().into(), dimensions.get(index).cloned());
        }
    }

    pub fn tend_files(&mut self) {
        if let Some(news) = self.autosave.keep_up(&mut self.engine) {
            self.messages.tell(news);
        }
        if let Some(path) = self.autosave.path().filter(|_| self.awaits_save && self.autosave.is_up_to_date()) {
            self.messages.tell(format!("Saved {}", path.display()));
            self.awaits_save = false;
        }
        for region in self.files.changed_land() {
            self.engine.reread(region);
        }
        if let Some(path) = self.files.changed() {
            let options = self.engine.scene().options.clone();
            self.files.start(format!("Reading {}", path.display()), move || {
                Source::File(path)
                    .load_with(&options)
                    .map(Finished::Reloaded)
                    .map_err(|error| Error::Input(format!("{error}. {NOT_RELOADED}")))
            });
        }
        match self.files.take_finished(false) {
            Some(Ok(finished)) => self.take_in(finished),
            Some(Err(error)) => self.messages.warn(error),
            None => {}
        }
    }

    fn take_in(&mut self, finished: Finished) {
        match finished {
            Finished::Written(summary) => self.messages.tell(summary),
            Finished::Opened(scene, autosave) => {
                match self.close_save() {
                    Ok(None) => {}
                    Ok(Some(rescue)) => self.messages.warn(rescue),
                    Err(error) => return self.messages.warn(format!("{error}, so the file is not opened")),
                }
                self.autosave = autosave;
                self.playback = Default::default();
                self.display.window.set_title(&title(&scene));
                self.files.watch(&scene);
                self.engine.camera.orbit = None;
                scene.place_camera(&mut self.engine.camera, self.display.aspect());
                self.engine.open(scene);
            }
            Finished::Reloaded(scene) if scene.source != self.engine.scene().source => {}
            Finished::Reloaded(scene) if self.engine.has_edits() => self.messages.warn(format!(
                "{} changed on disk. It is not reloaded, as that would drop your edits",
                scene.source.argument()
            )),
            Finished::Reloaded(scene) if self.autosave.is_begun() => self.messages.warn(format!(
                "{} changed on disk. It is not reloaded, as this window now shows a save of it",
                scene.source.argument()
            )),
            Finished::Reloaded(scene) => {
                self.messages.withdraw(NOT_RELOADED);
                self.messages.tell(format!("Reloaded {}", scene.source.argument()));
                self.engine.open(scene);
            }
        }
    }

    pub fn finish_exports(&mut self) {
        while let Some(finished) = self.files.take_finished(true) {
            match finished {
                Ok(Finished::Written(summary)) => self.messages.tell(summary),
                Ok(_) => {}
                Err(error) => self.messages.warn(error),
            }
        }
    }
}
