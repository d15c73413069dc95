//! Finds the block under the crosshair, after Amanatides and Woo, "A Fast Voxel Traversal Algorithm" (1987).
//! A shaped block is hit only where the boxes of its model are.

use glam::{DVec3, Vec3};

use crate::world::{BakedQuad, BlockModel, BlockPos, Face, MaterialId, World};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hit {
    pub block: BlockPos,
    /// The side of the block, or of one of its boxes, that the ray came in by.
    pub face: Face,
    pub material: MaterialId,
    pub point: DVec3,
}

impl BlockModel {
    /// The boxes that a block is aimed at by, from its lowest corner and cut to its cell. A model that names
    /// none has one around its baked quads.
    pub fn boxes_at(&self, block: BlockPos) -> Vec<[DVec3; 2]> {
        let Some(model) = self.model_at(block).filter(|_| self.is_shaped()) else {
            return vec![[DVec3::ZERO, DVec3::ONE]];
        };
        let around_baked_quads =
            || model.baked_quads.iter().map(BakedQuad::bounds).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let boxes = model.boxes.iter().copied().chain(model.boxes.is_empty().then(around_baked_quads).flatten());
        boxes.map(|corners| corners.map(|corner| corner.clamp(Vec3::ZERO, Vec3::ONE).as_dvec3())).collect()
    }
}

/// The first block along the ray, within `reach` blocks.
///
/// The ray first leaves whatever it starts in, so that one can aim from under water or inside a wall.
pub fn cast_ray(world: &World, from: DVec3, direction: DVec3, reach: f64) -> Option<Hit> {
    let materials = world.materials();
    let shaped = |id: MaterialId| id.is_translucent().then(|| &materials[id]).filter(|it| it.block_model.is_shaped());
    let hit_shape = |block: BlockPos, material: MaterialId| {
        let boxes = materials[material].block_model.boxes_at(block);
        let (distance, face) = enter_boxes(&boxes, from - block.0.as_dvec3(), direction)?;
        (distance <= reach).then(|| Hit { block, face, material, point: from + direction * distance })
    };

    let mut block = BlockPos::containing(from);
    let mut chunk = (block.chunk(), world.chunk(block.chunk()));
    let first = chunk.1.get(block.cell());
    let mut medium = materials.cube_of(first);
    if let Some(shape) = shaped(first) {
        if shape.liquid {
            medium = shape.block_model.waterlogging;
        } else if let Some(hit) = hit_shape(block, first) {
            return Some(hit);
        }
    }

    let stride = direction.abs().recip();
    // How far along the ray the next cell boundary on each axis is.
    let mut next = DVec3::from(std::array::from_fn(|axis| {
        let within = from[axis] - from[axis].floor();
        match direction[axis] {
            0.0 => f64::INFINITY,
            d if d > 0.0 => (1.0 - within) * stride[axis],
            _ => within * stride[axis],
        }
    }));
    while next.min_element() <= reach {
        let axis = next.min_position();
        let distance = next[axis];
        next[axis] += stride[axis];
        let heading = Face::new(axis, direction[axis] > 0.0);
        block = block.beside(heading);
        if block.chunk() != chunk.0 {
            chunk = (block.chunk(), world.chunk(block.chunk()));
        }
        let material = chunk.1.get(block.cell());
        if material.is_air() {
            medium = material;
            continue;
        }
        if let Some(shape) = shaped(material) {
            // Shallow water is a shape, and still part of the water that the ray is leaving.
            if shape.liquid && !medium.is_air() && shape.block_model.waterlogging == medium {
                continue;
            }
            if let Some(hit) = hit_shape(block, material) {
                return Some(hit);
            }
        }
        let cube = materials.cube_of(material);
        if cube.is_air() {
            medium = cube;
        } else if cube != medium {
            return Some(Hit { block, face: heading.opposite(), material, point: from + direction * distance });
        }
    }
    None
}

/// How far along the ray it first enters a box, and by which side. `None` also if it starts inside one.
fn enter_boxes(boxes: &[[DVec3; 2]], from: DVec3, direction: DVec3) -> Option<(f64, Face)> {
    if boxes.iter().any(|&[min, max]| from.cmpgt(min).all() && from.cmplt(max).all()) {
        return None;
    }
    let enter = |&[min, max]: &[DVec3; 2]| {
        let mut entries = DVec3::NEG_INFINITY;
        let mut exit = f64::INFINITY;
        for axis in 0..3 {
            if direction[axis] != 0.0 {
                let [a, b] = [min, max].map(|corner| (corner[axis] - from[axis]) / direction[axis]);
                entries[axis] = a.min(b);
                exit = exit.min(a.max(b));
            } else if !(min[axis]..=max[axis]).contains(&from[axis]) {
                return None;
            }
        }
        let axis = entries.max_position();
        (0.0..=exit).contains(&entries[axis]).then(|| (entries[axis], Face::new(axis, direction[axis] < 0.0)))
    };
    boxes.iter().filter_map(enter).min_by(|a, b| a.0.total_cmp(&b.0))
}
