//! What the keyboard, the mouse and a suite's steps can do. All three go through [`Engine::apply`].

use glam::{DVec2, DVec3};

use super::aim::NO_TARGET;
use super::{Aim, Engine, Hand, Pointer, Steering, Tool, Verb};
use crate::scene::{Camera, Fit};
use crate::world::{MaterialId, Mirror, Region, Retouch};

/// In degrees.
const LEVEL: f64 = 10.0;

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
    ToggleOrbit,
    ToggleWalking,
    TogglePassing,
    FrameScene {
        aspect: f64,
    },

    Select(MaterialId),
    /// Counted from zero.
    SelectSlot(usize),
    CycleSlot(isize),
    PutInSlot(usize, MaterialId),
    /// Selects the material that is aimed at.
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
    /// What is in hand, or else the selection where it stands. A turn is a quarter, clockwise from above.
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

impl Engine {
    /// An action that cannot be done changes nothing, and says why.
    pub fn apply(&mut self, action: Action) -> Result<(), String> {
        match action {
            Action::Move(by) => self.camera.travel(by),
            Action::Steer(steering) => self.steer(steering),
            Action::Look(by) => self.camera.turn(by),
            Action::Pan(by) => self.camera.pan(by),
            Action::Zoom(factor) => self.zoom(factor),
            Action::Point(pointer) => self.pointer = pointer,
            Action::ToggleOrbit => self.toggle_orbit(),
            Action::ToggleWalking => self.toggle_walking()?,
            Action::TogglePassing => self.player.toggle_passing(),
            Action::FrameScene { aspect } => self.frame_scene(aspect),

            Action::Select(material) => self.hand.select(material),
            Action::SelectSlot(slot) => self.hand.select_slot(slot),
            Action::CycleSlot(by) => self.hand.cycle(by),
            Action::PutInSlot(slot, material) => self.hand.put(slot, material),
            Action::Pick => self.hand.select(self.target().ok_or(NO_TARGET)?.material),
            Action::Retouch(material, retouch) => self.retouch(material, retouch)?,

            Action::UseTool(tool) => self.hand.use_tool(tool),
            Action::UseVerb(verb) => self.hand.use_verb(verb),
            Action::SetRadius(radius) => self.hand.radius = radius.clamp(1, Hand::MAX_RADIUS),
            Action::Grow(by) => self.hand.grow(by),
            Action::SetMirror(mirror) => self.hand.mirror = mirror,
            Action::NextMirror => self.next_mirror(),
            Action::Break(aim) => self.click(Verb::Break, aim)?,
            Action::Place(aim) => self.click(Verb::Place, aim)?,
            Action::Paint(aim) => self.click(Verb::Paint, aim)?,
            Action::BeginStroke => self.begin_stroke(),
            Action::EndStroke => self.end_stroke(),
            Action::Cancel => self.hand.cancel(),

            Action::SetSelection(region) => self.hand.selection = region.filter(|region| !region.is_empty()),
            Action::SelectAll => self.select_all()?,
            Action::Copy => self.copy()?,
            Action::Cut => self.copy().and_then(|()| self.delete())?,
            Action::Delete => self.delete()?,
            Action::Paste => self.paste()?,
            Action::Lift => self.lift()?,
            Action::Turn => self.reorient(None)?,
            Action::Flip(axis) => self.reorient(Some(axis))?,

            Action::Undo => self.undo()?,
            Action::Redo => self.redo()?,
        }
        Ok(())
    }

    fn frame_scene(&mut self, aspect: f64) {
        let whole = || self.scene.bounds.and(self.scene.world.bounds()).unwrap_or(self.scene.subject());
        let subject = self.hand.selection.unwrap_or_else(whole);
        self.player.fly();
        // Backing away along a level view would leave the cursor nothing but edges to build on.
        if self.camera.orbit.is_some() && self.camera.pitch.abs() < LEVEL.to_radians() {
            self.camera.pitch = -Camera::MODEL_ANGLE.y.to_radians();
        }
        self.camera.frame(subject, subject.centre(), aspect, Fit::Tight);
    }

    fn toggle_orbit(&mut self) {
        if self.camera.orbit.take().is_some() {
            self.pointer = Pointer::Crosshair;
            // With the crosshair, breaking has a button of its own.
            if self.hand.verb == Verb::Break {
                self.hand.verb = Verb::Place;
            }
            return;
        }
        let eye = self.camera.eye;
        let ahead = || self.target().map_or(eye + self.camera.forward() * 48.0, |hit| hit.point);
        // From within a scene, or over it, its middle may lie behind.
        let is_outside = |bounds: &Region| bounds.distance_to(eye.with_y(bounds.centre().y)) > 0.0;
        let pivot = self.scene.bounds.filter(is_outside).map_or_else(ahead, Region::centre);
        self.player.fly();
        self.camera.look_at(pivot);
        self.camera.orbit = Some(pivot.distance(self.camera.eye).max(1.0));
    }

    /// The plane goes through the middle of the selection, the block that is aimed at, or the scene.
    fn next_mirror(&mut self) {
        let aimed = self.target().map(|hit| Region::spanning(hit.block, hit.block));
        let middle = self.hand.selection.or(aimed).unwrap_or(self.scene.subject());
        self.hand.mirror = match self.hand.mirror.map(|mirror| mirror.axis) {
            None => Some(Mirror::through(middle, 0)),
            Some(0) => Some(Mirror::through(middle, 2)),
            Some(_) => None,
        };
    }
}
