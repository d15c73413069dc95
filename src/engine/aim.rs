//! What the crosshair or the cursor points at: a block, or the grid on the ground.

use glam::{DVec2, DVec3, IVec3};

use super::{Corner, Engine};
use crate::world::{BlockPos, Brush, Face, Hit, MaterialId, Region, World, cast_ray};

/// In terrain the crosshair reaches no further than blocks are drawn at full detail.
const TERRAIN_REACH: f64 = 120.0;
/// The cursor's chunk is brought to full detail, as on a model.
const CURSOR_REACH: f64 = 384.0;
const MODEL_REACH: f64 = 1024.0;
/// The grid reaches at least this far past the scene, and grows in steps of it.
const GRID_MARGIN: i32 = 16;

pub(super) const NO_TARGET: &str = "no block is under the crosshair";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aim {
    /// Wherever the [`Pointer`] is.
    Crosshair,
    At(BlockPos),
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Pointer {
    #[default]
    Crosshair,
    /// Right and up from the middle of the picture, in half heights of it.
    Cursor(DVec2),
    /// The cursor is over a panel, or outside the window.
    Away,
}

impl Engine {
    pub fn pointer(&self) -> Pointer {
        self.pointer
    }

    /// The block that is pointed at.
    pub fn target(&self) -> Option<Hit> {
        let (eye, direction) = (self.camera.eye, self.aim_direction()?);
        let terrain_reach = if self.pointer == Pointer::Crosshair { TERRAIN_REACH } else { CURSOR_REACH };
        let (skipped, reach) = self
            .scene
            .bounds
            .map_or((0.0, terrain_reach), |bounds| ((bounds.distance_to(eye) - 1.0).max(0.0), MODEL_REACH));
        cast_ray(self.aimed_world(), eye + direction * skipped, direction, reach)
    }

    /// The same, or else the square of the grid, as the top of a block of air.
    pub fn surface(&self) -> Option<Hit> {
        self.target().or_else(|| {
            let grid = self.grid()?;
            let point = self.aim_at_plane(1, grid.min.y.into())?;
            let square = BlockPos::containing(point).0.with_y(grid.min.y);
            let block = BlockPos(square - IVec3::Y);
            grid.contains(square).then_some(Hit { block, face: Face::PosY, material: MaterialId::AIR, point })
        })
    }

    /// The layer of blocks that stands on the ground grid, if that is shown.
    pub fn grid(&self) -> Option<Region> {
        let bounds =
            self.scene.bounds.filter(|_| self.options.assists && (self.camera.orbit.is_some() || self.was_bare))?;
        let [min, max] = [bounds.min - GRID_MARGIN, bounds.max + 2 * GRID_MARGIN - 1]
            .map(|it| it - it.rem_euclid(IVec3::splat(GRID_MARGIN)));
        Some(Region::new(min.with_y(self.grid_height), max.with_y(self.grid_height + 1)))
    }

    /// A second corner where there is nothing to point at: level with the first, or else straight above it.
    pub(super) fn aim_in_the_open(&self, first: Corner) -> Option<BlockPos> {
        let forward = self.camera.forward().abs();
        let upright = if forward.x > forward.z { 0 } else { 2 };
        [first.click.face.axis(), upright].into_iter().find_map(|axis| {
            let mut block = BlockPos::containing(self.aim_at_plane(axis, first.click.point[axis])?);
            block.0[axis] = first.block.0[axis];
            Brush::check_span(first.block, block).is_ok().then_some(block)
        })
    }

    pub(super) fn aim_direction(&self) -> Option<DVec3> {
        match self.pointer {
            Pointer::Crosshair => Some(self.camera.forward()),
            Pointer::Cursor(at) => Some(self.camera.direction_of(at)),
            Pointer::Away => None,
        }
    }

    /// What is pointed at stays where it is in the picture, and becomes the depth that the camera orbits at.
    pub(super) fn zoom(&mut self, factor: f64) {
        let Some(orbit) = self.camera.orbit else { return };
        let direction = self.aim_direction().unwrap_or(self.camera.forward());
        let level_with_pivot = self.camera.eye + direction * orbit / direction.dot(self.camera.forward());
        self.camera.zoom(self.surface().map_or(level_with_pivot, |hit| hit.point), factor);
    }

    fn aim_at_plane(&self, axis: usize, place: f64) -> Option<DVec3> {
        let (eye, direction) = (self.camera.eye, self.aim_direction()?);
        let distance = (place - eye[axis]) / direction[axis];
        (0.0..8.0 * MODEL_REACH).contains(&distance).then(|| eye + direction * distance)
    }

    /// A stroke does not aim at its own blocks, nor a move at those that it has lifted.
    fn aimed_world(&self) -> &World {
        let lifted = self.hand.floating.as_ref().and_then(|floating| floating.lifted.as_ref());
        lifted.map(|lifted| &lifted.world_without).or(self.before_stroke.as_ref()).unwrap_or(&self.scene.world)
    }
}
