//! Which key does what, and the help that says so.
//!
//! Keys are physical, so WASD keeps its shape on any layout. Shortcuts with Ctrl go by letter, as they do
//! in other programs.

use glam::{DVec2, DVec3};
use winit::keyboard::{Key, KeyCode};

use super::files::FileCommand;
use crate::engine::Action;

/// What a key or a button of the panel asks for, besides moving.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Command {
    Act(Action),
    Grab,
    Escape,
    NextTool,
    GrowSphere(i32),
    /// The wheel: through the hotbar, or in and out while orbiting.
    Scroll(isize),
    FrameScene,
    NextView,
    NextMesher,
    NextMergeKey,
    ShiftTime(i32),
    /// Through the frames of an animation.
    StepFrame(i32),
    TogglePlaying,
    ToggleBorders,
    TogglePanel,
    ToggleHelp,
    ToggleHud,
    ToggleTracing,
    /// Uses the installed game's jar as a pack, or puts it away.
    ToggleGame,
    Screenshot,
    PrintView,
    File(FileCommand),
    Quit,
}

impl Command {
    /// Whether holding its key does it again and again.
    pub fn repeats(self) -> bool {
        matches!(
            self,
            Self::ShiftTime(_) | Self::StepFrame(_) | Self::GrowSphere(_) | Self::Act(Action::Undo | Action::Redo)
        )
    }
}

pub const HELP: [(&str, &str); 27] = [
    ("Click, Esc", "take the mouse, let it go"),
    ("Mouse, drag, arrows", "look"),
    ("W A S D", "fly; hold R to go faster"),
    ("Space, Shift", "up, down"),
    ("Left, right click", "break, place; hold to repeat"),
    ("Middle click", "pick a block"),
    ("1-9, wheel", "choose a block"),
    ("B", "tool: block, sphere, box"),
    ("- =", "sphere size"),
    ("Ctrl-Z, Ctrl-Y", "undo, redo"),
    ("E", "panel: materials, settings, export"),
    ("O", "orbit or fly"),
    ("F", "frame the scene"),
    ("T, Y", "an hour later, earlier"),
    (", .", "an animation's previous, next frame"),
    ("/", "play or pause it"),
    ("V", "next view"),
    ("M, N", "next mesher, next merge key"),
    ("G", "chunk borders and quick meshes"),
    ("P", "print this view as a shot"),
    ("J", "the installed Minecraft's textures"),
    ("F1 or H", "this help"),
    ("F2", "screenshot"),
    ("F3", "hide the HUD"),
    ("F4", "trace this view"),
    ("Ctrl-S", "save now"),
    ("Ctrl-Q", "quit"),
];

pub const FASTER: KeyCode = KeyCode::KeyR;

pub fn command(key: KeyCode) -> Option<Command> {
    use KeyCode::*;
    const DIGITS: [KeyCode; 9] = [Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9];
    Some(match key {
        Escape => Command::Escape,
        KeyB => Command::NextTool,
        Minus => Command::GrowSphere(-1),
        Equal => Command::GrowSphere(1),
        KeyE => Command::TogglePanel,
        KeyO => Command::Act(Action::ToggleOrbit),
        KeyF => Command::FrameScene,
        KeyT => Command::ShiftTime(60),
        KeyY => Command::ShiftTime(-60),
        Comma => Command::StepFrame(-1),
        Period => Command::StepFrame(1),
        Slash => Command::TogglePlaying,
        KeyV => Command::NextView,
        KeyM => Command::NextMesher,
        KeyN => Command::NextMergeKey,
        KeyG => Command::ToggleBorders,
        KeyJ => Command::ToggleGame,
        KeyP => Command::PrintView,
        F1 | KeyH => Command::ToggleHelp,
        F2 => Command::Screenshot,
        F3 => Command::ToggleHud,
        F4 => Command::ToggleTracing,
        _ => Command::Act(Action::SelectSlot(DIGITS.iter().position(|&digit| digit == key)?)),
    })
}

/// With Ctrl, or Command on macOS. On a layout with no Latin letters, the key's place decides.
pub fn shortcut(letter: &Key, key: KeyCode, shift: bool) -> Option<Command> {
    let latin = letter.to_text().filter(|text| text.is_ascii()).map(str::to_lowercase);
    Some(match (latin.as_deref(), key) {
        (Some("z"), _) | (None, KeyCode::KeyZ) => Command::Act(if shift { Action::Redo } else { Action::Undo }),
        (Some("y"), _) | (None, KeyCode::KeyY) => Command::Act(Action::Redo),
        (Some("s"), _) | (None, KeyCode::KeyS) => Command::File(FileCommand::Save),
        (Some("q"), _) | (None, KeyCode::KeyQ) => Command::Quit,
        _ => return None,
    })
}

/// Right, up and forwards, while the key is held.
pub fn movement(key: KeyCode) -> DVec3 {
    match key {
        KeyCode::KeyD => DVec3::X,
        KeyCode::KeyA => DVec3::NEG_X,
        KeyCode::Space => DVec3::Y,
        KeyCode::ShiftLeft | KeyCode::ShiftRight => DVec3::NEG_Y,
        KeyCode::KeyW => DVec3::Z,
        KeyCode::KeyS => DVec3::NEG_Z,
        _ => DVec3::ZERO,
    }
}

/// Right and up, while the key is held.
pub fn turning(key: KeyCode) -> DVec2 {
    match key {
        KeyCode::ArrowRight => DVec2::X,
        KeyCode::ArrowLeft => DVec2::NEG_X,
        KeyCode::ArrowUp => DVec2::Y,
        KeyCode::ArrowDown => DVec2::NEG_Y,
        _ => DVec2::ZERO,
    }
}
