//! How much of a world each material fills, for the writers that favour common ones.

use crate::world::{CHUNK_VOLUME, Chunk, MaterialId, Materials, Voxels, World};

/// Each material that stored blocks use, but air, in order of index.
pub fn voxels_by_material(world: &World) -> Vec<(MaterialId, u64)> {
    let mut counts = vec![0; Materials::MAX];
    let mut voxels = Voxels::default();
    for (_, chunk) in world.stored_chunks() {
        if let Chunk::Uniform(id) = chunk {
            counts[id.index()] += CHUNK_VOLUME as u64;
            continue;
        }
        chunk.unpack_into(&mut voxels);
        for id in voxels.cells() {
            counts[id.index()] += 1;
        }
    }
    world.materials_in_use().into_iter().map(|id| (id, counts[id.index()])).collect()
}
