//! What the mouse does. Flying or walking, it is held, and edits at the crosshair as in Minecraft. Orbiting, the
//! cursor is free and edits what is under it, as in MagicaVoxel.

use std::time::{Duration, Instant};

use glam::DVec2;
use winit::event::MouseButton;
use winit::keyboard::ModifiersState;

use super::input::Event;
use crate::editor::{Action, Aim, Pointer, Tool, Verb};
use crate::window::command::Command;
use crate::window::screen::Display;
use crate::window::session::Session;

const DEGREES_PER_PIXEL: f64 = 0.12;
/// A press that moves less than this many pixels is a click.
const DRAG_THRESHOLD: f64 = 5.0;
/// A drawn stroke looks for a block this often along the cursor's path, so that a quick hand leaves no gaps.
const DRAWING_PIXELS: f64 = 3.0;
const FIRST_REPEAT: Duration = Duration::from_millis(350);
const NEXT_REPEAT: Duration = Duration::from_millis(120);
const ZOOM_PER_NOTCH: f64 = 0.87;

#[derive(Default)]
pub struct Mouse {
    /// In pixels.
    cursor: Option<DVec2>,
    hold: Option<Hold>,
    /// A trackpad scrolls by parts of a notch.
    notches: f64,
}

impl Mouse {
    pub fn is_held(&self) -> bool {
        self.hold.is_some()
    }
}

/// A button that is down.
#[derive(Clone, Copy)]
struct Hold {
    button: MouseButton,
    drag: Drag,
    /// What it does if it comes up without having moved.
    click: Option<Click>,
    pixels_moved: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Drag {
    Turn,
    Pan,
    /// From the corner that the press marked, to where the button comes up.
    Span,
    Draw,
    /// At the crosshair, with when it is next due.
    Repeat(Action, Instant),
}

#[derive(Clone, Copy)]
enum Click {
    Grab,
    Focus,
    Act(Action),
}

/// The mouse, with what it acts on.
pub struct MouseUse<'a> {
    pub mouse: &'a mut Mouse,
    pub session: &'a mut Session,
    pub display: &'a Display,
    pub is_grabbed: bool,
    pub speed: f64,
}

impl MouseUse<'_> {
    /// Returns what is for the window as a whole to do.
    pub fn handle(&mut self, event: Event) -> Option<Command> {
        match event {
            Event::Key(command) => return Some(command),
            Event::Press(button, modifiers) if self.mouse.hold.is_none() => self.press(button, modifiers),
            Event::Release(button) => return self.release(button),
            Event::LetGo => self.let_go(),
            Event::Cursor(to) => self.move_cursor(to),
            Event::Motion(by) if self.is_grabbed => self.turn_by(by),
            Event::Wheel(notches) => self.scroll(notches),
            Event::Press(..) | Event::Motion(_) => {}
        }
        None
    }

    fn act(&mut self, action: Action) {
        self.session.act(action);
    }

    /// After a frame's events, a button that is still down may edit again.
    pub fn repeat(&mut self) {
        self.point();
        if self.draws()
            && let Some(Hold { drag: Drag::Repeat(action, due), .. }) = &mut self.mouse.hold
            && *due <= Instant::now()
        {
            *due = Instant::now() + NEXT_REPEAT;
            let action = *action;
            self.act(action);
        }
    }

    fn is_orbiting(&self) -> bool {
        self.session.editor().camera.orbit.is_some()
    }

    /// Tells the engine where the crosshair or the cursor is.
    pub fn point(&mut self) {
        let pointer = match self.mouse.cursor {
            _ if !self.is_orbiting() => Pointer::Crosshair,
            Some(cursor) if self.mouse.hold.is_some() || !self.display.has_panel_at(cursor) => self.pointer_at(cursor),
            _ => Pointer::Away,
        };
        self.act(Action::Point(pointer));
    }

    fn pointer_at(&self, cursor: DVec2) -> Pointer {
        let size = self.display.size().max(glam::UVec2::ONE).as_dvec2();
        Pointer::Cursor((cursor - size / 2.0) * DVec2::new(2.0, -2.0) / size.y)
    }

    fn press(&mut self, button: MouseButton, modifiers: ModifiersState) {
        let (drag, click) = if self.session.tracing.is_some() && button == MouseButton::Left && modifiers.is_empty() {
            (Some(Drag::Turn), Some(Click::Focus))
        } else if self.is_orbiting() {
            self.press_with_cursor(button, modifiers)
        } else if self.is_grabbed {
            (self.press_with_crosshair(button), None)
        } else {
            (Some(Drag::Turn), Some(Click::Grab))
        };
        self.mouse.hold = drag.map(|drag| Hold { button, drag, click, pixels_moved: 0.0 });
    }

    fn press_with_crosshair(&mut self, button: MouseButton) -> Option<Drag> {
        let action = match button {
            MouseButton::Left => Action::Break(Aim::Crosshair),
            MouseButton::Right => self.session.editor().hand.verb.at(Aim::Crosshair),
            MouseButton::Middle => Action::Pick,
            _ => return None,
        };
        let repeats = action != Action::Pick && self.draws();
        if repeats {
            self.act(Action::BeginStroke);
        }
        self.act(action);
        repeats.then(|| Drag::Repeat(action, Instant::now() + FIRST_REPEAT))
    }

    fn press_with_cursor(&mut self, button: MouseButton, modifiers: ModifiersState) -> (Option<Drag>, Option<Click>) {
        let hand = &self.session.editor().hand;
        let (action, is_busy, spans) = (hand.verb.at(Aim::Crosshair), hand.is_busy(), hand.tool.spans());
        let pick = Some(Click::Act(Action::Pick));
        match button {
            _ if modifiers.control_key() || modifiers.super_key() => (Some(Drag::Pan), None),
            MouseButton::Middle => (Some(Drag::Pan), pick),
            MouseButton::Right => (Some(Drag::Turn), Some(Click::Act(Action::Cancel))),
            MouseButton::Left if modifiers.alt_key() => (Some(Drag::Turn), pick),
            MouseButton::Left if !is_busy && self.session.editor().surface().is_none() => {
                (Some(Drag::Turn), Some(Click::Act(Action::SetSelection(None))))
            }
            MouseButton::Left if self.draws() => {
                self.act(Action::BeginStroke);
                self.act(action);
                (Some(Drag::Draw), None)
            }
            MouseButton::Left => {
                self.act(action);
                ((spans && !is_busy).then_some(Drag::Span), None)
            }
            _ => (None, None),
        }
    }

    /// Whether holding a button goes on editing.
    fn draws(&self) -> bool {
        !self.session.editor().hand.is_busy() && matches!(self.session.editor().hand.tool, Tool::Block | Tool::Sphere)
    }

    fn release(&mut self, button: MouseButton) -> Option<Command> {
        let hold = self.mouse.hold.take_if(|hold| hold.button == button)?;
        let has_moved = hold.pixels_moved >= DRAG_THRESHOLD;
        match (hold.drag, hold.click) {
            (Drag::Draw | Drag::Repeat(..), _) => self.act(Action::EndStroke),
            // Without a drag the corner stays marked, and a second click ends the span.
            (Drag::Span, _) if has_moved && self.session.editor().hand.corner.is_some() => {
                self.act(self.session.editor().hand.verb.at(Aim::Crosshair))
            }
            (_, Some(Click::Grab)) if !has_moved => return Some(Command::TakeMouse),
            (_, Some(Click::Focus)) if !has_moved => {
                let cursor = self.mouse.cursor.filter(|_| !self.is_grabbed);
                self.session.focus_on(cursor.map_or(Pointer::Crosshair, |cursor| self.pointer_at(cursor)));
            }
            (_, Some(Click::Act(action))) if !has_moved => self.act(action),
            _ => {}
        }
        None
    }

    /// Ends whatever a button was doing, with no click.
    fn let_go(&mut self) {
        self.mouse.hold = None;
        self.act(Action::EndStroke);
    }

    fn move_cursor(&mut self, to: Option<DVec2>) {
        let (Some(hold), Some(from)) = (&mut self.mouse.hold, self.mouse.cursor) else {
            self.mouse.cursor = to;
            return self.point();
        };
        // A drag goes on outside the window.
        let Some(to) = to else { return };
        hold.pixels_moved += from.distance(to);
        let drag = hold.drag;
        match drag {
            // While orbiting, the scene follows the cursor.
            Drag::Turn => self.turn_by((to - from) * if self.is_orbiting() { 3.0 } else { 2.0 }),
            Drag::Pan => {
                self.act(Action::Pan((to - from) * DVec2::new(2.0, -2.0) / f64::from(self.display.size().y.max(1))))
            }
            Drag::Draw if self.draws() => self.draw_stroke(from, to),
            Drag::Draw | Drag::Span | Drag::Repeat(..) => {}
        }
        self.mouse.cursor = Some(to);
        self.point();
    }

    fn draw_stroke(&mut self, from: DVec2, to: DVec2) {
        let verb = self.session.editor().hand.verb;
        let aimed = |app: &Self| {
            app.session.editor().surface().map(|hit| (hit.block, (verb == Verb::Place).then_some(hit.face)))
        };
        let mut last = aimed(self);
        let steps = (from.distance(to) / DRAWING_PIXELS).ceil();
        for step in 1..=steps as u32 {
            self.mouse.cursor = Some(from.lerp(to, f64::from(step) / steps));
            self.point();
            let now = aimed(self);
            if now.is_some() && now != last {
                // A stroke passes over places that refuse it, with no fuss.
                let _ = self.session.engine.apply(verb.at(Aim::Crosshair));
            }
            last = now;
        }
    }

    fn turn_by(&mut self, pixels: DVec2) {
        self.act(Action::Look(pixels * DVec2::new(1.0, -1.0) * DEGREES_PER_PIXEL * self.speed));
    }

    fn scroll(&mut self, notches: f64) {
        let hand = &self.session.editor().hand;
        if self.is_orbiting() && hand.corner.is_none() {
            return self.act(Action::Zoom(ZOOM_PER_NOTCH.powf(notches.clamp(-4.0, 4.0))));
        }
        self.mouse.notches += notches;
        // One step a frame at most, as some X servers report each notch twice.
        if self.mouse.notches.abs() >= 1.0 {
            let step = std::mem::take(&mut self.mouse.notches).signum() as i32;
            self.act(if hand.is_busy() { Action::Grow(step) } else { Action::CycleSlot(-step as isize) });
        }
    }
}
