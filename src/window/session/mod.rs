//! The scene that is open in the window: its engine, where its edits are kept, and what the user is told of it.

mod messages;
mod photograph;
mod playback;
mod stances;
mod tracing;

use std::path::PathBuf;

use glam::{DVec3, UVec2};

pub use messages::{Line, Messages, paint_lines, shortened};
pub use photograph::Order;

use self::photograph::Photograph;
use self::playback::Playback;
use self::tracing::Tracing;
use crate::capture::{CameraOptions, describe_view, front_of};
use crate::editor::{Action, Autosave, Closed, Editor, Pointer, Stance};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::files::{Picture, file};
use crate::minecraft::without_formatting;
use crate::render::Target;
use crate::scene::{Fit, Scene, Source};

const USUAL_FOCUS_IN_APERTURES: f64 = 50.0;

pub struct Session {
    pub engine: Engine,
    pub autosave: Autosave,
    pub messages: Messages,
    pub playback: Playback,
    pub tracing: Option<Tracing>,
    pub photograph: Option<Photograph>,
    /// Ctrl-S was pressed, and the save is not on disk yet.
    pub awaits_save: bool,
    /// As it was last read or written.
    stance: Option<Stance>,
}

impl Session {
    pub fn new(engine: Engine, autosave: Autosave, messages: Messages) -> Self {
        Self {
            engine,
            autosave,
            messages,
            playback: Playback::default(),
            tracing: None,
            photograph: None,
            awaits_save: false,
            stance: None,
        }
    }

    pub fn scene(&self) -> &Scene {
        self.engine.scene()
    }

    pub fn editor(&self) -> &Editor {
        &self.engine.editor
    }

    /// Places the camera for a scene that has just been opened, and takes up the hotbar and gait that it was left with.
    pub fn take_first_view(&mut self, aspect: f64, given: &CameraOptions) {
        let editor = &mut self.engine.editor;
        let target = editor.reset_camera(aspect);
        if let Some(front) = front_of(editor.scene()) {
            editor.camera.set_angle(front);
            editor.camera.frame(editor.scene().subject(), target, aspect, Fit::Tight);
        }
        let is_given = given.eye.is_some() || given.target.is_some();
        if is_given {
            editor.camera.eye = given.eye.unwrap_or(editor.camera.eye);
            editor.camera.look_at(given.target.unwrap_or(target));
        } else if editor.cutaway().region.is_some() {
            editor.apply(Action::FrameScene { aspect }).unwrap_or_else(|reason| self.messages.hint(reason));
        }
        if let Some(stance) = stances::read(editor.scene()) {
            editor.take_stance(&stance, is_given);
        }
        self.stance = Some(editor.stance());
    }

    pub fn keep_stance(&mut self) {
        let now = self.editor().stance();
        if self.stance.replace(now.clone()).is_some_and(|then| !then.is_like(&now)) {
            stances::write(self.scene(), now);
        }
    }

    /// Returns whether it was done. If not, the user is told why.
    pub fn act(&mut self, action: Action) -> bool {
        let is_done = self.engine.apply(action).map_err(|reason| self.messages.hint(reason)).is_ok();
        // The test of saving after a panic needs one, with an edit that the saver has not had yet.
        if cfg!(debug_assertions) && self.editor().has_edits() && std::env::var_os("QUADREL_TEST_PANIC").is_some() {
            panic!("a test asked for this")
        }
        is_done
    }

    /// Plays the animation, or with `step` pauses it and goes that many frames on.
    pub fn animate(&mut self, step: Option<i32>) {
        let shown = match step {
            Some(by) => self.playback.step(by, &mut self.engine.editor, &self.autosave),
            None => self.playback.keep_up(&mut self.engine, &self.autosave),
        };
        shown.unwrap_or_else(|reason| self.messages.hint(reason));
    }

    pub fn is_busy(&self) -> bool {
        self.playback.is_playing() || self.tracing.as_ref().is_some_and(|it| !it.is_done()) || !self.engine.is_settled()
    }

    pub fn draw(&mut self, target: &Target) {
        match self.tracing.as_mut().map(|tracing| tracing.draw(&mut self.engine, target)) {
            Some(Ok(true)) => return,
            Some(Err(error)) => {
                self.messages.warn(error);
                self.tracing = None;
            }
            Some(Ok(false)) | None => {}
        }
        self.engine.draw(target);
    }

    /// Makes the lens sharp at what is pointed at. A closed one opens a little, so that there is something to see.
    pub fn focus_on(&mut self, pointer: Pointer) {
        self.act(Action::Point(pointer));
        let Some(hit) = self.editor().surface() else {
            return self.messages.hint("There is nothing there to focus on");
        };
        let camera = self.editor().camera;
        let (distance, optics) = ((hit.point - camera.eye).dot(camera.forward()), &mut self.engine.options.look.optics);
        optics.focus = Some(distance);
        if optics.aperture == 0.0 {
            optics.aperture = distance / USUAL_FOCUS_IN_APERTURES;
        }
        self.messages.hint(format!("Sharp at {distance:.1} blocks. The panel's View tab has the aperture"));
    }

    /// A second call ends the first one's picture as it is.
    pub fn render_view(&mut self, order: Order) {
        match &self.photograph {
            Some(photograph) => photograph.cut_short(),
            None => self.photograph = Some(Photograph::begin(&self.engine, order)),
        }
    }

    pub fn pass_on_notices(&mut self) {
        if let Some(outcome) = self.photograph.as_mut().and_then(Photograph::outcome) {
            self.photograph = None;
            self.tell_of_picture(outcome);
        }
        for notice in self.engine.take_notices() {
            self.messages.warn(notice);
        }
    }

    pub fn keep_saving(&mut self) {
        if let Some(news) = self.autosave.keep_up(&mut self.engine.editor) {
            self.messages.tell(news);
        }
        if let Some(path) = self.autosave.path().filter(|_| self.awaits_save && self.autosave.is_up_to_date()) {
            self.messages.tell(format!("Saved {}", path.display()));
            self.awaits_save = false;
        }
    }

    /// Saves for the last time. An error means that the edits are nowhere on disk. If they had to go to
    /// another folder, the error that says so is returned as a value.
    pub fn close_save(&mut self) -> Result<Option<Error>> {
        self.keep_stance();
        let closed = self.autosave.close(&mut self.engine.editor);
        self.pass_on_notices();
        Ok(match closed? {
            Closed::Unsaved => None,
            Closed::Saved(path) => {
                self.messages.tell(format!("Saved {}", path.display()));
                None
            }
            Closed::Rescued(error) => Some(error),
        })
    }

    pub fn screenshot(&mut self, size: UVec2) {
        let traced = self.tracing.as_ref().and_then(|tracing| tracing.capture(&mut self.engine));
        let picture = traced.unwrap_or_else(|| self.engine.capture(size.max(UVec2::ONE), |_| None));
        self.tell_of_picture(picture.and_then(|picture| write_picture(&picture)));
    }

    fn tell_of_picture(&mut self, written: Result<PathBuf>) {
        match written {
            Ok(path) => self.messages.tell(format!("Saved {}", path.display())),
            Err(error) => self.messages.warn(error),
        }
    }

    pub fn print_view(&mut self, size: UVec2) {
        // Edits are only in the save, so it is the world that shows this view.
        let is_edited = self.engine.editor.has_edits() || self.autosave.is_begun();
        let world = if is_edited {
            Source::File(self.autosave.save_now(&mut self.engine.editor))
        } else {
            self.engine.scene().source.clone()
        };
        // `shot` puts a frame's own lowest corner at the origin, which stepping does not.
        let scene = self.engine.scene();
        let stepped = scene.animation().filter(|_| !is_edited).and_then(|_| scene.world.bounds());
        let eye = self.engine.editor.camera.eye;
        self.engine.editor.camera.eye -= stepped.map_or(DVec3::ZERO, |bounds| bounds.min.as_dvec3());
        let samples = self.tracing.is_some().then_some(tracing::SAMPLES);
        crate::say!("{}", describe_view(&self.engine, &world.argument(), size, samples));
        self.engine.editor.camera.eye = eye;
        self.messages.hint("Printed this view to the terminal");
    }
}

/// Under a new name in the working folder. The path is in full, so that a message can say where it is.
fn write_picture(picture: &Picture) -> Result<PathBuf> {
    let path = file::unused_name(&std::env::current_dir().unwrap_or_default(), "quadrel", "png");
    picture.write(&path).map(|()| path)
}

pub fn title(scene: &Scene) -> String {
    format!("Quadrel - {}", without_formatting(&scene.source.name()))
}
