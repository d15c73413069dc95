//! Chooses a floor that a model stands out from.

use glam::{IVec3, Vec3};
use rustc_hash::FxHashMap;

use super::outline::visible_chunks;
use crate::engine::Scene;
use crate::world::{CHUNK_SIDE, Face, Material, MaterialId, Region, World};

const WARM_GREY: [u8; 3] = [196, 192, 186];
const LIGHT: [u8; 3] = [222, 219, 214];
const SLATE: [u8; 3] = [92, 98, 108];
const DARK: [u8; 3] = [44, 46, 52];

/// The model is looked at along about this many lines across its longest side.
const LINES_ACROSS: i32 = 128;

/// sRGB.
pub fn ground_for(scene: &Scene) -> [u8; 3] {
    let Some(bounds) = scene.bounds else { return WARM_GREY };
    let seen = seen_from_outside(&scene.world, bounds);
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
    material.linear_colour().dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

/// Whether a light floor would swallow it: white, light grey, a pastel or the sky's blue.
fn is_pale(material: &Material) -> bool {
    let [red, green, blue] = material.colour;
    let is_washed_out = red.min(green).min(blue) >= 150;
    let is_sky_blue = blue >= green && green > red && brightness(material) > 0.35;
    is_washed_out || is_sky_blue
}

/// The first block on each of a grid of lines, from above and from the four sides.
fn seen_from_outside(world: &World, bounds: Region) -> Vec<MaterialId> {
    let spacing = (bounds.size().max_element() / LINES_ACROSS).clamp(1, CHUNK_SIDE / 4) as usize;
    let across = || (0..CHUNK_SIDE).step_by(spacing);
    let mut outermost: FxHashMap<(IVec3, IVec3), (i32, MaterialId)> = FxHashMap::default();
    for (pos, chunk) in visible_chunks(world) {
        for face in Face::ALL.into_iter().filter(|&face| face != Face::NegY) {
            let [along, u, v] = [0, 1, 2].map(|turn| IVec3::AXES[(face.axis() + turn) % 3]);
            let side = along * (CHUNK_SIDE - 1) * i32::from(face.is_positive());
            for start in across().flat_map(|a| across().map(move |b| side + u * a + v * b)) {
                let mut cells = (0..CHUNK_SIDE).map(|depth| start - face.normal() * depth);
                let Some(cell) = cells.find(|&cell| !chunk.get(cell).is_air()) else { continue };
                let block = pos.origin() + cell;
                let found = (block.dot(face.normal()), chunk.get(cell));
                let known = outermost.entry((face.normal(), block * (u + v))).or_insert(found);
                if found.0 > known.0 {
                    *known = found;
                }
            }
        }
    }
    outermost.into_values().map(|(_, id)| id).collect()
}
