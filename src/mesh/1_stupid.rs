//! The baseline: six quads for each voxel, whether or not they can be seen.
//!
//! Within a chunk it is the culled mesher with nothing culled, so only the walk of a whole world is here.

use super::WorldQuad;
use crate::world::bits::set_bits;
use crate::world::{CHUNK_SIDE, Face, Region, World};

pub(super) fn mesh_world(world: &World, emit: &mut impl FnMut(WorldQuad)) {
    for (pos, chunk) in world.stored_chunks() {
        for (index, row) in (0..).zip(chunk.solid_rows()) {
            for x in set_bits(row) {
                let block = pos.origin() + glam::ivec3(x as i32, index % CHUNK_SIDE, index / CHUNK_SIDE);
                let blocks = Region::new(block, block + 1);
                Face::ALL.into_iter().for_each(|face| emit(WorldQuad { face, blocks }));
            }
        }
    }
}
