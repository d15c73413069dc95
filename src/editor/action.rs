//! What the keyboard, the mouse and a suite's steps can do. All three go through
//! [`Editor::apply`](super::Editor::apply).

use glam::{DVec2, DVec3};

use super::{Aim, Cutaway, Pointer, Steering, Tool, Verb};
use crate::save::SavedCamera;
use crate::world::{MaterialId, Mirror, Region, Retouch};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    /// Right, up and forwards, in blocks, through whatever is in the way.
    Move(DVec3),
    /// As the keys move: stopped by blocks, and on foot by gravity.
    Steer(Steering),
    /// Right and up, in degrees.
    Look(DVec2),
    /// Drags the scene right and up, in half heights of the picture.
    Pan(DVec2),
    /// Multiplies the distance to what is pointed at.
    Zoom(f64),
    Point(Pointer),
    /// Flies there at once.
    GoTo(SavedCamera),
    ToggleOrbit,
    ToggleWalking,
    TogglePassing,
    FrameScene {
        aspect: f64,
    },

    SetCutaway(Cutaway),
    StepLayer(i32),
    ToggleOneLayer,

    Select(MaterialId),
    /// Counted from zero.
    SelectSlot(usize),
    CycleSlot(isize),
    PutInSlot(usize, MaterialId),
    /// Selects the material that is aimed at, in its slot or else in the one that is selected.
    Pick,
    Retouch(MaterialId, Retouch),

    UseTool(Tool),
    UseVerb(Verb),
    SetRadius(i32),
    /// Raises what is being spanned, pasted or selected, or else grows the sphere.
    Grow(i32),
    SetMirror(Option<Mirror>),
    /// Across x, across z, and then none.
    NextMirror,
    Break(Aim),
    Place(Aim),
    Paint(Aim),
    /// The edits between these two are one undo step.
    BeginStroke,
    EndStroke,
    /// Forgets a first corner, or what was about to be pasted.
    Cancel,

    SetSelection(Option<Region>),
    SelectAll,
    Copy,
    Cut,
    Delete,
    /// These two take blocks in hand, for the next click to put down.
    Paste,
    Lift,
    /// What is in hand, or else the selection where it stands, or else the block that would be placed. A turn is a
    /// quarter, clockwise from above.
    Turn,
    Flip(usize),

    Undo,
    Redo,
}

impl Verb {
    pub fn at(self, aim: Aim) -> Action {
        match self {
            Self::Place => Action::Place(aim),
            Self::Break => Action::Break(aim),
            Self::Paint => Action::Paint(aim),
        }
    }
}
