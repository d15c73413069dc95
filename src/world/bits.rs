//! Rows of voxels as rows of bits, and the choice of instruction set that makes them.

use std::sync::LazyLock;

use fearless_simd::{Level, i16x32, prelude::*, u16x32};

use super::{CHUNK, MaterialId, Voxels};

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
    a.simd_eq(b).to_bitmask() as u32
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
        let (mut highest, mut below_lowest) = (u16x32::splat(simd, 0), u16x32::splat(simd, u16::MAX));
        for (cells, bits) in voxels.rows().iter().zip(self.opaque.as_flattened_mut()) {
            let signs = load_row(simd, cells);
            *bits = signs.simd_gt(0).to_bitmask() as u32;
            // Taking one away wraps air round to the top, out of the way.
            let ids: u16x32<S> = signs.bitcast();
            (highest, below_lowest) = (highest.max(ids), below_lowest.min(ids - 1));
        }
        let highest = MaterialId(highest.reduce_max());
        self.only_material = (below_lowest.reduce_min().wrapping_add(1) == highest.0).then_some(highest);
        if !highest.is_translucent() {
            self.translucent = None;
            return;
        }
        let plane = self.translucent.get_or_insert_default();
        for (cells, bits) in voxels.rows().iter().zip(plane.as_flattened_mut()) {
            *bits = load_row(simd, cells).simd_lt(0).to_bitmask() as u32;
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
