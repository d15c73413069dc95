//! Fits a world's materials into a file's 255 colour indices.
//!
//! When there are too many, those that look the same share an index. If that is not enough, looks are kept one by
//! one, each time the one that would suffer most from merging, and the rest take the index of the nearest kept.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::materials::properties;
use crate::world::{Material, MaterialId, World, voxels_by_material};

pub const SLOTS: usize = 255;

pub struct Palette {
    /// The material for each colour index, from 1.
    pub slots: [Option<MaterialId>; SLOTS],
    /// The colour index for each material in use.
    pub indices: FxHashMap<MaterialId, u8>,
    /// How many looks were replaced by a near one.
    pub merged: usize,
}

impl Palette {
    pub fn of(world: &World) -> Self {
        let used = world.materials_in_use();
        if used.len() <= SLOTS { Self::exact(world, &used) } else { Self::shared(world) }
    }

    /// Materials keep their index where it fits, and the rest take unused ones.
    fn exact(world: &World, used: &[MaterialId]) -> Self {
        let mut slots: [_; SLOTS] = std::array::from_fn(|slot| world.materials().id_at(slot + 1));
        let spare = slots.iter_mut().rev().filter(|slot| slot.is_none_or(|id| !used.contains(&id)));
        for (slot, &id) in spare.zip(used.iter().filter(|id| id.index() > SLOTS)) {
            *slot = Some(id);
        }
        let indices = slots.iter().zip(1..=u8::MAX).filter_map(|(id, index)| Some(((*id)?, index))).collect();
        Self { slots, indices, merged: 0 }
    }

    fn shared(world: &World) -> Self {
        let looks = looks_of(world);
        let mut slots = [None; SLOTS];
        // For each look: the colour index of the nearest that is kept, and the square of its distance.
        let mut nearest = vec![(0, Look::UNLIKE * 2.0); looks.len()];
        let mut waiting: Vec<usize> = (0..looks.len()).collect();
        for (slot, index) in slots.iter_mut().zip(1..=u8::MAX) {
            // By the root of its use, so that a rare but striking colour still outranks another shade of stone.
            let harm = |place: &usize| nearest[waiting[*place]].1 * (looks[waiting[*place]].voxels as f32).sqrt();
            let Some(worst) = (0..waiting.len()).max_by(|a, b| harm(a).total_cmp(&harm(b))) else { break };
            let kept = waiting.swap_remove(worst);
            *slot = Some(looks[kept].ids[0]);
            nearest[kept] = (index, 0.0);
            for &other in &waiting {
                let distance = looks[other].distance_squared(&looks[kept]);
                if distance < nearest[other].1 {
                    nearest[other] = (index, distance);
                }
            }
        }
        let indices =
            looks.iter().zip(nearest).flat_map(|(look, (index, _))| look.ids.iter().map(move |&id| (id, index)));
        Self { slots, indices: indices.collect(), merged: waiting.len() }
    }
}

/// Materials that a file cannot tell apart.
struct Look {
    ids: Vec<MaterialId>,
    voxels: u64,
    kind: Class,
    /// In sRGB from 0 to 1, with each channel scaled by how well the eye tells its shades apart.
    colour: Vec3,
    /// The opacity of glass or the glow of a lamp, from 0 to 1.
    strength: f32,
}

#[derive(PartialEq)]
enum Class {
    Matt,
    Metal,
    Glass,
    Lamp,
}

impl Look {
    /// The distance between kinds: so far that, whatever their use, each keeps a look of its own.
    const UNLIKE: f32 = 1e12;

    fn new(material: &Material) -> Self {
        let (kind, strength) = match material {
            Material { opacity: ..1.0, .. } => (Class::Glass, material.opacity),
            _ if material.emission > 0.0 => (Class::Lamp, (material.emission / Material::MAX_EMISSION).sqrt().min(1.0)),
            _ if material.finish.metal > 0.0 => (Class::Metal, 0.0),
            _ => (Class::Matt, 0.0),
        };
        let colour = Vec3::from(material.colour.map(f32::from)) / 255.0 * Vec3::new(0.8, 1.0, 0.7);
        Self { ids: Vec::new(), voxels: 0, kind, colour, strength }
    }

    fn distance_squared(&self, other: &Self) -> f32 {
        if self.kind != other.kind {
            return Self::UNLIKE;
        }
        self.colour.distance_squared(other.colour) + (self.strength - other.strength).powi(2)
    }
}

fn looks_of(world: &World) -> Vec<Look> {
    let mut looks = Vec::new();
    let mut places = FxHashMap::default();
    for (id, voxels) in voxels_by_material(world) {
        let material = &world.materials()[id];
        let place = *places.entry((material.colour, properties(material))).or_insert(looks.len());
        if place == looks.len() {
            looks.push(Look::new(material));
        }
        looks[place].ids.push(id);
        looks[place].voxels += voxels;
    }
    looks
}
