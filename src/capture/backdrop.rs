//! Chooses a floor that a model stands out from.

use glam::U8Vec3;

use super::elevations::Elevations;
use crate::scene::Scene;
use crate::world::{Material, luminance};

const WARM_GREY: [u8; 3] = [196, 192, 186];
const LIGHT: [u8; 3] = [222, 219, 214];
const SLATE: [u8; 3] = [92, 98, 108];
const DARK: [u8; 3] = [44, 46, 52];

/// sRGB.
pub fn ground_for(scene: &Scene) -> [u8; 3] {
    scene.bounds.map_or(WARM_GREY, |bounds| ground_under(&Elevations::of(&scene.world, bounds), scene))
}

pub(super) fn ground_under(model: &Elevations, scene: &Scene) -> [u8; 3] {
    let seen: Vec<_> = model.materials().collect();
    let share = |test: fn(&Material) -> bool| {
        seen.iter().filter(|&&id| test(&scene.world.materials()[id])).count() as f64 / seen.len().max(1) as f64
    };
    if share(|material| material.emission > 0.0) > 0.5 {
        DARK
    } else if share(is_pale) > 0.5 {
        SLATE
    } else if share(|material| brightness(material) < 0.05) > 0.6 {
        LIGHT
    } else {
        WARM_GREY
    }
}

fn brightness(material: &Material) -> f32 {
    luminance(material.linear_colour())
}

/// Whether a light floor would swallow it: white, light grey, sand, a pastel or the sky's blue.
fn is_pale(material: &Material) -> bool {
    let [red, green, blue] = material.colour;
    let is_washed_out = red.min(green).min(blue) >= 150;
    let is_sky_blue = blue >= green && green > red && brightness(material) > 0.35;
    let from_floor = U8Vec3::from(material.colour).as_vec3().distance(U8Vec3::from(WARM_GREY).as_vec3());
    is_washed_out || is_sky_blue || from_floor < 75.0
}
