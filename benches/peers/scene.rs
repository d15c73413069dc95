//! The padded arrays that every contestant gets, and the one rule for which chunks are skipped.

use std::collections::BTreeSet;

use glam::IVec3;

use crate::voxels::{EMPTY, TRANSLUCENT, Voxels};

pub struct Scene {
    /// From the corner of the box around the voxels.
    voxels: Voxels,
    /// The voxel behind each visible face.
    surface: Vec<IVec3>,
}

impl Scene {
    pub fn new(placed: &Voxels) -> Result<Self, String> {
        let corner = placed.keys().copied().reduce(IVec3::min).ok_or("it has no voxels")?;
        let voxels: Voxels = placed.iter().map(|(&at, &id)| (at - corner, id)).collect();
        let mut surface = Vec::new();
        for (&at, &id) in &voxels {
            let shows =
                |step: &IVec3| voxels.get(&(at + step)).is_none_or(|&front| front == TRANSLUCENT && id != front);
            surface.extend(IVec3::AXES.iter().flat_map(|&axis| [axis, -axis]).filter(shows).map(|_| at));
        }
        Ok(Self { voxels, surface })
    }

    pub fn faces(&self) -> u64 {
        self.surface.len() as u64
    }

    /// Each chunk of this side that has a visible face, with a border of one voxel. `order` has the axes of its
    /// array, fastest first.
    pub fn padded(&self, side: usize, order: [usize; 3]) -> Vec<Vec<u16>> {
        let (side, padded) = (side as i32, side as i32 + 2);
        let chunks: BTreeSet<[i32; 3]> = self.surface.iter().map(|&voxel| (voxel / side).into()).collect();
        let [fastest, middle, slowest] = order.map(|axis| IVec3::AXES[axis]);
        let fill = |chunk: [i32; 3]| {
            let corner = IVec3::from(chunk) * side - 1;
            let place = |index: i32| {
                corner
                    + fastest * (index % padded)
                    + middle * (index / padded % padded)
                    + slowest * (index / padded.pow(2))
            };
            (0..padded.pow(3)).map(|index| self.voxels.get(&place(index)).copied().unwrap_or(EMPTY)).collect()
        };
        chunks.into_iter().map(fill).collect()
    }
}
