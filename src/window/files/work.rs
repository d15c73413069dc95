//! Work on files that goes on between frames: opening, reloading, starting afresh, pasting and exporting.

use std::path::PathBuf;

use super::banner::Banner;
use super::tasks::{Finished, TaskId, Tasks};
use super::watch::Watch;
use crate::editor::{Action, Autosave, data_folder, read_clip};
use crate::error::{Error, Result};
use crate::export::{Format, MeshOptions};
use crate::files::file;
use crate::minecraft::without_formatting;
use crate::scene::{self, LoadOptions, Scene, Source, Standing};
use crate::window::session::Session;
use crate::world::{BlockPos, Clip, Region};

const NOT_RELOADED: &str = "The scene stays as it was";
const OPEN_ALREADY: &str = "That world is open already";

#[derive(Default)]
pub struct Work {
    pub tasks: Tasks,
    pub watch: Watch,
    pub banner: Option<Banner>,
    /// Another scene has been opened, and the window has yet to introduce it.
    pub has_opened: bool,
}

impl Work {
    /// Returns a task that has ended, and how.
    pub fn keep_up(&mut self, session: &mut Session) -> Option<(TaskId, Result<()>)> {
        for region in self.watch.changed_land() {
            session.engine.editor.reread(region);
        }
        if let Some(path) = self.watch.changed_model() {
            self.reload(session, path);
        }
        let (task, finished) = self.tasks.take_finished()?;
        Some((task, finished.and_then(|finished| self.take_in(session, finished))))
    }

    fn take_in(&mut self, session: &mut Session, finished: Finished) -> Result<()> {
        match finished {
            Finished::Written(summary) => session.messages.tell(summary),
            Finished::Opened(scene, autosave) => self.take_opened(session, scene, autosave)?,
            Finished::Fresh(scene) => self.start_afresh(session, scene)?,
            Finished::Reloaded(scene) => self.take_reloaded(session, scene),
            Finished::ToPaste(clip, warnings) => {
                session.engine.editor.paste_clip(clip).map_err(Error::Input)?;
                for warning in warnings {
                    session.messages.warn(warning);
                }
            }
        }
        Ok(())
    }

    pub fn read_to_paste(&mut self, session: &mut Session, source: Source) -> TaskId {
        let options = LoadOptions { packs: session.scene().options.packs.clone(), ..LoadOptions::default() };
        self.tasks.start(format!("Reading {}", source.name()), move || {
            let (clip, warnings) = read_clip(&source, &options)?;
            Ok(Finished::ToPaste(clip, warnings))
        })
    }

    pub fn finish_exports(&mut self, session: &mut Session) {
        while let Some((_, finished)) = self.tasks.wait_for_next() {
            match finished {
                Ok(Finished::Written(summary)) => session.messages.tell(summary),
                Ok(_) => {}
                Err(error) => session.messages.warn(error),
            }
        }
    }

    /// With no `region` it takes everything, or of an endless world the ground around the eye.
    pub fn export(&mut self, session: &mut Session, path: PathBuf, region: Option<Region>) -> TaskId {
        let scene = session.scene().clone();
        let eye = BlockPos::containing(session.engine.editor.camera.eye);
        self.tasks.start(format!("Exporting {}", file::name(&path)), move || {
            if let Some(region) = region.filter(|_| scene.world.is_endless()) {
                Clip::check_size(region).map_err(Error::Input)?;
            }
            let extract =
                scene.extract(Format::of(&path)?, region, scene.world.is_endless().then_some(eye), &mut |_| ())?;
            Ok(Finished::Written(extract.write(&path, &MeshOptions::default(), &mut |_| ())?.to_string()))
        })
    }

    /// `None` if there is nothing to do.
    pub fn open_world(&mut self, session: &mut Session, source: Source, dimension: Option<String>) -> Option<TaskId> {
        if session.autosave.holds(session.scene(), &source, dimension.as_deref()) {
            session.messages.tell(OPEN_ALREADY);
            return None;
        }
        let open = session.scene().options.clone();
        let options =
            LoadOptions { unfinished: open.unfinished && dimension.is_some(), dimension, frame: None, ..open };
        Some(self.tasks.start(format!("Opening {}", without_formatting(&source.name())), move || {
            let (scene, autosave) = Autosave::open(&data_folder(), Some(&source), None, &options)?;
            // Finding the first view reads land, which no frame should wait for.
            scene.viewpoint();
            Ok(Finished::Opened(scene, autosave))
        }))
    }

    pub fn open_dimension(&mut self, session: &mut Session, index: usize) {
        let scene = session.scene();
        if let Some(world) = Source::origin_of(&scene.header) {
            self.open_world(session, world, scene.dimensions().get(index).cloned());
        }
    }

    pub fn open_earlier(&mut self, session: &mut Session) {
        let Some(earlier) = session.autosave.earlier().filter(|earlier| earlier.is_on_offer()) else { return };
        let save = earlier.save.clone();
        let model = session.scene().clone();
        self.tasks.start(format!("Opening {}", file::name(&save)), move || {
            let (scene, autosave) = Autosave::open_earlier(&data_folder(), &model, &save)?;
            Ok(Finished::Opened(scene, autosave))
        });
    }

    fn take_opened(&mut self, session: &mut Session, scene: Scene, autosave: Autosave) -> Result<()> {
        // The window that holds the model's save may be this one.
        let held = autosave.earlier().filter(|earlier| earlier.standing == Standing::InUse);
        if held.is_some_and(|held| session.autosave.holds(session.scene(), &Source::File(held.save.clone()), None)) {
            session.messages.tell(OPEN_ALREADY);
            return Ok(());
        }
        let closed =
            session.close_save().map_err(|error| Error::Machine(format!("{error}, so the file is not opened")));
        let rescue = closed?;
        session.messages.withdraw_all();
        if let Some(rescue) = rescue {
            session.messages.warn(rescue);
        }
        session.autosave = autosave;
        session.engine.open(scene);
        self.has_opened = true;
        Ok(())
    }

    /// The old scene stays until the fresh one has loaded, as its file may have gone.
    pub fn load_afresh(&mut self, session: &mut Session) {
        let scene = session.scene().clone();
        if !session.autosave.can_start_afresh(&scene) {
            return session.messages.hint("This world has a file of its own. Open another to start afresh");
        }
        self.tasks.start("Starting afresh".into(), move || scene.load_afresh().map(Finished::Fresh));
    }

    fn start_afresh(&mut self, session: &mut Session, fresh: Scene) -> Result<()> {
        // Another world may have been opened while this one loaded.
        let open = session.scene();
        if fresh.header.origin != open.header.origin || fresh.dimension() != open.dimension() {
            return Ok(());
        }
        session.keep_stance();
        session.autosave.start_afresh(&mut session.engine.editor, fresh)?;
        session.messages.withdraw("earlier edits");
        session.messages.withdraw("changed on disk");
        self.has_opened = true;
        Ok(())
    }

    fn reload(&mut self, session: &mut Session, path: PathBuf) {
        let options = session.scene().options.clone();
        self.tasks.start(format!("Reading {}", file::name(&path)), move || {
            let loaded = scene::open(&Source::File(path), &options);
            loaded.map(Finished::Reloaded).map_err(|error| Error::Input(format!("{error}. {NOT_RELOADED}")))
        });
    }

    fn take_reloaded(&mut self, session: &mut Session, scene: Scene) {
        if scene.source != session.scene().source {
            return;
        }
        session.messages.withdraw(NOT_RELOADED);
        let model = scene.source.argument();
        let obstacle = if session.engine.editor.has_edits() {
            "that would drop your edits"
        } else if session.autosave.is_begun() {
            "this window now shows a save of it"
        } else {
            session.messages.tell(format!("Reloaded {model}"));
            let (stance, cutaway) = (session.editor().stance(), session.editor().cutaway());
            session.engine.open(scene);
            session.engine.editor.take_stance(&stance, true);
            session.act(Action::SetCutaway(cutaway));
            return;
        };
        let checksum = |scene: &Scene| scene.header.model.as_ref().and_then(|model| model.checksum);
        if checksum(&scene) != checksum(session.scene()) {
            session.messages.warn(format!("{model} changed on disk. It is not reloaded, as {obstacle}"));
            self.banner = Some(Banner::model_changed(&session.engine));
        }
    }
}
