//! Copies the occupancy bits of a chunk and its 26 neighbours into padded layers.

use fearless_simd::{Level, prelude::*, u32x8};

use crate::mesh::bits::lanes::eight;
use crate::mesh::bits::layers::{Views, column, padded_column};
use crate::mesh::{Layer, PADDED};
use crate::world::CHUNK;
use crate::world::bits::{BitPlane, set_bits};

/// A chunk and its neighbours, x fastest.
pub(super) struct Occupancies<'a>(pub [&'a BitPlane; 27]);

/// The neighbour that a padded coordinate falls in, from 0 to 2, and the coordinate within it.
#[inline(always)]
fn unpad(padded: usize) -> (usize, usize) {
    (padded.div_ceil(CHUNK).min(2), (padded + CHUNK - 1) % CHUNK)
}

impl Occupancies<'_> {
    /// `wanted` has a bit for each padded layer of each axis. One along x or y costs several times one along z, so for
    /// more than a few it is quicker to turn those along z.
    pub fn copy(&self, level: Level, wanted: [u64; 3], Views([along_x, along_y, along_z]): &mut Views) {
        fearless_simd::dispatch!(level, simd => {
            for x in set_bits(wanted[0]) {
                self.copy_along_x(simd, x, &mut along_x[x]);
            }
            for y in set_bits(wanted[1]) {
                self.copy_along_y(simd, y, &mut along_y[y]);
            }
            for z in set_bits(wanted[2]) {
                self.copy_along_z(simd, z, &mut along_z[z]);
            }
        });
    }

    /// The three chunks in a row along y, for one layer along z: the last row of the first, all the rows of the second,
    /// and the first row of the third.
    #[inline(always)]
    fn rows(&self, near_x: usize, padded_z: usize) -> (u32, &[u32; CHUNK], u32) {
        let (near_z, z) = unpad(padded_z);
        let layer = |near_y: usize| &self.0[9 * near_z + 3 * near_y + near_x][z];
        (layer(0)[CHUNK - 1], layer(1), layer(2)[0])
    }

    /// Chunks keep their bits in this way, so the centre's only gain their border.
    #[inline(always)]
    fn copy_along_z<S: Simd>(&self, simd: S, z: usize, layer: &mut Layer) {
        let (below, middle, above) = self.rows(1, z);
        layer.rows[1..=CHUNK].copy_from_slice(middle);
        (layer.rows[0], layer.rows[CHUNK + 1]) = (below, above);
        layer.ends = [padded_column(simd, self.rows(0, z), CHUNK as u32 - 1), padded_column(simd, self.rows(2, z), 0)];
    }

    /// One row of each layer along z.
    #[inline(always)]
    fn row_of_each(&self, near_x: usize, padded_y: usize) -> [u32; PADDED] {
        let (near_y, y) = unpad(padded_y);
        let [before, own, after] = [0, 9, 18].map(|near_z| self.0[near_z + 3 * near_y + near_x]);
        let mut rows = [before[CHUNK - 1][y]; PADDED];
        for (row, layer) in rows[1..].iter_mut().zip(own) {
            *row = layer[y];
        }
        rows[CHUNK + 1] = after[0][y];
        rows
    }

    #[inline(always)]
    fn copy_along_y<S: Simd>(&self, simd: S, y: usize, layer: &mut Layer) {
        layer.rows[..PADDED].copy_from_slice(&self.row_of_each(1, y));
        layer.ends =
            [column(simd, &self.row_of_each(0, y), CHUNK as u32 - 1), column(simd, &self.row_of_each(2, y), 0)];
    }

    #[inline(always)]
    fn copy_along_x<S: Simd>(&self, simd: S, padded_x: usize, layer: &mut Layer) {
        let (near_x, x) = unpad(padded_x);
        let (mut rows, x) = ([u32x8::splat(simd, 0); 4], x as u32);
        for words in self.0[12 + near_x].iter().rev() {
            for (y, rows) in [0, 8, 16, 24].into_iter().zip(&mut rows) {
                *rows = (*rows + *rows) | eight(simd, words, y) >> x & 1;
            }
        }
        for (y, rows) in [1, 9, 17, 25].into_iter().zip(rows) {
            rows.store_slice(&mut layer.rows[y..y + 8]);
        }
        for (side, outer) in [0, CHUNK + 1].into_iter().enumerate() {
            layer.rows[outer] = (column(simd, &self.row_of_each(near_x, outer), x) >> 1) as u32;
            layer.ends[side] = padded_column(simd, self.rows(near_x, outer), x);
        }
    }
}
