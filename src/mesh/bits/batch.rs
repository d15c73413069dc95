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
use crate::world::bits::set_bits;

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

/// The faces of the slices one after another, as they are gathered.
pub(in crate::mesh) type Gathered = [SliceRows; LANES];

/// For `u` and for `v`, and for each slice: bit `u` of row `v` is set when that face may merge with the next.
pub(in crate::mesh) type Joins<'a> = [[&'a [u32; CHUNK]; LANES]; 2];

/// Room for joins that AO has parted further.
#[derive(Zeroable)]
#[repr(align(32))]
pub(in crate::mesh) struct AoJoins([[[u32; CHUNK]; LANES]; 2]);

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(in crate::mesh) struct Batch {
    pub faces: Rows,
    /// See [`Joins`].
    pub joins: [Rows; 2],
    /// Bit `v` is set where a quad may start or end. Only those rows are filled in, and the ones before them of the
    /// joins along `v`. Most rows of a wall are not among them.
    pub rows: u32,
}

/// Lets faces merge where they share a material, or everywhere if there are no masks.
#[inline(always)]
pub(in crate::mesh) fn join_by_material<'a>(slices: &[Slice], masks: Option<&'a MergeMasks>) -> Joins<'a> {
    let mut joins = [[&[u32::MAX; CHUNK]; LANES]; 2];
    if let Some(masks) = masks {
        for (lane, &slice) in slices.iter().take(LANES).enumerate() {
            [joins[0][lane], joins[1][lane]] = masks.of(slice);
        }
    }
    joins
}

impl AoJoins {
    /// Parts `joins` where the faces' AO differs. There is a front for each slice.
    #[inline(always)]
    pub fn part<S: Simd>(&mut self, simd: S, gathered: &Gathered, fronts: &[Front], joins: &Joins) -> Joins<'_> {
        let mut below = [u32x8::splat(simd, 0); LANES];
        for v in [24, 16, 8, 0] {
            let mut any = u32x8::splat(simd, 0);
            for faces in gathered {
                any |= eight(simd, faces.rows(), v);
            }
            if any.simd_eq(0).all_true() {
                continue;
            }
            for (lane, front) in fronts.iter().take(LANES).enumerate() {
                // Neighbours share two corners, so all four are equal only if both faces are even in that direction.
                let [even_u, even_v] = ao::even_faces(simd, front, v);
                let next_even_v = even_v.slide::<1>(std::mem::replace(&mut below[lane], even_v));
                for (along, equal) in [(0, even_u & even_u >> 1), (1, even_v & next_even_v)] {
                    (eight(simd, joins[along][lane], v) & equal).store_slice(&mut self.0[along][lane][v..v + 8]);
                }
            }
        }
        [self.0[0].each_ref(), self.0[1].each_ref()]
    }
}

impl Batch {
    /// Puts each slice in its lane. Without joins, any face joins any other.
    #[inline(always)]
    pub fn pack<S: Simd>(&mut self, simd: S, gathered: &Gathered, joins: Option<&Joins>) {
        self.rows = 0;
        for v in [0, 8, 16, 24] {
            let (mut changes, mut partings) = (u32x8::splat(simd, 0), u32x8::splat(simd, 0));
            for (lane, faces) in gathered.iter().enumerate() {
                let own = eight(simd, faces.rows(), v);
                changes |= own ^ eight(simd, &faces.0, v + 7);
                if let Some([_, along_v]) = joins {
                    partings |= own & !eight(simd, along_v[lane], v);
                }
            }
            let [changes, partings] = [changes.simd_eq(0).to_bitmask(), partings.simd_eq(0).to_bitmask()];
            self.rows |= ((changes as u32 ^ 0xff) | (partings as u32 ^ 0xff) << 1) << v;
        }
        into_lanes(simd, |lane| gathered[lane].rows(), self.rows, &mut self.faces);
        if let Some([along_u, along_v]) = joins {
            into_lanes(simd, |lane| along_u[lane], self.rows, &mut self.joins[0]);
            into_lanes(simd, |lane| along_v[lane], self.rows >> 1, &mut self.joins[1]);
        }
    }

    /// The same for meshers that merge nothing, and need every row.
    #[inline(always)]
    pub fn pack_every_row<S: Simd>(&mut self, simd: S, gathered: &Gathered) {
        into_lanes(simd, |lane| gathered[lane].rows(), u32::MAX, &mut self.faces);
    }
}

/// Copies at least the rows whose bits are set in `wanted`.
#[inline(always)]
fn into_lanes<'a, S: Simd>(simd: S, slice: impl Fn(usize) -> &'a [u32; CHUNK], wanted: u32, rows: &mut Rows) {
    let in_fours = (wanted | wanted >> 1 | wanted >> 2 | wanted >> 3) & 0x1111_1111;
    for v in set_bits(in_fours).map(|v| v & 28) {
        for lane in (0..LANES).step_by(4) {
            let from = |step: usize| &slice(lane + step)[v..];
            let turned = transposed_words(simd, [from(0), from(1), from(2), from(3)]);
            for (row, words) in rows[v..v + 4].iter_mut().zip(turned) {
                words.store_slice(&mut row[lane..lane + 4]);
            }
        }
    }
}
