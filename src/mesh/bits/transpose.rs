//! Transpositions of bits and of words, which turn a chunk so that its rows run along another axis.

use fearless_simd::{prelude::*, u32x4, u32x8};

use super::lanes::{LANES, Lanes, eight};
use crate::world::CHUNK;

/// Transposes 32 × 32 bits: bit `b` of word `w` becomes bit `w` of word `b`.
#[inline(always)]
pub fn transposed<S: Simd>(simd: S, words: &[u32; CHUNK]) -> [u32; CHUNK] {
    let halves = (Lanes::from_slice(simd, &words[..LANES]), Lanes::from_slice(simd, &words[LANES..]));
    let (low, high) = step(step(step(step(step(halves, 16), 8), 4), 2), 1);
    bytemuck::cast([low.to_array(), high.to_array()])
}

#[inline(always)]
fn step<S: Simd>((mut low, mut high): (Lanes<S>, Lanes<S>), size: u32) -> (Lanes<S>, Lanes<S>) {
    swap_blocks::<S, _>(&mut low, &mut high, size);
    // The shuffle brings the next pairs of words into the same lane. Five of them restore the order.
    low.interleave(high)
}

/// Transposes eight such matrices at once, with one in each lane. It needs no shuffle, so it is the quicker way.
/// It writes eight words of each of `rows`, from `at` on.
#[inline(always)]
pub(in crate::mesh) fn transposed_lanes<S: Simd, R: AsMut<[u32]>>(
    simd: S,
    load: impl Fn(usize) -> u32x8<S>,
    rows: &mut [R; CHUNK],
    at: usize,
) {
    for first in 0..8 {
        let mut held = [load(first), load(first + 8), load(first + 16), load(first + 24)];
        swap_among(&mut held, 8);
        for (index, words) in held.iter().enumerate() {
            words.store_slice(&mut rows[first + 8 * index].as_mut()[at..at + 8]);
        }
    }
    for rows in rows.as_chunks_mut::<8>().0 {
        let mut held = [u32x8::splat(simd, 0); 8];
        for (words, row) in held.iter_mut().zip(&mut *rows) {
            *words = eight(simd, row.as_mut(), at);
        }
        swap_among(&mut held, 1);
        for (words, row) in held.iter().zip(rows) {
            words.store_slice(&mut row.as_mut()[at..at + 8]);
        }
    }
}

/// Does every step of a transposition that pairs these rows, while they are in registers. They are `stride` apart.
#[inline(always)]
fn swap_among<S: Simd, const COUNT: usize>(rows: &mut [u32x8<S>; COUNT], stride: u32) {
    for step in 0..COUNT.ilog2() {
        for pair in rows.chunks_exact_mut(2 << step) {
            let (upper, lower) = pair.split_at_mut(1 << step);
            for (a, b) in upper.iter_mut().zip(lower) {
                swap_blocks::<S, _>(a, b, stride << step);
            }
        }
    }
}

/// Swaps the odd blocks of `size` bits in `a` with the even ones in `b`. Doing that for rows `size` apart,
/// at each size from 16 to 1, is the transposition of Warren, "Hacker's Delight", section 7-3.
#[inline(always)]
fn swap_blocks<S: Simd, V: SimdInt<S, Element = u32>>(a: &mut V, b: &mut V, size: u32) {
    let even_blocks = u32::MAX / ((1 << size) + 1);
    if size >= 8 {
        // Whole bytes move, which the compiler does with blends.
        (*a, *b) = (*a & even_blocks | (*b << size) & !even_blocks, (*a >> size) & even_blocks | *b & !even_blocks);
        return;
    }
    let moved = ((*a >> size) ^ *b) & even_blocks;
    *a ^= moved << size;
    *b ^= moved;
}

/// Transposes 4 × 4 words.
#[inline(always)]
pub(in crate::mesh) fn transposed_words<S: Simd>(simd: S, rows: [&[u32]; 4]) -> [u32x4<S>; 4] {
    let load = |row: usize| u32x4::from_slice(simd, &rows[row][..4]);
    let ((a, b), (c, d)) = (load(0).interleave(load(2)), load(1).interleave(load(3)));
    let ((first, second), (third, fourth)) = (a.interleave(c), b.interleave(d));
    [first, second, third, fourth]
}
