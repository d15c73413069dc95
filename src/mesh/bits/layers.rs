//! One bit for each cell of a chunk and of its border, kept layer by layer along each of the three axes.

use bytemuck::Zeroable;
use fearless_simd::{prelude::*, u32x8};

use super::lanes::{LANES, Lanes, eight};
use super::transpose::{transposed, transposed_lanes, transposed_words};
use crate::world::CHUNK;

/// A chunk's side with the one-cell border that culling and AO read.
pub const PADDED: usize = CHUNK + 2;

/// The cells of one layer, in the `u` and `v` of [`face_axes`](crate::mesh::face_axes).
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(32))]
pub struct Layer {
    /// A word has no room for the cell before its row and the cell after it. They are here, as bit `v + 1`.
    pub ends: [u64; 2],
    /// With this gap, the row where `v` is 0 is aligned for vectors.
    gap: [u32; 3],
    /// Bit `u` of row `v + 1`. The spare rows let a vector run past the last.
    pub rows: [u32; PADDED + 7],
}

impl Layer {
    /// Its rows without the two of the border.
    #[inline(always)]
    pub fn inner(&self) -> &[u32; CHUNK] {
        self.rows[1..].first_chunk().expect("a padded layer is longer")
    }

    /// A row with its ends: bit `u + 1` of row `v + 1`.
    #[inline(always)]
    pub(in crate::mesh) fn row(&self, padded_v: usize) -> u64 {
        let [before, after] = self.ends.map(|end| end >> padded_v & 1);
        before | u64::from(self.rows[padded_v]) << 1 | after << (CHUNK + 1)
    }

    /// Eight rows from `v` on.
    #[inline(always)]
    pub(in crate::mesh) fn eight<S: Simd>(&self, simd: S, v: usize) -> u32x8<S> {
        eight(simd, &self.rows, v + 1)
    }

    /// Takes rows that include their border: bit `u + 1` of word `v + 1`.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, simd: S, words: &[u64; PADDED]) {
        let (mut low, mut high) = ([0; PADDED], [0; PADDED]);
        for (v, &word) in words.iter().enumerate() {
            (low[v], high[v]) = (word as u32, (word >> 32) as u32);
        }
        for v in 0..PADDED {
            self.rows[v] = low[v] >> 1 | high[v] << 31;
        }
        self.ends = [column(simd, &low, 0), column(simd, &high, 1)];
    }

    /// Its rows along `v`, with their border: bit `v + 1` of word `u + 1`.
    #[inline(always)]
    fn columns<S: Simd>(&self, simd: S) -> [u64; PADDED] {
        let mut columns = [0; PADDED];
        (columns[0], columns[CHUNK + 1]) = self.ends.into();
        if self.rows[..PADDED].iter().fold(0, |any, row| any | row) == 0 {
            return columns;
        }
        let (first, last) = (u64::from(self.rows[0]), u64::from(self.rows[CHUNK + 1]));
        for (u, (column, middle)) in columns[1..].iter_mut().zip(transposed(simd, self.inner())).enumerate() {
            *column = (first >> u & 1) | u64::from(middle) << 1 | (last >> u & 1) << (CHUNK + 1);
        }
        columns
    }
}

impl AsMut<[u32]> for Layer {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [u32] {
        &mut self.rows
    }
}

/// Gathers one bit from each word.
#[inline(always)]
pub(in crate::mesh) fn column<S: Simd>(simd: S, words: &[u32; PADDED], bit: u32) -> u64 {
    let inner = words[1..].first_chunk().expect("a padded row is longer");
    padded_column(simd, (words[0], inner, words[CHUNK + 1]), bit)
}

/// The same where the first word and the last lie apart from the rest.
#[inline(always)]
pub(in crate::mesh) fn padded_column<S: Simd>(simd: S, words: (u32, &[u32; CHUNK], u32), bit: u32) -> u64 {
    let (first, inner, last) = words;
    let mut bits = u64::from(first >> bit & 1) | u64::from(last >> bit & 1) << (CHUNK + 1);
    for at in [0, LANES] {
        let on_top = Lanes::from_slice(simd, &inner[at..at + LANES]) << (31 - bit);
        bits |= on_top.cast_signed().simd_lt(0).to_bitmask() << (at + 1);
    }
    bits
}

/// The same cells three times over: for each axis, the layers from −1 to 32.
#[derive(Zeroable)]
pub struct Views(pub [[Layer; PADDED]; 3]);

impl Views {
    /// The layers along z, whose rows run along x as voxels do in memory. A source fills these.
    #[inline(always)]
    pub fn along_z(&mut self) -> &mut [Layer; PADDED] {
        &mut self.0[2]
    }

    /// Makes the views along x and y from the one along z. Only AO reads the cells that touch the chunk by an edge or a
    /// corner, so they are left out unless `with_edges`.
    #[inline(always)]
    pub(in crate::mesh) fn turn<S: Simd>(&mut self, simd: S, extent: [usize; 3], with_edges: bool) {
        let [along_x, along_y, along_z] = &mut self.0;
        // The last block overlaps the one before.
        let blocks = |side: usize| (0..side + 2).step_by(4).map(|first| first.min(PADDED - 4));
        for y in blocks(extent[1]) {
            for z in blocks(extent[2]) {
                let rows = |step: usize| &along_z[z + step].rows[y..];
                let turned = transposed_words(simd, [rows(0), rows(1), rows(2), rows(3)]);
                for (layer, words) in along_y[y..y + 4].iter_mut().zip(turned) {
                    words.store_slice(&mut layer.rows[z..z + 4]);
                }
            }
        }

        let inner = along_x[1..].first_chunk_mut().expect("a padded view has more");
        for y in (0..CHUNK.min(extent[1] + 1)).step_by(8) {
            transposed_lanes(
                simd,
                #[inline(always)]
                |z| along_z[z + 1].eight(simd, y),
                inner,
                y + 1,
            );
        }

        // The border: the ends of one view's rows are the outer layers of another.
        for (side, outer) in [0, CHUNK + 1].into_iter().enumerate() {
            let by_z: [u64; PADDED] = std::array::from_fn(|z| along_z[z].ends[side]);
            let mut beside = Layer::zeroed();
            beside.set(simd, &by_z);
            let by_y = beside.columns(simd);
            along_x[outer].set(simd, &by_y);
            if with_edges {
                along_y.iter_mut().zip(by_y).for_each(|(layer, bits)| layer.ends[side] = bits);
                let by_x = along_z[outer].columns(simd);
                along_x.iter_mut().zip(by_x).for_each(|(layer, bits)| layer.ends[side] = bits);
                let by_x = transposed(simd, along_y[outer].inner());
                along_x[1..].iter_mut().zip(by_x).for_each(|(layer, bits)| layer.rows[outer] = bits);
            }
        }
    }
}
