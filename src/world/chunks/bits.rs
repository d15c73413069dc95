//! Rows of voxels as rows of bits, and the choice of instruction set that makes them.

use std::sync::LazyLock;

use fearless_simd::{Level, i8x32, i16x32, prelude::*, u16x16, u16x32};

use crate::world::{CHUNK, MaterialId, Voxels};

/// One bit for each cell of a chunk: bit `x` of `[z][y]`.
pub type BitPlane = [[u32; CHUNK]; CHUNK];

pub static NO_CELLS: BitPlane = [[0; CHUNK]; CHUNK];
pub static ALL_CELLS: BitPlane = [[u32::MAX; CHUNK]; CHUNK];

/// The instruction sets that this processor has and Quadrel uses, best last.
pub fn instruction_sets() -> Vec<Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(sse2) = best.as_sse2() {
        let sets = [
            Some(Level::Sse2(sse2)),
            best.as_sse4_2().map(Level::Sse4_2),
            best.as_avx2().map(Level::Avx2),
            best.as_avx512().map(Level::Avx512),
        ];
        return sets.into_iter().flatten().collect();
    }
    vec![best]
}

pub fn best_instruction_set() -> Level {
    static BEST: LazyLock<Level> = LazyLock::new(|| instruction_sets().pop().unwrap_or_else(Level::new));
    *BEST
}

/// The first 32 voxels of `cells`, as signed numbers in a vector.
#[inline(always)]
pub fn load_row<S: Simd>(simd: S, cells: &[MaterialId]) -> i16x32<S> {
    i16x32::from_slice(simd, bytemuck::cast_slice(&cells[..CHUNK]))
}

/// Bit `x` is set where both rows hold the same material.
#[inline(always)]
pub fn same_cells<S: Simd>(a: i16x32<S>, b: i16x32<S>) -> u32 {
    let ((a_low, a_high), (b_low, b_high)) = (a.split(), b.split());
    // A mask of bytes becomes bits in one step, where one of 16-bit lanes takes several.
    a.simd.narrow_mask16x16(a_low.simd_eq(b_low), a_high.simd_eq(b_high)).to_bitmask() as u32
}

/// A byte for each cell, which has the sign of its id.
#[inline(always)]
pub fn signs_of<S: Simd>(row: i16x32<S>) -> i8x32<S> {
    let (low, high) = row.split();
    low.saturating_narrow(high)
}

/// The lowest and the highest id in some rows, leaving out air.
pub struct IdRange<S: Simd> {
    /// Taking one away wraps air round to the top, out of the way.
    below_lowest: u16x16<S>,
    highest: u16x16<S>,
}

impl<S: Simd> IdRange<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { below_lowest: u16x16::splat(simd, u16::MAX), highest: u16x16::splat(simd, 0) }
    }

    #[inline(always)]
    pub fn add(&mut self, row: i16x32<S>) {
        let (low, high) = row.bitcast::<u16x32<S>>().split();
        self.below_lowest = self.below_lowest.min((low - 1).min(high - 1));
        self.highest = self.highest.max(low.max(high));
    }

    /// `None` if there were several, and air if there was none.
    #[inline(always)]
    pub fn only(&self) -> Option<MaterialId> {
        let highest = self.highest.reduce_max();
        (self.below_lowest.reduce_min().wrapping_add(1) == highest).then_some(MaterialId(highest))
    }
}

/// Which cells of a chunk are opaque and which translucent.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Occupancy {
    opaque: BitPlane,
    translucent: Option<Box<BitPlane>>,
    only_material: Option<MaterialId>,
}

impl Occupancy {
    pub fn scan(&mut self, level: Level, voxels: &Voxels) {
        fearless_simd::dispatch!(level, simd => self.scan_with(simd, voxels));
    }

    #[inline(always)]
    fn scan_with<S: Simd>(&mut self, simd: S, voxels: &Voxels) {
        // Once two materials have been seen, no more need be compared.
        let (mut range, mut is_mixed) = (IdRange::new(simd), false);
        let mut signs = i8x32::splat(simd, 0);
        for (rows, bits) in voxels.rows().as_chunks::<CHUNK>().0.iter().zip(&mut self.opaque) {
            for (rows, bits) in rows.as_chunks::<4>().0.iter().zip(bits.as_chunks_mut::<4>().0) {
                let rows = [
                    load_row(simd, &rows[0]),
                    load_row(simd, &rows[1]),
                    load_row(simd, &rows[2]),
                    load_row(simd, &rows[3]),
                ];
                let (low, high) = (rows[0] | rows[1] | rows[2] | rows[3]).split();
                if (low | high).simd_eq(0).all_true() {
                    *bits = [0; 4];
                    continue;
                }
                signs |= low.saturating_narrow(high);
                for (row, bits) in rows.iter().zip(bits) {
                    *bits = signs_of(*row).simd_gt(0).to_bitmask() as u32;
                }
                if !is_mixed {
                    for row in rows {
                        range.add(row);
                    }
                }
            }
            is_mixed = is_mixed || range.only().is_none();
        }
        self.only_material = range.only();
        if !signs.simd_lt(0).any_true() {
            self.translucent = None;
            return;
        }
        let plane = self.translucent.get_or_insert_default();
        for (cells, bits) in voxels.rows().iter().zip(plane.as_flattened_mut()) {
            *bits = signs_of(load_row(simd, cells)).simd_lt(0).to_bitmask() as u32;
        }
    }

    /// The material of every cell that is not air, if they all have the same.
    pub fn only_material(&self) -> Option<MaterialId> {
        self.only_material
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
