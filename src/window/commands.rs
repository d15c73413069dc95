//! Carries out the window's commands.

use clap::ValueEnum;
use glam::DVec3;

use super::app::App;
use super::bindings::Command;
use super::files::new_file;
use super::help::Page;
use crate::capture::describe_view;
use crate::engine::{Action, Aim, Gait, Tool, Verb};
use crate::render::TimeOfDay;
use crate::scene::Source;

fn after<T: Clone + PartialEq>(current: &T, all: &[T]) -> T {
    all[all.iter().position(|other| other == current).map_or(0, |index| (index + 1) % all.len())].clone()
}

fn next<T: ValueEnum + PartialEq>(current: &T) -> T {
    after(current, T::value_variants())
}

impl App {
    pub(super) fn obey(&mut self, command: Command) {
        let (hand, look) = (&self.engine.hand, &mut self.engine.options.look);
        match command {
            Command::Act(action) => self.act(action),
            Command::Escape => self.escape(),
            Command::NextVerb => {
                // With the crosshair, breaking has a button of its own.
                let verbs = &Verb::ALL[..if self.engine.camera.orbit.is_some() { 3 } else { 2 }];
                self.act(Action::UseVerb(after(&hand.verb, verbs)));
            }
            Command::NextShape(shapes) => self.act(Action::UseTool(after(&hand.tool, shapes))),
            Command::ToggleSelecting => {
                self.act(Action::UseTool(if hand.tool == Tool::Select { hand.shape } else { Tool::Select }))
            }
            Command::Flip => self.act(Action::Flip(self.engine.camera.axes().x_axis.abs().max_position())),
            Command::Confirm if hand.is_busy() => {
                self.act(hand.corner.map_or(hand.verb, |it| it.verb).at(Aim::Crosshair))
            }
            Command::Confirm => {}
            Command::FindMaterial => {
                self.show_panel(true);
                self.panel.begin_search();
            }
            Command::FrameScene => self.act(Action::FrameScene { aspect: self.display.aspect() }),
            Command::NextView => self.settings.view = next(&self.settings.view),
            Command::NextMesher => self.settings.mesher = next(&self.settings.mesher),
            Command::NextMergeKey => self.settings.merge_by = next(&self.settings.merge_by),
            Command::ShiftTime(minutes) => look.time = TimeOfDay::from_minutes(look.time.minutes() + minutes),
            Command::StepFrame(by) => self.step_frame(by),
            Command::TogglePlaying => self.toggle_playing(),
            Command::ToggleBorders => look.shows_borders ^= true,
            Command::TogglePanel => self.show_panel(!self.panel.is_open),
            Command::ToggleHelp => self.help = self.help.xor(Some(Page::Building)),
            Command::TurnHelpPage => self.help = self.help.map(Page::other),
            Command::ToggleHud => self.shows_hud ^= true,
            Command::ToggleGame => self.toggle_game(),
            Command::ToggleTracing => self.tracing = self.tracing.is_none().then(Default::default),
            Command::Screenshot => self.screenshot(),
            Command::PrintView => self.print_view(),
            Command::File(command) => self.obey_file(command),
            Command::Quit => self.ask_to_close(),
        }
    }

    pub(super) fn act(&mut self, action: Action) {
        let was_orbiting = self.engine.camera.orbit.is_some();
        if let Err(reason) = self.engine.apply(action) {
            return self.messages.hint(reason);
        }
        // The test of saving after a panic needs one, with an edit that the saver has not had yet.
        if cfg!(debug_assertions) && self.engine.has_edits() && std::env::var_os("QUADREL_TEST_PANIC").is_some() {
            panic!("a test asked for this")
        }
        match action {
            Action::ToggleOrbit | Action::ToggleWalking | Action::TogglePassing => {
                self.messages.hint(match self.engine.gait() {
                    _ if self.engine.camera.orbit.is_some() => "Orbiting. O flies again",
                    Gait::Flying => "Flying. Tap Space twice to walk",
                    Gait::Passing => "Flying through blocks. K stops at them again",
                    Gait::Walking => "Walking. Tap Space twice to fly",
                });
                if was_orbiting != self.engine.camera.orbit.is_some() {
                    self.lend_cursor(!was_orbiting || self.panel.is_open);
                    self.point();
                }
            }
            Action::Copy | Action::Cut => self.messages.hint("Copied. Ctrl-V pastes it, here or in another world"),
            _ => {}
        }
    }

    /// Takes back one thing at a time, so that giving up a box does not also let the mouse go.
    fn escape(&mut self) {
        let is_covered = self.help.take().is_some() | std::mem::take(&mut self.panel.is_open);
        if self.engine.hand.is_busy() && !is_covered {
            return self.act(Action::Cancel);
        }
        if !self.input.is_grabbed && !is_covered {
            self.act(Action::SetSelection(None));
        }
        self.grab(false);
    }

    pub(super) fn show_panel(&mut self, is_open: bool) {
        self.panel.is_open = is_open;
        self.lend_cursor(is_open || self.engine.camera.orbit.is_some());
    }

    /// Frees the cursor for a while. When that is over, the mouse is taken again if it was held before.
    fn lend_cursor(&mut self, is_needed: bool) {
        let was_held = self.input.is_grabbed || self.has_lent_cursor;
        if was_held {
            self.grab(!is_needed);
        }
        self.has_lent_cursor = was_held && is_needed;
    }

    pub(super) fn grab(&mut self, grab: bool) {
        self.input.is_grabbed = grab;
        self.has_lent_cursor = false;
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
        let is_edited = self.engine.has_edits() || self.autosave.is_begun();
        let world = if is_edited {
            Source::File(self.autosave.save_now(&mut self.engine))
        } else {
            self.engine.scene().source.clone()
        };
        // `shot` puts a frame's own lowest corner at the origin, which stepping does not.
        let scene = self.engine.scene();
        let stepped = scene.animation.as_ref().filter(|_| !is_edited).and_then(|_| scene.world.bounds());
        let eye = self.engine.camera.eye;
        self.engine.camera.eye -= stepped.map_or(DVec3::ZERO, |bounds| bounds.min.as_dvec3());
        crate::say!("{}", describe_view(&self.engine, &world.argument(), self.display.size()));
        self.engine.camera.eye = eye;
        self.messages.hint("Printed this view to the terminal");
    }
}
