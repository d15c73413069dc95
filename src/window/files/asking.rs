//! Asks for a file, by the system's dialog or else a typed path, and acts on the answer.

use std::path::{Path, PathBuf};

use super::dialog::{Dialog, Reply};
use super::prompt::{Answer, Prompt, Stage};
use super::purpose::{Access, Purpose};
use super::tasks::TaskId;
use super::typed;
use crate::engine::data_folder;
use crate::error::{Error, Result};
use crate::export::{self, Format};
use crate::files::file;
use crate::scene::Source;
use crate::window::app::App;

/// How far an answer got.
enum Progress {
    Done,
    Working(TaskId),
    /// Nothing is written until the user agrees to lose these files.
    WouldReplace(Vec<PathBuf>),
}

impl App {
    pub fn ask_for_file(&mut self, purpose: Purpose) {
        if self.files.dialog.is_some() {
            return self.messages.hint("A file dialog is open already");
        }
        self.free_the_mouse();
        let suggestion = self.suggestion(purpose);
        if self.files.types_paths {
            let is_written = purpose.request().access == Access::Write;
            self.files.prompt = Some(Prompt::new(purpose, is_written.then_some(&suggestion)));
        } else {
            let name = suggestion.file_name().unwrap_or_default().to_string_lossy();
            self.files.dialog = Some(Dialog::open(purpose, &self.display.window, file::folder_of(&suggestion), &name));
        }
    }

    fn free_the_mouse(&mut self) {
        self.grab(false);
        self.input.release_all();
    }

    /// A new file with the scene's name: where a file was last chosen, beside the model, or in the working folder.
    fn suggestion(&self, purpose: Purpose) -> PathBuf {
        let scene = self.engine.scene();
        let beside = match &scene.source {
            Source::File(path) if scene.land.is_none() && !path.starts_with(data_folder()) => {
                std::path::absolute(file::folder_of(path)).ok()
            }
            _ => None,
        };
        let folders = [self.files.folder.clone(), beside, std::env::current_dir().ok()];
        let folder = folders.into_iter().flatten().find(|folder| folder.is_dir()).unwrap_or_default();
        file::unused_name(&folder, &scene.source.name(), purpose.request().usual_extension())
    }

    pub(super) fn hear_dialog(&mut self) {
        let Some(dialog) = &self.files.dialog else { return };
        let Some(reply) = dialog.reply() else { return };
        let purpose = dialog.purpose;
        self.files.dialog = None;
        match reply {
            Reply::Cancelled => {}
            Reply::Unavailable => {
                crate::note!(
                    "No file dialog appeared, so paths are typed. Install xdg-desktop-portal or zenity for one"
                );
                self.files.types_paths = true;
                self.ask_for_file(purpose);
            }
            // The dialog has asked about the file that it names, but not about one with an extension added.
            Reply::Chosen(path) => match self.use_file(purpose, path.clone(), std::slice::from_ref(&path)) {
                Ok(Progress::Done | Progress::Working(_)) => {}
                unsettled => {
                    self.free_the_mouse();
                    self.files.prompt = Some(Prompt::new(purpose, Some(&path)));
                    self.advance_prompt(unsettled);
                }
            },
        }
    }

    pub(super) fn show_prompt(&mut self, context: &egui::Context) {
        let Some(prompt) = &mut self.files.prompt else { return };
        let purpose = prompt.purpose;
        let progress = match prompt.show(context, &mut self.files.places) {
            None => return,
            Some(Answer::Cancel) => Ok(Progress::Done),
            Some(Answer::World(source)) => Ok(self.open_chosen(source)),
            Some(Answer::Path { path, may_replace }) => self.use_file(purpose, path, &may_replace),
        };
        self.advance_prompt(progress);
    }

    /// Reports how a task ended: in the typed path's window, if that waits for it.
    pub(super) fn conclude(&mut self, task: TaskId, outcome: Result<()>) {
        if self.files.prompt.as_ref().is_some_and(|prompt| prompt.stage == Stage::Working(task)) {
            self.advance_prompt(outcome.map(|()| Progress::Done));
        } else if let Err(error) = outcome {
            self.messages.warn(error);
        }
    }

    fn advance_prompt(&mut self, progress: Result<Progress>) {
        let Some(prompt) = &mut self.files.prompt else { return };
        match progress {
            Ok(Progress::Done) => self.files.prompt = None,
            Ok(Progress::Working(task)) => prompt.stage = Stage::Working(task),
            Ok(Progress::WouldReplace(files)) => {
                for file in &files {
                    crate::note!("{} exists already", file.display());
                }
                prompt.stage = Stage::Confirming(files);
            }
            Err(error) => {
                crate::note!("warning: {error}");
                prompt.stage = Stage::Failed(error.to_string());
            }
        }
    }

    fn use_file(&mut self, purpose: Purpose, path: PathBuf, may_replace: &[PathBuf]) -> Result<Progress> {
        let request = purpose.request();
        let is_built_in = !matches!(Source::parse(path.as_os_str()), Ok(Source::File(_)));
        let path = match request.access {
            Access::Write => typed::to_write(path, &request, &self.engine.scene().source.name()),
            _ if is_built_in => path,
            _ => typed::to_read(path, &request),
        };
        if request.access == Access::Write {
            let at_stake = self.files_at_stake(purpose, &path)?;
            if at_stake.iter().any(|file| !may_replace.contains(file)) {
                return Ok(Progress::WouldReplace(at_stake));
            }
        }
        if path.is_absolute() {
            self.files.folder = Some(file::folder_of(&path).into());
        }
        Ok(match purpose {
            Purpose::Open | Purpose::OpenFolder => {
                self.open_chosen(Source::parse(path.as_os_str()).map_err(Error::Input)?)
            }
            Purpose::Paste => {
                Progress::Working(self.read_to_paste(Source::parse(path.as_os_str()).map_err(Error::Input)?))
            }
            Purpose::SaveAs => self.save_as(&path).map(|()| Progress::Done)?,
            Purpose::Export(region) => Progress::Working(self.export(path, region)),
        })
    }

    fn open_chosen(&mut self, source: Source) -> Progress {
        self.open_world(source, None).map_or(Progress::Done, Progress::Working)
    }

    /// The files that writing to `path` would replace, or why it must not be written at all.
    fn files_at_stake(&self, purpose: Purpose, path: &Path) -> Result<Vec<PathBuf>> {
        let is_own_save = self.autosave.path().is_some_and(|save| file::is_same(&save, path));
        let is_own_model = matches!(&self.engine.scene().source, Source::File(model) if file::is_same(model, path));
        let mut files = vec![path.to_owned()];
        match purpose {
            Purpose::SaveAs if is_own_save => files.clear(),
            // It would lose what Quadrel does not read, such as a model's hidden layers.
            Purpose::Export(_) if is_own_save || is_own_model => {
                return Err(Error::bad_file(path, "a file cannot be exported onto itself; choose another name"));
            }
            Purpose::Export(_) if Format::of(path)? == Format::Obj => files.extend(export::obj_companions(path)),
            _ => {}
        }
        files.retain(|file| file.exists());
        Ok(files)
    }
}
