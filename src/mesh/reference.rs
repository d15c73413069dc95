//! The definitions of a visible face and of its AO, one voxel at a time.

use glam::IVec3;

use super::{Cell, face_axes};
use crate::world::{Face, MaterialId};

/// A face is visible when its neighbour is air, or is translucent and of another material.
pub fn shows_through(own: MaterialId, neighbour: MaterialId) -> bool {
    !own.is_air() && !neighbour.is_opaque() && neighbour != own
}

/// What one face of the block at `at` shows, given the material at any place.
pub fn face_cell(mut material: impl FnMut(IVec3) -> MaterialId, at: IVec3, face: Face) -> Cell {
    let (u, v) = face_axes(face.axis());
    let front = at + face.normal();
    let mut ao = 0;
    for (corner, (along_u, along_v)) in [(-1, -1), (1, -1), (-1, 1), (1, 1)].into_iter().enumerate() {
        let (step_u, step_v) = (IVec3::AXES[u] * along_u, IVec3::AXES[v] * along_v);
        let [beside_u, beside_v, diagonal] =
            [step_u, step_v, step_u + step_v].map(|step| u8::from(material(front + step).is_opaque()));
        let level = if beside_u + beside_v == 2 { 0 } else { 3 - beside_u - beside_v - diagonal };
        ao |= level << (2 * corner);
    }
    Cell::new(material(at), ao)
}
