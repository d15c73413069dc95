//! How the keys move the eye: flying, walking and swimming, all stopped by blocks.
//!
//! On foot, sizes and speeds are close to Minecraft's. Time passes in short ticks, so that a jump is as high at
//! any frame rate.

use glam::{DMat3, DVec3};

use crate::scene::Camera;
use crate::world::{Aabb, BlockPos, ChunkPos, Region, World, octant_offset};

/// Half the width of the box around a flying eye. It keeps the near plane out of walls.
const EYE_ROOM: f64 = 0.2;
/// From the eye.
const BODY: Aabb = Aabb { min: DVec3::new(-0.3, -EYE_HEIGHT, -0.3), max: DVec3::new(0.3, 0.18, 0.3) };
const EYE_HEIGHT: f64 = 1.62;
/// Slabs and stairs are walked up.
const STEP_HEIGHT: f64 = 0.6;
const LONGEST_TICK: f64 = 1.0 / 120.0;

// In blocks and seconds.
const FLYING_SPEED: f64 = 18.0;
const FAST_FLYING: f64 = 6.0;
const WALKING_SPEED: f64 = 4.3;
const RUNNING_SPEED: f64 = 7.5;
const SWIMMING_SPEED: f64 = 3.0;
const SINKING_SPEED: f64 = 0.8;
const GRAVITY: f64 = 32.0;
/// It rises 1.27 blocks.
const JUMP_SPEED: f64 = 9.0;
const FASTEST_FALL: f64 = 78.0;
/// How quickly the eye follows the body up a step.
const CLIMB_SPEED: f64 = 4.0;

/// What the keys asked for during one frame.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Steering {
    /// Right, up and forwards, each from −1 to 1. On foot, up jumps or swims.
    pub heading: DVec3,
    pub is_fast: bool,
    pub seconds: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Gait {
    #[default]
    Flying,
    /// Flying through blocks.
    Passing,
    Walking,
}

/// What the player moves through.
#[derive(Clone, Copy)]
pub(super) struct Obstacles<'a> {
    pub world: &'a World,
    pub bounds: Option<Region>,
    pub has_loaded: &'a dyn Fn(ChunkPos) -> bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Player {
    pub gait: Gait,
    /// Upward speed.
    rise: f64,
    is_grounded: bool,
    /// How far the eye is below its place, just after a step up.
    lag: f64,
}

impl Player {
    pub fn fly(&mut self) {
        if self.gait == Gait::Walking {
            *self = Self::default();
        }
    }

    pub fn toggle_passing(&mut self) {
        *self = Self { gait: if self.gait == Gait::Passing { Gait::Flying } else { Gait::Passing }, ..Self::default() };
    }

    /// What no block may be placed in.
    pub fn body(&self, eye: DVec3) -> Aabb {
        let around_eye = if self.gait == Gait::Walking { BODY } else { cube(EYE_ROOM) };
        around_eye.moved(eye + DVec3::Y * self.lag)
    }

    /// A flying eye has a ball of room, and its box shrinks to fit what is in the corners.
    pub fn is_in_the_way_of(&self, eye: DVec3, obstacle: Aabb) -> bool {
        let is_near = self.gait == Gait::Walking || eye.clamp(obstacle.min, obstacle.max).distance(eye) < EYE_ROOM;
        is_near && self.body(eye).overlaps(obstacle)
    }

    pub fn steer(&mut self, camera: &mut Camera, ground: Obstacles, Steering { heading, is_fast, seconds }: Steering) {
        if self.gait == Gait::Walking {
            return self.walk(camera, ground, heading, is_fast, seconds);
        }
        // Far from a model, or orbiting one, a fixed speed would crawl.
        let eye = camera.eye;
        let remoteness = camera.orbit.or(ground.bounds.map(|bounds| bounds.distance_to(eye))).unwrap_or(0.0);
        let speed = FLYING_SPEED.max(remoteness * 0.6) * if is_fast { FAST_FLYING } else { 1.0 };
        camera.travel(heading.normalize_or_zero() * speed * seconds);

        let is_stopped = self.gait == Gait::Flying && camera.orbit.is_none() && camera.eye != eye;
        if let Some(body) = is_stopped.then(|| room_around(ground.world, eye)).flatten() {
            camera.eye = eye + ground.world.slide(body, camera.eye - eye).by;
        }
    }

    pub fn toggle_walking(&mut self, camera: &mut Camera, world: &World) -> Result<(), String> {
        if self.gait == Gait::Walking {
            self.fly();
            return Ok(());
        }
        camera.eye = place_to_stand(world, camera.eye).ok_or("there is no room to stand here")?;
        camera.orbit = None;
        *self = Self { gait: Gait::Walking, ..Self::default() };
        Ok(())
    }

    fn walk(&mut self, camera: &mut Camera, ground: Obstacles, heading: DVec3, is_fast: bool, seconds: f64) {
        // An undo can put blocks where the player stands.
        if !ground.world.has_room_for(self.body(camera.eye)) {
            let Some(place) = place_to_stand(ground.world, camera.eye) else { return self.fly() };
            camera.eye = place;
            self.lag = 0.0;
        }
        let along = DMat3::from_rotation_y(camera.yaw) * DVec3::new(heading.x, 0.0, -heading.z).normalize_or_zero();
        let ticks = (seconds / LONGEST_TICK).ceil();
        for _ in 0..ticks as u32 {
            self.tick(
                camera,
                ground,
                along * if is_fast { RUNNING_SPEED } else { WALKING_SPEED },
                heading.y,
                seconds / ticks,
            );
        }
    }

    fn tick(&mut self, camera: &mut Camera, ground: Obstacles, pace: DVec3, upwards: f64, seconds: f64) {
        let (world, body) = (ground.world, self.body(camera.eye));
        let feet = body.min.midpoint(body.max).with_y(body.min.y);
        let is_swimming = is_wet(world, feet + DVec3::Y * 0.4);
        let pace = if is_swimming { pace * SWIMMING_SPEED / WALKING_SPEED } else { pace };

        let mut along = world.slide(body, pace * seconds);
        let is_against_wall = along.blocked.any();
        if is_against_wall && (self.is_grounded || is_swimming) {
            let stepped = step_up(world, body, pace * seconds);
            if stepped.with_y(0.0).length() > along.by.length() + 1e-6 {
                along.by = stepped;
            }
        }

        let is_climbing_out = is_swimming && is_against_wall && !is_wet(world, feet + DVec3::Y * EYE_HEIGHT);
        if upwards > 0.0 && (is_climbing_out || (self.is_grounded && !is_swimming)) {
            self.rise = JUMP_SPEED;
        }
        let rise_before = self.rise;
        self.rise = if is_swimming && self.rise <= SWIMMING_SPEED {
            let wanted = if upwards == 0.0 { -SINKING_SPEED } else { upwards * SWIMMING_SPEED };
            wanted + (self.rise - wanted) * (-8.0 * seconds).exp()
        } else {
            (self.rise - GRAVITY * seconds).max(-FASTEST_FALL)
        };
        let wanted = (rise_before + self.rise) / 2.0 * seconds;
        let allowed = wanted.max(-ground.room_below(feet + along.by));
        let vertical = world.slide(body.moved(along.by), DVec3::Y * allowed);
        let is_stopped = vertical.blocked.y || allowed != wanted;
        self.is_grounded = is_stopped && wanted < 0.0;
        if is_stopped {
            self.rise = 0.0;
        }

        let lag = (self.lag + along.by.y - CLIMB_SPEED * seconds).clamp(0.0, 1.0);
        camera.shift(along.by + vertical.by + DVec3::Y * (self.lag - lag));
        self.lag = lag;
    }
}

impl Obstacles<'_> {
    /// Nobody falls into ground that has not loaded, or out of the bottom of the world.
    fn room_below(&self, feet: DVec3) -> f64 {
        let world = self.world;
        let below = BlockPos::containing(feet - DVec3::Y).chunk();
        if world.may_hold_blocks(below) && !(self.has_loaded)(below) {
            return 0.0;
        }
        let bottom = self.bounds.map(|bounds| bounds.min.y).or(world.generator().map(|it| it.heights().start));
        (feet.y - f64::from(bottom.unwrap_or(0))).max(0.0)
    }
}

/// The nearest place for the eye with room for a body under it. A flying eye goes nearer to walls and floors.
fn place_to_stand(world: &World, eye: DVec3) -> Option<DVec3> {
    let nudges = [0.0, -0.15, 0.15].map(|x| [0.0, -0.15, 0.15].map(|z| eye + DVec3::new(x, 0.0, z)));
    let spots = || nudges.into_iter().flatten().chain([eye.floor() + 0.5]);
    let feet = (0..=32).map(|sixteenths| ((eye.y - EYE_HEIGHT) * 16.0 + f64::from(sixteenths)).ceil() / 16.0);
    let heights = [eye.y].into_iter().chain(feet.map(|feet| feet + EYE_HEIGHT));
    let mut places = heights.flat_map(|height| spots().map(move |spot| spot.with_y(height)));
    places.find(|&place| world.has_room_for(BODY.moved(place)))
}

fn cube(half: f64) -> Aabb {
    Aabb { min: DVec3::splat(-half), max: DVec3::splat(half) }
}

/// The largest box that fits around an eye. One inside a block has none, and so moves freely until it is out.
fn room_around(world: &World, eye: DVec3) -> Option<Aabb> {
    const TINY: f64 = 0.001;
    // These serve an eye that lies exactly on a surface.
    let beside = (0..8).map(|octant| cube(TINY).moved((octant_offset(octant).as_dvec3() * 2.0 - 1.0) * TINY));
    let boxes = [EYE_ROOM, 0.1, 0.02].map(cube).into_iter().chain(beside);
    boxes.map(|body| body.moved(eye)).find(|&body| world.has_room_for(body))
}

/// Up, along and down again.
fn step_up(world: &World, body: Aabb, by: DVec3) -> DVec3 {
    let up = world.slide(body, DVec3::Y * STEP_HEIGHT).by;
    let over = up + world.slide(body.moved(up), by).by;
    over + world.slide(body.moved(over), -up).by
}

fn is_wet(world: &World, point: DVec3) -> bool {
    let material = &world.materials()[world.block(BlockPos::containing(point))];
    material.liquid || !material.block_model.waterlogging.is_air()
}
