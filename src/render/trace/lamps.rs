//! The glowing faces of a scene, as a lottery in which each has tickets in proportion to its light.
//!
//! ```text
//! two texels a lamp:   the chance that its slot is its own │ the lamp that has the rest │ - │ -
//!                      x, y │ z, side │ red, green │ blue      (16 bits each; light as half floats)
//! ```

use glam::{DVec3, IVec3, Vec3};

use super::alias::alias_table;
use crate::world::{BlockPos, CHUNK_CELLS, Chunk, ChunkPos, Face, Material, World, luminance};

/// In place of a side. `shaders/trace/lights.wgsl` has it too.
const POINT: u32 = 6;
/// A torch's flame is small, but is meant to light a room as a block of this area would.
const POINT_AREA: f32 = 1.5;
/// In an endless world, a lamp this far from the eye has half the tickets.
const NEAR: f32 = 24.0;
/// With more, none is aimed at: so much of the scene glows that paths find it anyway.
const MOST_LAMPS: usize = 1 << 22;

pub struct Lamps {
    pub texels: Vec<[[u32; 4]; 2]>,
    /// One over the sum of all weights.
    pub scale: f32,
    /// How weights fall with the square of the distance from [`Self::centre`].
    pub falloff: f32,
    pub centre: Vec3,
}

impl Lamps {
    /// Places are counted from `origin`.
    pub fn of(world: &World, chunks: &[(ChunkPos, Chunk)], origin: IVec3, eye: Option<DVec3>) -> Self {
        let centre = eye.map_or(Vec3::ZERO, |eye| (eye - origin.as_dvec3()).as_vec3());
        let falloff = eye.map_or(0.0, |_| NEAR.powi(-2));
        let (mut texels, mut weights) = (Vec::new(), Vec::new());
        for (pos, chunk) in chunks.iter().filter(|(pos, _)| pos.level == 0) {
            each_lamp(world, *pos, chunk, &mut |block, side, light| {
                let [x, y, z] = (block - origin).as_uvec3().to_array();
                let [red, green, blue] =
                    light.to_array().map(|channel| u32::from(half::f16::from_f32(channel).to_bits()));
                texels.push([[0; 4], [x | y << 16, z | side << 16, red | green << 16, blue]]);
                weights.push(f64::from(
                    luminance(light) / (1.0 + (block - origin).as_vec3().distance_squared(centre) * falloff),
                ));
            });
            if texels.len() > MOST_LAMPS {
                return Self { texels: Vec::new(), scale: 0.0, falloff, centre };
            }
        }
        let total: f64 = weights.iter().sum();
        texels.iter_mut().zip(alias_table(&weights)).for_each(|(lamp, [own, other])| lamp[0] = [own, other, 0, 0]);
        Self { texels, scale: total.recip() as f32, falloff, centre }
    }
}

/// Visits each glowing side that is not covered, and each shaped lamp, with the light that it gives.
fn each_lamp(world: &World, pos: ChunkPos, chunk: &Chunk, visit: &mut dyn FnMut(IVec3, u32, Vec3)) {
    let light_of = |material: &Material| material.linear_colour() * material.emission;
    let is_lamp = |material: &Material| {
        light_of(material).max_element() > 1e-4 && (material.opacity >= 1.0 || material.block_model.is_shaped())
    };
    let lamps: Vec<_> = chunk.palette().iter().copied().filter(|&id| is_lamp(&world.materials()[id])).collect();
    for cell in CHUNK_CELLS.points().take_while(|_| !lamps.is_empty()).filter(|&cell| lamps.contains(&chunk.get(cell)))
    {
        let (block, material) = (pos.origin() + cell, &world.materials()[chunk.get(cell)]);
        if material.block_model.is_shaped() || material.block_model.cube.is_some_and(|cube| cube.is_air()) {
            // Its mean colour is mostly that of its stick or its frame, so only the hue is taken.
            let light = light_of(material);
            visit(block, POINT, light / light.max_element() * material.emission * POINT_AREA);
            continue;
        }
        for face in Face::ALL {
            let beside = cell + face.normal();
            let neighbour = if CHUNK_CELLS.contains(beside) {
                chunk.get(beside)
            } else {
                world.block(BlockPos(block).beside(face))
            };
            if !neighbour.is_opaque() {
                visit(block, face as u32, light_of(material));
            }
        }
    }
}
