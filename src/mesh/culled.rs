//! One quad for each visible face. It is the quickest to build, so an edit shows it first.
//!
//! The culling itself is [`Planes::visible_faces`](super::Planes), which every mesher shares.

use super::Rect;
use super::planes::Mask;
use crate::world::bits::set_bits;

/// `rows` has a bit for each row of `faces` that is not empty.
#[inline(always)]
pub(super) fn split(slice: Rect, faces: &Mask, rows: u32, rects: &mut Vec<Rect>) {
    for v in set_bits(rows) {
        for u in set_bits(faces[v]) {
            rects.push(slice.at(u as u32, v as u32, 1, 1));
        }
    }
}
