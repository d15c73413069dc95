//! Carries out the window's commands.

use clap::ValueEnum;

use super::{App, WELCOME};
use crate::editor::{Action, Aim, Cutaway, Editor, Gait, Tool, Verb};
use crate::hud::Figures;
use crate::render::TimeOfDay;
use crate::window::command::Command;
use crate::window::controls::MouseUse;
use crate::window::interface::Page;

fn after<T: Clone + PartialEq>(current: &T, all: &[T]) -> T {
    all[all.iter().position(|other| other == current).map_or(0, |index| (index + 1) % all.len())].clone()
}

fn next<T: ValueEnum + PartialEq>(current: &T) -> T {
    after(current, T::value_variants())
}

impl App {
    pub(super) fn take_input(&mut self, seconds: f64) {
        for event in self.input.take_events() {
            if let Some(command) = self.mouse().handle(event) {
                self.obey(command);
            }
        }
        for action in self.input.take_movement(seconds) {
            self.act(action);
        }
        self.mouse().repeat();
    }

    fn mouse(&mut self) -> MouseUse<'_> {
        let Self { mouse, session, screen, input, preferences, .. } = self;
        MouseUse {
            mouse,
            session,
            display: &screen.display,
            is_grabbed: input.is_grabbed,
            speed: preferences.settings.mouse_speed,
        }
    }

    pub(super) fn obey(&mut self, command: Command) {
        let (Editor { hand, camera, .. }, look) = (&self.session.engine.editor, &mut self.session.engine.options.look);
        let settings = &mut self.preferences.settings;
        match command {
            Command::Act(action) => self.act(action),
            Command::Escape => self.escape(),
            Command::Hint(text) => self.session.messages.hint(text),
            Command::TakeMouse => self.grab(true),
            Command::NextVerb => {
                // With the crosshair, breaking has a button of its own.
                let verbs = &Verb::ALL[..if camera.orbit.is_some() { 3 } else { 2 }];
                self.act(Action::UseVerb(after(&hand.verb, verbs)))
            }
            Command::NextShape(shapes) => self.act(Action::UseTool(after(&hand.tool, shapes))),
            Command::ToggleSelecting => {
                self.act(Action::UseTool(if hand.tool == Tool::Select { hand.shape } else { Tool::Select }))
            }
            Command::Flip => self.act(Action::Flip(camera.axes().x_axis.abs().max_position())),
            Command::Confirm if hand.is_busy() => {
                self.act(hand.corner.map_or(hand.verb, |it| it.verb).at(Aim::Crosshair))
            }
            Command::Confirm => {}
            Command::FindMaterial => {
                self.show_panel(true);
                self.interface.panel.begin_search();
            }
            Command::FrameScene => self.act(Action::FrameScene { aspect: self.screen.display.aspect() }),
            Command::NextView => settings.view = next(&settings.view),
            Command::NextMesher => settings.mesher = next(&settings.mesher),
            Command::NextMergeKey => settings.merge_by = next(&settings.merge_by),
            Command::ShiftTime(minutes) => look.time = TimeOfDay::from_minutes(look.time.minutes() + minutes),
            Command::StepFrame(by) => self.session.animate(Some(by)),
            Command::TogglePlaying => self.session.playback.toggle(),
            Command::ToggleBorders => look.shows_borders ^= true,
            Command::TogglePanel => self.show_panel(!self.interface.panel.is_open),
            Command::ToggleHelp => self.interface.help = self.interface.help.xor(Some(Page::Exploring)),
            Command::ToggleMap if self.interface.help.is_some() => {
                self.interface.help = self.interface.help.map(Page::next)
            }
            Command::ToggleMap => self.toggle_map(),
            Command::ToggleInside => {
                let is_wanted = self.interface.panel.turn_to_inside();
                self.show_panel(is_wanted);
            }
            Command::ShowEverything => self.act(Action::SetCutaway(Cutaway::default())),
            Command::NextFigures => {
                self.interface.figures =
                    after(&self.interface.figures, &[Figures::OneLine, Figures::All, Figures::None])
            }
            Command::ToggleGame => self.preferences.game.toggle(&mut self.session),
            Command::ToggleTracing => self.session.tracing = self.session.tracing.is_none().then(Default::default),
            Command::RenderView(order) => self.session.render_view(order),
            Command::Screenshot => self.session.screenshot(self.screen.display.size()),
            Command::PrintView => self.session.print_view(self.screen.display.size()),
            Command::File(command) => {
                self.session.messages.withdraw(WELCOME);
                self.files.obey(command, &mut self.session, &self.screen.display.window);
            }
            Command::Quit => self.closing.ask(),
        }
    }

    fn act(&mut self, action: Action) {
        let was_orbiting = self.session.editor().camera.orbit.is_some();
        if !self.session.act(action) {
            return;
        }
        match action {
            Action::ToggleOrbit | Action::ToggleWalking | Action::TogglePassing => {
                self.session.messages.hint(match self.session.editor().gait() {
                    _ if self.session.editor().camera.orbit.is_some() => "Orbiting. O flies again",
                    Gait::Flying => "Flying. Tap Space twice to walk",
                    Gait::Passing => "Flying through blocks. K stops at them again",
                    Gait::Walking => "Walking. Tap Space twice to fly",
                });
                if was_orbiting != self.session.editor().camera.orbit.is_some() {
                    self.lend_cursor(!was_orbiting || self.interface.panel.is_open);
                    self.mouse().point();
                }
            }
            Action::Copy | Action::Cut => {
                self.session.messages.hint("Copied. Ctrl-V pastes it, here or in another world")
            }
            _ => {}
        }
    }

    /// Takes back one thing at a time, so that giving up a box does not also let the mouse go.
    fn escape(&mut self) {
        let is_covered = self.interface.help.take().is_some() | std::mem::take(&mut self.interface.panel.is_open);
        if self.session.editor().hand.is_busy() && !is_covered {
            return self.act(Action::Cancel);
        }
        if !is_covered && self.interface.panel.inside.list.stop_showing() {
            return;
        }
        if !self.input.is_grabbed && !is_covered {
            self.act(Action::SetSelection(None));
        }
        self.grab(false);
    }

    fn toggle_map(&mut self) {
        self.interface.panel.is_open = false;
        self.session.messages.withdraw(WELCOME);
        self.map.toggle(self.session.editor());
        self.input.release_all();
        self.lend_cursor(self.map.is_open() || self.session.editor().camera.orbit.is_some());
    }

    fn show_panel(&mut self, is_open: bool) {
        self.interface.panel.is_open = is_open;
        self.lend_cursor(is_open || self.session.editor().camera.orbit.is_some());
    }

    /// Frees the cursor for a while. When that is over, the mouse is taken again if it was held before.
    fn lend_cursor(&mut self, is_needed: bool) {
        let was_held = self.input.is_grabbed || self.input.has_lent_cursor;
        if was_held {
            self.grab(!is_needed);
        }
        self.input.has_lent_cursor = was_held && is_needed;
    }

    /// Frees the cursor, and forgets the keys and buttons that are down.
    pub(super) fn let_go(&mut self) {
        self.grab(false);
        self.input.release_all();
    }

    fn grab(&mut self, grab: bool) {
        self.input.is_grabbed = grab;
        self.input.has_lent_cursor = false;
        self.interface.panel.is_open &= !grab;
        if !self.screen.display.grab_cursor(grab) && grab {
            self.session.messages.hint("The system would not hold the cursor; the arrow keys turn too");
        }
    }
}
