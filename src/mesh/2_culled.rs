//! One quad for each visible face. An edit shows it first.
//!
//! The culling itself is in [`Planes`](super::Planes), which every grid mesher shares.

use fearless_simd::prelude::*;

use super::bits::batch::Batch;
use super::bits::lanes::{LANES, Lanes, nonzero};
use super::bits::marks::Marks;
use crate::world::CHUNK;

/// Every face is the first and the last of its own rectangle.
#[inline(always)]
pub(super) fn mark<S: Simd>(simd: S, batch: &Batch, marks: &mut Marks) {
    marks.rows = 0;
    for (v, [firsts, lasts]) in marks.in_rows.iter_mut().enumerate() {
        let faces = Lanes::load_array(simd, batch.faces[v]);
        faces.store_array(firsts);
        *lasts = [u32::MAX; LANES];
        // The row after one with faces must be among them too, for those faces to end.
        marks.rows |= (3 * u32::from(nonzero(faces) != 0)) << v;
    }
    marks.last_in_column = [[u32::MAX; LANES]; CHUNK];
}
