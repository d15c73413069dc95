//! Finds the block under the crosshair, after Amanatides and Woo, "A Fast Voxel Traversal Algorithm" (1987).

use glam::DVec3;

use super::{BlockPos, Face, MaterialId, World};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hit {
    pub block: BlockPos,
    /// The side that the ray came in by.
    pub face: Face,
    pub material: MaterialId,
}

/// The first block along the ray, within `reach` blocks.
///
/// The ray first leaves whatever it starts in, so that one can aim from under water or inside a wall.
pub fn cast_ray(world: &World, from: DVec3, direction: DVec3, reach: f64) -> Option<Hit> {
    let mut block = BlockPos::containing(from);
    let mut chunk = (block.chunk(), world.chunk(block.chunk()));
    let mut medium = world.materials().cube_of(chunk.1.get(block.cell()));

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
        next[axis] += stride[axis];
        let heading = Face::new(axis, direction[axis] > 0.0);
        block = block.beside(heading);
        if block.chunk() != chunk.0 {
            chunk = (block.chunk(), world.chunk(block.chunk()));
        }
        let material = chunk.1.get(block.cell());
        let cube = world.materials().cube_of(material);
        if cube.is_air() {
            medium = cube;
        } else if cube != medium {
            return Some(Hit { block, face: heading.opposite(), material });
        }
    }
    None
}
