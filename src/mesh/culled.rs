//! One quad for each visible face. It is the quickest to build, so an edit shows it first.
//!
//! The culling itself is in [`Planes`](super::Planes), which every grid mesher shares.

use super::Rect;
use super::planes::Mask;
use crate::world::CHUNK;
use crate::world::bits::set_bits;

/// Writes a rectangle for each face, and returns how many. `rows` has a bit for each row that has any.
#[inline(always)]
pub(super) fn split(slice: Rect, faces: &Mask, rows: u32, rects: &mut [Rect; CHUNK * CHUNK]) -> usize {
    let mut count = 0;
    for v in set_bits(rows) {
        for u in set_bits(faces[v]) {
            rects[count % rects.len()] = slice.at(u as u32, v as u32, 1, 1);
            count += 1;
        }
    }
    count
}
