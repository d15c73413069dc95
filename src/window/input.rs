//! Gathers keyboard and mouse events, and turns them into each frame's commands.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use glam::{DVec2, DVec3};
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, ModifiersState, PhysicalKey};

use super::bindings::{self, Command};
use crate::engine::{Action, Aim};

const DEGREES_PER_PIXEL: f64 = 0.12;
const DEGREES_PER_SECOND: f64 = 90.0;
const FASTER_FACTOR: f64 = 6.0;
/// A press that moves less than this many pixels is a click.
const DRAG_THRESHOLD: f64 = 5.0;
/// Virtual machines report positions as if they were motion. No hand moves this far in one report.
const WILDEST_MOTION: f64 = 1000.0;
const FIRST_REPEAT: Duration = Duration::from_millis(350);
const NEXT_REPEAT: Duration = Duration::from_millis(120);
const PIXELS_PER_NOTCH: f64 = 40.0;

/// How this frame's input is scaled.
pub struct Pace {
    pub seconds: f64,
    pub blocks_per_second: f64,
    pub mouse_speed: f64,
    /// Holding a button keeps editing.
    pub repeats_edits: bool,
}

#[derive(Default)]
pub struct Input {
    pub is_grabbed: bool,
    modifiers: ModifiersState,
    held: HashSet<KeyCode>,
    /// Pressed since the last frame. A tap shorter than a frame still counts for one.
    tapped: HashSet<KeyCode>,
    /// Pixels that the mouse has moved since the last frame.
    motion: DVec2,
    cursor: DVec2,
    /// While a button is down on the free cursor, how far it has been dragged.
    dragged: Option<f64>,
    /// The edit whose button is down, and when it is next due.
    repeating: Option<(Action, Instant)>,
    notches: f64,
    commands: Vec<Command>,
}

impl Input {
    /// Forgets what is held, since the releases will go to another window.
    pub fn release_all(&mut self) {
        *self = Self {
            is_grabbed: self.is_grabbed,
            cursor: self.cursor,
            commands: std::mem::take(&mut self.commands),
            ..Self::default()
        };
    }

    pub fn raw_motion(&mut self, delta: DVec2) {
        if self.is_grabbed && delta.abs().max_element() < WILDEST_MOTION {
            self.motion += delta;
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
            WindowEvent::MouseInput { state, button, .. } if !state.is_pressed() || !is_taken => {
                self.button(state, button)
            }
            WindowEvent::CursorMoved { position, .. } => {
                let step = DVec2::new(position.x, position.y) - self.cursor;
                self.cursor += step;
                if let Some(dragged) = &mut self.dragged {
                    *dragged += step.length();
                    self.motion += step * 2.0;
                }
            }
            WindowEvent::MouseWheel { delta, .. } if !is_taken => {
                self.notches += match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_NOTCH,
                };
            }
            _ => {}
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
            bindings::command(key)
        };
        self.commands.extend(command.filter(|command| !event.repeat || command.repeats()));
    }

    fn button(&mut self, state: ElementState, button: MouseButton) {
        if !state.is_pressed() {
            self.repeating = None;
            if self.dragged.take().is_some_and(|dragged| dragged < DRAG_THRESHOLD) {
                // At once, so that a second click within the same frame is an edit.
                self.is_grabbed = true;
                self.commands.push(Command::Grab);
            }
            return;
        }
        let action = match button {
            _ if !self.is_grabbed => return self.dragged = Some(0.0),
            MouseButton::Left => Action::Break(Aim::Crosshair),
            MouseButton::Right => Action::Place(Aim::Crosshair),
            MouseButton::Middle => Action::Pick,
            _ => return,
        };
        self.commands.push(Command::Act(action));
        self.repeating = Some((action, Instant::now() + FIRST_REPEAT));
    }

    /// Looking and moving come first, so that a click lands where the mouse has got to.
    pub fn take_commands(&mut self, pace: &Pace) -> Vec<Command> {
        let keys: Vec<KeyCode> = self.held.union(&self.tapped).copied().collect();
        self.tapped.clear();
        let by_mouse = std::mem::take(&mut self.motion) * DVec2::new(1.0, -1.0) * DEGREES_PER_PIXEL * pace.mouse_speed;
        let by_keys = keys.iter().map(|&key| bindings::turning(key)).sum::<DVec2>() * DEGREES_PER_SECOND * pace.seconds;
        let speed = pace.blocks_per_second * if keys.contains(&bindings::FASTER) { FASTER_FACTOR } else { 1.0 };
        let heading = keys.iter().map(|&key| bindings::movement(key)).sum::<DVec3>().normalize_or_zero();
        let mut commands = vec![
            Command::Act(Action::Look(by_mouse + by_keys)),
            Command::Act(Action::Move(heading * speed * pace.seconds)),
        ];

        // One step a frame at most, as some X servers report each notch twice.
        if self.notches.abs() >= 1.0 {
            commands.push(Command::Scroll(-std::mem::take(&mut self.notches).signum() as isize));
        }
        commands.append(&mut self.commands);
        if let Some((action, due)) =
            self.repeating.as_mut().filter(|(_, due)| pace.repeats_edits && *due <= Instant::now())
        {
            *due = Instant::now() + NEXT_REPEAT;
            commands.push(Command::Act(*action));
        }
        commands
    }
}
