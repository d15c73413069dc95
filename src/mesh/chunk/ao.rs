//! Ambient occlusion. Each corner of a face has a level from 0 to 3, set by the two cells beside it
//! and the diagonal one in the layer in front: 0 if both sides are opaque, else 3 less the opaque ones.

use fearless_simd::{prelude::*, u16x8, u32x8};

use super::strip::Strip;
use crate::mesh::bits::fronts::Front;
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
pub(in crate::mesh) fn levels(front: &Front, u: usize, v: usize) -> u8 {
    let (rows, shift) = front.starting_before(u);
    let three = |row: usize| (rows[v % CHUNK + row] >> shift & 7) as usize;
    LEVELS[three(0) | three(1) << 3 | three(2) << 6]
}

/// The same for a strip of faces whose first is (`u`, `v`), with one in each lane.
#[inline(always)]
pub(super) fn strip_levels<S: Simd>(simd: S, front: &Front, u: usize, v: usize, strip: &Strip) -> u16x8<S> {
    // Each table takes three cells in a row to two bits for each corner: the low one for a cell beside the
    // corner, and the high one for the diagonal cell.
    const BEFORE: [u8; 16] = [0, 2, 5, 7, 8, 10, 13, 15, 0, 0, 0, 0, 0, 0, 0, 0];
    const AFTER: [u8; 16] = [0, 32, 80, 112, 128, 160, 208, 240, 0, 0, 0, 0, 0, 0, 0, 0];
    const LEVEL_WITH: [u8; 16] = [0, 17, 0, 17, 68, 85, 68, 85, 0, 0, 0, 0, 0, 0, 0, 0];

    let (rows, shift) = front.starting_before(u);
    let (low, high) = (u32x8::from_slice(simd, &rows[v % CHUNK..][..8]) >> shift & 0xffff).split();
    let window = low.relaxed_narrow(high);
    // No vector shifts 16-bit lanes by different amounts, but a product does.
    let to_top = u16x8::load_array(simd, strip.to_top);
    let [before, level_with, after] = [
        look_up(simd, BEFORE, (shuffled(window, strip.rows[0]) * to_top) >> 13),
        look_up(simd, LEVEL_WITH, (shuffled(window, strip.rows[1]) * to_top) >> 13),
        look_up(simd, AFTER, (shuffled(window, strip.rows[2]) * to_top) >> 13),
    ];
    let (beside_u, beside_v, diagonal) = (level_with, (before | after) & 0x55, (before | after) >> 1 & 0x55);
    (beside_u + beside_v + (diagonal | beside_u & beside_v)) ^ 0xff
}

#[inline(always)]
fn shuffled<S: Simd>(rows: u16x8<S>, bytes: [u16; 8]) -> u16x8<S> {
    rows.swizzle_dyn(u16x8::load_array(rows.simd, bytes).to_bytes())
}

/// The table's first entry must be zero, as each lane's high byte looks that up.
#[inline(always)]
fn look_up<S: Simd>(simd: S, table: [u8; 16], indices: u16x8<S>) -> u16x8<S> {
    u16x8::load_array(simd, bytemuck::cast(table)).swizzle_dyn(indices.to_bytes())
}

/// For eight rows from `v` on, the faces whose four levels equal those of the next along `u`, and of the next along `v`.
#[inline(always)]
pub(in crate::mesh) fn equal_levels<S: Simd>(simd: S, front: &Front, v: usize) -> [u32x8<S>; 2] {
    let (mut unlike_u, mut unlike_v) = (u32x8::splat(simd, 0), u32x8::splat(simd, 0));
    for corner in [(0, 0), (2, 0), (0, 2), (2, 2)] {
        let ([high, low], [next_high, next_low]) =
            (level_bits(simd, front, v, corner), level_bits(simd, front, v + 1, corner));
        unlike_u |= (high ^ high >> 1) | (low ^ low >> 1);
        unlike_v |= (high ^ next_high) | (low ^ next_low);
    }
    [!unlike_u, !unlike_v]
}

/// Two bit planes that tell one corner's four levels apart.
#[inline(always)]
fn level_bits<S: Simd>(simd: S, Front(front): &Front, v: usize, (column, row): (usize, usize)) -> [u32x8<S>; 2] {
    let beside_u = u32x8::from_slice(simd, &front[column][v + 1..][..8]);
    let beside_v = u32x8::from_slice(simd, &front[1][v + row..][..8]);
    // Two opaque sides count as three cells, whatever the diagonal is.
    let diagonal = u32x8::from_slice(simd, &front[column][v + row..][..8]) | (beside_u & beside_v);
    [diagonal & (beside_u | beside_v), beside_u ^ beside_v ^ diagonal]
}
