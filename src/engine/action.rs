//! What the keyboard, the mouse and a suite's steps can do. All three go through [`Engine::apply`].

use glam::{DVec2, DVec3};

use super::{Engine, Fit, Hand, Tool};
use crate::blocks::{BlockState, Click, broken, placed};
use crate::world::{BlockPos, Brush, Edit, Hit, MaterialId, Region, cast_ray};

/// In terrain the crosshair reaches no further than blocks are drawn at full detail.
const TERRAIN_REACH: f64 = 120.0;
const MODEL_REACH: f64 = 1024.0;
/// No block is placed nearer to the eye than this.
const EYE_ROOM: f64 = 0.2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aim {
    Crosshair,
    At(BlockPos),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    /// Right, up and forwards, in blocks.
    Move(DVec3),
    /// Right and up, in degrees.
    Look(DVec2),
    ToggleOrbit,
    FrameScene {
        aspect: f64,
    },
    Select(MaterialId),
    /// Counted from zero.
    SelectSlot(usize),
    CycleSlot(isize),
    /// Selects the material under the crosshair.
    Pick,
    UseTool(Tool),
    SetRadius(i32),
    Break(Aim),
    Place(Aim),
    Undo,
    Redo,
}

impl Engine {
    /// An action that cannot be done changes nothing, and says why.
    pub fn apply(&mut self, action: Action) -> Result<(), String> {
        match action {
            Action::Move(by) => self.camera.travel(by),
            Action::Look(by) => self.camera.turn(by),
            Action::ToggleOrbit => self.toggle_orbit(),
            Action::FrameScene { aspect } => {
                let subject = self.scene.bounds.and(self.scene.world.bounds()).unwrap_or(self.scene.subject());
                self.camera.frame(subject, subject.centre(), aspect, Fit::Tight);
            }
            Action::Select(material) => self.hand.select(material),
            Action::SelectSlot(slot) => self.hand.select_slot(slot),
            Action::CycleSlot(by) => self.hand.cycle(by),
            Action::Pick => self.hand.select(self.target().ok_or(NO_TARGET)?.material),
            Action::UseTool(tool) => (self.hand.tool, self.hand.corner) = (tool, None),
            Action::SetRadius(radius) => self.hand.radius = radius.clamp(1, Hand::MAX_RADIUS),
            Action::Break(aim) => self.use_tool(aim, MaterialId::AIR)?,
            Action::Place(aim) => self.use_tool(aim, self.hand.material())?,
            Action::Undo => {
                let edit = self.history.undo(&mut self.scene.world).ok_or("there is nothing to undo")?;
                self.note(&edit);
            }
            Action::Redo => {
                let edit = self.history.redo(&mut self.scene.world).ok_or("there is nothing to redo")?;
                self.note(&edit);
            }
        }
        Ok(())
    }

    /// The block under the crosshair.
    pub fn target(&self) -> Option<Hit> {
        let (eye, forward) = (self.camera.eye, self.camera.forward());
        let (skipped, reach) = self
            .scene
            .bounds
            .map_or((0.0, TERRAIN_REACH), |bounds| ((bounds.distance_to(eye) - 1.0).max(0.0), MODEL_REACH));
        cast_ray(&self.scene.world, eye + forward * skipped, forward, reach)
    }

    /// What the tool in hand would cover if used on a block.
    pub fn brush_at(&self, block: BlockPos) -> Brush {
        match (self.hand.tool, self.hand.corner) {
            (Tool::Sphere, _) => Brush::Sphere { centre: block, radius: self.hand.radius },
            (Tool::Box, Some(corner)) => Brush::Box(Region::spanning(corner, block)),
            _ => Brush::block(block),
        }
    }

    fn toggle_orbit(&mut self) {
        if self.camera.orbit.take().is_some() {
            return;
        }
        let ahead =
            || self.target().map_or(self.camera.eye + self.camera.forward() * 48.0, |hit| hit.block.0.as_dvec3() + 0.5);
        let pivot = self.scene.bounds.map_or_else(ahead, Region::centre);
        self.camera.look_at(pivot);
        self.camera.orbit = Some(pivot.distance(self.camera.eye).max(1.0));
    }

    fn use_tool(&mut self, aim: Aim, material: MaterialId) -> Result<(), String> {
        let materials = self.scene.world.materials();
        let follows_game = if material.is_air() { materials.has_forms() } else { materials[material].is_block_state };
        if follows_game && aim == Aim::Crosshair && self.hand.tool == Tool::Block {
            return self.click(material);
        }
        let block = match aim {
            Aim::At(block) => block,
            Aim::Crosshair => self
                .target()
                .map(|hit| if material.is_air() { hit.block } else { hit.block.beside(hit.face) })
                .ok_or(NO_TARGET)?,
        };
        if !block.is_in_world() {
            return Err(PAST_THE_EDGE.into());
        }
        if self.hand.tool == Tool::Box && self.hand.corner.is_none() {
            self.hand.corner = Some(block);
            return Ok(());
        }
        let brush = self.brush_at(block);
        Brush::check_side(brush.bounds().size().max_element().into())?;
        // Holding the button builds towards the eye, and must stop short of it.
        let buries_eye =
            aim == Aim::Crosshair && !material.is_air() && brush.bounds().distance_to(self.camera.eye) < EYE_ROOM;
        if buries_eye && self.hand.tool != Tool::Box {
            return Err(TOO_CLOSE.into());
        }
        self.hand.corner = None;
        if let Some(edit) = self.scene.world.paint(brush, material) {
            self.note(&edit);
            self.history.record(edit);
        }
        Ok(())
    }

    /// Places a block state, or with air breaks a block, as the game would.
    fn click(&mut self, material: MaterialId) -> Result<(), String> {
        let Hit { block, face, point, .. } = self.target().ok_or(NO_TARGET)?;
        let world = &self.scene.world;
        let state_of = |id| BlockState::standing_for(id, &world.materials()[id]);
        let state_at = |at| state_of(world.block(at));
        let changes = if material.is_air() {
            broken(block, &state_at)
        } else {
            placed(&state_of(material), Click { block, face, point, looking: self.camera.forward() }, &state_at)?
        };
        if !changes.iter().all(|(at, _)| at.is_in_world()) {
            return Err(PAST_THE_EDGE.into());
        }
        let buries_eye = |(at, state): &(BlockPos, BlockState)| {
            let is_new = !state.is_air() && state.name() != state_at(*at).name();
            is_new && Region::spanning(*at, *at).distance_to(self.camera.eye) < EYE_ROOM
        };
        if !material.is_air() && changes.iter().any(buries_eye) {
            return Err(TOO_CLOSE.into());
        }
        let blocks: Vec<_> = changes.iter().map(|(at, state)| (*at, self.scene.catalogue.id_of(state))).collect();
        if let Some(edit) = self.scene.world.set_blocks(&blocks) {
            self.note(&edit);
            self.history.record(edit);
        }
        Ok(())
    }

    /// Tells the streamer and the next save of a change to the world.
    fn note(&mut self, edit: &Edit) {
        self.streamer.edited(edit.region);
        self.unsaved.get_or_insert_default().extend(edit.chunks().map(|(pos, _)| pos));
        self.has_edits = true;
        self.revision += 1;
        let filled = edit.chunks().filter_map(|(pos, chunk)| Some(chunk.bounds()?.moved(pos.origin())));
        self.scene.bounds = self.scene.bounds.map(|bounds| filled.fold(bounds, Region::union));
    }
}

const NO_TARGET: &str = "no block is under the crosshair";
const PAST_THE_EDGE: &str = "that is beyond the edge of the world";
const TOO_CLOSE: &str = "that is too close to place";
