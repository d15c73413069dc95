//! The layout that the bit-parallel meshers work in, and the three ways of turning it.
//!
//! A row of faces is the bits of one word. One vector holds the same row of sixteen neighbouring layers,
//! so every step is done for sixteen slices at once.

use bytemuck::Zeroable;
use fearless_simd::{prelude::*, u32x4, u32x16};

use crate::mesh::chunk::slice::Slice;
use crate::world::CHUNK;

pub(in crate::mesh) const LANES: usize = 16;
pub(in crate::mesh) type Lanes<S> = u32x16<S>;

/// Each row of a slice, for every lane.
pub(in crate::mesh) type Rows = [[u32; LANES]; CHUNK];

/// A chunk's side with the one-cell border that culling and AO read.
pub(in crate::mesh) const PADDED: usize = CHUNK + 2;

/// One bit for each cell, seen along one axis: bit `u` of `[v + 1][layer + 1]`. A spare row lets a vector
/// run past the last layer.
#[derive(Clone, Copy, Zeroable)]
pub(in crate::mesh) struct Stack(pub [[u32; PADDED]; PADDED + 1]);

impl Stack {
    /// A row of sixteen layers from this one on. Both numbers count the border.
    #[inline(always)]
    pub fn lanes<S: Simd>(&self, simd: S, padded_v: usize, padded_layer: usize) -> Lanes<S> {
        self.lanes_at(simd, padded_v * PADDED + padded_layer)
    }

    /// The same, from a place that a [`Span`] gave.
    #[inline(always)]
    pub fn lanes_at<S: Simd>(&self, simd: S, place: usize) -> Lanes<S> {
        Lanes::from_slice(simd, &self.0.as_flattened()[place..][..LANES])
    }

    /// A row of every layer but the two of the border.
    #[inline(always)]
    pub fn inner(&self, padded_v: usize) -> &[u32; CHUNK] {
        self.0[padded_v][1..].first_chunk().expect("a padded row is longer")
    }

    #[inline(always)]
    pub fn inner_mut(&mut self, padded_v: usize) -> &mut [u32; CHUNK] {
        self.0[padded_v][1..].first_chunk_mut().expect("a padded row is longer")
    }

    /// Becomes `other` with its rows and layers swapped, four by four at a time.
    #[inline(always)]
    pub fn swap_rows_and_layers<S: Simd>(&mut self, simd: S, other: &Self) {
        // The last block overlaps the one before.
        const BLOCKS: [usize; 9] = [0, 4, 8, 12, 16, 20, 24, 28, PADDED - 4];
        for v in BLOCKS {
            for layer in BLOCKS {
                let load = |step: usize| u32x4::from_slice(simd, &other.0[layer + step][v..v + 4]);
                let ((a, b), (c, d)) = (load(0).interleave(load(2)), load(1).interleave(load(3)));
                let ((first, second), (third, fourth)) = (a.interleave(c), b.interleave(d));
                for (row, words) in self.0[v..v + 4].iter_mut().zip([first, second, third, fourth]) {
                    words.store_slice(&mut row[layer..layer + 4]);
                }
            }
        }
    }
}

/// Neighbouring slices in neighbouring lanes, with `first` in `lane`. Lanes that fall outside the chunk
/// mean nothing.
#[derive(Clone, Copy)]
pub(in crate::mesh) struct Span {
    pub first: Slice,
    pub lane: usize,
}

impl Span {
    /// Where row `v` of the slices' own cells is in a [`Stack`].
    #[inline(always)]
    pub fn own(self, v: usize) -> usize {
        (v + 1) * PADDED + 1 + self.first.layer % CHUNK - self.lane % LANES
    }

    /// Where the cells in front of those are.
    #[inline(always)]
    pub fn front(self, v: usize) -> usize {
        self.own(v) + 2 * usize::from(self.first.face.is_positive()) - 1
    }
}

#[inline(always)]
pub(in crate::mesh) fn lane_numbers<S: Simd>(simd: S) -> Lanes<S> {
    Lanes::from_fn(simd, |lane| lane as u32)
}

/// Bit `index` is set where that word is not zero.
#[inline(always)]
pub(in crate::mesh) fn nonzero<S: Simd>(words: Lanes<S>) -> u32 {
    !words.simd_eq(0).to_bitmask() as u32 & 0xffff
}

/// Transposes 32 × 32 bits: bit `b` of word `w` becomes bit `w` of word `b`.
#[inline(always)]
pub fn transposed<S: Simd>(simd: S, words: &[u32; CHUNK]) -> [u32; CHUNK] {
    let (mut low, mut high) = (Lanes::from_slice(simd, &words[..LANES]), Lanes::from_slice(simd, &words[LANES..]));
    for size in [16, 8, 4, 2, 1] {
        swap_blocks::<S, _>(&mut low, &mut high, size);
        // The shuffle brings the next pairs of words into the same lane. Five of them restore the order.
        (low, high) = low.interleave(high);
    }
    bytemuck::cast([low.to_array(), high.to_array()])
}

/// Transposes the 32 × 32 bits of every lane.
#[inline(always)]
pub(in crate::mesh) fn transpose_lanes<S: Simd>(simd: S, rows: &mut Rows) {
    for lane in (0..LANES).step_by(S::u32s::LEN) {
        for first in 0..8 {
            swap_among::<S, 4>(simd, rows, lane, first, 8);
        }
        for block in 0..4 {
            swap_among::<S, 8>(simd, rows, lane, 8 * block, 1);
        }
    }
}

/// Does every step of a transposition that pairs these `COUNT` rows, while they are in registers.
#[inline(always)]
fn swap_among<S: Simd, const COUNT: usize>(simd: S, rows: &mut Rows, lane: usize, first: usize, stride: usize) {
    let lanes = lane..lane + S::u32s::LEN;
    let mut held = [S::u32s::splat(simd, 0); COUNT];
    for (index, row) in held.iter_mut().enumerate() {
        *row = S::u32s::from_slice(simd, &rows[first + index * stride][lanes.clone()]);
    }
    for step in 0..COUNT.ilog2() {
        for pair in held.chunks_exact_mut(2 << step) {
            let (upper, lower) = pair.split_at_mut(1 << step);
            for (a, b) in upper.iter_mut().zip(lower) {
                swap_blocks::<S, _>(a, b, (stride as u32) << step);
            }
        }
    }
    for (index, row) in held.iter().enumerate() {
        row.store_slice(&mut rows[first + index * stride][lanes.clone()]);
    }
}

/// Swaps the odd blocks of `size` bits in `a` with the even ones in `b`. Doing that for rows `size` apart,
/// at each size from 16 to 1, is the transposition of Warren, "Hacker's Delight", section 7-3.
#[inline(always)]
fn swap_blocks<S: Simd, V: SimdInt<S, Element = u32>>(a: &mut V, b: &mut V, size: u32) {
    let even_blocks = u32::MAX / ((1 << size) + 1);
    let moved = ((*a >> size) ^ *b) & even_blocks;
    *a ^= moved << size;
    *b ^= moved;
}
