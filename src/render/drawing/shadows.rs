//! Where the shadow maps lie: up to three, each covering more ground than the last.
//!
//! The maps are centred on the eye and move by whole texels, so neither turning nor moving makes an
//! edge shimmer.

use glam::{DVec3, Mat3, Vec3};

use crate::render::{Lens, Projection};
use crate::world::Region;

pub const CASCADES: usize = 3;
/// The place of one more map, of the scene from straight above, by which a floor is darkened near it.
pub const OVERHEAD: usize = CASCADES;
pub const MAPS: usize = CASCADES + 1;
/// `shaders/light.wgsl` has these two as well.
pub const TEXELS: u32 = 2048;
const DEPTH: f32 = 4096.0;

/// Half the width of each map, in blocks.
const RADII: [f64; CASCADES] = [48.0, 176.0, 640.0];
/// A map moves in steps of this many texels, so that most frames can reuse it.
const STEP: f64 = 32.0;

/// The lenses of the maps, the finest first. A small scene has one that fits it, and finer ones only
/// when the eye is near.
pub fn cascades(eye: DVec3, towards_light: Vec3, bounds: Option<Region>) -> Vec<Lens> {
    let right = Vec3::Y.cross(towards_light).normalize();
    let axes = Mat3::from_cols(right, towards_light.cross(right), towards_light);
    let mut spheres: Vec<_> = RADII.iter().map(|&radius| (eye, radius)).collect();
    if let Some(bounds) = bounds {
        // Rounded, so that placing a block does not resize the map.
        let whole = Region::new(bounds.min & !7, (bounds.max + 7) & !7);
        let (fitted, largest) = (whole.radius() * 1.15, RADII[CASCADES - 1]);
        spheres.truncate(CASCADES - 1);
        spheres.retain(|&(_, radius)| radius < fitted / 1.5 && bounds.distance_to(eye) < radius);
        spheres.push(if fitted < 2.0 * largest { (whole.centre(), fitted) } else { (bounds.nearest_to(eye), largest) });
    }
    let lens = |(centre, radius): (DVec3, f64)| {
        let (basis, step) = (axes.as_dmat3(), STEP * 2.0 * radius / f64::from(TEXELS));
        // The true inverse: a million blocks out, the transpose of these rounded axes would miss by texels.
        let eye = basis.transpose().inverse() * ((basis.transpose() * centre / step).round() * step);
        Lens {
            eye,
            axes,
            projection: Projection::Orthographic { half_height: radius as f32, near: -DEPTH / 2.0, far: DEPTH / 2.0 },
        }
    };
    spheres.into_iter().map(lens).collect()
}

/// Its eye is on the floor, and its rim is clear of the scene.
pub fn overhead(bounds: Region) -> Lens {
    let half_height = bounds.size().x.max(bounds.size().z) as f32 * 0.51;
    Lens {
        eye: bounds.centre().with_y(bounds.min.y.into()),
        axes: Mat3::from_cols(Vec3::X, Vec3::NEG_Z, Vec3::Y),
        projection: Projection::Orthographic { half_height, near: -DEPTH / 2.0, far: DEPTH / 2.0 },
    }
}
