//! Fits a model's outline into the picture.

use glam::{DMat3, DVec2, DVec3, Vec3Swizzles};

use crate::scene::Camera;

/// Turns closer than this share of a circle all need the same room, to within a pixel.
const MOST_TURNS: u32 = 120;

pub(super) struct Framing {
    pub aspect: f64,
    /// The picture is this many percent larger than the outline, where it is tightest.
    pub margin: f64,
    pub turntable: Option<u32>,
    /// With none, the outline is centred.
    pub target: Option<DVec3>,
}

impl Framing {
    /// Moves the camera without turning it, and returns a point on the upright axis that a turntable turns about.
    pub fn fit(&self, camera: &mut Camera, outline: &[DVec3]) -> DVec3 {
        let pivot = self.target.unwrap_or_else(|| middle(outline));
        let turns = self.turntable.unwrap_or(1).min(MOST_TURNS);
        let mut points = Vec::new();
        for turn in 0..turns {
            let yaw = camera.yaw + std::f64::consts::TAU * f64::from(turn) / f64::from(turns);
            let into_view = Camera { yaw, ..*camera }.axes().transpose();
            points.extend(outline.iter().map(|&point| into_view * (point - pivot)));
        }
        let most = |measure: &dyn Fn(DVec3) -> DVec2| {
            points.iter().map(|&point| measure(point)).fold(DVec2::NEG_INFINITY, DVec2::max)
        };

        // 1 along each of the picture's axes that the camera may slide along. A turntable's axis stays in the middle.
        let slides = DVec2::new(f64::from(turns == 1), 1.0) * f64::from(self.target.is_none());
        let shape = DVec2::new(self.aspect, 1.0) / (1.0 + self.margin / 100.0);
        let spread = (camera.fov.to_radians() / 2.0).tan();
        let nearest = most(&|point| point.zz()).x + 1.0;
        // Four planes enclose the outline, and lean as the sides of the view do. The eye is where they meet.
        let lean = if camera.ortho.is_some() { DVec2::ZERO } else { shape * spread };
        let high = most(&|point| point.xy() + lean * point.z);
        let low = -most(&|point| -point.xy() + lean * point.z);
        let mut offset = (high + low) / 2.0 * slides;
        let half_height = ((high - offset).max(offset - low) / shape).max_element();

        let mut distance = (half_height / spread).max(nearest);
        if camera.ortho.is_some() {
            camera.ortho = Some(half_height);
            distance += nearest;
        } else {
            // Along the axis with room to spare, perspective leaves the outline a little off centre.
            for _ in 0..8 {
                let projected = |point: DVec3| (point.xy() - offset) / (distance - point.z);
                let error = (most(&projected) - most(&|point| -projected(point))) / 2.0;
                offset += error * slides * (distance - nearest + 1.0);
            }
        }
        camera.eye = pivot + camera.axes() * offset.extend(distance);
        pivot
    }
}

/// Carries the camera `turn` degrees round the upright axis through `pivot`.
pub(super) fn carry_round(camera: &mut Camera, pivot: DVec3, turn: f64) {
    camera.eye = pivot + DMat3::from_rotation_y(turn.to_radians()) * (camera.eye - pivot);
    camera.yaw += turn.to_radians();
}

fn middle(points: &[DVec3]) -> DVec3 {
    let low = points.iter().copied().fold(DVec3::INFINITY, DVec3::min);
    let high = points.iter().copied().fold(DVec3::NEG_INFINITY, DVec3::max);
    (low + high) / 2.0
}
