//! The camera: flying, orbiting, and framing a scene.

use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DVec2, DVec3};

use crate::save::SavedCamera;
use crate::world::{Region, WORLD_LIMIT};

/// The share of the picture that a framed scene takes.
const FILL: f64 = 0.88;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    pub eye: DVec3,
    /// In radians. At zero it looks along −Z, and it turns left as yaw rises.
    pub yaw: f64,
    /// In radians, positive upwards.
    pub pitch: f64,
    /// Vertical, in degrees.
    pub fov: f64,
    /// Half the picture's height in blocks, if the view is orthographic.
    pub ortho: Option<f64>,
    /// While orbiting, the distance to the point that it turns about.
    pub orbit: Option<f64>,
}

impl Default for Camera {
    fn default() -> Self {
        Self { eye: DVec3::ZERO, yaw: 0.0, pitch: 0.0, fov: Self::DEFAULT_FOV, ortho: None, orbit: None }
    }
}

/// How closely to frame a scene.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    Tight,
    /// Leaves room for the scene to be seen from any side at the same distance.
    AnyYaw,
}

impl Camera {
    /// The least distance to the near plane, in blocks.
    pub const NEAR: f64 = 0.08;
    pub const DEFAULT_FOV: f64 = 60.0;
    /// The yaw and the height, in degrees, that a model is first seen from.
    pub const MODEL_ANGLE: DVec2 = DVec2::new(35.0, 25.0);
    /// The eye keeps this far inside the world, so that all it can see has valid coordinates.
    pub const RANGE: f64 = 3.0 * WORLD_LIMIT as f64;

    /// Right, up and backwards.
    pub fn axes(&self) -> DMat3 {
        DMat3::from_rotation_y(self.yaw) * DMat3::from_rotation_x(self.pitch)
    }

    pub fn forward(&self) -> DVec3 {
        -self.axes().z_axis
    }

    pub fn look_at(&mut self, target: DVec3) {
        let back = self.eye - target;
        self.yaw = back.x.atan2(back.z);
        self.pitch = (-back.y).atan2(back.with_y(0.0).length());
    }

    /// Faces as if standing at a yaw and a height, in degrees, around what it looks at.
    pub fn set_angle(&mut self, angle: DVec2) {
        (self.yaw, self.pitch) = (angle.x.to_radians(), -angle.y.to_radians());
    }

    /// Turns right and up, in degrees.
    pub fn turn(&mut self, by: DVec2) {
        let before = self.forward();
        self.yaw = (self.yaw - by.x.to_radians()) % std::f64::consts::TAU;
        self.pitch = (self.pitch + by.y.to_radians()).clamp(-FRAC_PI_2, FRAC_PI_2);
        self.shift((before - self.forward()) * self.orbit.unwrap_or(0.0));
    }

    /// Moves right, up and forwards, in blocks. Flying keeps level; orbiting pans, and closes in.
    pub fn travel(&mut self, by: DVec3) {
        let (axes, ahead) = match self.orbit {
            Some(distance) => {
                let ahead = by.z.min(distance - 1.0);
                self.orbit = Some(distance - ahead);
                (self.axes(), ahead)
            }
            None => (DMat3::from_rotation_y(self.yaw), by.z),
        };
        self.shift(axes * by.with_z(-ahead));
    }

    /// Through a place in the picture, given in half heights right and up from its middle.
    pub fn direction_of(&self, at: DVec2) -> DVec3 {
        (self.axes() * (at * self.spread()).extend(-1.0)).normalize()
    }

    /// Drags what it orbits across the picture, by half heights of that.
    pub fn pan(&mut self, by: DVec2) {
        self.shift(self.axes() * (-by * self.spread() * self.orbit.unwrap_or(0.0)).extend(0.0));
    }

    /// Multiplies its distance from a point, and goes on to orbit at that depth.
    pub(crate) fn zoom(&mut self, towards: DVec3, factor: f64) {
        let depth = (towards - self.eye).dot(self.forward()).max(Self::NEAR);
        let factor = factor.max((1.0 / depth).min(1.0));
        self.shift((towards - self.eye) * (1.0 - factor));
        self.orbit = Some((depth * factor).max(1.0));
    }

    /// Half the picture's height, one block from the eye.
    fn spread(&self) -> f64 {
        (self.fov.to_radians() / 2.0).tan()
    }

    pub(crate) fn shift(&mut self, by: DVec3) {
        self.eye = (self.eye + by).clamp(DVec3::splat(-Self::RANGE), DVec3::splat(Self::RANGE));
    }

    /// Keeps its direction, and backs away from `centre` until all of `region` shows. Returns the distance.
    pub fn frame(&mut self, region: Region, centre: DVec3, aspect: f64, fit: Fit) -> f64 {
        let spread = self.spread();
        let (mut distance, mut half_height) = (1.0_f64, 0.0_f64);
        for turn in (0..360).step_by(5).take(if fit == Fit::Tight { 1 } else { usize::MAX }) {
            let into_view = Self { yaw: self.yaw + f64::from(turn).to_radians(), ..*self }.axes().transpose();
            for corner in region.corners().map(|corner| into_view * (corner - centre)) {
                let extent = corner.y.abs().max(corner.x.abs() / aspect) / FILL;
                half_height = half_height.max(extent);
                distance = distance.max(corner.z + (extent / spread).max(1.0));
            }
        }
        self.eye = centre;
        self.shift(-self.forward() * distance);
        self.ortho = self.ortho.map(|_| half_height);
        self.orbit = self.orbit.map(|_| distance);
        distance
    }

    pub fn saved(&self) -> SavedCamera {
        SavedCamera { eye: self.eye.into(), yaw: self.yaw.to_degrees(), pitch: self.pitch.to_degrees() }
    }

    pub fn restore(&mut self, saved: SavedCamera) {
        (self.eye, self.yaw, self.pitch) = (saved.eye.into(), saved.yaw.to_radians(), saved.pitch.to_radians());
        self.turn(DVec2::ZERO);
    }
}
