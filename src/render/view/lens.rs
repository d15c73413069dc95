//! Projection. Everything is relative to the eye, so precision does not depend on where the eye is,
//! and depth is reversed, so it does not run out in the distance.

use glam::{DVec3, Mat3, Mat4, Vec2, Vec3, Vec4, camera::rh::proj::directx};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Projection {
    /// `fov` is vertical, in radians.
    Perspective {
        fov: f32,
        near: f32,
    },
    Orthographic {
        half_height: f32,
        near: f32,
        far: f32,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lens {
    pub eye: DVec3,
    /// Right, up and backwards.
    pub axes: Mat3,
    pub projection: Projection,
}

impl Lens {
    pub fn forward(&self) -> Vec3 {
        -self.axes.z_axis
    }

    pub fn is_perspective(&self) -> bool {
        matches!(self.projection, Projection::Perspective { .. })
    }

    /// Half the picture's height in blocks: one block from the eye, or anywhere if orthographic.
    pub fn half_height(&self) -> f32 {
        match self.projection {
            Projection::Perspective { fov, .. } => (fov / 2.0).tan(),
            Projection::Orthographic { half_height, .. } => half_height,
        }
    }

    pub fn clip_from_eye(&self, aspect: f32) -> Mat4 {
        let projection = match self.projection {
            Projection::Perspective { fov, near } => directx::perspective_infinite_reverse(fov, aspect, near),
            Projection::Orthographic { half_height, near, far } => {
                directx::orthographic(-half_height * aspect, half_height * aspect, -half_height, half_height, far, near)
            }
        };
        projection * Mat4::from_mat3(self.axes.transpose())
    }

    /// The part of a line that is in front of the eye, from (0, 0) at the top left to (1, 1).
    pub fn project_line(&self, aspect: f32, ends: [DVec3; 2]) -> Option<[Vec2; 2]> {
        let matrix = self.clip_from_eye(aspect);
        let [a, b] = ends.map(|end| matrix * (end - self.eye).as_vec3().extend(1.0));
        let clearance = |point: Vec4| point.w - point.z;
        let cut = |end: Vec4| {
            if clearance(end) >= 0.0 { end } else { a.lerp(b, clearance(a) / (clearance(a) - clearance(b))) }
        };
        (clearance(a).max(clearance(b)) > 0.0)
            .then(|| [cut(a), cut(b)].map(|point| Vec2::new(point.x, -point.y) / point.w / 2.0 + 0.5))
    }
}
