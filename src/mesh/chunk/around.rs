//! Which of the 27 cells around a shaped block are opaque, and the AO that they give its baked quads.

use super::ao::LEVELS;
use crate::world::bits::BitPlane;
use crate::world::{Bearing, CHUNK};

/// A bit for each cell: `x + 3y + 9z`.
#[derive(Clone, Copy)]
pub(super) struct Around(u32);

/// The nine rows around one row of a chunk. Bit `x + 1` is set where the cell is opaque.
pub(super) struct RowsAround([u64; 9]);

impl RowsAround {
    /// The cells before and after each row are in other chunks, and are read only if `cells` has a block beside them.
    #[inline(always)]
    pub fn of(chunks: &[&BitPlane; 27], y: i32, z: i32, cells: u32) -> Self {
        let mut rows = [0; 9];
        for (near, row) in (0..).zip(&mut rows) {
            let (y, z) = (y + near % 3 - 1, z + near / 3 - 1);
            let first = (3 * ((y >> 5) + 1) + 9 * ((z >> 5) + 1)) as usize;
            let part = |x: usize| u64::from(chunks[first + x][z as usize % CHUNK][y as usize % CHUNK]);
            *row = part(1) << 1;
            if cells & (1 | 1 << (CHUNK - 1)) != 0 {
                *row |= part(0) >> (CHUNK - 1) | (part(2) & 1) << (CHUNK + 1);
            }
        }
        Self(rows)
    }

    #[inline(always)]
    pub fn at(&self, x: usize) -> Around {
        Around((0..9).map(|near| (self.0[near] >> x & 7) << (3 * near)).sum::<u64>() as u32)
    }
}

impl Around {
    /// A bit for each side with an opaque neighbour, in the order of [`Face::ALL`](crate::world::Face::ALL).
    #[inline(always)]
    pub fn sides(self) -> u8 {
        [12, 14, 10, 16, 4, 22].iter().enumerate().map(|(side, bit)| (self.0 >> bit & 1) << side).sum::<u32>() as u8
    }

    /// The AO levels that each of the nine layers gives, as it would to a cube's face. Index it by [`Bearing::layer`].
    #[inline(always)]
    pub fn levels(self) -> [u8; Bearing::LAYERS] {
        // Across x, `u` is z and `v` is y, so those bits change places as they are gathered.
        let across_x = |layer: usize| {
            let bits = self.0 >> layer & 0o111_111_111;
            (bits | bits >> 8 | bits >> 16) & 0o777
        };
        let across_y = |layer: usize| {
            let bits = self.0 >> (3 * layer) & 0o007_007_007;
            (bits | bits >> 6 | bits >> 12) & 0o777
        };
        let mut levels = [LEVELS[0]; Bearing::LAYERS];
        for layer in 0..3 {
            for (axis, cells) in
                [across_x(layer), across_y(layer), self.0 >> (9 * layer) & 0o777].into_iter().enumerate()
            {
                levels[3 * axis + layer] = LEVELS[cells as usize];
            }
        }
        levels
    }
}
