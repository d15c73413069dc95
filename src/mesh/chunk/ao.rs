//! Ambient occlusion. Each corner of a face has a level from 0 to 3, set by the two cells beside it
//! and the diagonal one in the layer in front: 0 if both sides are opaque, else 3 less the opaque ones.

use crate::mesh::bits::planes::Layer;
use crate::world::CHUNK;

/// The four levels of a face for each 3 × 3 pattern of cells in front of it.
static LEVELS: [u8; 512] = {
    let mut table = [0; 512];
    let mut index = 0;
    while index < 512 * 4 {
        let (pattern, corner) = (index / 4, index % 4);
        let (column, row) = (corner % 2 * 2, corner / 2 * 6);
        let (beside_u, beside_v) = (pattern >> (3 + column) & 1, pattern >> (row + 1) & 1);
        let diagonal = pattern >> (row + column) & 1;
        let level = if beside_u + beside_v == 2 { 0 } else { 3 - beside_u - beside_v - diagonal };
        table[pattern] |= (level as u8) << (2 * corner);
        index += 1;
    }
    table
};

/// The levels of face (`u`, `v`), packed as in a [`Cell`](crate::mesh::Cell).
#[inline(always)]
pub fn levels(front: &Layer, u: usize, v: usize) -> u8 {
    let three = |row: usize| (front[v % CHUNK + row] >> u & 7) as usize;
    LEVELS[three(0) | three(1) << 3 | three(2) << 6]
}

/// The faces whose four levels equal those of the next along `u`, and of the next along `v`.
#[inline(always)]
pub fn equal_levels(front: &Layer) -> [[u32; CHUNK]; 2] {
    let (mut along_u, mut along_v) = ([u32::MAX; CHUNK], [u32::MAX; CHUNK]);
    for (column, row) in [(0, 0), (2, 0), (0, 2), (2, 2)] {
        // Two bit planes that tell one corner's four levels apart.
        let (mut high, mut low) = ([0; CHUNK + 1], [0; CHUNK + 1]);
        for v in 0..CHUNK {
            let beside_u = (front[v + 1] >> column) as u32;
            let beside_v = (front[v + row] >> 1) as u32;
            // Two opaque sides count as three cells, whatever the diagonal is.
            let diagonal = (front[v + row] >> column) as u32 | (beside_u & beside_v);
            low[v] = beside_u ^ beside_v ^ diagonal;
            high[v] = diagonal & (beside_u | beside_v);
        }
        for v in 0..CHUNK {
            along_u[v] &= !((high[v] ^ high[v] >> 1) | (low[v] ^ low[v] >> 1));
            along_v[v] &= !((high[v] ^ high[v + 1]) | (low[v] ^ low[v + 1]));
        }
    }
    [along_u, along_v]
}
