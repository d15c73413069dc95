//! The opaque cells in front of a slice, which darken its faces.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{prelude::*, u32x8};

use super::lanes::{LANES, eight};
use super::layers::{Layer, PADDED};

/// One layer of cells. In row `v + 1` of each array, bit `u` is the cell at `u − 1`, at `u` and at `u + 1`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
pub(in crate::mesh) struct Front(pub [[u32; Front::ROWS]; 3]);

/// One for each lane of a batch. The spare ones make more than [`Front::WORDS_IN_BATCH`] words, so that an index can be
/// masked and not checked.
pub(in crate::mesh) type Fronts = [Front; LANES + 2];

impl Front {
    /// A layer's rows with their border, and room for a vector to run past the last.
    pub const ROWS: usize = PADDED.next_multiple_of(8);
    pub const WORDS_IN_BATCH: usize = (LANES * 3 * Self::ROWS).next_power_of_two();

    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, layer: &Layer) {
        let (Self([before, own, after]), steps) = (self, u32x8::from_fn(simd, |step| step as u32));
        for v in (0..Self::ROWS).step_by(8) {
            let ends = |side: usize| u32x8::splat(simd, (layer.ends[side] >> v) as u32) >> steps;
            let middle = eight(simd, &layer.rows, v);
            (middle << 1 | ends(0) & 1).store_slice(&mut before[v..v + 8]);
            middle.store_slice(&mut own[v..v + 8]);
            (middle >> 1 | ends(1) << 31).store_slice(&mut after[v..v + 8]);
        }
    }

    /// Rows, and the shift that brings the cell before `u` to bit 0 with at least nine more cells above it, or all
    /// that there are.
    #[inline(always)]
    pub fn starting_before(&self, u: usize) -> (&[u32], u32) {
        let skipped = u.min(2);
        (&self.0[skipped], (u - skipped) as u32)
    }
}
