//! Which key does what. `interface/help.rs` says so to the user.
//!
//! Keys are physical, so WASD keeps its shape on any layout. Shortcuts with Ctrl go by letter, as they do
//! in other programs.

use glam::{DVec2, DVec3};
use winit::keyboard::{Key, KeyCode};

use crate::editor::{Action, Tool};
use crate::window::command::{Command, FileCommand};

/// The shapes that B steps through. U has the others.
pub const SHAPES_OF_B: &[Tool] = &[Tool::Block, Tool::Sphere, Tool::Box];

pub const FASTER: KeyCode = KeyCode::KeyR;
/// Tapped twice, it changes between flying and walking.
pub const JUMP: KeyCode = KeyCode::Space;

pub fn command(key: KeyCode) -> Option<Command> {
    use KeyCode::*;
    const DIGITS: [KeyCode; 9] = [Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9];
    Some(match key {
        Escape => Command::Escape,
        KeyQ => Command::NextVerb,
        KeyB => Command::NextShape(SHAPES_OF_B),
        KeyU => Command::NextShape(&[Tool::Hollow, Tool::Line, Tool::Connected]),
        Minus => Command::Act(Action::Grow(-1)),
        Equal => Command::Act(Action::Grow(1)),
        KeyI => Command::Act(Action::NextMirror),
        KeyC => Command::ToggleSelecting,
        KeyL => Command::Act(Action::Lift),
        KeyZ => Command::Act(Action::Turn),
        KeyX => Command::Flip,
        Delete | Backspace => Command::Act(Action::Delete),
        Enter | NumpadEnter => Command::Confirm,
        KeyK => Command::Act(Action::TogglePassing),
        Tab => Command::ToggleMap,
        BracketLeft | PageDown => Command::Act(Action::StepLayer(-1)),
        BracketRight | PageUp => Command::Act(Action::StepLayer(1)),
        Backslash | End => Command::Act(Action::ToggleOneLayer),
        Home => Command::ShowEverything,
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
        F3 => Command::NextFigures,
        F4 => Command::ToggleTracing,
        F5 => Command::ToggleInside,
        _ => Command::Act(Action::SelectSlot(DIGITS.iter().position(|&digit| digit == key)?)),
    })
}

/// With Ctrl, or Command on macOS. On a layout with no Latin letters, the key's place decides.
pub fn shortcut(letter: &Key, key: KeyCode, shift: bool) -> Option<Command> {
    let by_place = || format!("{key:?}").strip_prefix("Key").map(str::to_lowercase);
    let letter = letter.to_text().filter(|text| text.is_ascii()).map(str::to_lowercase).or_else(by_place)?;
    Some(match letter.as_str() {
        "z" if shift => Command::Act(Action::Redo),
        "z" => Command::Act(Action::Undo),
        "y" => Command::Act(Action::Redo),
        "a" => Command::Act(Action::SelectAll),
        "c" => Command::Act(Action::Copy),
        "x" => Command::Act(Action::Cut),
        "v" => Command::Act(Action::Paste),
        "f" => Command::FindMaterial,
        "s" if shift => Command::File(FileCommand::SaveAs),
        "s" => Command::File(FileCommand::Save),
        "o" => Command::File(FileCommand::Open),
        "e" => Command::File(FileCommand::Export),
        "i" => Command::File(FileCommand::Paste),
        "q" => Command::Quit,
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
