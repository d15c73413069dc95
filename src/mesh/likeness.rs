//! Which neighbouring cells share a material, as bit planes. With these, merging never reads a voxel.

use bytemuck::Zeroable;
use fearless_simd::{Level, Simd};

use super::planes::{Mask, Planes, transpose};
use super::slice::Slice;
use crate::world::bits::{Row, set_bits};
use crate::world::{CHUNK, CHUNK_VOLUME, MaterialId, Voxels};

/// Bit `u` of row `v` is set when that face may merge with the next along `u`, or along `v`.
#[derive(Clone, Copy)]
pub(super) struct Joins<'a> {
    pub along_u: &'a Mask,
    pub along_v: &'a Mask,
}

/// For each axis, the layers of "same as the next along `u`" and of "same as the next along `v`".
/// Bits for the last cell of a row or column, and for cells with no visible face, mean nothing.
#[derive(Zeroable)]
#[repr(align(32))]
pub struct Likeness([[[Mask; CHUNK]; 2]; 3]);

impl Likeness {
    pub fn new() -> Box<Self> {
        bytemuck::zeroed_box()
    }

    /// `planes` must hold all slices of the same chunk. Rows that show no face are skipped.
    pub fn scan(&mut self, level: Level, voxels: &Voxels, planes: &Planes) {
        fearless_simd::dispatch!(level, simd => self.scan_with(simd, voxels.cells(), planes));
    }

    #[inline(always)]
    fn scan_with<S: Simd>(&mut self, simd: S, cells: &[MaterialId; CHUNK_VOLUME], planes: &Planes) {
        let [[x_next_z, x_next_y], [y_next_x, y_next_z], [z_next_x, z_next_y]] = &mut self.0;
        // A read past the end is moved back inside: its bits are among those that mean nothing.
        let row_at = |index: usize| &cells[index.min(CHUNK_VOLUME - CHUNK)..];
        for z in 0..CHUNK {
            for y in set_bits(planes.exposed_rows(simd, z)) {
                let y = y % CHUNK;
                let index = (z * CHUNK + y) * CHUNK;
                let row = Row::load(simd, row_at(index));
                let next_x = row.same_as(Row::load(simd, row_at(index + 1)));
                let next_z = row.same_as(Row::load(simd, row_at(index + CHUNK * CHUNK)));
                z_next_y[z][y] = row.same_as(Row::load(simd, row_at(index + CHUNK)));
                (z_next_x[z][y], y_next_x[y][z]) = (next_x, next_x);
                (x_next_z[z][y], y_next_z[y][z]) = (next_z, next_z);
            }
        }
        // The very last row had no room to shift forwards, so it is compared with the cell before.
        let last = CHUNK_VOLUME - CHUNK;
        let next_x = Row::load(simd, &cells[last..]).same_as(Row::load(simd, &cells[last - 1..])) >> 1;
        (z_next_x[CHUNK - 1][CHUNK - 1], y_next_x[CHUNK - 1][CHUNK - 1]) = (next_x, next_x);

        *x_next_y = *z_next_y;
        transpose(x_next_y);
        transpose(x_next_z);
    }

    #[inline(always)]
    pub(super) fn joins(&self, slice: Slice) -> Joins<'_> {
        let [along_u, along_v] = &self.0[slice.face.axis()];
        Joins { along_u: &along_u[slice.layer], along_v: &along_v[slice.layer] }
    }
}
