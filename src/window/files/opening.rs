//! Puts another scene in the window: one that is opened, reloaded, or started afresh.

use std::path::PathBuf;

use super::banner::Banner;
use super::recent;
use super::tasks::{Finished, TaskId};
use crate::engine::{Autosave, data_folder};
use crate::error::{Error, Result};
use crate::scene::{LoadOptions, Scene, Source, Standing};
use crate::window::app::{App, title};

const NOT_RELOADED: &str = "The scene stays as it was";
const OPEN_ALREADY: &str = "That world is open already";

impl App {
    pub fn open_file(&mut self, path: PathBuf, dimension: Option<String>) {
        self.open_world(Source::File(path), dimension);
    }

    /// `None` if there is nothing to do.
    pub(super) fn open_world(&mut self, source: Source, dimension: Option<String>) -> Option<TaskId> {
        if self.autosave.holds(self.engine.scene(), &source, dimension.as_deref()) {
            self.messages.tell(OPEN_ALREADY);
            return None;
        }
        let options = LoadOptions { dimension, frame: None, ..self.engine.scene().options.clone() };
        Some(self.files.tasks.start(format!("Opening {}", source.argument()), move || {
            let (scene, autosave) = Autosave::open_with(Some(&source), None, &options)?;
            Ok(Finished::Opened(scene, autosave))
        }))
    }

    pub(super) fn open_dimension(&mut self, index: usize) {
        let Scene { header, dimensions, .. } = self.engine.scene();
        if let Some(land) = &header.minecraft {
            self.open_file(land.path.clone().into(), dimensions.get(index).cloned());
        }
    }

    pub(super) fn open_earlier(&mut self) {
        let Some(earlier) = self.autosave.earlier().filter(|earlier| earlier.is_on_offer()) else { return };
        let save = earlier.save.clone();
        let model = self.engine.scene().clone();
        self.files.tasks.start(format!("Opening {}", save.display()), move || {
            let (scene, autosave) = Autosave::open_earlier(&data_folder(), &model, &save)?;
            Ok(Finished::Opened(scene, autosave))
        });
    }

    pub(super) fn take_opened(&mut self, scene: Scene, autosave: Autosave) -> Result<()> {
        // The window that holds the model's save may be this one.
        let held = autosave.earlier().filter(|earlier| earlier.standing == Standing::InUse);
        if held.is_some_and(|held| self.autosave.holds(self.engine.scene(), &Source::File(held.save.clone()), None)) {
            self.messages.tell(OPEN_ALREADY);
            return Ok(());
        }
        let closed = self.close_save().map_err(|error| Error::Machine(format!("{error}, so the file is not opened")));
        if let Some(rescue) = closed? {
            self.messages.warn(rescue);
        }
        self.autosave = autosave;
        self.messages.withdraw("earlier edits");
        self.prepare_for(&scene);
        self.engine.open(scene);
        Ok(())
    }

    /// The old scene stays until the fresh one has loaded, as its file may have gone.
    pub(super) fn load_afresh(&mut self) {
        let scene = self.engine.scene().clone();
        if !self.autosave.can_start_afresh(&scene) {
            return self.messages.hint("This world has a file of its own. Open another to start afresh");
        }
        self.files.tasks.start("Starting afresh".into(), move || scene.load_afresh().map(Finished::Fresh));
    }

    pub(super) fn start_afresh(&mut self, fresh: Scene) -> Result<()> {
        // Another world may have been opened while this one loaded.
        let open = self.engine.scene();
        if fresh.header.origin != open.header.origin || fresh.header.minecraft != open.header.minecraft {
            return Ok(());
        }
        self.autosave.start_afresh(&mut self.engine, fresh.clone())?;
        self.messages.withdraw("earlier edits");
        self.messages.withdraw("changed on disk");
        self.prepare_for(&fresh);
        Ok(())
    }

    fn prepare_for(&mut self, scene: &Scene) {
        self.playback = Default::default();
        self.awaits_save = false;
        self.display.window.set_title(&title(scene));
        self.files.watch(scene);
        self.files.has_greeted = false;
        self.engine.camera.orbit = None;
        scene.place_camera(&mut self.engine.camera, self.display.aspect());
    }

    /// Once for each scene. The benchmark never comes here, and so writes nothing.
    pub(super) fn greet(&mut self) {
        if std::mem::replace(&mut self.files.has_greeted, true) {
            return;
        }
        self.files.banner = self.autosave.earlier().and_then(|earlier| Banner::about(earlier, &self.engine));
        recent::add(&self.autosave.way_back(self.engine.scene()));
        self.files.places.outdate();
    }

    pub(super) fn reload(&mut self, path: PathBuf) {
        let options = self.engine.scene().options.clone();
        self.files.tasks.start(format!("Reading {}", path.display()), move || {
            let loaded = Source::File(path).load_to_edit(&options);
            loaded.map(Finished::Reloaded).map_err(|error| Error::Input(format!("{error}. {NOT_RELOADED}")))
        });
    }

    pub(super) fn take_reloaded(&mut self, scene: Scene) {
        if scene.source != self.engine.scene().source {
            return;
        }
        self.messages.withdraw(NOT_RELOADED);
        let model = scene.source.argument();
        let obstacle = if self.engine.has_edits() {
            "that would drop your edits"
        } else if self.autosave.is_begun() {
            "this window now shows a save of it"
        } else {
            self.messages.tell(format!("Reloaded {model}"));
            return self.engine.open(scene);
        };
        let checksum = |scene: &Scene| scene.header.model.as_ref().and_then(|model| model.checksum);
        if checksum(&scene) != checksum(self.engine.scene()) {
            self.messages.warn(format!("{model} changed on disk. It is not reloaded, as {obstacle}"));
            self.files.banner = Some(Banner::model_changed(&self.engine));
        }
    }
}
