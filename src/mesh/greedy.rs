//! Greedy meshing, after Lysenko, "Meshing in a Minecraft Game" (2012): take the first free face,
//! extend it along `u` as far as the key holds, then along `v` while whole rows do.
//!
//! Within a chunk this is bit arithmetic, whose cost follows quads and not faces.
//! [`Sheet::greedy`] is the same rule for a plane of any size, written plainly.

use fearless_simd::{Level, prelude::*, u32x8};

use super::Rect;
use super::likeness::{Joins, Likeness};
use super::planes::{Mask, Planes, Slice, rows_in_use};
use super::sheet::{Patch, Sheet};
use crate::world::bits::set_bits;
use crate::world::{CHUNK, Face};

/// Merges the faces of one slice. `rows` has a bit for each row of `faces` that is not empty.
#[inline(always)]
pub(super) fn merge<S: Simd>(simd: S, slice: Rect, faces: &Mask, rows: u32, joins: Joins, rects: &mut Vec<Rect>) {
    // Bit u of `grows[v]` is set when a quad over face (u, v) can also cover (u, v + 1). No other quad
    // can have taken that face, since it would have had to cover (u, v) as well. Zeros pad the end.
    let mut grows = [0; CHUNK + 8];
    for v in 0..CHUNK - 1 {
        grows[v] = faces[v + 1] & joins.along_v[v];
    }
    // The faces in each row that are the last of their quad.
    let mut closing = [0; CHUNK];
    // The faces of this row that belong to quads from earlier rows.
    let mut taken = 0;

    for v in set_bits(rows) {
        let v = v % CHUNK;
        let free = faces[v] & !taken;
        let linked = free & (free >> 1) & joins.along_u[v];
        let (mut firsts, mut lasts) = (free & !(linked << 1), free & !linked);
        while firsts != 0 {
            let (first, last) = (firsts.trailing_zeros(), lasts.trailing_zeros());
            let run = (lasts ^ (lasts - 1)) & (firsts | firsts.wrapping_neg());
            firsts &= firsts - 1;
            lasts &= lasts - 1;

            let last_row = last_row(simd, &grows, v, run);
            closing[last_row % CHUNK] |= run;
            rects.push(slice.at(first, v as u32, last - first + 1, (last_row - v + 1) as u32));
        }
        taken = faces[v] & !closing[v];
    }
}

/// The first row from `v` on that `run` cannot grow past. Testing eight rows at once settles most
/// quads with no branch to mispredict.
#[inline(always)]
fn last_row<S: Simd>(simd: S, grows: &[u32; CHUNK + 8], mut v: usize, run: u32) -> usize {
    let run = u32x8::splat(simd, run);
    loop {
        let rows = u32x8::from_slice(simd, &grows[v % CHUNK..][..8]);
        let whole = (rows & run).simd_eq(run).to_bitmask() as u32;
        if whole != 0xff {
            return v + whole.trailing_ones() as usize;
        }
        v += 8;
    }
}

/// Merges a whole chunk by material, from bit planes alone, with no AO and no vertices.
/// This is the job that other meshers do, for comparing with them.
pub fn by_material(level: Level, planes: &Planes, likeness: &Likeness, rects: &mut Vec<Rect>) {
    fearless_simd::dispatch!(level, simd => by_material_with(simd, planes, likeness, rects));
}

#[inline(always)]
fn by_material_with<S: Simd>(simd: S, planes: &Planes, likeness: &Likeness, rects: &mut Vec<Rect>) {
    for translucent in [false, true] {
        for face in Face::ALL {
            for layer in set_bits(planes.occupied_layers(translucent, face)) {
                let slice = Slice { translucent, face, layer: layer % CHUNK };
                let faces = planes.visible_faces(slice);
                let rows = rows_in_use(simd, &faces);
                if rows != 0 {
                    merge(simd, slice.rect(), &faces, rows, likeness.joins(slice), rects);
                }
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
