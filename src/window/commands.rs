//! Carries out the window's commands.

use clap::ValueEnum;
use glam::DVec3;

use super::app::App;
use super::bindings::Command;
use super::files::new_file;
use crate::capture::describe_view;
use crate::engine::{Action, Source, Tool};
use crate::render::TimeOfDay;

fn next<T: ValueEnum + PartialEq>(current: &T) -> T {
    let all = T::value_variants();
    all[all.iter().position(|other| other == current).map_or(0, |index| (index + 1) % all.len())].clone()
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
            Command::File(command) => self.obey_file(command),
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
}
