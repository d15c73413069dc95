//! Carries out the window's commands, and acts on what happens to its files.

use std::path::PathBuf;

use clap::ValueEnum;
use glam::DVec3;

use super::app::{App, title};
use super::bindings::Command;
use super::files::Finished;
use crate::capture::describe_view;
use crate::engine::{Action, Autosave, EVERYWHERE, LoadOptions, Scene, Source, Tool};
use crate::error::Error;
use crate::formats::export::{self, MeshOptions};
use crate::formats::file;
use crate::render::TimeOfDay;
use crate::world::BlockPos;

const NOT_RELOADED: &str = "The scene stays as it was";

fn next<T: ValueEnum + PartialEq>(current: &T) -> T {
    let all = T::value_variants();
    all[all.iter().position(|other| other == current).map_or(0, |index| (index + 1) % all.len())].clone()
}

/// A new file in the working folder, named in full so that the message says where it is.
fn new_file(stem: &str, extension: &str) -> PathBuf {
    file::unused_name(&std::env::current_dir().unwrap_or_default(), stem, extension)
}

impl App {
    pub(super) fn obey(&mut self, command: Command) {
        let (hand, look) = (&self.engine.hand, &mut self.engine.options.look);
        match command {
            Command::Act(action) => self.act(action),
            Command::Grab => self.grab(true),
            Command::Escape => {
                (self.shows_help, self.panel.is_open, self.engine.hand.corner) = (false, false, None);
                self.grab(false);
            }
            Command::NextTool => self.act(Action::UseTool(match hand.tool {
                Tool::Block => Tool::Sphere,
                Tool::Sphere => Tool::Box,
                Tool::Box => Tool::Block,
            })),
            Command::GrowSphere(by) => self.act(Action::SetRadius(hand.radius + by)),
            Command::Scroll(by) => self.act(
                self.engine
                    .camera
                    .orbit
                    .map_or(Action::CycleSlot(by), |distance| Action::Move(DVec3::Z * distance * -0.15 * by as f64)),
            ),
            Command::FrameScene => self.act(Action::FrameScene { aspect: self.display.aspect() }),
            Command::NextView => self.settings.view = next(&self.settings.view),
            Command::NextMesher => self.settings.mesher = next(&self.settings.mesher),
            Command::NextMergeKey => self.settings.merge_by = next(&self.settings.merge_by),
            Command::ShiftTime(minutes) => look.time = TimeOfDay::from_minutes(look.time.minutes() + minutes),
            Command::StepFrame(by) => self.step_frame(by),
            Command::TogglePlaying => self.toggle_playing(),
            Command::ToggleBorders => look.shows_borders ^= true,
            Command::TogglePanel => {
                self.panel.is_open ^= true;
                self.grab(false);
            }
            Command::ToggleHelp => self.shows_help ^= true,
            Command::ToggleHud => self.shows_hud ^= true,
            Command::ToggleGame => self.toggle_game(),
            Command::ToggleTracing => self.tracing = self.tracing.is_none().then(Default::default),
            Command::Screenshot => self.screenshot(),
            Command::PrintView => self.print_view(),
            Command::Save => {
                self.autosave.save_now(&mut self.engine);
                self.awaits_save = true;
            }
            Command::Export(extension) => self.export(extension),
            Command::OpenDimension(index) => self.open_dimension(index),
            Command::Quit => self.ask_to_close(),
        }
    }

    fn act(&mut self, action: Action) {
        match self.engine.apply(action) {
            Err(reason) => self.messages.hint(reason),
            // The test of saving after a panic needs one, with an edit that the saver has not had yet.
            Ok(())
                if cfg!(debug_assertions)
                    && self.engine.has_edits()
                    && std::env::var_os("QUADREL_TEST_PANIC").is_some() =>
            {
                panic!("a test asked for this")
            }
            Ok(()) if action == Action::ToggleOrbit => self.messages.hint(if self.engine.camera.orbit.is_some() {
                "Orbiting: W, S or the wheel zoom"
            } else {
                "Flying"
            }),
            Ok(()) => {}
        }
    }

    pub(super) fn grab(&mut self, grab: bool) {
        self.input.is_grabbed = grab;
        self.panel.is_open &= !grab;
        if !self.display.grab_cursor(grab) && grab {
            self.messages.hint("The system would not hold the cursor; the arrow keys turn too");
        }
    }

    fn screenshot(&mut self) {
        let path = new_file("quadrel", "png");
        let traced = self.tracing.as_ref().and_then(|tracing| tracing.capture(&mut self.engine));
        match traced
            .unwrap_or_else(|| self.engine.capture(self.display.size().max(glam::UVec2::ONE), |_| None))
            .and_then(|picture| picture.write(&path))
        {
            Ok(()) => self.messages.tell(format!("Saved {}", path.display())),
            Err(error) => self.messages.warn(error),
        }
    }

    fn print_view(&mut self) {
        // Edits are only in the save, so it is the world that shows this view.
        let world = if self.engine.has_edits() {
            Source::File(self.autosave.save_now(&mut self.engine))
        } else {
            self.engine.scene().source.clone()
        };
        // `shot` puts a frame's own lowest corner at the origin, which stepping does not.
        let scene = self.engine.scene();
        let stepped = scene.animation.as_ref().filter(|_| !self.engine.has_edits()).and_then(|_| scene.world.bounds());
        let eye = self.engine.camera.eye;
        self.engine.camera.eye -= stepped.map_or(DVec3::ZERO, |bounds| bounds.min.as_dvec3());
        crate::say!("{}", describe_view(&self.engine, &world.argument(), self.display.size()));
        self.engine.camera.eye = eye;
        self.messages.hint("Printed this view to the terminal");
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

    pub(super) fn open_file(&mut self, path: PathBuf, dimension: Option<String>) {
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

    pub(super) fn tend_files(&mut self) {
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

    pub(super) fn finish_exports(&mut self) {
        while let Some(finished) = self.files.take_finished(true) {
            match finished {
                Ok(Finished::Written(summary)) => self.messages.tell(summary),
                Ok(_) => {}
                Err(error) => self.messages.warn(error),
            }
        }
    }
}
