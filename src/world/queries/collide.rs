//! Moves a box through the world, stopping it at solid blocks and sliding it along them.
//!
//! A move is cut into short steps, and each step is swept along one axis at a time against the boxes that the
//! blocks are made of. A sweep cannot skip over anything, however thin.

use glam::{BVec3, DVec3};

use crate::world::{BlockPos, Material, Probe, Region, TOP_LEVEL, World};

/// Boxes that overlap by less than this only touch. It is far above the rounding at the world's edge.
const CONTACT: f64 = 1e-6;
/// Short enough that a path cut into steps rounds corners as the straight one would.
const LONGEST_STEP: f64 = 0.25;

/// A box with any corners, in blocks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Aabb {
    pub min: DVec3,
    pub max: DVec3,
}

impl Aabb {
    pub fn moved(self, by: DVec3) -> Self {
        Self { min: self.min + by, max: self.max + by }
    }

    pub fn overlaps(self, other: Self) -> bool {
        (0..3).all(|axis| self.overlaps_along(other, axis))
    }

    /// The blocks that it reaches into.
    pub fn region(self) -> Region {
        Region::spanning(BlockPos::containing(self.min), BlockPos::containing(self.max))
    }

    fn overlaps_along(self, other: Self, axis: usize) -> bool {
        self.min[axis] < other.max[axis] - CONTACT && other.min[axis] < self.max[axis] - CONTACT
    }

    fn swept(self, by: DVec3) -> Self {
        Self { min: self.min + by.min(DVec3::ZERO), max: self.max + by.max(DVec3::ZERO) }
    }

    /// As much of a move along an axis as stops short of an obstacle.
    fn cut_short(self, by: f64, axis: usize, obstacle: Self) -> f64 {
        let gap = if by > 0.0 { obstacle.min[axis] - self.max[axis] } else { self.min[axis] - obstacle.max[axis] };
        let is_in_line = [1, 2].iter().all(|turn| self.overlaps_along(obstacle, (axis + turn) % 3));
        if is_in_line && gap > -2.0 * CONTACT && gap < by.abs() { gap * by.signum() } else { by }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Slide {
    /// How far it went.
    pub by: DVec3,
    /// The axes along which something was in the way.
    pub blocked: BVec3,
}

impl Material {
    fn is_solid(&self) -> bool {
        !self.liquid && !self.block_model.is_passable && self.finish.density == 0.0
    }
}

impl World {
    /// The solid boxes of the blocks in a region.
    pub fn obstacles(&self, region: Region) -> Vec<Aabb> {
        let mut probe = Probe::new(self);
        let mut obstacles = Vec::new();
        for block in region.points().map(BlockPos) {
            let id = probe.block(block);
            let material = &self.materials()[id];
            if !id.is_air() && material.is_solid() {
                let boxes = material.block_model.boxes_at(block).into_iter();
                obstacles.extend(boxes.map(|[min, max]| Aabb { min, max }.moved(block.0.as_dvec3())));
            }
        }
        obstacles
    }

    pub fn has_room_for(&self, body: Aabb) -> bool {
        !self.obstacles(body.region()).into_iter().any(|obstacle| body.overlaps(obstacle))
    }

    pub fn slide(&self, body: Aabb, by: DVec3) -> Slide {
        let path = body.swept(by).region();
        if by.abs().max_element() <= LONGEST_STEP {
            return step(body, by, &self.obstacles(path));
        }
        // Halving, with this test, crosses any width of empty space in a few steps.
        if self.is_sure_to_be_empty(path) {
            return Slide { by, blocked: BVec3::FALSE };
        }
        let first = self.slide(body, by / 2.0);
        if first.by.abs().max_element() < CONTACT {
            return first;
        }
        let second = self.slide(body.moved(first.by), by / 2.0);
        Slide { by: first.by + second.by, blocked: first.blocked | second.blocked }
    }

    fn is_sure_to_be_empty(&self, region: Region) -> bool {
        let beside = |heights: std::ops::Range<i32>| heights.end <= region.min.y || region.max.y <= heights.start;
        let level = (region.size().max_element() as u32 / 32).checked_ilog2().unwrap_or(0);
        if level <= TOP_LEVEL.into() {
            return !region.chunks(level as u8).any(|pos| self.may_hold_blocks(pos));
        }
        let misses_generated = self
            .generator()
            .is_none_or(|it| beside(it.heights()) || it.bounds().is_some_and(|bounds| !bounds.overlaps(region)));
        misses_generated && !self.stored_roots().any(|root| root.region().overlaps(region))
    }
}

/// Height comes first, so that a body that lands goes on along the ground.
fn step(body: Aabb, by: DVec3, obstacles: &[Aabb]) -> Slide {
    let mut slide = Slide::default();
    for axis in [1, 0, 2].into_iter().filter(|&axis| by[axis] != 0.0) {
        let here = body.moved(slide.by);
        slide.by[axis] = obstacles.iter().fold(by[axis], |by_now, &obstacle| {
            let cut = here.cut_short(by[axis], axis, obstacle);
            if by[axis] > 0.0 { by_now.min(cut) } else { by_now.max(cut) }
        });
        slide.blocked.set(axis, slide.by[axis] != by[axis]);
    }
    slide
}
