//! A batch's rectangles as bit planes, and the way from those to a list.
//!
//! A loop over each row's rectangles would mispredict its end about once a row, which costs more than the
//! rectangles do. So the rows that have any are first packed together, and then a whole vector of rows
//! gives up one rectangle each, until none is left.
//!
//! A `%` on an index here changes no value that is used. It lets the compiler drop the bounds check.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;

use super::lanes::{LANES, Lanes, Rows, transpose_lanes};
use crate::mesh::Rect;
use crate::world::CHUNK;
use crate::world::bits::set_bits;

/// The most rectangles that a batch can have.
pub(in crate::mesh) const MOST_RECTS: usize = MOST_ROWS * CHUNK;
const MOST_ROWS: usize = LANES * CHUNK;
/// For no more rectangles than this, looking down their columns is quicker than turning all the columns.
const FEW_RECTS: usize = 24;

/// What a mesher makes of a [`Batch`](super::batch::Batch).
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(in crate::mesh) struct Marks {
    /// The first face of each rectangle.
    pub firsts: Rows,
    /// Bit `u` of row `v` is set unless faces `u` and `u + 1` are in one rectangle.
    pub last_in_row: Rows,
    /// Bit `u` of row `v` is set unless that face and the one in the next row are in one rectangle.
    pub last_in_column: Rows,
    /// Bit `v` is set if that row of `firsts` and `last_in_row` has been written, and the row before it of
    /// `last_in_column`. In any other row, no rectangle starts and all carry on.
    pub rows: u32,
}

impl Marks {
    /// One rectangle's height, by looking down its column.
    #[inline(always)]
    fn height(&self, lane: usize, rect: Rect) -> u32 {
        let mut ends = set_bits(self.rows >> 1 >> rect.v()).map(|below| (rect.v() + below) % CHUNK);
        let last = ends.find(|&v| self.last_in_column[v][lane % LANES] >> rect.u() & 1 == 1).unwrap_or(CHUNK - 1);
        (last - rect.v()) as u32 + 1
    }

    /// Makes bit `v` of `last_in_column[u]` what bit `u` of row `v` was, so that a height is one count of zeros.
    #[inline(always)]
    fn turn_columns<S: Simd>(&mut self, simd: S) {
        for v in set_bits(!self.rows >> 1) {
            self.last_in_column[v % CHUNK] = [0; LANES];
        }
        self.last_in_column[CHUNK - 1] = [u32::MAX; LANES];
        transpose_lanes(simd, &mut self.last_in_column);
    }
}

/// A row of one lane, for each element of a vector.
#[derive(Clone, Copy)]
struct Pending<S: Simd> {
    /// The first faces that are left.
    firsts: S::u32s,
    lasts: S::u32s,
    /// The bits of a [`Rect`] for the row's first face, with its lane above them.
    places: S::u32s,
    /// Where in the list the next rectangle goes.
    slots: S::u32s,
}

/// Rows that have rectangles left: the fields of [`Pending`], packed tight.
#[derive(Zeroable)]
#[repr(C, align(64))]
struct Queue([[u32; MOST_ROWS + LANES]; 4]);

impl Queue {
    /// Writes from `end` on those rows that have a first face left, and returns the new end.
    #[inline(always)]
    fn push<S: Simd>(&mut self, end: usize, rows: Pending<S>) -> usize {
        let has_more = rows.firsts.simd_ne(0);
        for (field, words) in self.0.iter_mut().zip([rows.firsts, rows.lasts, rows.places, rows.slots]) {
            words.compress(has_more).store_slice(&mut field[end % MOST_ROWS..][..S::u32s::LEN]);
        }
        end + has_more.to_bitmask().count_ones() as usize
    }

    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, at: usize) -> Pending<S> {
        let [firsts, lasts, places, slots] = &self.0;
        let at = at % MOST_ROWS;
        Pending {
            firsts: load(simd, firsts, at),
            lasts: load(simd, lasts, at),
            places: load(simd, places, at),
            slots: load(simd, slots, at),
        }
    }
}

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(in crate::mesh) struct Lister {
    queue: Queue,
    /// How many rectangles each lane has in the rows before each.
    earlier: Rows,
    /// Rectangles as they are found, with no height yet.
    found: [u32; MOST_RECTS + LANES],
    /// For each, its slot in the list and the place of its word in [`Marks::last_in_column`].
    homes: [[u16; 2]; MOST_RECTS + LANES],
}

impl Lister {
    /// How many rectangles each lane has. Call it before [`Self::list`].
    #[inline(always)]
    pub fn count<S: Simd>(&mut self, simd: S, marks: &Marks) -> [u32; LANES] {
        let mut counts = Lanes::splat(simd, 0);
        for v in set_bits(marks.rows).map(|v| v % CHUNK) {
            counts.store_array(&mut self.earlier[v]);
            counts += Lanes::load_array(simd, marks.firsts[v]).count_ones();
        }
        counts.to_array()
    }

    /// Writes each lane's rectangles, row by row, from its slot in `starts` on. `slices` has each lane's
    /// [`Rect::slice`].
    #[inline(always)]
    pub fn list<S: Simd>(
        &mut self,
        simd: S,
        marks: &mut Marks,
        slices: &[Rect; LANES],
        starts: [u32; LANES],
        rects: &mut [Rect; MOST_RECTS],
    ) {
        let queued = self.queue_rows(simd, marks, slices, starts);
        let found = self.take_rects(simd, queued);
        // What is left reads and writes at scattered places, so it is done one rectangle at a time.
        let found = self.found[..found].iter().map(|&bits| Rect::from_bits(bits)).zip(&self.homes);
        if found.len() <= FEW_RECTS {
            for (rect, &[slot, column]) in found {
                rects[usize::from(slot) % MOST_RECTS] = rect.at(0, 0, 1, marks.height(column.into(), rect));
            }
            return;
        }
        marks.turn_columns(simd);
        let columns = marks.last_in_column.as_flattened();
        for (rect, &[slot, column]) in found {
            let height = (columns[usize::from(column) % MOST_ROWS] >> rect.v()).trailing_zeros() + 1;
            rects[usize::from(slot) % MOST_RECTS] = rect.at(0, 0, 1, height);
        }
    }

    /// Returns how many rows have a rectangle.
    #[inline(always)]
    fn queue_rows<S: Simd>(&mut self, simd: S, marks: &Marks, slices: &[Rect; LANES], starts: [u32; LANES]) -> usize {
        let width = S::u32s::LEN;
        let places: [u32; LANES] = std::array::from_fn(|lane| slices[lane].bits() | (lane as u32) << Rect::SPARE);
        let mut queued = 0;
        for v in set_bits(marks.rows).map(|v| v % CHUNK) {
            for lane in (0..LANES).step_by(width) {
                let rows = Pending::<S> {
                    firsts: load(simd, &marks.firsts[v], lane),
                    lasts: load(simd, &marks.last_in_row[v], lane),
                    places: load(simd, &places, lane) + ((v as u32) << Rect::V),
                    slots: load(simd, &starts, lane) + load(simd, &self.earlier[v], lane),
                };

                queued = self.queue.push(queued, rows);
            }
        }
        queued
    }

    /// Takes the first rectangle of every queued row, again and again. Returns how many it found.
    #[inline(always)]
    fn take_rects<S: Simd>(&mut self, simd: S, mut queued: usize) -> usize {
        let (width, mut found) = (S::u32s::LEN, 0);
        while queued > 0 {
            let count = std::mem::take(&mut queued);
            // The last vector runs past the end, into rows that must give nothing.
            self.queue.0[0][count.min(MOST_ROWS)..][..width].fill(0);
            for at in (0..count).step_by(width) {
                let Pending { firsts, lasts, places, slots } = self.queue.get(simd, at);
                let first = lowest_bit::<S>(simd, firsts);
                let last = lowest_bit::<S>(simd, lasts & !(first - 1));
                let (u, extra_width) =
                    ((exponent::<S>(first) - 127) & 31, (exponent::<S>(last) - exponent::<S>(first)) & 31);

                let room = (found + at) % MOST_RECTS;
                (places + u + (extra_width << Rect::WIDTH)).store_slice(&mut self.found[room..][..width]);
                let column = (u << LANES.ilog2()) + (places >> Rect::SPARE);
                (slots | column << 16).store_slice(bytemuck::cast_slice_mut(&mut self.homes[room..][..width]));

                // This lands at or before what was just read.
                let rest = Pending { firsts: firsts ^ first, lasts, places, slots: slots + 1 };
                queued = self.queue.push::<S>(queued, rest);
            }
            found += count;
        }
        found
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, words: &[u32], at: usize) -> S::u32s {
    S::u32s::from_slice(simd, &words[at..][..S::u32s::LEN])
}

#[inline(always)]
fn lowest_bit<S: Simd>(simd: S, words: S::u32s) -> S::u32s {
    words & (S::u32s::splat(simd, 0) - words)
}

/// Where each word's one bit is, plus 127, in the low five bits. Most vector units cannot count zeros, but a
/// float's exponent says the same.
#[inline(always)]
fn exponent<S: Simd>(bits: S::u32s) -> S::u32s {
    let floats: S::f32s = bits.cast_signed().to_float();
    floats.bitcast::<S::u32s>() >> 23
}
