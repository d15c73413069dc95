//! A rectangle of up to eight faces, with one in each lane of a vector.
//!
//! Most quads of a real model are that small, and a loop over the faces of each would mispredict its end nearly
//! every time. So a small quad is painted as one strip, with no branch, and a larger one is cut into strips.

use super::quad::{Rect, index_strides};
use crate::world::CHUNK;

pub(super) const FACES: usize = 8;
/// AO needs a row more on either side, and a vector holds eight.
const MOST_ROWS: usize = 6;

/// Where each lane's face is. The lanes that are left over repeat the first.
#[derive(Clone, Copy)]
#[repr(align(128))]
pub(super) struct Strip {
    /// Shuffles that fetch the row before each face's, its own and the next, from a vector of rows.
    pub rows: [[u16; FACES]; 3],
    /// The factor that moves the cell before each face, and the next two, to the top of a lane.
    pub to_top: [u16; FACES],
    /// For each axis, how far each face's cell is from the first, as a cell index.
    pub offsets: [[u16; FACES]; 3],
    pub faces: usize,
}

static STRIPS: [Strip; FACES * FACES] = {
    let mut strips = [Strip { rows: [[0; FACES]; 3], to_top: [0; FACES], offsets: [[0; FACES]; 3], faces: 0 }; _];
    let mut index = 0;
    while index < strips.len() * FACES * 3 {
        let (size, lane, third) = (index / 3 / FACES, index / 3 % FACES, index % 3);
        let (strip, width, height) = (&mut strips[size], size % FACES + 1, size / FACES + 1);
        let face = if lane < width * height { lane } else { 0 };
        let (u, v) = (face % width, face / width);
        let [_, u_stride, v_stride] = index_strides(third);
        let first_byte = 2 * (v + third) as u8;
        strip.rows[third][lane] = u16::from_le_bytes([first_byte, first_byte + 1]);
        strip.to_top[lane] = 1 << (13 - u);
        strip.offsets[third][lane] = (u * u_stride + v * v_stride) as u16;
        strip.faces = width * height;
        index += 1;
    }
    strips
};

/// By [`Rect::size_index`].
static WHOLE: [Option<&Strip>; CHUNK * CHUNK] = {
    let mut whole = [None; _];
    let mut index = 0;
    while index < whole.len() {
        let (width, height) = (index % CHUNK + 1, index / CHUNK + 1);
        if width * height <= FACES && height <= MOST_ROWS {
            whole[index] = Some(Strip::of(width, height));
        }
        index += 1;
    }
    whole
};

impl Strip {
    #[inline(always)]
    pub const fn of(width: usize, height: usize) -> &'static Self {
        &STRIPS[(width - 1 + FACES * (height - 1)) % STRIPS.len()]
    }

    /// The one strip that a small rectangle is.
    #[inline(always)]
    pub fn whole(rect: Rect) -> Option<&'static Self> {
        WHOLE[rect.size_index()]
    }

    /// How many rows of a rectangle go into each of its strips.
    #[inline(always)]
    pub fn rows_for(width: usize) -> usize {
        [MOST_ROWS, 4, 2, 2, 1][(width - 1).min(4)]
    }
}
