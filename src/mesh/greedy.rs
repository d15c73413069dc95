//! Greedy meshing, after Lysenko, "Meshing in a Minecraft Game" (2012): take the first free face,
//! extend it along `u` as far as the key holds, then along `v` while whole rows do.
//!
//! The same rule can be put as one sweep down the rows. A quad carries on into the next row if every face
//! under it matches; the faces left over start new quads. [`Sheet::greedy`] does that plainly, for a plane
//! of any size. [`Batch`] does it in bit arithmetic with no branches, for eight slices at once.

use std::ops::Range;

use bytemuck::Zeroable;
use fearless_simd::{prelude::*, u32x4, u32x8};

use super::Rect;
use super::likeness::Joins;
use super::planes::{Mask, transpose};
use super::sheet::{Patch, Sheet};
use crate::world::CHUNK;

/// Slices merged at once, one in each lane of a vector.
pub(super) const LANES: usize = 8;

/// A [`Mask`] for each lane, interleaved so that one row of all of them is one vector.
type Rows = [[u32; LANES]; CHUNK];

#[derive(Zeroable)]
#[repr(C, align(32))]
pub(super) struct Batch {
    /// For each lane: its faces, and where they may join along `u` and along `v`.
    inputs: [[Mask; LANES]; 3],
    interleaved: [Rows; 3],
    /// The first face of each quad.
    firsts: Rows,
    /// Bit `u` of row `v` is set unless faces `u` and `u + 1` are in one quad.
    last_in_row: Rows,
    /// Bit `v` of column `u` is set unless rows `v` and `v + 1` are in one quad.
    last_in_column: Rows,
    /// Bit `v` is set when a quad starts in that row.
    starting_rows: [u32; LANES],
}

impl Batch {
    #[inline(always)]
    pub fn set(&mut self, lane: usize, faces: &Mask, joins: Option<Joins>) {
        self.inputs[0][lane] = *faces;
        if let Some(joins) = joins {
            (self.inputs[1][lane], self.inputs[2][lane]) = (*joins.along_u, *joins.along_v);
        }
    }

    /// Finds the quads of every lane. `rows` has a bit for each row in which any lane has a face.
    /// Without `has_joins`, any face joins any other.
    #[inline(always)]
    pub fn sweep<S: Simd>(&mut self, simd: S, rows: u32, has_joins: bool) {
        let rows = rows.trailing_zeros() as usize..CHUNK - rows.leading_zeros() as usize;
        for (index, (masks, interleaved)) in self.inputs.iter().zip(&mut self.interleaved).enumerate() {
            if index == 0 || has_joins {
                interleave(simd, masks, rows.clone(), interleaved);
            } else {
                *interleaved = [[u32::MAX; LANES]; CHUNK];
            }
        }
        let zero = u32x8::splat(simd, 0);
        let (mut above, mut links, mut joins_down, mut starting_rows) = (zero, zero, zero, zero);
        for v in rows.clone() {
            let [faces, along_u, along_v] = &self.interleaved;
            let faces = u32x8::from_slice(simd, &faces[v]);
            // One face that cannot carry on ends its whole quad.
            let taken = above & !spread(above & !(faces & joins_down), links);
            let free = faces & !taken;
            let new_links = free & (free >> 1) & u32x8::from_slice(simd, &along_u[v]);
            let firsts = free & !(new_links << 1);
            (above, links, joins_down) = (faces, links & taken | new_links, u32x8::from_slice(simd, &along_v[v]));

            firsts.store_slice(&mut self.firsts[v]);
            (!links).store_slice(&mut self.last_in_row[v]);
            (!taken).store_slice(&mut self.last_in_column[(v + CHUNK - 1) % CHUNK]);
            starting_rows = (starting_rows >> 1) | (firsts.min(1) << 31);
        }
        self.last_in_column[(rows.end + CHUNK - 1) % CHUNK] = [u32::MAX; LANES];
        (starting_rows >> (CHUNK - rows.end) as u32).store_slice(&mut self.starting_rows);
        transpose(&mut self.last_in_column);
    }

    /// Writes one lane's quads, and returns how many. Each costs three counts of trailing zeros,
    /// whatever its size.
    #[inline(always)]
    pub fn rects(&self, lane: usize, slice: Rect, rects: &mut [Rect; CHUNK * CHUNK]) -> usize {
        let lane = lane % LANES;
        let mut count = 0;
        let mut rows = self.starting_rows[lane];
        while rows != 0 {
            let v = rows.trailing_zeros();
            let (mut firsts, lasts) = (self.firsts[v as usize][lane], self.last_in_row[v as usize][lane]);
            let row = slice.at(0, v, 1, 1);
            loop {
                let u = firsts.trailing_zeros() % 32;
                let width = (lasts >> u).trailing_zeros() + 1;
                let height = (self.last_in_column[u as usize][lane] >> v).trailing_zeros() + 1;
                rects[count % rects.len()] = row.at(u, 0, width, height);
                count += 1;
                firsts &= firsts.wrapping_sub(1);
                if firsts == 0 {
                    break;
                }
            }
            rows &= rows - 1;
        }
        count
    }
}

/// Every face that `links` connect to one of `seeds`.
#[inline(always)]
fn spread<S: Simd>(seeds: u32x8<S>, links: u32x8<S>) -> u32x8<S> {
    // An addition carries each seed up to the end of its run. Doubling steps bring it back down.
    let mut reached = ((links + (seeds & links)) ^ links) | seeds;
    let mut spans = links;
    for step in [1, 2, 4, 8, 16] {
        reached |= (reached >> step) & spans;
        spans &= spans >> step;
    }
    reached
}

/// Turns some rows of eight masks into rows of eight lanes, four rows at a time.
#[inline(always)]
fn interleave<S: Simd>(simd: S, masks: &[Mask; LANES], rows: Range<usize>, interleaved: &mut Rows) {
    for v in (rows.start / 4..rows.end.div_ceil(4)).map(|block| block % 8 * 4) {
        for lane in [0, 4] {
            let load = |index: usize| u32x4::from_slice(simd, &masks[lane + index][v..v + 4]);
            let ((a, b), (c, d)) = (load(0).interleave(load(2)), load(1).interleave(load(3)));
            let ((first, second), (third, fourth)) = (a.interleave(c), b.interleave(d));
            for (row, lanes) in interleaved[v..v + 4].iter_mut().zip([first, second, third, fourth]) {
                lanes.store_slice(&mut row[lane..lane + 4]);
            }
        }
    }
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
