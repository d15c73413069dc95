//! Ambient occlusion. Each corner of a face has a level from 0 to 3, set by the two cells beside it
//! and the diagonal one in the layer in front: 0 if both sides are opaque, else 3 less the opaque ones.

use fearless_simd::{prelude::*, u16x8, u32x4, u32x8};

use super::quad::Rect;
use super::strip::Strip;
use crate::mesh::bits::front::{Front, Fronts};
use crate::mesh::bits::lanes::eight;
use crate::mesh::bits::transpose::transposed_words;
use crate::world::CHUNK;

/// The four levels of a face for each 3 × 3 pattern of cells in front of it.
pub(super) static LEVELS: [u8; 512] = {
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

// Each table takes three cells in a row to two bits for each corner: the low one for a cell beside the
// corner, and the high one for the diagonal cell.
const BEFORE: [u8; 16] = [0, 2, 5, 7, 8, 10, 13, 15, 0, 0, 0, 0, 0, 0, 0, 0];
const AFTER: [u8; 16] = [0, 32, 80, 112, 128, 160, 208, 240, 0, 0, 0, 0, 0, 0, 0, 0];
const LEVEL_WITH: [u8; 16] = [0, 17, 0, 17, 68, 85, 68, 85, 0, 0, 0, 0, 0, 0, 0, 0];

/// The levels of face (`u`, `v`), packed as in a [`Cell`](crate::mesh::Cell).
#[inline(always)]
pub(in crate::mesh) fn levels(front: &Front, u: usize, v: usize) -> u8 {
    let (rows, shift) = front.starting_before(u);
    let three = |row: usize| (rows[v % CHUNK + row] >> shift & 7) as usize;
    LEVELS[three(0) | three(1) << 3 | three(2) << 6]
}

/// Where the 3 × 3 cells in front of a rectangle's first face are: a shift in the low five bits, and above it the
/// place of their first row among all the words of a batch's fronts.
#[inline(always)]
pub(super) fn window_of(rect: Rect) -> u32 {
    let (u, v, lane) = (rect.u() as u32, rect.v() as u32, rect.lane() as u32);
    let skipped = u.min(2);
    (u - skipped) | ((3 * lane + skipped) * Front::ROWS as u32 + v) << 5
}

/// The levels of the eight faces that [`window_of`] found.
#[inline(always)]
pub(super) fn levels_in<S: Simd>(simd: S, fronts: &Fronts, windows: &[u32; 8]) -> u32x8<S> {
    let words: &[u32] = bytemuck::cast_slice(fronts);
    let rows = |face: usize| &words[(windows[face] >> 5) as usize % Front::WORDS_IN_BATCH..];
    let low = transposed_words(simd, [rows(0), rows(1), rows(2), rows(3)]);
    let high = transposed_words(simd, [rows(4), rows(5), rows(6), rows(7)]);
    let (shifts, mut looked_up) = (u32x8::load_array(simd, *windows) & 31, [u32x8::splat(simd, 0); 3]);
    for (row, table) in [BEFORE, LEVEL_WITH, AFTER].into_iter().enumerate() {
        let (three, table) =
            (low[row].combine(high[row]) >> shifts & 7, u32x4::load_array(simd, bytemuck::cast(table)));
        looked_up[row] = table.combine(table).swizzle_dyn_within_blocks(three.to_bytes());
    }
    levels_from::<S, u32x8<S>>(looked_up, u32x8::splat(simd, 0x55))
}

/// From what the three tables gave. `low_bits` has the low bit of each corner's two.
#[inline(always)]
fn levels_from<S: Simd, V: SimdInt<S>>([before, beside_u, after]: [V; 3], low_bits: V) -> V {
    let (beside_v, diagonal) = ((before | after) & low_bits, (before | after) >> 1 & low_bits);
    (beside_u + beside_v + (diagonal | beside_u & beside_v)) ^ (low_bits | low_bits << 1)
}

/// The same for a strip of faces whose first is (`u`, `v`), with one in each lane.
#[inline(always)]
pub(super) fn strip_levels<S: Simd>(simd: S, front: &Front, u: usize, v: usize, strip: &Strip) -> u16x8<S> {
    let (rows, shift) = front.starting_before(u);
    let (low, high) = (u32x8::from_slice(simd, &rows[v % CHUNK..][..8]) >> shift & 0xffff).split();
    let window = low.relaxed_narrow(high);
    // No vector shifts 16-bit lanes by different amounts, but a product does.
    let to_top = u16x8::load_array(simd, strip.to_top);
    let looked_up = [
        look_up(simd, BEFORE, (shuffled(window, strip.rows[0]) * to_top) >> 13),
        look_up(simd, LEVEL_WITH, (shuffled(window, strip.rows[1]) * to_top) >> 13),
        look_up(simd, AFTER, (shuffled(window, strip.rows[2]) * to_top) >> 13),
    ];
    levels_from::<S, u16x8<S>>(looked_up, u16x8::splat(simd, 0x55))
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

/// For eight rows from `v` on, the faces whose levels do not change along `u`, and those whose do not along `v`.
#[inline(always)]
pub(in crate::mesh) fn even_faces<S: Simd>(simd: S, front: &Front, v: usize) -> [u32x8<S>; 2] {
    let (first, second) = (level_bits(simd, front, v, (0, 0)), level_bits(simd, front, v, (2, 0)));
    let (third, fourth) = (level_bits(simd, front, v, (0, 2)), level_bits(simd, front, v, (2, 2)));
    [!(unlike(first, second) | unlike(third, fourth)), !(unlike(first, third) | unlike(second, fourth))]
}

#[inline(always)]
fn unlike<S: Simd>(a: [u32x8<S>; 2], b: [u32x8<S>; 2]) -> u32x8<S> {
    (a[0] ^ b[0]) | (a[1] ^ b[1])
}

/// Two bit planes that tell one corner's four levels apart.
#[inline(always)]
fn level_bits<S: Simd>(simd: S, Front(front): &Front, v: usize, (column, row): (usize, usize)) -> [u32x8<S>; 2] {
    let beside_u = eight(simd, &front[column], v + 1);
    let beside_v = eight(simd, &front[1], v + row);
    // Two opaque sides count as three cells, whatever the diagonal is.
    let diagonal = eight(simd, &front[column], v + row) | (beside_u & beside_v);
    [diagonal & (beside_u | beside_v), beside_u ^ beside_v ^ diagonal]
}
