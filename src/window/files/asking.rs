//! Asks for a file, by the system's dialog or else a typed path, and acts on the answer.

use std::path::{Path, PathBuf};

use winit::window::Window;

use super::dialog::{Dialog, Reply};
use super::places::Places;
use super::prompt::{Answer, Prompt, Stage};
use super::purpose::{Access, Purpose};
use super::tasks::TaskId;
use super::work::Work;
use super::{recent, typed};
use crate::editor::data_folder;
use crate::error::{Error, Result};
use crate::export::{self, Format};
use crate::files::file;
use crate::scene::{Scene, Source};
use crate::window::session::Session;

/// How far an answer got.
enum Progress {
    Done,
    Working(TaskId),
    /// Nothing is written until the user agrees to lose these files.
    WouldReplace(Vec<PathBuf>),
}

#[derive(Default)]
pub struct Asking {
    pub dialog: Option<Dialog>,
    pub prompt: Option<Prompt>,
    pub places: Places,
    /// The system has been found to have no file dialog, or the user would rather type.
    pub types_paths: bool,
    /// A question has come up since the window last freed the mouse for one.
    pub needs_cursor: bool,
    /// A dialog that has been asked for during a frame, and opens after it.
    to_browse: Option<Purpose>,
    /// Where a file was last chosen.
    folder: Option<PathBuf>,
}

impl Asking {
    fn save_as(&mut self, session: &mut Session, path: &Path) -> Result<()> {
        if let Some(kept) = session.autosave.save_as(&mut session.engine.editor, path)? {
            session.messages.tell(format!("The file that was there is kept as {}", kept.display()));
        }
        session.messages.tell(format!("Saved {}, where edits go from now on", path.display()));
        recent::add(&session.autosave.way_back(session.scene()));
        self.places.outdate();
        Ok(())
    }

    /// Opening begins with the list of worlds, which no system's dialog could show.
    pub fn ask(&mut self, session: &mut Session, window: &Window, purpose: Purpose) {
        self.ask_by(purpose != Purpose::Open && !self.types_paths, session, window, purpose);
    }

    fn ask_by(&mut self, uses_dialog: bool, session: &mut Session, window: &Window, purpose: Purpose) {
        if self.dialog.is_some() {
            return session.messages.hint("A file dialog is open already");
        }
        self.needs_cursor = true;
        let suggestion = self.suggestion(session.scene(), purpose);
        if !uses_dialog {
            let is_written = purpose.request().access == Access::Write;
            self.prompt = Some(Prompt::new(purpose, is_written.then_some(&suggestion)));
        } else {
            let name = suggestion.file_name().unwrap_or_default().to_string_lossy();
            self.dialog = Some(Dialog::open(purpose, window, file::folder_of(&suggestion), &name));
        }
    }

    /// A new file with the scene's name: where a file was last chosen, beside the model, or in the working folder.
    fn suggestion(&self, scene: &Scene, purpose: Purpose) -> PathBuf {
        let beside = match &scene.source {
            Source::File(path) if !scene.is_streamed() && !path.starts_with(data_folder()) => {
                std::path::absolute(file::folder_of(path)).ok()
            }
            _ => None,
        };
        let folders = [self.folder.clone(), beside, std::env::current_dir().ok()];
        let folder = folders.into_iter().flatten().find(|folder| folder.is_dir()).unwrap_or_default();
        file::unused_name(&folder, &scene.source.name(), purpose.request().usual_extension())
    }

    pub fn hear_dialog(&mut self, session: &mut Session, work: &mut Work, window: &Window) {
        if let Some(purpose) = self.to_browse.take() {
            self.ask_by(true, session, window, purpose);
        }
        let Some(dialog) = &self.dialog else { return };
        let Some(reply) = dialog.reply() else { return };
        let purpose = dialog.purpose;
        self.dialog = None;
        match reply {
            Reply::Cancelled => {}
            Reply::Unavailable => {
                crate::note!(
                    "No file dialog appeared, so paths are typed. Install xdg-desktop-portal or zenity for one"
                );
                self.types_paths = true;
                self.ask(session, window, purpose);
            }
            // The dialog has asked about the file that it names, but not about one with an extension added.
            Reply::Chosen(path) => {
                match self.use_file(session, work, purpose, path.clone(), std::slice::from_ref(&path)) {
                    Ok(Progress::Done | Progress::Working(_)) => {}
                    unsettled => {
                        self.needs_cursor = true;
                        self.prompt = Some(Prompt::new(purpose, Some(&path)));
                        self.advance_prompt(unsettled);
                    }
                }
            }
        }
    }

    pub fn show_prompt(&mut self, session: &mut Session, work: &mut Work, context: &egui::Context) {
        let Some(prompt) = &mut self.prompt else { return };
        let purpose = prompt.purpose;
        let progress = match prompt.show(context, &mut self.places, !self.types_paths) {
            None => return,
            Some(Answer::Cancel) => Ok(Progress::Done),
            Some(Answer::Browse(purpose)) => {
                self.to_browse = Some(purpose);
                Ok(Progress::Done)
            }
            Some(Answer::World(source)) => Ok(open_chosen(session, work, source)),
            Some(Answer::Path { path, may_replace }) => self.use_file(session, work, purpose, path, &may_replace),
        };
        self.advance_prompt(progress);
    }

    /// Reports how a task ended: in the typed path's window, if that waits for it.
    pub fn conclude(&mut self, session: &mut Session, task: TaskId, outcome: Result<()>) {
        if self.prompt.as_ref().is_some_and(|prompt| prompt.stage == Stage::Working(task)) {
            self.advance_prompt(outcome.map(|()| Progress::Done));
        } else if let Err(error) = outcome {
            session.messages.warn(error);
        }
    }

    fn advance_prompt(&mut self, progress: Result<Progress>) {
        let Some(prompt) = &mut self.prompt else { return };
        match progress {
            Ok(Progress::Done) => self.prompt = None,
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

    fn use_file(
        &mut self,
        session: &mut Session,
        work: &mut Work,
        purpose: Purpose,
        path: PathBuf,
        may_replace: &[PathBuf],
    ) -> Result<Progress> {
        let request = purpose.request();
        let is_built_in = !matches!(Source::parse(path.as_os_str()), Ok(Source::File(_)));
        let path = match request.access {
            Access::Write => typed::to_write(path, &request, &session.scene().source.name()),
            _ if is_built_in => path,
            _ => typed::to_read(path, &request),
        };
        if request.access == Access::Write {
            let at_stake = files_at_stake(session, purpose, &path)?;
            if at_stake.iter().any(|file| !may_replace.contains(file)) {
                return Ok(Progress::WouldReplace(at_stake));
            }
        }
        if path.is_absolute() {
            self.folder = Some(file::folder_of(&path).into());
        }
        Ok(match purpose {
            Purpose::Open | Purpose::OpenFolder => {
                open_chosen(session, work, Source::parse(path.as_os_str()).map_err(Error::Input)?)
            }
            Purpose::Paste => {
                Progress::Working(work.read_to_paste(session, Source::parse(path.as_os_str()).map_err(Error::Input)?))
            }
            Purpose::SaveAs => self.save_as(session, &path).map(|()| Progress::Done)?,
            Purpose::Export(region) => Progress::Working(work.export(session, path, region)),
        })
    }
}

fn open_chosen(session: &mut Session, work: &mut Work, source: Source) -> Progress {
    work.open_world(session, source, None).map_or(Progress::Done, Progress::Working)
}

/// The files that writing to `path` would replace, or why it must not be written at all.
fn files_at_stake(session: &Session, purpose: Purpose, path: &Path) -> Result<Vec<PathBuf>> {
    let is_own_save = session.autosave.path().is_some_and(|save| file::is_same(&save, path));
    let is_own_model = matches!(&session.scene().source, Source::File(model) if file::is_same(model, path));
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
