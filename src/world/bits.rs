//! Rows of voxels as rows of bits, and the choice of instruction set that makes them.

use std::sync::LazyLock;

use fearless_simd::{Level, i8x32, i16x16, prelude::*};

use super::{CHUNK, MaterialId, Voxels};

/// One bit for each cell of a chunk: bit `x` of `[z][y]`.
pub type BitPlane = [[u32; CHUNK]; CHUNK];

pub static NO_CELLS: BitPlane = [[0; CHUNK]; CHUNK];
pub static ALL_CELLS: BitPlane = [[u32::MAX; CHUNK]; CHUNK];

/// The instruction sets that this processor has and Quadrel uses, best last.
///
/// AVX-512 is left out: a row is 32 cells, which AVX2 already covers in one step.
pub fn instruction_sets() -> Vec<Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(sse2) = best.as_sse2() {
        let sets = [Some(Level::Sse2(sse2)), best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
        return sets.into_iter().flatten().collect();
    }
    vec![best]
}

pub fn best_instruction_set() -> Level {
    static BEST: LazyLock<Level> = LazyLock::new(|| instruction_sets().pop().unwrap_or_else(Level::new));
    *BEST
}

/// Thirty-two voxels in vector registers.
#[derive(Clone, Copy)]
pub struct Row<S: Simd>(i16x16<S>, i16x16<S>);

impl<S: Simd> Row<S> {
    #[inline(always)]
    pub fn load(simd: S, cells: &[MaterialId]) -> Self {
        let cells: &[i16] = bytemuck::cast_slice(cells);
        Self(i16x16::from_slice(simd, &cells[..16]), i16x16::from_slice(simd, &cells[16..CHUNK]))
    }

    /// Bit `x` is set where both rows hold the same material.
    #[inline(always)]
    pub fn same_as(self, other: Self) -> u32 {
        Self(self.0 ^ other.0, self.1 ^ other.1).signs().simd_eq(0).to_bitmask() as u32
    }

    /// Saturation keeps each value's sign and whether it is zero, at half the width.
    #[inline(always)]
    fn signs(self) -> i8x32<S> {
        self.0.saturating_narrow(self.1)
    }
}

/// Which cells of a chunk are opaque and which translucent.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Occupancy {
    opaque: BitPlane,
    translucent: Option<Box<BitPlane>>,
}

impl Occupancy {
    pub fn scan(&mut self, level: Level, voxels: &Voxels) {
        fearless_simd::dispatch!(level, simd => self.scan_with(simd, voxels));
    }

    #[inline(always)]
    fn scan_with<S: Simd>(&mut self, simd: S, voxels: &Voxels) {
        let mut all_signs = i8x32::splat(simd, 0);
        for (cells, bits) in voxels.rows().iter().zip(self.opaque.as_flattened_mut()) {
            let signs = Row::load(simd, cells).signs();
            *bits = signs.simd_gt(0).to_bitmask() as u32;
            all_signs |= signs;
        }
        if !all_signs.simd_lt(0).any_true() {
            self.translucent = None;
            return;
        }
        let plane = self.translucent.get_or_insert_default();
        for (cells, bits) in voxels.rows().iter().zip(plane.as_flattened_mut()) {
            *bits = Row::load(simd, cells).signs().simd_lt(0).to_bitmask() as u32;
        }
    }

    pub fn opaque(&self) -> &BitPlane {
        &self.opaque
    }

    pub fn translucent(&self) -> Option<&BitPlane> {
        self.translucent.as_deref()
    }
}

/// The positions of a word's set bits, lowest first.
#[inline(always)]
pub fn set_bits(word: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut rest: u64 = word.into();
    std::iter::from_fn(move || {
        (rest != 0).then(|| {
            let position = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            position
        })
    })
}
