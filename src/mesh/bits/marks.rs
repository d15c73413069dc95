//! A batch's rectangles as bit planes, and the way from those to a list.
//!
//! A loop over each row's rectangles would mispredict its end about once a row, which costs more than the
//! rectangles do. So the rows that have any are first packed together, and then a whole vector of rows
//! gives up one rectangle each, until none is left.
//!
//! A `%` on an index here changes no value that is used. It lets the compiler drop the bounds check.

use std::hint::select_unpredictable;

use bytemuck::Zeroable;
use fearless_simd::{Level, f32x8, prelude::*, u32x8};

use super::lanes::{LANES, Lanes, Rows, eight};
use super::row_list::list_rows;
use super::transpose::transposed_lanes;
use crate::mesh::Rect;
use crate::mesh::chunk::slice::Slice;
use crate::world::CHUNK;
use crate::world::bits::set_bits;

/// The most rectangles that a batch can have.
pub(in crate::mesh) const MOST_RECTS: usize = MOST_ROWS * CHUNK;
const MOST_ROWS: usize = LANES * CHUNK;
/// For no more rectangles than this, looking down their columns is quicker than turning all the columns.
const FEW_RECTS: usize = 24;
/// How many rectangles get their heights in one vector.
const GROUP: usize = 8;

/// What a mesher makes of a [`Batch`](super::batch::Batch).
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(in crate::mesh) struct Marks {
    /// For each row: the first face of each rectangle, and then a bit `u` that is set unless faces `u` and `u + 1`
    /// are in one rectangle.
    pub in_rows: [[[u32; LANES]; 2]; CHUNK],
    /// Bit `u` of row `v` is set unless that face and the one in the next row are in one rectangle.
    pub last_in_column: Rows,
    /// Bit `v` is set if that row of `in_rows` has been written, and the row before it of
    /// `last_in_column`. In any other row, no rectangle starts and all carry on.
    pub rows: u32,
}

impl Marks {
    /// One rectangle's height, by looking down its column.
    #[inline(always)]
    fn height(&self, rect: Rect) -> u32 {
        let mut ends = set_bits(self.rows >> 1 >> rect.v()).map(|below| (rect.v() + below) % CHUNK);
        let last = ends.find(|&v| self.last_in_column[v][rect.lane()] >> rect.u() & 1 == 1).unwrap_or(CHUNK - 1);
        (last - rect.v()) as u32 + 1
    }

    /// Turns `last_in_column`, so that a height is one count of zeros.
    #[inline(always)]
    fn turn_columns<S: Simd>(&self, simd: S, columns: &mut Rows) {
        static FILLERS: [[u32; LANES]; 2] = [[0; LANES], [u32::MAX; LANES]];
        let row = |v: usize| {
            let is_written = self.rows >> 1 >> v & 1 == 1;
            select_unpredictable(is_written, &self.last_in_column[v], &FILLERS[usize::from(v == CHUNK - 1)])
        };
        for lane in [0, 8] {
            transposed_lanes(
                simd,
                #[inline(always)]
                |v| eight(simd, row(v), lane),
                columns,
                lane,
            );
        }
    }
}

/// A row of one lane, for each element of a vector.
#[derive(Clone, Copy)]
struct Pending<S: Simd> {
    /// The first faces that are left.
    firsts: S::u32s,
    lasts: S::u32s,
    /// The bits of a [`Rect`] for the row's first face, with its lane in place of `u` too.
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
    /// Bit `v` of `[u][lane]` is set where a rectangle ends.
    columns: Rows,
    /// Rectangles as they are found, with no height yet.
    found: [u32; MOST_RECTS + LANES],
    /// For each, its slot in the list and the place of its word in `columns`.
    homes: [[u16; 2]; MOST_RECTS + LANES],
}

impl Lister {
    /// Writes each lane's rectangles, row by row, and returns where each lane's end.
    #[inline(never)]
    pub fn list(
        &mut self,
        level: Level,
        marks: &Marks,
        slices: &[Slice],
        rects: &mut [Rect; MOST_RECTS],
    ) -> [u32; LANES] {
        fearless_simd::dispatch!(level, simd => {
            let (queued, ends) = self.queue_rows(simd, marks, slices);
            let found = self.take_rects(simd, queued);
            self.place_rects(simd, marks, found, rects);
            ends
        })
    }

    /// Gives each its height, and moves it to its slot.
    #[inline(always)]
    fn place_rects<S: Simd>(&mut self, simd: S, marks: &Marks, found: usize, rects: &mut [Rect; MOST_RECTS]) {
        if found <= FEW_RECTS {
            for (&bits, &[slot, _]) in self.found[..found].iter().zip(&self.homes) {
                let rect = Rect::from_bits(bits);
                rects[usize::from(slot)] = rect.at(0, 0, 1, marks.height(rect));
            }
            return;
        }
        marks.turn_columns(simd, &mut self.columns);
        let columns = self.columns.as_flattened();
        // The last group is made up with copies of the last rectangle.
        let (last, last_home) = (self.found[found - 1], self.homes[found - 1]);
        self.found[found..][..GROUP].fill(last);
        self.homes[found..][..GROUP].fill(last_home);
        let groups = self.found.as_chunks::<GROUP>().0.iter().zip(self.homes.as_chunks::<GROUP>().0);
        for (found, homes) in groups.take(found.div_ceil(GROUP)) {
            let found = u32x8::load_array(simd, *found);
            let ends = u32x8::from_fn(simd, |index| columns[usize::from(homes[index][1]) % MOST_ROWS]);
            let last = ends >> (found >> Rect::V & 31);
            let last = last & (u32x8::splat(simd, 0) - last);
            let extra_height = ((last.cast_signed().to_float::<f32x8<S>>().bitcast::<u32x8<S>>() >> 23) - 127) & 31;
            for (&[slot, _], bits) in homes.iter().zip((found | extra_height << Rect::HEIGHT).to_array()) {
                rects[usize::from(slot) % MOST_RECTS] = Rect::from_bits(bits);
            }
        }
    }

    /// Returns how many rows have a rectangle, and where each lane's rectangles end.
    #[inline(always)]
    fn queue_rows<S: Simd>(&mut self, simd: S, marks: &Marks, slices: &[Slice]) -> (usize, [u32; LANES]) {
        let Queue([firsts, lasts, places, slots]) = &mut self.queue;
        let mut rows_used = Lanes::splat(simd, 0);
        for v in set_bits(marks.rows).map(|v| v % CHUNK) {
            rows_used |= Lanes::load_array(simd, marks.in_rows[v][0]).min(Lanes::splat(simd, 1)) << v as u32;
        }
        let (mut queued, mut queue_ends) = (0, [0; LANES]);
        for (lane, (slice, rows)) in slices.iter().zip(rows_used.to_array()).enumerate() {
            let (bytes, place) = (rows.to_le_bytes(), slice.rect().in_lane(lane).bits() + lane as u32);
            queued = match marks.rows >> 16 {
                0 => list_rows(simd, &bytes[..2], place, places, queued),
                _ => list_rows(simd, &bytes, place, places, queued),
            };
            queue_ends[lane] = queued;
        }

        let (words, mut total) = (marks.in_rows.as_flattened().as_flattened(), 0);
        for row in 0..queued.min(MOST_ROWS) {
            // The low bits of a place are `32 × v + lane`, which is where the row's marks are.
            let at = places[row] as usize & (CHUNK * CHUNK - 1 - LANES);
            (firsts[row], lasts[row], slots[row]) = (words[at], words[at + LANES], total);
            total += words[at].count_ones();
        }
        slots[queued] = total;
        queue_ends[slices.len()..].fill(queued);
        (queued, queue_ends.map(|end| slots[end]))
    }

    /// Takes the first rectangle of every queued row, again and again. Returns how many it found.
    #[inline(always)]
    fn take_rects<S: Simd>(&mut self, simd: S, mut queued: usize) -> usize {
        let (width, mut found) = (S::u32s::LEN, 0);
        while queued > 0 {
            let count = std::mem::take(&mut queued);
            // The last vector runs past the end, into rows that must give nothing.
            self.queue.0[0][count.min(MOST_ROWS)..][..width].fill(0);
            // Each vector is read a step early. A processor may hold a read back until it knows where earlier writes
            // go.
            let mut ahead = self.queue.get(simd, 0);
            for at in (0..count).step_by(width) {
                let Pending { firsts, lasts, places, slots } =
                    std::mem::replace(&mut ahead, self.queue.get(simd, at + width));
                let first = lowest_bit::<S>(simd, firsts);
                let last = lowest_bit::<S>(simd, lasts & !(first - 1));
                let (u, extra_width) =
                    ((exponent::<S>(first) - 127) & 31, (exponent::<S>(last) - exponent::<S>(first)) & 31);

                let room = (found + at) % MOST_RECTS;
                ((places & !31) + u + (extra_width << Rect::WIDTH)).store_slice(&mut self.found[room..][..width]);
                let column = (u << LANES.ilog2()) + (places & 31);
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
