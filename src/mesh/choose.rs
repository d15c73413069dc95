//! Chooses the rectangles of a chunk's slices, from bit planes alone.

use fearless_simd::{Level, Simd};

use super::greedy::{Batch, LANES};
use super::likeness::{Joins, Likeness};
use super::planes::{Mask, Planes, rows_in_use};
use super::slice::{DirtySlices, Slice};
use super::{Group, MergeBy, Mesher, Method, Rect, ao, culled, stupid};
use crate::world::{CHUNK, CHUNK_VOLUME, Face};

/// The most faces that one slice has.
const SLICE_AREA: usize = CHUNK * CHUNK;

/// A slice that has faces.
#[derive(Clone, Copy)]
pub(super) struct Chosen {
    pub slice: Slice,
    /// Where its rectangles end. They start where the last slice's do.
    pub end: usize,
}

/// The rectangles of one chunk, slice by slice, in buffers that are reused.
pub struct Choice {
    pub(super) slices: Vec<Chosen>,
    rects: Box<[Rect]>,
    rect_count: usize,
    batch: Box<Batch>,
    /// The last this many slices wait in the batch.
    batched: usize,
    /// The rows in which any of those has a face.
    batched_rows: u32,
}

impl Default for Choice {
    fn default() -> Self {
        // Every face of every cell, the caps, and room to write one more slice unchecked.
        let rects = bytemuck::zeroed_slice_box(6 * CHUNK_VOLUME + 7 * SLICE_AREA);
        Self {
            slices: Vec::with_capacity(Slice::COUNT),
            rects,
            rect_count: 0,
            batch: bytemuck::zeroed_box(),
            batched: 0,
            batched_rows: 0,
        }
    }
}

impl Choice {
    pub fn rects(&self) -> &[Rect] {
        &self.rects[..self.rect_count]
    }

    /// The same rectangles in runs that share an axis.
    pub fn by_axis(&self) -> impl Iterator<Item = (usize, &[Rect])> {
        let mut start = 0;
        self.slices.chunk_by(|a, b| a.slice.face.axis() == b.slice.face.axis()).map(move |run| {
            let Chosen { slice, end } = run[run.len() - 1];
            (slice.face.axis(), &self.rects[std::mem::replace(&mut start, end)..end])
        })
    }

    /// `optimal` starts from the greedy choice. For an octree mesher this only lists the slices.
    /// `likeness` is not read when merging by shape.
    pub fn make(&mut self, level: Level, planes: &Planes, likeness: &Likeness, method: Method, dirty: DirtySlices) {
        self.slices.clear();
        (self.rect_count, self.batched) = (0, 0);
        fearless_simd::dispatch!(level, simd => self.make_with(simd, planes, likeness, method, dirty));
    }

    /// Adds the caps. They are seen only through slits, so they always merge by shape.
    pub(super) fn add_caps(&mut self, level: Level, planes: &Planes, dirty: DirtySlices) {
        fearless_simd::dispatch!(level, simd => self.add_caps_with(simd, planes, dirty));
    }

    #[inline(always)]
    fn make_with<S: Simd>(
        &mut self,
        simd: S,
        planes: &Planes,
        likeness: &Likeness,
        method: Method,
        dirty: DirtySlices,
    ) {
        let has_joins = method.merge_by != MergeBy::Shape;
        for group in [Group::Opaque, Group::Translucent] {
            for face in Face::ALL {
                for slice in Slice::each(group, face, planes.occupied_layers(group, face) & dirty.layers(face)) {
                    let visible = planes.visible_faces(slice);
                    let rows = rows_in_use(simd, &visible);
                    if rows == 0 && !method.mesher.keeps_hidden_faces() {
                        continue;
                    }
                    self.slices.push(Chosen { slice, end: self.rect_count });
                    match (method.mesher, method.merge_by) {
                        (Mesher::Stupid, _) => self.split(simd, &stupid::faces(planes, slice)),
                        (Mesher::Culled, _) => self.split(simd, &visible),
                        (Mesher::OctreeStupid | Mesher::OctreeCulled, _) => {}
                        (_, MergeBy::Shape) => self.add_to_batch(&visible, rows, None),
                        (_, MergeBy::Material) => self.add_to_batch(&visible, rows, Some(likeness.joins(slice))),
                        (_, MergeBy::Ao) => {
                            let [along_u, along_v] = &ao::join_equal_levels(planes.front(slice), likeness.joins(slice));
                            self.add_to_batch(&visible, rows, Some(Joins { along_u, along_v }));
                        }
                    }
                    if self.batched == LANES {
                        self.merge_batch(simd, has_joins);
                    }
                }
            }
        }
        self.merge_batch(simd, has_joins);
    }

    #[inline(always)]
    fn add_caps_with<S: Simd>(&mut self, simd: S, planes: &Planes, dirty: DirtySlices) {
        for slice in Face::ALL.map(Slice::cap).into_iter().filter(|slice| dirty.has(slice.index())) {
            let hidden = planes.hidden_faces(slice);
            let rows = rows_in_use(simd, &hidden);
            if rows != 0 {
                self.slices.push(Chosen { slice, end: self.rect_count });
                self.add_to_batch(&hidden, rows, None);
            }
        }
        self.merge_batch(simd, false);
    }

    /// Gives the latest slice one rectangle for each face.
    #[inline(always)]
    fn split<S: Simd>(&mut self, simd: S, faces: &Mask) {
        let chosen = self.slices.last_mut().expect("a slice was just listed");
        self.rect_count +=
            culled::split(chosen.slice.rect(), faces, rows_in_use(simd, faces), room(&mut self.rects, self.rect_count));
        chosen.end = self.rect_count;
    }

    #[inline(always)]
    fn add_to_batch(&mut self, faces: &Mask, rows: u32, joins: Option<Joins>) {
        self.batched_rows |= rows;
        self.batch.set(self.batched % LANES, faces, joins);
        self.batched += 1;
    }

    #[inline(always)]
    fn merge_batch<S: Simd>(&mut self, simd: S, has_joins: bool) {
        if self.batched == 0 {
            return;
        }
        self.batch.sweep(simd, std::mem::take(&mut self.batched_rows), has_joins);
        let first = self.slices.len() - std::mem::take(&mut self.batched);
        for (lane, chosen) in self.slices[first..].iter_mut().enumerate() {
            self.rect_count += self.batch.rects(lane, chosen.slice.rect(), room(&mut self.rects, self.rect_count));
            chosen.end = self.rect_count;
        }
    }
}

#[inline(always)]
fn room(rects: &mut [Rect], used: usize) -> &mut [Rect; SLICE_AREA] {
    rects[used..].first_chunk_mut().expect("the buffer holds the most that a chunk can have")
}
