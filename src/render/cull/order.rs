//! The two orders that chunks are taken in. Neither depends on when a mesh came or where it lies in memory,
//! which keeps pictures the same from run to run.

use glam::{DVec3, IVec3};

use super::Candidate;
use crate::world::{BlockPos, ChunkPos, TOP_LEVEL};

/// The bits of a fine chunk's place that tell it from others under the same root of the octree.
const WITHIN_ROOT: i32 = (1 << TOP_LEVEL) - 1;

/// Each such place with two zeros put before every bit, so that three interleave into a path from the root.
const SPREAD: [u32; 1 << TOP_LEVEL] = {
    let mut table = [0; 1 << TOP_LEVEL];
    let mut place = 1;
    while place < table.len() {
        table[place] = table[place / 2] << 3 | place as u32 & 1;
        place += 1;
    }
    table
};

/// For drawing, so that the depth test spares the shading of what is hidden.
pub fn sort_nearest_first(candidates: &mut [Candidate]) {
    candidates.sort_by_cached_key(|candidate| {
        let first = first_fine_chunk(candidate.pos);
        // The bits of a float that is not negative sort as it does.
        key(candidate.nearest().to_bits(), first >> i32::from(TOP_LEVEL), first)
    });
}

/// For the horizon, so that no line from the eye meets a later chunk before an earlier one. At each level of the
/// octree, the half that is on the eye's side comes first.
pub fn sort_by_sight(candidates: &mut [Candidate], eye: DVec3) {
    let eye = BlockPos::containing(eye).chunk().at;
    // A bit is set for each level at which the chunk is in the further half.
    let halves = |own: i32, eye: i32| {
        let Some(parting) = (own ^ eye).cast_unsigned().checked_ilog2() else { return 0 };
        let below = if eye > own { !own } else { own };
        1 << parting | below & !(-1 << parting)
    };
    candidates.sort_by_cached_key(|candidate| {
        let first = first_fine_chunk(candidate.pos);
        let root = first >> i32::from(TOP_LEVEL);
        let roots_away = (root - (eye >> i32::from(TOP_LEVEL))).abs().element_sum();
        let path = IVec3::new(halves(first.x, eye.x), halves(first.y, eye.y), halves(first.z, eye.z));
        key(roots_away.cast_unsigned(), root, path)
    });
}

fn first_fine_chunk(pos: ChunkPos) -> IVec3 {
    pos.at << i32::from(pos.level)
}

/// Sorts by rank, then by root, and then by the path under that.
fn key(rank: u32, root: IVec3, path: IVec3) -> u128 {
    // A root is at least 4096 blocks wide, so its place has 20 bits along each axis.
    let [x, y, z] = (root + (1 << 19)).as_u64vec3().to_array();
    let spread = |bits: i32| SPREAD[(bits & WITHIN_ROOT) as usize];
    let path = spread(path.x) | spread(path.y) << 1 | spread(path.z) << 2;
    u128::from(rank) << 96 | u128::from(x << 40 | y << 20 | z) << 32 | u128::from(path)
}
