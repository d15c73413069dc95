//! Greedy meshing, after Lysenko, "Meshing in a Minecraft Game" (2012): take the first free face,
//! extend it along `u` as far as the key holds, then along `v` while whole rows do.
//!
//! The same rule can be put as one sweep down the rows. A quad carries on into the next row if every face
//! under it matches; the faces left over start new quads. [`Sheet::greedy`] does that plainly, for a plane
//! of any size. [`mark`] does it in bit arithmetic, for sixteen slices at once.

use fearless_simd::prelude::*;

use super::bits::batch::Batch;
use super::bits::lanes::Lanes;
use super::bits::marks::Marks;
use super::plane::sheet::{Patch, Sheet};
use crate::world::CHUNK;
use crate::world::bits::set_bits;

/// Finds the quads of every lane. Without `HAS_JOINS`, any face joins any other.
#[inline(always)]
pub(super) fn mark<S: Simd, const HAS_JOINS: bool>(simd: S, batch: &Batch, marks: &mut Marks) {
    let (none, all) = (Lanes::splat(simd, 0), Lanes::splat(simd, u32::MAX));
    let [along_u, along_v] = &batch.joins;

    marks.rows = batch.rows;

    // Bit `u` of `links` is set where faces `u` and `u + 1` are in one quad.
    let (mut above, mut links) = (none, none);

    for v in set_bits(marks.rows).map(|v| v % CHUNK) {
        let (faces, v_above) = (Lanes::load_array(simd, batch.faces[v]), (v + CHUNK - 1) % CHUNK);
        let (joins_right, joins_up) = if HAS_JOINS {
            (Lanes::load_array(simd, along_u[v]), Lanes::load_array(simd, along_v[v_above]))
        } else {
            (all, all)
        };
        // One face that cannot carry on ends its whole quad.
        let taken = above & !spread(above & !(faces & joins_up), links);
        let free = faces & !taken;
        let new_links = free & (free >> 1) & joins_right;
        (above, links) = (faces, links & taken | new_links);

        (free & !(new_links << 1)).store_array(&mut marks.in_rows[v][0]);
        (!links).store_array(&mut marks.in_rows[v][1]);
        (!taken).store_array(&mut marks.last_in_column[v_above]);
    }
}

/// Every face that `links` connect to one of `seeds`.
#[inline(always)]
fn spread<S: Simd>(seeds: Lanes<S>, links: Lanes<S>) -> Lanes<S> {
    // An addition carries each seed up to the end of its run, and doubling steps carry it down to the start.
    let (mut reached, mut spans) = (seeds, links);
    for step in [1, 2, 4, 8, 16] {
        reached |= (reached >> step) & spans;
        spans &= spans >> step;
    }
    reached | ((links + (seeds & links)) ^ links)
}

impl Sheet {
    /// The greedy partition. Each patch keeps the key of its faces.
    pub fn greedy(&self) -> Vec<Patch> {
        let mut finished = Vec::new();
        // Patches that reach the last row looked at, in order of u.
        let mut growing: Vec<Patch> = Vec::new();
        for row in self.rows() {
            let mut above = std::mem::take(&mut growing).into_iter().peekable();
            for run in row {
                let mut free = run.u[0];
                while let Some(patch) = above.next_if(|patch| patch.u[0] < run.u[1]) {
                    let fits = run.u[0] <= patch.u[0] && patch.u[1] <= run.u[1];
                    if !(fits && patch.key == run.key && patch.v[1] == run.v[0]) {
                        finished.push(patch);
                        continue;
                    }
                    if free < patch.u[0] {
                        growing.push(Patch { u: [free, patch.u[0]], ..*run });
                    }
                    growing.push(Patch { v: [patch.v[0], run.v[1]], ..patch });
                    free = patch.u[1];
                }
                if free < run.u[1] {
                    growing.push(Patch { u: [free, run.u[1]], ..*run });
                }
            }
            finished.extend(above);
        }
        finished.extend(growing);
        finished
    }
}
