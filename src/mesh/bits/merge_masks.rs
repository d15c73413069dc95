//! Which neighbouring cells share a material, as bit planes. With these, merging never reads a voxel.

use bytemuck::Zeroable;
use fearless_simd::{Level, Simd};

use super::lanes::{Stack, transposed};
use super::planes::Planes;
use crate::world::bits::{load_row, same_cells, set_bits};
use crate::world::{CHUNK, CHUNK_VOLUME, MaterialId, Voxels};

/// For each axis, "same as the next along `u`" and "same as the next along `v`". Bits for the last cell of
/// a row or column, and for cells with no visible face, mean nothing.
#[derive(Zeroable)]
pub struct MergeMasks(pub(in crate::mesh) [[Stack; 2]; 3]);

impl MergeMasks {
    pub fn new() -> Box<Self> {
        bytemuck::zeroed_box()
    }

    /// `planes` must hold the same chunk. Rows that show no face are skipped.
    pub fn scan(&mut self, level: Level, voxels: &Voxels, planes: &Planes) {
        fearless_simd::dispatch!(level, simd => self.scan_with(simd, voxels.cells(), planes));
    }

    #[inline(always)]
    fn scan_with<S: Simd>(&mut self, simd: S, cells: &[MaterialId; CHUNK_VOLUME], planes: &Planes) {
        let [[x_next_z, x_next_y], [y_next_x, y_next_z], [z_next_x, z_next_y]] = &mut self.0;
        // A read past the end wraps round: its bits are among those that mean nothing.
        let row_at = |row: usize, shift: usize| &cells[row % (CHUNK * CHUNK) * CHUNK + shift..];
        let mut exposed_y = 0;
        for z in 0..CHUNK {
            let exposed = planes.exposed_rows(simd, z);
            exposed_y |= exposed;
            for y in set_bits(exposed) {
                let y = y % CHUNK;
                let index = z * CHUNK + y;
                let row = load_row(simd, row_at(index, 0));
                let next_x = same_cells(row, load_row(simd, row_at(index.min(CHUNK * CHUNK - 2), 1)));
                let next_z = same_cells(row, load_row(simd, row_at(index + CHUNK, 0)));
                z_next_y.0[y + 1][z + 1] = same_cells(row, load_row(simd, row_at(index + 1, 0)));
                (z_next_x.0[y + 1][z + 1], y_next_x.0[z + 1][y + 1]) = (next_x, next_x);
                (x_next_z.0[y + 1][z + 1], y_next_z.0[z + 1][y + 1]) = (next_z, next_z);
            }
        }
        // The very last row had no room to shift forwards, so it is compared with the cell before.
        let last = CHUNK_VOLUME - CHUNK;
        let next_x = same_cells(load_row(simd, &cells[last..]), load_row(simd, &cells[last - 1..])) >> 1;
        (z_next_x.0[CHUNK][CHUNK], y_next_x.0[CHUNK][CHUNK]) = (next_x, next_x);

        for padded_y in set_bits(exposed_y).map(|y| y % CHUNK + 1) {
            *x_next_y.inner_mut(padded_y) = transposed(simd, z_next_y.inner(padded_y));
            *x_next_z.inner_mut(padded_y) = transposed(simd, x_next_z.inner(padded_y));
        }
    }
}
