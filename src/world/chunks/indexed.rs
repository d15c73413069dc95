//! A chunk's cells as a byte each, into a short palette. Spreading a compressed chunk into this takes a few vector
//! steps for a row, after which any cell is two loads away.

use fearless_simd::{Level, prelude::*, u8x32};

use crate::world::{CHUNK_VOLUME, Chunk, MaterialId};

const MOST_MATERIALS: usize = 256;

pub struct Indexed {
    indices: Box<[u8; CHUNK_VOLUME]>,
    palette: [MaterialId; MOST_MATERIALS],
}

impl Default for Indexed {
    fn default() -> Self {
        Self { indices: bytemuck::zeroed_box(), palette: [MaterialId::AIR; _] }
    }
}

impl Indexed {
    /// Returns false, and holds nothing, if the chunk has too many materials.
    pub fn load(&mut self, level: Level, chunk: &Chunk) -> bool {
        let Some(palette) = self.palette.get_mut(..chunk.palette().len()) else { return false };
        palette.copy_from_slice(chunk.palette());
        let packed: &[u8] = bytemuck::cast_slice(chunk.words());
        let indices = &mut *self.indices;
        fearless_simd::dispatch!(level, simd => match packed.len() * 8 / CHUNK_VOLUME {
            0 => indices.fill(0),
            1 => spread::<_, 8>(simd, packed, indices),
            2 => spread::<_, 4>(simd, packed, indices),
            4 => spread::<_, 2>(simd, packed, indices),
            _ => indices.copy_from_slice(packed),
        });
        true
    }

    /// Each cell's place in the palette, for the 32 from `index` on. A palette may repeat a material, so cells whose
    /// places differ may still be alike.
    #[inline(always)]
    pub fn places<S: Simd>(&self, simd: S, index: usize) -> u8x32<S> {
        u8x32::from_slice(simd, &self.indices[index..][..32])
    }

    /// The same for one cell.
    #[inline(always)]
    pub fn place(&self, index: usize) -> u8 {
        self.indices[index % CHUNK_VOLUME]
    }

    /// The material at a [`cell_index`](crate::world::cell_index).
    #[inline(always)]
    pub fn at(&self, index: usize) -> MaterialId {
        self.palette[usize::from(self.place(index))]
    }
}

/// Halves each byte, again and again, until it has become `PER_BYTE` of them.
#[inline(always)]
fn spread<S: Simd, const PER_BYTE: usize>(simd: S, packed: &[u8], indices: &mut [u8; CHUNK_VOLUME]) {
    for (bytes, out) in packed.chunks_exact(32).zip(indices.chunks_exact_mut(32 * PER_BYTE)) {
        let mut parts = [u8x32::from_slice(simd, bytes); PER_BYTE];
        for step in 0..PER_BYTE.ilog2() {
            let bits = 4 >> step;
            for index in (0..1 << step).rev() {
                let (low, high) = (parts[index] & ((1 << bits) - 1), parts[index] >> bits);
                (parts[2 * index], parts[2 * index + 1]) = low.interleave(high);
            }
        }
        for (part, out) in parts.iter().zip(out.chunks_exact_mut(32)) {
            part.store_slice(out);
        }
    }
}
