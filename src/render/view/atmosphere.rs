//! Where the sun is and what colours the sky has, at each time of day.

use std::f32::consts::PI;

use glam::{Vec3, vec3};

use super::time_of_day::TimeOfDay;
use crate::render::{Lighting, Look};

/// Colours are linear, and scaled so that a white top face at midday is about 1.
pub(crate) struct Atmosphere {
    pub sun: Vec3,
    /// Towards the sun by day and the moon by night.
    pub light_direction: Vec3,
    /// From 0 by day to 1.
    pub night: f32,
    pub light: Vec3,
    pub ambient: Vec3,
    pub zenith: Vec3,
    pub horizon: Vec3,
    pub glow: Vec3,
    /// The light where neither the sky nor a lamp reaches.
    pub gloom: Vec3,
    /// The angle from the centre of the sun or lamp to its rim, in radians.
    pub softness: f32,
}

const GLOOM: Vec3 = vec3(0.022, 0.024, 0.032);

/// Shadows pass from the sun to the moon at this height of the sun, where neither gives any light.
const HANDOVER: f32 = -0.05;

/// By the sun's height: direct light, ambient light, zenith, horizon and the glow around the sun.
const PALETTES: [(f32, [[f32; 3]; 5]); 6] = [
    (-0.3, [[0.075, 0.1, 0.18], [0.028, 0.04, 0.085], [0.003, 0.006, 0.022], [0.016, 0.028, 0.065], [0.0; 3]]),
    (HANDOVER, [[0.0; 3], [0.19, 0.18, 0.3], [0.03, 0.05, 0.16], [0.24, 0.19, 0.29], [0.62, 0.17, 0.04]]),
    (0.03, [[1.2, 0.5, 0.17], [0.34, 0.3, 0.42], [0.07, 0.13, 0.34], [0.52, 0.38, 0.4], [0.95, 0.34, 0.05]]),
    (0.16, [[1.5, 0.95, 0.46], [0.38, 0.38, 0.5], [0.1, 0.23, 0.55], [0.66, 0.61, 0.62], [0.6, 0.33, 0.1]]),
    (0.4, [[1.2, 1.02, 0.74], [0.31, 0.37, 0.5], [0.1, 0.28, 0.7], [0.56, 0.71, 0.88], [0.25, 0.2, 0.1]]),
    (0.75, [[0.96, 0.88, 0.72], [0.32, 0.38, 0.5], [0.1, 0.28, 0.72], [0.55, 0.71, 0.9], [0.2, 0.18, 0.12]]),
];

impl Atmosphere {
    /// `backwards` is the camera's axis.
    pub fn of(look: &Look, backwards: Vec3) -> Self {
        let towards = |yaw: f32, height: f32| vec3(yaw.sin() * height.cos(), height.sin(), yaw.cos() * height.cos());
        let chosen = look.sun.map(|angle| towards(angle.x.to_radians() as f32, angle.y.to_radians() as f32));
        let even = |sun: Vec3, light: Vec3, ambient: Vec3, zenith: Vec3| Self {
            sun,
            light_direction: sun,
            night: 0.0,
            light,
            ambient,
            zenith,
            horizon: ambient,
            glow: Vec3::ZERO,
            gloom: GLOOM,
            softness: 0.2,
        };
        let sunless = |ambient, haze, gloom| Self { horizon: haze, gloom, ..even(Vec3::Y, Vec3::ZERO, ambient, haze) };
        match look.lighting {
            Lighting::Day => Self::at(look.time, chosen),
            Lighting::Studio => {
                let lamp = chosen.unwrap_or(towards(backwards.x.atan2(backwards.z) - 1.0, 0.8));
                even(lamp, vec3(0.95, 0.87, 0.74), vec3(0.46, 0.49, 0.55), Vec3::splat(0.85))
            }
            Lighting::Overcast => even(Vec3::Y, Vec3::ZERO, Vec3::splat(0.7), Vec3::splat(0.7)),
            Lighting::Nether => sunless(vec3(0.5, 0.38, 0.34), vec3(0.075, 0.008, 0.006), vec3(0.34, 0.26, 0.23)),
            Lighting::End => sunless(vec3(0.55, 0.55, 0.62), vec3(0.012, 0.007, 0.02), vec3(0.12, 0.12, 0.15)),
        }
    }

    /// Unless its place is chosen, the sun rises at 06:00 in +X, passes over +Z, and sets at 18:00.
    fn at(time: TimeOfDay, chosen: Option<Vec3>) -> Self {
        let angle = (time.minutes() - 6 * 60) as f32 / (12.0 * 60.0) * PI;
        let along_arc = |angle: f32| vec3(angle.cos(), 0.8 * angle.sin(), 0.95 * angle.sin() - 0.45).normalize();
        let sun = chosen.unwrap_or(along_arc(angle));

        let next = PALETTES.partition_point(|&(height, _)| height < sun.y).clamp(1, PALETTES.len() - 1);
        let ((low, below), (high, above)) = (PALETTES[next - 1], PALETTES[next]);
        let blend = ((sun.y - low) / (high - low)).clamp(0.0, 1.0);
        let [light, ambient, zenith, horizon, glow] =
            std::array::from_fn(|part| Vec3::from(below[part]).lerp(above[part].into(), blend));

        let source = if sun.y > HANDOVER { sun } else { chosen.map_or(along_arc(angle + PI), |sun| -sun) };
        // Light from the very horizon would stretch every shadow without end.
        let light_direction = source.with_y(source.y.max(0.07)).normalize();
        Self {
            sun,
            light_direction,
            night: ((HANDOVER - sun.y) * 6.0).clamp(0.0, 1.0),
            light,
            ambient,
            zenith,
            horizon,
            glow,
            gloom: GLOOM,
            softness: 0.03,
        }
    }
}
