//! The opaque cells in front of a slice, which darken its faces. They are kept layer by layer, where
//! [`Planes`] keeps them row by row.

use bytemuck::Zeroable;
use fearless_simd::{Level, prelude::*, u32x8};

use super::lanes::{PADDED, Stack};
use super::planes::Planes;
use crate::mesh::chunk::slice::Slice;

/// A layer's rows with their border, and room for a vector to run past the last.
const ROWS: usize = PADDED.next_multiple_of(8);

/// One layer of cells. In row `v + 1` of each array, bit `u` is the cell at `u − 1`, at `u` and at `u + 1`.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(in crate::mesh) struct Front(pub [[u32; ROWS.next_power_of_two()]; 3]);

impl Front {
    /// Rows, and the shift that brings the cell before `u` to bit 0 with at least nine more cells above it, or all
    /// that there are.
    #[inline(always)]
    pub fn starting_before(&self, u: usize) -> (&[u32], u32) {
        let skipped = u.min(2);
        (&self.0[skipped], (u - skipped) as u32)
    }
}

#[derive(Zeroable)]
pub struct Fronts {
    /// For each axis, bit `u` of `[layer + 1][v + 1]`.
    layers: [Stack; 3],
    /// For each axis, the cells before each row and after it. A word has a bit for each of 32 layers, so there
    /// is one from the first layer on and one from the third.
    ends: [[[[u32; ROWS]; 2]; 2]; 3],
}

impl Fronts {
    pub fn new() -> Box<Self> {
        bytemuck::zeroed_box()
    }

    pub fn load(&mut self, level: Level, planes: &Planes) {
        fearless_simd::dispatch!(level, simd => {
            self.layers[0].swap_rows_and_layers(simd, planes.opaque_along(0).0);
            // The views along y and z are each other with rows and layers swapped.
            self.layers[1] = *planes.opaque_along(2).0;
            self.layers[2] = *planes.opaque_along(1).0;
            for (axis, ends) in self.ends.iter_mut().enumerate() {
                for (side, rows) in planes.opaque_along(axis).1.iter().enumerate() {
                    for (v, &row) in rows.iter().enumerate() {
                        ends[0][side][v] = row as u32;
                        ends[1][side][v] = (row >> 2) as u32;
                    }
                }
            }
        });
    }

    #[inline(always)]
    pub(in crate::mesh) fn put<S: Simd>(&self, simd: S, slice: Slice, Front(front): &mut Front) {
        let (axis, layer) = (slice.face.axis(), slice.padded_front());
        let [before, after] = &self.ends[axis][usize::from(slice.face.is_positive())];
        let cells = &self.layers[axis].0.as_flattened()[layer * PADDED..][..ROWS];
        for v in (0..ROWS).step_by(8) {
            let load = |rows: &[u32]| u32x8::from_slice(simd, &rows[v..v + 8]);
            let [before, after] = [load(before) >> slice.layer as u32, load(after) >> slice.layer as u32];
            let middle = load(cells);
            (middle << 1 | before & 1).store_slice(&mut front[0][v..v + 8]);
            middle.store_slice(&mut front[1][v..v + 8]);
            (middle >> 1 | after << 31).store_slice(&mut front[2][v..v + 8]);
        }
    }
}
