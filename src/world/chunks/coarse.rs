//! Carries edits up to coarser levels of detail, where one cell stands for eight.

use glam::IVec3;

use crate::world::{CHUNK_SIDE, Chunk, MaterialId, Region, Voxels, octant_offset};

/// Writes into one octant of `parent` the cells whose summary differs between `generated` and `edited`.
/// The rest keep what the generator made at the parent's own resolution.
pub fn carry_changes(generated: &Chunk, edited: &Chunk, octant: usize, solid_from: usize, parent: &mut Voxels) {
    let half = CHUNK_SIDE / 2;
    let (generated, edited) = (generated.unpack(), edited.unpack());
    for cell in Region::new(IVec3::ZERO, IVec3::splat(half)).points() {
        // The upper four come last, so they win ties: the top of the ground is what shows from afar.
        let group = |voxels: &Voxels| [0, 1, 4, 5, 2, 3, 6, 7].map(|corner| voxels[cell * 2 + octant_offset(corner)]);
        let (before, after) = (group(&generated), group(&edited));
        if before != after && summary(before, solid_from) != summary(after, solid_from) {
            parent[octant_offset(octant) * half + cell] = summary(after, solid_from);
        }
    }
}

/// The commonest material, if at least `solid_from` of the cells are not air.
fn summary(cells: [MaterialId; 8], solid_from: usize) -> MaterialId {
    let solid = || cells.into_iter().filter(|id| !id.is_air());
    let commonest = solid().max_by_key(|&id| solid().filter(|&other| other == id).count());
    commonest.filter(|_| solid().count() >= solid_from).unwrap_or(MaterialId::AIR)
}
