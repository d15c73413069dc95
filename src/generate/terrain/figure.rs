//! Simple solids that trees and buildings are made of. They are sampled at cell centres, so each level
//! of detail draws them at its own resolution.

use glam::{DVec3, IVec3};

use crate::generate::noise::{Noise, lerp};
use crate::world::{CHUNK_CELLS, ChunkPos, MaterialId, Region, Voxels};

#[derive(Clone, Copy)]
pub enum Solid {
    Box,
    /// An ellipsoid with a ragged skin.
    Blob,
    /// Round in plan. Its radius goes from the full width at the base to this share of it at the top.
    Taper(f64),
    /// A roof whose ridge runs along z.
    Gable,
}

/// A solid that fills its bounds.
#[derive(Clone, Copy)]
pub struct Figure {
    pub bounds: Region,
    solid: Solid,
    material: MaterialId,
    /// Takes only air, as foliage does.
    yields: bool,
}

impl Figure {
    /// A figure standing on the block `base`, reaching `radius` blocks to each side of it.
    pub fn upright(solid: Solid, base: IVec3, radius: i32, height: i32, material: MaterialId) -> Self {
        Self::between(
            solid,
            base - IVec3::new(radius, 0, radius),
            base + IVec3::new(radius, height - 1, radius),
            material,
        )
    }

    /// A figure between two blocks, both included.
    pub fn between(solid: Solid, first: IVec3, last: IVec3, material: MaterialId) -> Self {
        Self { bounds: Region::new(first, last + 1), solid, material, yields: false }
    }

    pub fn yielding(self) -> Self {
        Self { yields: true, ..self }
    }

    pub fn stamp(&self, pos: ChunkPos, voxels: &mut Voxels) {
        let local = self.bounds.moved(-pos.origin());
        let level = i32::from(pos.level);
        for cell in Region::new(local.min >> level, ((local.max - 1) >> level) + 1).intersection(CHUNK_CELLS).points() {
            let block = pos.origin() + cell * pos.cell_size() + pos.cell_size() / 2;
            if (!self.yields || voxels[cell].is_air()) && self.holds(block) {
                voxels[cell] = self.material;
            }
        }
    }

    fn holds(&self, block: IVec3) -> bool {
        // From −1 to 1 across the bounds.
        let DVec3 { x, y, z } = (block.as_dvec3() + 0.5 - self.bounds.centre()) / self.bounds.size().as_dvec3() * 2.0;
        self.bounds.contains(block)
            && match self.solid {
                Solid::Box => true,
                Solid::Blob => x * x + y * y + z * z < 1.06 - 0.2 * Noise::new(0).chance(block),
                Solid::Taper(top) => (x * x + z * z).sqrt() <= lerp(1.0, top, (y + 1.0) / 2.0),
                Solid::Gable => x.abs() <= (1.0 - y) / 2.0 + 0.05,
            }
    }
}
