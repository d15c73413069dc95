//! From blocks to a file's units and axes.

use glam::{DVec3, IVec3};

use super::{MeshOptions, Origin};
use crate::words::grouped;
use crate::world::Region;

/// Further than this many voxels from the origin, a 32-bit coordinate is coarser than an eighth of one.
pub const EXACT_REACH: u32 = 1 << 20;

#[derive(Clone, Copy)]
pub struct Placement {
    pub origin: DVec3,
    pub scale: f64,
    pub z_up: bool,
}

impl Placement {
    pub fn new(bounds: Region, options: &MeshOptions, z_up: bool) -> Self {
        let low = bounds.min.as_dvec3();
        let origin = match options.origin {
            // With Z up our z runs backwards, so the lowest corner is at its far end.
            Origin::Corner if z_up => low.with_z(bounds.max.z.into()),
            Origin::Corner => low,
            Origin::Centre => bounds.centre(),
            Origin::Base => bounds.centre().with_y(low.y),
        };
        Self { origin, scale: options.scale, z_up }
    }

    /// The same, for points that are counted in `steps` to a block from the block `first`.
    pub fn in_steps(&self, first: IVec3, steps: i32) -> Self {
        let steps = f64::from(steps);
        Self { origin: (self.origin - first.as_dvec3()) * steps, scale: self.scale / steps, z_up: self.z_up }
    }

    /// How many voxels a point lies from the file's origin, along the axis where that is most.
    pub fn reach(&self, point: DVec3) -> u32 {
        (point - self.origin).abs().max_element().ceil() as u32
    }

    pub fn warning(&self, bounds: Region) -> Option<String> {
        let reach = self.reach(bounds.min.as_dvec3()).max(self.reach(bounds.max.as_dvec3()));
        (reach > EXACT_REACH).then(|| {
            format!(
                "the mesh reaches {} voxels from its origin, and past {} its 32-bit coordinates may distort them",
                grouped(reach.into()),
                grouped(EXACT_REACH.into())
            )
        })
    }

    pub fn point(&self, point: DVec3) -> [f32; 3] {
        self.turn((point - self.origin) * self.scale)
    }

    pub fn normal(&self, normal: IVec3) -> [f32; 3] {
        self.turn(normal.as_dvec3())
    }

    pub fn turn(&self, DVec3 { x, y, z }: DVec3) -> [f32; 3] {
        // Subtracting from zero never gives −0, which readers that weld by bits take for another point.
        (if self.z_up { [x, 0.0 - z, y] } else { [x, y, z] }).map(|c| c as f32)
    }
}
