//! From a bit for each row to a list of those rows.
//!
//! A loop over each word's set bits would mispredict its end about once a word, which costs more than the work on
//! its rows. A table turns each byte into eight entries with no branch, and one flat loop can then take them all.

use bytemuck::Zeroable;
use fearless_simd::{prelude::*, u32x8};

use crate::world::CHUNK;

#[repr(align(32))]
struct Positions([[u32; 8]; 256]);

/// 32 times the position of each of a byte's set bits, lowest first.
static POSITIONS: Positions = {
    let mut table = [[0; 8]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (byte, bit) = (index / 8, index % 8);
        if byte >> bit & 1 == 1 {
            table[byte][(byte % (1 << bit)).count_ones() as usize] = 32 * bit as u32;
        }
        index += 1;
    }
    Positions(table)
};

/// Writes `base + 32 × position` for each set bit of a word's bytes, from `end` on, and returns the new end. It may
/// write eight entries past that.
#[inline(always)]
pub(super) fn list_rows<S: Simd>(simd: S, word: &[u8], base: u32, list: &mut [u32], mut end: usize) -> usize {
    let base = u32x8::splat(simd, base);
    for (index, &byte) in (0..).zip(word) {
        let positions = u32x8::load_array(simd, POSITIONS.0[usize::from(byte)]);
        (positions + (base + 8 * 32 * index)).store_slice(&mut list[end..][..8]);
        end += byte.count_ones() as usize;
    }
    end
}

/// Some of a chunk's rows along x.
#[derive(Zeroable)]
pub struct RowList {
    /// A bit for each `y` that a row has, and one for each `z`.
    pub(in crate::mesh) layers: [u32; 2],
    firsts: [u32; CHUNK * CHUNK + 8],
    count: usize,
}

impl RowList {
    /// `bits` has bit `y` of word `z`.
    #[inline(always)]
    pub(super) fn set<S: Simd>(&mut self, simd: S, bits: [u32; CHUNK]) {
        let (mut count, mut layers) = (0, [0; 2]);
        for (z, rows) in (0..).zip(bits).filter(|&(_, rows)| rows != 0) {
            count = list_rows(simd, &rows.to_le_bytes(), z << 10, &mut self.firsts, count);
            layers = [layers[0] | rows, layers[1] | 1 << z];
        }
        (self.layers, self.count) = (layers, count);
    }

    /// The place of each among [`Voxels::rows`](crate::world::Voxels::rows), in order.
    #[inline(always)]
    pub fn indices(&self) -> impl Iterator<Item = usize> {
        // Each is read a step early, so that where its row's results go is known before the next row's reads need it.
        let mut ahead = self.firsts[0];
        let firsts = self.firsts[1..=self.count].iter().map(move |&next| std::mem::replace(&mut ahead, next));
        firsts.map(|first| first as usize / CHUNK % (CHUNK * CHUNK))
    }
}
