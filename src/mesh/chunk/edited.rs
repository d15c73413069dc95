//! Which slices must be meshed again after edits.

use glam::IVec3;

use super::slice::DirtySlices;
use crate::mesh::{Layer, Planes};
use crate::world::{CHUNK, Face, Region};

/// Edits that span more rows than this change most of their slices anyway.
const MOST_ROWS: i32 = 64;

/// What has changed in and around a chunk since it was meshed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Edited {
    pub(super) slices: DirtySlices,
    bounds: Option<Region>,
}

impl Edited {
    /// The cells may lie outside the chunk.
    pub fn add(&mut self, cells: Region) {
        self.slices.add(cells);
        self.bounds = Some(self.bounds.map_or(cells, |bounds| bounds.union(cells)));
    }

    /// Those of its slices whose visible faces may have changed. A voxel touches twelve slices, but as a rule about
    /// half of them have no face near it, and had none before. It reads only the layers along z of `planes`.
    pub(super) fn visibly(self, planes: &Planes) -> DirtySlices {
        let Some(edited) = self.bounds else { return self.slices };
        let near = edited.grown(1).intersection(Region::new(IVec3::ZERO, planes.extent.map(|side| side as i32).into()));
        if near.size().y * near.size().z > MOST_ROWS {
            return self.slices;
        }
        let (opaque, translucent) = (&planes.opaque.0[2], &planes.translucent.0[2]);
        let row_of = |layers: &[Layer], y: i32, z: i32| layers[(z + 1) as usize].row((y + 1) as usize);
        let (unknown, mut layers) = (BoxRows::of(edited), [0; 6]);
        for face in Face::ALL {
            // An edit darkens the faces that look at it, and the eight around each.
            let (normal, across) = (face.normal(), IVec3::ONE - face.normal().abs());
            let darkened = BoxRows::of(Region::new(edited.min - normal - across, edited.max - normal + across));
            for (y, z) in (near.min.z..near.max.z).flat_map(|z| (near.min.y..near.max.y).map(move |y| (y, z))) {
                // An edited cell may have held anything.
                let solid = row_of(opaque, y, z) | if planes.has_translucent { row_of(translucent, y, z) } else { 0 };
                let open = !row_of(opaque, y + normal.y, z + normal.z) | unknown.at(y + normal.y, z + normal.z);
                let faces = (unknown.at(y, z) | solid & darkened.at(y, z)) & open << 1 >> (1 + normal.x);
                let faces = (faces >> 1) as u32;
                layers[face as usize] |= [faces, u32::from(faces != 0) << y, u32::from(faces != 0) << z][face.axis()];
            }
        }
        self.slices.within(layers)
    }
}

/// A box of cells as rows along x, in the bits of [`Layer::row`].
struct BoxRows {
    cells: Region,
    row: u64,
}

impl BoxRows {
    fn of(cells: Region) -> Self {
        let below = |x: i32| (1_u64 << (x + 1).clamp(0, CHUNK as i32 + 2)) - 1;
        Self { cells, row: below(cells.max.x) & !below(cells.min.x) }
    }

    fn at(&self, y: i32, z: i32) -> u64 {
        let Region { min, max } = self.cells;
        if (min.y..max.y).contains(&y) & (min.z..max.z).contains(&z) { self.row } else { 0 }
    }
}
