//! What the crosshair or the cursor points at: a block, or the grid on the ground.

use std::cell::Cell;

use glam::{DVec2, DVec3, IVec3};

use super::Corner;
use crate::scene::Camera;
use crate::world::{BlockPos, Brush, Face, Hit, MaterialId, Region, World, cast_ray};

/// In terrain the crosshair reaches no further than blocks are drawn at full detail.
const TERRAIN_REACH: f64 = 120.0;
/// The cursor's chunk is brought to full detail, as on a model.
const CURSOR_REACH: f64 = 384.0;
const MODEL_REACH: f64 = 1024.0;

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

/// All that decides what is pointed at. The ray is cast once, as the preview, the outline and the streamer all ask.
pub(super) struct Sight<'a> {
    pub camera: &'a Camera,
    pub pointer: Pointer,
    pub world: World,
    pub bounds: Option<Region>,
    pub grid: Option<Region>,
    pub last_cast: &'a Cell<Option<Cast>>,
}

/// What a ray found, and where it was cast from.
pub(super) type Cast = ((Camera, Pointer), Option<Hit>);

impl Sight<'_> {
    /// The block that is pointed at.
    pub fn target(&self) -> Option<Hit> {
        let from = (*self.camera, self.pointer);
        let hit = self.last_cast.get().filter(|(then, _)| *then == from).map_or_else(|| self.cast(), |(_, hit)| hit);
        self.last_cast.set(Some((from, hit)));
        hit
    }

    fn cast(&self) -> Option<Hit> {
        let (eye, direction) = (self.camera.eye, self.direction()?);
        let terrain_reach = if self.pointer == Pointer::Crosshair { TERRAIN_REACH } else { CURSOR_REACH };
        let (skipped, reach) =
            self.bounds.map_or((0.0, terrain_reach), |bounds| ((bounds.distance_to(eye) - 1.0).max(0.0), MODEL_REACH));
        cast_ray(&self.world, eye + direction * skipped, direction, reach)
    }

    /// The same, or else the square of the grid, as the top of a block of air.
    pub fn surface(&self) -> Option<Hit> {
        self.target().or_else(|| {
            let grid = self.grid?;
            let point = self.on_plane(1, grid.min.y.into())?;
            let square = BlockPos::containing(point).0.with_y(grid.min.y);
            let block = BlockPos(square - IVec3::Y);
            grid.contains(square).then_some(Hit { block, face: Face::PosY, material: MaterialId::AIR, point })
        })
    }

    /// A second corner where there is nothing to point at: level with the first, or else straight above it.
    pub fn in_the_open(&self, first: Corner) -> Option<BlockPos> {
        let forward = self.camera.forward().abs();
        let upright = if forward.x > forward.z { 0 } else { 2 };
        [first.click.face.axis(), upright].into_iter().find_map(|axis| {
            let mut block = BlockPos::containing(self.on_plane(axis, first.click.point[axis])?);
            block.0[axis] = first.block.0[axis];
            Brush::check_span(first.block, block).is_ok().then_some(block)
        })
    }

    pub fn direction(&self) -> Option<DVec3> {
        match self.pointer {
            Pointer::Crosshair => Some(self.camera.forward()),
            Pointer::Cursor(at) => Some(self.camera.direction_of(at)),
            Pointer::Away => None,
        }
    }

    fn on_plane(&self, axis: usize, place: f64) -> Option<DVec3> {
        let (eye, direction) = (self.camera.eye, self.direction()?);
        let distance = (place - eye[axis]) / direction[axis];
        (0.0..8.0 * MODEL_REACH).contains(&distance).then(|| eye + direction * distance)
    }
}
