//! The window's files: `asking` gets a path from the user, and `work` opens or writes it.

mod asking;
mod banner;
mod dialog;
mod places;
mod prompt;
mod purpose;
mod recent;
mod saves;
mod section;
mod tasks;
mod typed;
mod watch;
mod work;

use winit::window::Window;

pub use section::dimensions;
pub use typed::typed_path;

use self::asking::Asking;
use self::banner::Banner;
use self::purpose::Purpose;
use self::watch::Watch;
use self::work::Work;
use super::command::FileCommand;
use super::screen::Display;
use super::session::{Session, title};
use crate::scene::Scene;

#[derive(Default)]
pub struct Files {
    pub asking: Asking,
    pub work: Work,
    /// The open scene has had its banner, and its place among the recent worlds.
    has_greeted: bool,
}

impl Files {
    /// Watches the scene's model or Minecraft world for changes.
    pub fn watch(&mut self, scene: &Scene) {
        self.work.watch = Watch::of(scene);
    }

    /// What is being done or waited for.
    pub fn activities(&self) -> impl Iterator<Item = &str> {
        self.work.tasks.activities().chain(self.asking.dialog.as_ref().map(|_| "Waiting for the file dialog"))
    }

    pub fn obey(&mut self, command: FileCommand, session: &mut Session, window: &Window) {
        let Self { asking, work, .. } = self;
        match command {
            FileCommand::Save => {
                session.autosave.save_now(&mut session.engine.editor);
                session.awaits_save = true;
            }
            FileCommand::SaveAs => asking.ask(session, window, Purpose::SaveAs),
            FileCommand::Open => asking.ask(session, window, Purpose::Open),
            FileCommand::OpenFolder => asking.ask(session, window, Purpose::OpenFolder),
            FileCommand::Export => asking.ask(session, window, Purpose::Export(session.editor().hand.selection)),
            FileCommand::ExportAll => asking.ask(session, window, Purpose::Export(None)),
            FileCommand::Paste => asking.ask(session, window, Purpose::Paste),
            FileCommand::StartAfresh => work.load_afresh(session),
            FileCommand::OpenEarlier => work.open_earlier(session),
            FileCommand::OpenPlace(index) => {
                if let Some(source) = asking.places.source(index) {
                    work.open_world(session, source, None);
                }
            }
            FileCommand::OpenDimension(index) => work.open_dimension(session, index),
            FileCommand::ShowUnfinished(is_wanted) => session.engine.editor.show_unfinished(is_wanted),
        }
    }

    /// Shows the banner and the typed path's window, and returns what the banner asks for.
    pub fn show(&mut self, context: &egui::Context, session: &mut Session, takes_clicks: bool) -> Option<FileCommand> {
        let command = self
            .work
            .banner
            .as_ref()
            .filter(|it| !it.is_over(&session.engine))
            .map(|it| it.show(context, takes_clicks));
        self.work.banner.take_if(|_| command != Some(None));
        self.asking.show_prompt(session, &mut self.work, context);
        command.flatten()
    }

    pub fn keep_up(&mut self, session: &mut Session, display: &Display) {
        // The benchmark never comes here, and so writes nothing.
        if !std::mem::replace(&mut self.has_greeted, true) {
            self.work.banner = session.autosave.earlier().and_then(|earlier| Banner::about(earlier, &session.engine));
            recent::add(&session.autosave.way_back(session.scene()));
            self.asking.places.outdate();
        }
        session.keep_saving();
        self.asking.places.keep_up();
        self.asking.hear_dialog(session, &mut self.work, &display.window);
        if let Some((task, outcome)) = self.work.keep_up(session) {
            self.asking.conclude(session, task, outcome);
        }
        if std::mem::take(&mut self.work.has_opened) {
            (session.playback, session.awaits_save, self.has_greeted) = (Default::default(), false, false);
            session.take_first_view(display.aspect(), &Default::default());
            display.window.set_title(&title(session.scene()));
            self.watch(session.scene());
        }
    }
}
