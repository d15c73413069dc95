//! Which neighbouring cells share a material, as bit planes. With these, merging never reads a voxel.

use bytemuck::Zeroable;
use fearless_simd::{Level, Simd};

use super::lanes::eight;
use super::row_list::RowList;
use super::transpose::transposed_lanes;
use crate::mesh::chunk::slice::Slice;
use crate::world::bits::{BitPlane, load_row, same_cells};
use crate::world::{CHUNK, CHUNK_VOLUME, MaterialId, Voxels};

/// The spare cache line keeps the masks from lying exactly a page apart, where they would share a set of the cache.
#[derive(Zeroable)]
#[repr(C)]
struct Mask(BitPlane, [u32; 16]);

/// For each axis, "same as the next along `u`" and "same as the next along `v`", as bit `u` of `[layer][v]`. A bit
/// means nothing unless both cells show a face.
#[derive(Zeroable)]
#[repr(align(64))]
pub(in crate::mesh) struct MergeMasks {
    masks: [[Mask; 2]; 3],
    /// "Same as the next along z" as the layers along z have it, on its way to those along x.
    z_next_z: Mask,
}

impl MergeMasks {
    pub fn new() -> Box<Self> {
        bytemuck::zeroed_box()
    }

    #[inline(always)]
    pub fn of(&self, slice: Slice) -> [&[u32; CHUNK]; 2] {
        let [along_u, along_v] = &self.masks[slice.face.axis()];
        [&along_u.0[slice.layer % CHUNK], &along_v.0[slice.layer % CHUNK]]
    }

    pub fn scan(&mut self, level: Level, voxels: &Voxels, exposed: &RowList) {
        fearless_simd::dispatch!(level, simd => self.scan_with(simd, voxels.cells(), exposed));
    }

    #[inline(always)]
    fn scan_with<S: Simd>(&mut self, simd: S, cells: &[MaterialId; CHUNK_VOLUME], exposed: &RowList) {
        let [[x_next_z, x_next_y], [y_next_x, y_next_z], [z_next_x, z_next_y]] =
            self.masks.each_mut().map(|masks| masks.each_mut().map(|mask| &mut mask.0));
        let z_next_z = &mut self.z_next_z.0;
        // A read past the end wraps round: its bits are among those that mean nothing.
        let row_at = |row: usize, shift: usize| &cells[row % (CHUNK * CHUNK) * CHUNK + shift..];
        for index in exposed.indices() {
            let (y, z) = (index % CHUNK, index / CHUNK);
            let row = load_row(simd, row_at(index, 0));
            let next_x = same_cells(row, load_row(simd, row_at(index.min(CHUNK * CHUNK - 2), 1)));
            let next_z = same_cells(row, load_row(simd, row_at(index + CHUNK, 0)));
            z_next_y[z][y] = same_cells(row, load_row(simd, row_at(index + 1, 0)));
            (z_next_x[z][y], y_next_x[y][z]) = (next_x, next_x);
            (z_next_z[z][y], y_next_z[y][z]) = (next_z, next_z);
        }
        // The very last row had no room to shift forwards, so it is compared with the cell before.
        let last = CHUNK_VOLUME - CHUNK;
        let next_x = same_cells(load_row(simd, &cells[last..]), load_row(simd, &cells[last - 1..])) >> 1;
        (z_next_x[CHUNK - 1][CHUNK - 1], y_next_x[CHUNK - 1][CHUNK - 1]) = (next_x, next_x);

        let [exposed_y, _] = exposed.layers;
        for y in (0..CHUNK).step_by(8).filter(|y| exposed_y >> y & 0xff != 0) {
            for (along_z, along_x) in [(&*z_next_z, &mut *x_next_z), (&*z_next_y, &mut *x_next_y)] {
                transposed_lanes(
                    simd,
                    #[inline(always)]
                    |z| eight(simd, &along_z[z], y),
                    along_x,
                    y,
                );
            }
        }
    }
}
