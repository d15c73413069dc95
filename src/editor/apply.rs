//! Carries out each [`Action`], by handing the editor's parts what they need.

use std::sync::Arc;

use glam::Vec3Swizzles;

use super::aim::NO_TARGET;
use super::clipboard::{Lifted, clip_of};
use super::document::Document;
use super::player::Obstacles;
use super::tools::EditCommand;
use super::{Action, Aim, Editor, Floating, Hand, Pointer, Steering, Tool, Verb};
use crate::minecraft::blocks::{BlockState, completed};
use crate::save::SavedCamera;
use crate::scene::{Camera, Fit, Scene};
use crate::world::{Brush, ChunkPos, Clip, MaterialId, Mirror, Region};

/// In degrees.
const LEVEL: f64 = 10.0;
/// In blocks, as is the next. A wider part of an endless world would take too long to read.
const WIDEST_FRAMED: i32 = 1024;
const ARRIVING_ORBIT: f64 = 16.0;

const NO_SELECTION: &str = "nothing is selected";

impl Editor {
    /// An action that cannot be done changes nothing, and says why.
    pub fn apply(&mut self, action: Action) -> Result<(), String> {
        let outcome = self.perform(action);
        // Any action may have changed the world that is aimed at.
        self.last_cast.take();
        outcome
    }

    fn perform(&mut self, action: Action) -> Result<(), String> {
        match action {
            Action::Move(by) => self.camera.travel(by),
            Action::Steer(steering) => self.steer(steering, &|_| true),
            Action::Look(by) => self.camera.turn(by),
            Action::Pan(by) => self.camera.pan(by),
            Action::Zoom(factor) => self.zoom(factor),
            Action::Point(pointer) => self.pointer = pointer,
            Action::GoTo(view) => self.go_to(view),
            Action::ToggleOrbit => self.toggle_orbit(),
            Action::ToggleWalking => self.toggle_walking()?,
            Action::TogglePassing => self.player.toggle_passing(),
            Action::FrameScene { aspect } => self.frame_scene(aspect),

            Action::SetCutaway(cutaway) => self.set_cutaway(cutaway),
            Action::StepLayer(by) => self.step_layer(by),
            Action::ToggleOneLayer => self.toggle_one_layer(),

            Action::Select(material) => self.hand.select(material),
            Action::SelectSlot(slot) => self.hand.select_slot(slot),
            Action::CycleSlot(by) => self.hand.cycle(by),
            Action::PutInSlot(slot, material) => self.hand.put(slot, material),
            Action::Pick => self.hand.pick(self.target().ok_or(NO_TARGET)?.material),
            Action::Retouch(material, retouch) => self.revise(|document| document.retouch(material, retouch))?,

            Action::UseTool(tool) => self.hand.use_tool(tool),
            Action::UseVerb(verb) => self.hand.use_verb(verb),
            Action::SetRadius(radius) => self.hand.radius = radius.clamp(1, Hand::MAX_RADIUS),
            Action::Grow(by) => self.hand.grow(by),
            Action::SetMirror(mirror) => self.hand.mirror = mirror,
            Action::NextMirror => self.next_mirror(),
            Action::Break(aim) => self.click(Verb::Break, aim)?,
            Action::Place(aim) => self.click(Verb::Place, aim)?,
            Action::Paint(aim) => self.click(Verb::Paint, aim)?,
            // A button held on the crosshair digs deeper and builds higher, as in Minecraft.
            Action::BeginStroke => self.document.begin_stroke(self.camera.orbit.is_some()),
            Action::EndStroke => self.document.end_stroke(),
            Action::Cancel => self.hand.cancel(),

            Action::SetSelection(region) => self.hand.selection = region.filter(|region| !region.is_empty()),
            Action::SelectAll => self.select_all()?,
            Action::Copy => self.copy()?,
            Action::Cut => self.copy().and_then(|()| self.delete())?,
            Action::Delete => self.delete()?,
            Action::Paste => self.paste()?,
            Action::Lift => self.lift()?,
            Action::Turn if self.hand.floating.is_none() && self.hand.selection.is_none() => self.turn_held()?,
            Action::Turn => self.reorient(None)?,
            Action::Flip(axis) => self.reorient(Some(axis))?,

            Action::Undo => self.revise(Document::undo)?,
            Action::Redo => self.revise(Document::redo)?,
        }
        Ok(())
    }

    fn frame_scene(&mut self, aspect: f64) {
        let subject = self.hand.selection.or_else(|| self.visible_bounds()).unwrap_or_else(|| self.scene().subject());
        self.player.fly();
        // Backing away along a level view would leave the cursor nothing but edges to build on.
        if self.camera.orbit.is_some() && self.camera.pitch.abs() < LEVEL.to_radians() {
            self.camera.pitch = -Camera::MODEL_ANGLE.y.to_radians();
        }
        self.camera.frame(subject, subject.centre(), aspect, Fit::Tight);
    }

    /// Around the blocks that are shown, unless they are without end.
    fn visible_bounds(&self) -> Option<Region> {
        let Scene { world, bounds, .. } = self.scene();
        match self.cutaway.shown() {
            Some(shown) if bounds.is_some() || shown.size().xz().max_element() <= WIDEST_FRAMED => {
                world.cropped(shown.intersection(bounds.unwrap_or(shown))).bounds()
            }
            _ => bounds.and(world.bounds()),
        }
    }

    pub(super) fn go_to(&mut self, view: SavedCamera) {
        self.player.fly();
        let orbit = self.camera.orbit.take();
        self.camera.restore(view);
        self.camera.orbit = orbit.map(|_| ARRIVING_ORBIT);
    }

    fn turn_held(&mut self) -> Result<(), String> {
        if !self.holds_turnable() {
            return Err(format!("{NO_SELECTION}, and the block in hand has no facing"));
        }
        self.hand.turn();
        Ok(())
    }

    pub fn holds_turnable(&self) -> bool {
        let held = BlockState::of(&self.scene().world.materials()[self.hand.material()]).map(|it| completed(&it));
        held.is_some_and(|state| ["facing", "rotation", "shape"].iter().any(|key| state.get(key).is_some()))
    }

    /// The part of the selection that is shown.
    fn shown_selection(&self) -> Result<Region, String> {
        let selection = self.hand.selection.ok_or(NO_SELECTION)?;
        let part = selection.intersection(self.cutaway.shown().unwrap_or(selection));
        if part.is_empty() { Err("all of the selection is cut away".into()) } else { Ok(part) }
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
        let pivot = self.scene().bounds.filter(is_outside).map_or_else(ahead, Region::centre);
        self.player.fly();
        self.camera.look_at(pivot);
        self.camera.orbit = Some(pivot.distance(self.camera.eye).max(1.0));
    }

    /// The plane goes through the middle of the selection, the block that is aimed at, or the scene.
    fn next_mirror(&mut self) {
        let aimed = self.target().map(|hit| Region::spanning(hit.block, hit.block));
        let middle = self.hand.selection.or(aimed).unwrap_or(self.scene().subject());
        self.hand.mirror = match self.hand.mirror.map(|mirror| mirror.axis) {
            None => Some(Mirror::through(middle, 0)),
            Some(0) => Some(Mirror::through(middle, 2)),
            Some(_) => None,
        };
    }

    /// Nobody falls into a chunk that has not loaded.
    pub fn steer(&mut self, steering: Steering, has_loaded: &dyn Fn(ChunkPos) -> bool) {
        let obstacles = Obstacles { world: &self.visible_world(), bounds: self.scene().bounds, has_loaded };
        self.player.steer(&mut self.camera, obstacles, steering);
    }

    fn toggle_walking(&mut self) -> Result<(), String> {
        let world = self.visible_world();
        self.player.toggle_walking(&mut self.camera, &world)?;
        self.pointer = Pointer::Crosshair;
        Ok(())
    }

    /// What is pointed at stays where it is in the picture, and becomes the depth that the camera orbits at.
    fn zoom(&mut self, factor: f64) {
        let Some(orbit) = self.camera.orbit else { return };
        let direction = self.sight().direction().unwrap_or(self.camera.forward());
        let level_with_pivot = self.camera.eye + direction * orbit / direction.dot(self.camera.forward());
        self.camera.zoom(self.surface().map_or(level_with_pivot, |hit| hit.point), factor);
    }

    fn click(&mut self, verb: Verb, aim: Aim) -> Result<(), String> {
        match self.tools().command(verb, aim)? {
            EditCommand::Mark(corner) => self.hand.corner = Some(corner),
            EditCommand::Select(ends) => {
                self.hand.selection = Some(self.tools().selection_between(ends));
                self.hand.cancel();
            }
            command => {
                let (world, edit) = self.tools().outcome(command, aim)?;
                if let (EditCommand::PutDown(corner), Some(floating)) = (command, &self.hand.floating) {
                    self.hand.selection = self.hand.selection.and(Some(floating.region_at(corner)));
                }
                self.hand.cancel();
                self.document.scene.world = world;
                self.document.record(edit);
            }
        }
        Ok(())
    }

    /// Puts blocks on the clipboard, and takes them in hand.
    pub fn paste_clip(&mut self, clip: Clip) -> Result<(), String> {
        self.clipboard = Some(Arc::new(clip));
        self.apply(Action::Paste)
    }

    fn select_all(&mut self) -> Result<(), String> {
        self.scene().bounds.ok_or("a world with no end cannot be selected whole")?;
        let all = self.visible_bounds().ok_or("there are no blocks to select")?;
        self.hand.use_tool(Tool::Select);
        self.hand.selection = Some(all);
        Ok(())
    }

    fn copy(&mut self) -> Result<(), String> {
        self.clipboard = Some(Arc::new(clip_of(self.scene(), self.shown_selection()?)?));
        Ok(())
    }

    fn delete(&mut self) -> Result<(), String> {
        let selection = self.shown_selection()?;
        Clip::check_size(selection)?;
        self.hand.cancel();
        let edit = self.document.scene.world.paint(Brush::Box(selection), MaterialId::AIR);
        self.document.record(edit);
        Ok(())
    }

    fn paste(&mut self) -> Result<(), String> {
        self.take_up(self.clipboard.clone().ok_or("nothing has been copied")?, None)
    }

    fn lift(&mut self) -> Result<(), String> {
        match &mut self.hand.floating {
            Some(Floating { lifted: Some(lifted), .. }) => lifted.is_pinned = false,
            Some(_) => {}
            None => self.lift_selection(false)?,
        }
        Ok(())
    }

    fn lift_selection(&mut self, is_pinned: bool) -> Result<(), String> {
        let clip = clip_of(self.scene(), self.shown_selection()?)?;
        let mut world_without = self.scene().world.clone();
        let clearing = world_without.paint(Brush::Box(clip.bounds()), MaterialId::AIR);
        self.take_up(Arc::new(clip), Some(Lifted { world_without, clearing, is_pinned }))
    }

    fn reorient(&mut self, axis: Option<usize>) -> Result<(), String> {
        if self.hand.floating.is_none() {
            self.lift_selection(true)?;
        }
        self.hand.floating.iter_mut().for_each(|floating| floating.reorient(&self.document.scene, axis));
        Ok(())
    }

    fn take_up(&mut self, clip: Arc<Clip>, lifted: Option<Lifted>) -> Result<(), String> {
        let floating = Floating::new(self.scene(), clip, lifted)?;
        self.hand.cancel();
        self.hand.floating = Some(floating);
        self.preview.depends_on = None;
        Ok(())
    }
}
