//! The horizon's memory: for each sector of the circle around the eye, a bit for each band of slopes that solid
//! ground blocks.
//!
//! One vector holds four sectors. A run of sectors is picked out of whole vectors by a mask, and neighbouring runs
//! take the same number of steps, since a loop of a few turns costs more in wrong guesses than in work.

use fearless_simd::{prelude::*, u32x16};

pub const SECTORS: u32 = 1024;
const GROUPS: usize = SECTORS as usize / 4;

/// A bit for each band of slopes, from straight down to straight up.
pub type Bands = u128;

/// Sectors in a row, which may go on past a whole turn.
#[derive(Clone, Copy)]
pub struct Run {
    pub first: u32,
    pub length: u32,
}

#[repr(align(64))]
pub struct Sectors([[u32; 16]; GROUPS]);

impl Sectors {
    pub const OPEN: Self = Self([[0; 16]; GROUPS]);

    /// The bands that are blocked in every sector of a run. `longest` is at least its length.
    #[inline(always)]
    pub fn blocked_in_all<S: Simd>(&self, simd: S, run: Run, longest: u32) -> Bands {
        let mut open = u32x16::splat(simd, 0);
        for group in run.groups(longest) {
            open |= !u32x16::load_array_ref(simd, &self.0[group as usize % GROUPS]) & run.mask(simd, group);
        }
        let (low, high) = open.split();
        let (low, high) = (low | high).split();
        !bytemuck::cast::<_, Bands>((low | high).to_array())
    }

    #[inline(always)]
    pub fn block<S: Simd>(&mut self, simd: S, run: Run, longest: u32, bands: Bands) {
        let bands = u32x16::block_splat(SimdBase::load_array(simd, bytemuck::cast::<_, [u32; 4]>(bands)));
        for group in run.groups(longest) {
            let words = &mut self.0[group as usize % GROUPS];
            (u32x16::load_array_ref(simd, words) | bands & run.mask(simd, group)).store_array(words);
        }
    }
}

impl Run {
    #[inline(always)]
    fn groups(self, longest: u32) -> std::ops::Range<u32> {
        self.first / 4..self.first / 4 + (longest + 3).div_ceil(4)
    }

    /// All ones in the words of those of a group's sectors that are in the run.
    #[inline(always)]
    fn mask<S: Simd>(self, simd: S, group: u32) -> u32x16<S> {
        let sectors = u32x16::load_array(simd, [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3]);
        // A sector before the run wraps round to a large number.
        let along = sectors + (4 * group).wrapping_sub(self.first);
        along.simd_lt(self.length).select(u32x16::splat(simd, u32::MAX), u32x16::splat(simd, 0))
    }
}

#[inline(always)]
pub fn bands_below(band: u32) -> Bands {
    !Bands::MAX.unbounded_shl(band)
}
