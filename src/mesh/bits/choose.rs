//! Chooses the rectangles of a chunk's slices, from bit planes alone.

use bytemuck::Zeroable;
use fearless_simd::{Level, prelude::*};

use super::batch::{AoJoins, Batch, Gathered, join_by_material};
use super::front::Fronts;
use super::lanes::LANES;
use super::marks::{Lister, MOST_RECTS, Marks};
use super::merge_masks::MergeMasks;
use super::planes::Planes;
use crate::mesh::chunk::slice::{DirtySlices, Slice};
use crate::mesh::{Group, Mesher, Rect, culled, greedy};
use crate::world::{CHUNK, Face};

/// How rectangles are chosen, and what is worked out beside them.
#[derive(Clone, Copy)]
pub(in crate::mesh) struct Rules<'a> {
    pub planes: &'a Planes,
    pub mesher: Mesher,
    /// With these, faces merge only where they share a material.
    pub merge_masks: Option<&'a MergeMasks>,
    pub merges_by_ao: bool,
    pub with_fronts: bool,
    pub counts_faces: bool,
}

/// The rectangles of one batch of slices. Each slice has the lane of its place in `slices`.
#[derive(Clone, Copy)]
pub(in crate::mesh) struct Chosen<'a> {
    pub slices: &'a [Slice],
    /// Slice by slice, and then row by row. Each has its [`Rect::lane`].
    pub rects: &'a [Rect],
    /// Where each slice's rectangles end.
    pub ends: [u32; LANES],
    pub fronts: Option<&'a Fronts>,
    /// They are zero unless they were asked for.
    pub visible_faces: [u16; LANES],
}

impl<'a> Chosen<'a> {
    #[inline(always)]
    pub fn rects_of(&self, lane: usize) -> &'a [Rect] {
        &self.rects[if lane == 0 { 0 } else { self.ends[lane - 1] as usize }..self.ends[lane] as usize]
    }
}

/// Working memory for one batch.
#[derive(Zeroable)]
pub(in crate::mesh) struct Chooser {
    gathered: Gathered,
    fronts: Fronts,
    ao_joins: AoJoins,
    batch: Batch,
    marks: Marks,
    lister: Lister,
    rects: [Rect; MOST_RECTS],
}

impl Chooser {
    pub fn new() -> Box<Self> {
        bytemuck::zeroed_box()
    }

    /// Gives `take` the `wanted` slices that have faces, a batch at a time and in the order of [`Slice::index`].
    /// `optimal` gets greedy's rectangles to start from, and an octree mesher gets none.
    pub fn choose(
        &mut self,
        level: Level,
        rules: &Rules,
        groups: &[Group],
        wanted: DirtySlices,
        take: &mut dyn FnMut(&Chosen),
    ) {
        let (planes, with_hidden) = (rules.planes, rules.mesher.keeps_hidden_faces());
        let mut slices = [Slice { group: Group::Opaque, face: Face::NegX, layer: 0 }; LANES];
        let mut count = 0;
        for &group in groups.iter().filter(|&&group| planes.has(group)) {
            for face in Face::ALL {
                let layers = planes.layers_in_use(level, (group, face), with_hidden, wanted.layers(face));
                for slice in Slice::each(group, face, layers) {
                    slices[count] = slice;
                    count = (count + 1) % LANES;
                    if count == 0 {
                        self.finish_batch(level, rules, &slices, take);
                    }
                }
            }
        }
        if count > 0 {
            self.finish_batch(level, rules, &slices[..count], take);
        }
    }

    #[inline(never)]
    fn finish_batch(&mut self, level: Level, rules: &Rules, slices: &[Slice], take: &mut dyn FnMut(&Chosen)) {
        let visible_faces = self.prepare(level, rules, slices);
        self.mark(level, rules, slices);
        let ends = self.lister.list(level, &self.marks, slices, &mut self.rects);
        let (rects, fronts) = (&self.rects[..ends[LANES - 1] as usize], rules.with_fronts.then_some(&self.fronts));
        take(&Chosen { slices, rects, ends, fronts, visible_faces });
    }

    /// Gathers the faces and the fronts, and returns how many visible faces each slice has.
    #[inline(never)]
    fn prepare(&mut self, level: Level, rules: &Rules, slices: &[Slice]) -> [u16; LANES] {
        let Self { gathered, fronts, .. } = self;
        let mut visible_faces = [0; LANES];
        fearless_simd::dispatch!(level, simd => {
            for (faces, &slice) in gathered.iter_mut().zip(slices) {
                faces.set(rules.planes.faces(simd, slice, rules.mesher.keeps_hidden_faces()));
            }
            gathered[slices.len()..].iter_mut().for_each(|faces| *faces.rows_mut() = [0; CHUNK]);
            if rules.with_fronts {
                for (front, &slice) in fronts.iter_mut().zip(slices) {
                    front.load(simd, rules.planes.in_front(slice));
                }
            }
            if rules.counts_faces {
                for ((count, faces), &slice) in visible_faces.iter_mut().zip(&*gathered).zip(slices) {
                    *count = count_visible(simd, rules, slice, faces.rows());
                }
            }
        });
        visible_faces
    }

    #[inline(never)]
    fn mark(&mut self, level: Level, rules: &Rules, slices: &[Slice]) {
        let Self { gathered, fronts, ao_joins, batch, marks, .. } = self;
        fearless_simd::dispatch!(level, simd => match rules.mesher {
            Mesher::Stupid | Mesher::Culled => {
                batch.pack_every_row(simd, gathered);
                culled::mark(simd, batch, marks);
            }
            Mesher::Greedy | Mesher::Optimal if rules.merge_masks.is_some() || rules.merges_by_ao => {
                let mut joins = join_by_material(slices, rules.merge_masks);
                if rules.merges_by_ao {
                    joins = ao_joins.part(simd, gathered, &fronts[..slices.len()], &joins);
                }
                batch.pack(simd, gathered, Some(&joins));
                greedy::mark::<_, true>(simd, batch, marks);
            }
            Mesher::Greedy | Mesher::Optimal => {
                batch.pack(simd, gathered, None);
                greedy::mark::<_, false>(simd, batch, marks);
            }
            Mesher::OctreeStupid | Mesher::OctreeCulled => marks.rows = 0,
        });
    }
}

impl<'a> Rules<'a> {
    /// Greedy, with nothing worked out beside the rectangles.
    pub fn by_shape(planes: &'a Planes) -> Self {
        let mesher = Mesher::Greedy;
        Self { planes, mesher, merge_masks: None, merges_by_ao: false, with_fronts: false, counts_faces: false }
    }
}

#[inline(always)]
fn count_visible<S: Simd>(simd: S, rules: &Rules, slice: Slice, faces: &[u32; CHUNK]) -> u16 {
    let mut visible = *faces;
    if rules.mesher.keeps_hidden_faces() {
        visible = bytemuck::cast(rules.planes.faces(simd, slice, false).map(|rows| rows.to_array()));
    }
    bytemuck::cast::<_, [u64; CHUNK / 2]>(visible).iter().map(|rows| rows.count_ones()).sum::<u32>() as u16
}
