//! The layout that the bit-parallel meshers work in.
//!
//! A row of faces is the bits of one word. One vector holds the same row of sixteen slices, so every step is done for
//! sixteen slices at once.

use fearless_simd::{prelude::*, u32x8, u32x16};

use crate::world::CHUNK;

pub(in crate::mesh) const LANES: usize = 16;
pub(in crate::mesh) type Lanes<S> = u32x16<S>;

/// Each row of a slice, for every lane.
pub(in crate::mesh) type Rows = [[u32; LANES]; CHUNK];

/// Bit `index` is set where that word is not zero.
#[inline(always)]
pub(in crate::mesh) fn nonzero<S: Simd>(words: Lanes<S>) -> u32 {
    !words.simd_eq(0).to_bitmask() as u32 & 0xffff
}

/// The eight words from `at` on.
#[inline(always)]
pub(in crate::mesh) fn eight<S: Simd>(simd: S, words: &[u32], at: usize) -> u32x8<S> {
    u32x8::from_slice(simd, &words[at..at + 8])
}
