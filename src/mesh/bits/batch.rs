//! Up to sixteen slices, packed side by side to be meshed at once.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;

use super::fronts::Front;
use super::lanes::{LANES, Lanes, Rows, Span, lane_numbers};
use crate::mesh::chunk::ao;

use crate::mesh::{MergeMasks, Planes, face_axes};

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(in crate::mesh) struct Batch {
    pub faces: Rows,
    /// Bit `u` of row `v` is set when that face may merge with the next along `u`, and along `v`.
    pub joins: [Rows; 2],
}

impl Batch {
    /// Keeps the lanes before the span's. Of the rest, those whose bit in `wanted` is set get their faces,
    /// and the others are emptied.
    #[inline(always)]
    pub fn put_faces<S: Simd>(&mut self, simd: S, planes: &Planes, span: Span, wanted: u32, with_hidden: bool) {
        let is_kept = lane_numbers(simd).simd_lt(span.lane as u32);
        let (u_axis, v_axis) = face_axes(span.first.face.axis());
        let if_wanted =
            (Lanes::splat(simd, 0) - (Lanes::splat(simd, wanted) >> lane_numbers(simd) & 1)) & planes.extent[u_axis];
        planes.each_row(
            simd,
            span,
            with_hidden,
            #[inline(always)]
            |v, faces| {
                let row = &mut self.faces[v];
                is_kept.select(Lanes::load_array(simd, *row), faces & if_wanted).store_array(row)
            },
        );
        for row in &mut self.faces[planes.extent[v_axis].count_ones() as usize..] {
            row[span.lane..].fill(0);
        }
    }

    /// Lets the faces of the same lanes merge where they share a material.
    #[inline(always)]
    pub fn put_joins<S: Simd>(&mut self, simd: S, merge_masks: &MergeMasks, span: Span) {
        let is_kept = lane_numbers(simd).simd_lt(span.lane as u32);
        for (rows, stack) in self.joins.iter_mut().zip(&merge_masks.0[span.first.face.axis()]) {
            for (v, row) in rows.iter_mut().enumerate() {
                let joins = stack.lanes_at(simd, span.own(v));
                is_kept.select(Lanes::load_array(simd, *row), joins).store_array(row);
            }
        }
    }

    /// Parts the faces of one lane where their AO differs.
    #[inline(always)]
    pub fn part_by_ao<S: Simd>(&mut self, simd: S, lane: usize, front: &Front) {
        for v in [0, 8, 16, 24] {
            for (rows, equal) in self.joins.iter_mut().zip(ao::equal_levels(simd, front, v)) {
                for (row, equal) in rows[v..v + 8].iter_mut().zip(equal.to_array()) {
                    row[lane % LANES] &= equal;
                }
            }
        }
    }
}
