//! Up to sixteen slices that have faces, packed side by side to be meshed at once.

use bytemuck::Zeroable;
use fearless_simd::{prelude::*, u32x8};

use super::front::Front;
use super::lanes::{LANES, Rows, eight};
use super::merge_masks::MergeMasks;
use super::transpose::transposed_words;
use crate::mesh::chunk::ao;
use crate::mesh::chunk::slice::Slice;
use crate::world::CHUNK;

/// The rows of one slice. Eight more come first and stay empty, so that even the first row has one before it.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(32))]
pub(in crate::mesh) struct SliceRows([u32; 8 + CHUNK]);

impl SliceRows {
    #[inline(always)]
    pub fn rows(&self) -> &[u32; CHUNK] {
        self.0.last_chunk().expect("there are more")
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, rows: [u32x8<S>; 4]) {
        for (own, rows) in self.rows_mut().as_chunks_mut().0.iter_mut().zip(rows) {
            rows.store_array(own);
        }
    }

    #[inline(always)]
    pub fn rows_mut(&mut self) -> &mut [u32; CHUNK] {
        self.0.last_chunk_mut().expect("there are more")
    }
}

/// The slices one after another, as they are gathered.
#[derive(Zeroable)]
pub(in crate::mesh) struct Gathered {
    pub faces: [SliceRows; LANES],
    joins: [[SliceRows; LANES]; 2],
}

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(in crate::mesh) struct Batch {
    pub faces: Rows,
    /// Bit `u` of row `v` is set when that face may merge with the next along `u`, and along `v`.
    pub joins: [Rows; 2],
    /// Bit `v` is set where a quad may start or end. Only those rows are filled in, and the ones before them of the
    /// joins along `v`. Most rows of a wall are not among them.
    pub rows: u32,
}

impl Gathered {
    /// Lets faces merge where they share a material, or everywhere if there are no masks.
    #[inline(always)]
    pub fn join_by_material(&mut self, slices: &[Slice], masks: Option<&MergeMasks>) {
        for (lane, &slice) in slices.iter().take(LANES).enumerate() {
            let masks = masks.map_or([&[u32::MAX; CHUNK]; 2], |masks| masks.of(slice));
            for (joins, mask) in self.joins.iter_mut().zip(masks) {
                *joins[lane].rows_mut() = *mask;
            }
        }
    }

    /// Parts them again where their AO differs.
    #[inline(always)]
    pub fn part_by_ao<S: Simd>(&mut self, simd: S, fronts: &[Front]) {
        let [along_u, along_v] = &mut self.joins;
        let mut below = [u32x8::splat(simd, 0); LANES];
        for v in [24, 16, 8, 0] {
            let any = self.faces.iter().fold(
                u32x8::splat(simd, 0),
                #[inline(always)]
                |any, faces| any | eight(simd, faces.rows(), v),
            );
            if any.simd_eq(0).all_true() {
                continue;
            }
            for (lane, front) in fronts.iter().take(LANES).enumerate() {
                // Neighbours share two corners, so all four are equal only if both faces are even in that direction.
                let [even_u, even_v] = ao::even_faces(simd, front, v);
                let next_even_v = even_v.slide::<1>(std::mem::replace(&mut below[lane], even_v));
                for (joins, equal) in [(&mut *along_u, even_u & even_u >> 1), (&mut *along_v, even_v & next_even_v)] {
                    let rows = joins[lane].rows_mut();
                    (eight(simd, rows, v) & equal).store_slice(&mut rows[v..v + 8]);
                }
            }
        }
    }

    /// Puts each slice in its lane. Without `HAS_JOINS`, those are left out.
    #[inline(always)]
    pub fn pack<S: Simd, const HAS_JOINS: bool>(&self, simd: S, batch: &mut Batch) {
        batch.rows = 0;
        for v in [0, 8, 16, 24] {
            let mut changes = u32x8::splat(simd, 0);
            for (faces, joins) in self.faces.iter().zip(&self.joins[1]) {
                let above = eight(simd, &faces.0, v + 7);
                changes |= eight(simd, faces.rows(), v) ^ above;
                if HAS_JOINS {
                    changes |= above & !eight(simd, &joins.0, v + 7);
                }
            }
            batch.rows |= (!changes.simd_eq(0).to_bitmask() as u32 & 0xff) << v;
        }
        into_lanes(simd, &self.faces, batch.rows, &mut batch.faces);
        if HAS_JOINS {
            into_lanes(simd, &self.joins[0], batch.rows, &mut batch.joins[0]);
            into_lanes(simd, &self.joins[1], batch.rows >> 1, &mut batch.joins[1]);
        }
    }

    /// The same for meshers that merge nothing, and need every row.
    #[inline(always)]
    pub fn pack_every_row<S: Simd>(&self, simd: S, batch: &mut Batch) {
        into_lanes(simd, &self.faces, u32::MAX, &mut batch.faces);
    }
}

/// Copies at least the rows whose bits are set in `wanted`.
#[inline(always)]
fn into_lanes<S: Simd>(simd: S, slices: &[SliceRows; LANES], wanted: u32, rows: &mut Rows) {
    let in_fours = (wanted | wanted >> 1 | wanted >> 2 | wanted >> 3) & 0x1111_1111;
    for v in crate::world::bits::set_bits(in_fours).map(|v| v & 28) {
        for lane in (0..LANES).step_by(4) {
            let from = |step: usize| &slices[lane + step].rows()[v..];
            for (row, words) in
                rows[v..v + 4].iter_mut().zip(transposed_words(simd, [from(0), from(1), from(2), from(3)]))
            {
                words.store_slice(&mut row[lane..lane + 4]);
            }
        }
    }
}
