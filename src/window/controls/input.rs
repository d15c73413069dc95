//! Gathers keyboard and mouse events until the next frame. They keep their order, since what a button does
//! depends on the keys before it.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use glam::{DVec2, DVec3};
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, ModifiersState, PhysicalKey};

use super::bindings;
use crate::editor::{Action, Steering};
use crate::window::command::Command;

const DEGREES_PER_SECOND: f64 = 90.0;
/// Virtual machines report positions as if they were motion. No hand moves this far in one report.
const WILDEST_MOTION: f64 = 1000.0;
const PIXELS_PER_NOTCH: f64 = 40.0;
const NOTCHES_PER_PINCH: f64 = 8.0;
const DOUBLE_TAP: Duration = Duration::from_millis(350);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Event {
    Key(Command),
    Press(MouseButton, ModifiersState),
    Release(MouseButton),
    /// No release will come for what is down.
    LetGo,
    /// In pixels, or `None` when it has left the window.
    Cursor(Option<DVec2>),
    /// Of the mouse itself, which goes on when the cursor is held.
    Motion(DVec2),
    /// Notches, away from the user.
    Wheel(f64),
}

#[derive(Default)]
pub struct Input {
    pub is_grabbed: bool,
    /// The mouse was held until the panel or the orbit needed the cursor.
    pub has_lent_cursor: bool,
    modifiers: ModifiersState,
    held: HashSet<KeyCode>,
    /// Pressed since the last frame. A tap shorter than a frame still counts for one.
    tapped: HashSet<KeyCode>,
    last_jump: Option<Instant>,
    events: Vec<Event>,
}

impl Input {
    /// Forgets what is held, since the releases will go to another window.
    pub fn release_all(&mut self) {
        self.modifiers = ModifiersState::empty();
        self.held.clear();
        self.tapped.clear();
        self.events.push(Event::LetGo);
    }

    pub fn raw_motion(&mut self, delta: DVec2) {
        match self.events.last_mut() {
            _ if !self.is_grabbed || delta.abs().max_element() > WILDEST_MOTION => {}
            Some(Event::Motion(sum)) => *sum += delta,
            _ => self.events.push(Event::Motion(delta)),
        }
    }

    /// `is_taken` says that the panel used the event. Releases count even so.
    pub fn event(&mut self, event: &WindowEvent, is_taken: bool) {
        match *event {
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::KeyboardInput { ref event, is_synthetic, .. }
                if !event.state.is_pressed() || !(is_taken || is_synthetic) =>
            {
                self.key(event)
            }
            WindowEvent::MouseInput { state, button, .. } if !state.is_pressed() => {
                self.events.push(Event::Release(button))
            }
            WindowEvent::MouseInput { button, .. } if !is_taken => {
                self.events.push(Event::Press(button, self.modifiers))
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.events.push(Event::Cursor(Some(DVec2::new(position.x, position.y))))
            }
            WindowEvent::CursorLeft { .. } => self.events.push(Event::Cursor(None)),
            WindowEvent::MouseWheel { delta, .. } if !is_taken => self.scroll(match delta {
                MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_NOTCH,
            }),
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => self.scroll(delta * NOTCHES_PER_PINCH),
            _ => {}
        }
    }

    fn scroll(&mut self, notches: f64) {
        match self.events.last_mut() {
            Some(Event::Wheel(sum)) => *sum += notches,
            _ => self.events.push(Event::Wheel(notches)),
        }
    }

    fn key(&mut self, event: &KeyEvent) {
        let PhysicalKey::Code(key) = event.physical_key else { return };
        if !event.state.is_pressed() {
            self.held.remove(&key);
            return;
        }
        let command = if self.modifiers.control_key() || self.modifiers.super_key() {
            bindings::shortcut(&event.logical_key, key, self.modifiers.shift_key())
        } else {
            self.held.insert(key);
            self.tapped.insert(key);
            let is_double_tap = key == bindings::JUMP && !event.repeat && self.is_second_jump();
            bindings::command(key).or(is_double_tap.then_some(Command::Act(Action::ToggleWalking)))
        };
        self.events.extend(command.filter(|command| !event.repeat || command.repeats()).map(Event::Key));
    }

    fn is_second_jump(&mut self) -> bool {
        let is_second = self.last_jump.is_some_and(|last| last.elapsed() < DOUBLE_TAP);
        self.last_jump = (!is_second).then(Instant::now);
        is_second
    }

    /// Whether there is anything for a frame to act on.
    pub fn is_active(&self) -> bool {
        !(self.events.is_empty() && self.held.is_empty() && self.tapped.is_empty())
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// What the keys that are down do in this much time.
    pub fn take_movement(&mut self, seconds: f64) -> [Action; 2] {
        let keys: Vec<KeyCode> = self.held.union(&self.tapped).copied().collect();
        self.tapped.clear();
        let turn = keys.iter().map(|&key| bindings::turning(key)).sum::<DVec2>() * DEGREES_PER_SECOND * seconds;
        let heading = keys.iter().map(|&key| bindings::movement(key)).sum::<DVec3>().clamp(DVec3::NEG_ONE, DVec3::ONE);
        let steering = Steering { heading, is_fast: keys.contains(&bindings::FASTER), seconds };
        [Action::Look(turn), Action::Steer(steering)]
    }
}
