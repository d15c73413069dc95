//! Chooses the rectangles of a chunk's slices, from bit planes alone.

use fearless_simd::{Level, Simd};

use super::batch::Batch;
use super::fronts::{Front, Fronts};
use super::lanes::{LANES, Span};
use super::marks::{Lister, MOST_RECTS, Marks};
use crate::mesh::chunk::slice::{DirtySlices, Slice};
use crate::mesh::{Group, MergeBy, MergeMasks, Mesher, Method, Planes, Rect, culled, greedy};
use crate::world::{CHUNK, CHUNK_VOLUME, Face, MaterialId, Voxels};

/// All the bits that one chunk's rectangles are chosen from.
pub struct Bits {
    pub planes: Box<Planes>,
    /// Not read when merging by shape.
    pub merge_masks: Box<MergeMasks>,
    /// Read only when merging by AO.
    pub fronts: Box<Fronts>,
}

impl Default for Bits {
    fn default() -> Self {
        Self { planes: Planes::new(), merge_masks: MergeMasks::new(), fronts: Fronts::new() }
    }
}

/// A slice that has faces.
#[derive(Clone, Copy)]
pub(in crate::mesh) struct Chosen {
    pub slice: Slice,
    /// Where its rectangles end. They start where the last slice's do.
    pub end: u32,
    /// Its lane in the batch that it was meshed in.
    lane: u8,
}

/// The rectangles of one chunk, slice by slice, in buffers that are reused.
pub struct Choice {
    pub(in crate::mesh) slices: Vec<Chosen>,
    rects: Box<[Rect]>,
    rect_count: usize,
    /// The slices from this one on wait in the batch, and take up this many of its lanes.
    first_batched: usize,
    lanes_used: usize,
    batch: Box<Batch>,
    front: Box<Front>,
    marks: Box<Marks>,
    lister: Box<Lister>,
}

impl Default for Choice {
    fn default() -> Self {
        Self {
            slices: Vec::with_capacity(Slice::COUNT),
            // Every face of every cell, the caps, and room to write one more batch unchecked.
            rects: bytemuck::zeroed_slice_box(6 * (CHUNK_VOLUME + Slice::AREA) + MOST_RECTS),
            rect_count: 0,
            first_batched: 0,
            lanes_used: 0,
            batch: bytemuck::zeroed_box(),
            front: bytemuck::zeroed_box(),
            marks: bytemuck::zeroed_box(),
            lister: bytemuck::zeroed_box(),
        }
    }
}

impl Choice {
    pub fn rects(&self) -> &[Rect] {
        &self.rects[..self.rect_count]
    }

    /// Replaces `materials` with that of each rectangle's first face.
    pub fn list_materials(&self, voxels: &Voxels, only_material: Option<MaterialId>, materials: &mut Vec<MaterialId>) {
        materials.clear();
        if let Some(material) = only_material {
            return materials.resize(self.rect_count, material);
        }
        let cells = voxels.cells();
        for run in self.slices.chunk_by(|a, b| a.slice.face.axis() == b.slice.face.axis()) {
            let Chosen { slice, end, .. } = run[run.len() - 1];
            let rects = self.rects[materials.len()..end as usize].iter();
            // An arm for each axis, so that its strides are constants.
            match slice.face.axis() {
                0 => materials.extend(rects.map(|rect| cells[rect.first_index(0)])),
                1 => materials.extend(rects.map(|rect| cells[rect.first_index(1)])),
                _ => materials.extend(rects.map(|rect| cells[rect.first_index(2)])),
            }
        }
    }

    /// `optimal` starts from the greedy choice. For an octree mesher this only lists the slices.
    pub fn make(&mut self, level: Level, bits: &Bits, method: Method, dirty: DirtySlices) {
        self.slices.clear();
        (self.rect_count, self.first_batched, self.lanes_used) = (0, 0, 0);
        self.add(level, bits, method, &[Group::Opaque, Group::Translucent], dirty);
    }

    /// Adds the caps. They are seen only through slits, so they always merge by shape.
    pub(in crate::mesh) fn add_caps(&mut self, level: Level, bits: &Bits, dirty: DirtySlices) {
        self.add(level, bits, Method::default(), &[Group::Cap], dirty);
    }

    fn add(&mut self, level: Level, bits: &Bits, method: Method, groups: &[Group], dirty: DirtySlices) {
        fearless_simd::dispatch!(level, simd => {
            for &group in groups.iter().filter(|&&group| bits.planes.has(group)) {
                for face in Face::ALL {
                    let wanted = dirty.layers(face) & group.layers(face) & bits.planes.extent[face.axis()];
                    let mut layers = bits.planes.layers_in_use(simd, (group, face), method.mesher.keeps_hidden_faces(), wanted);
                    while layers != 0 {
                        let run = nearest_run(face, layers, LANES - self.lanes_used);
                        self.add_run(simd, bits, method, (group, face), run);
                        layers ^= run;
                        if layers != 0 || self.lanes_used == LANES {
                            self.finish_batch(level, method);
                        }
                    }
                }
            }
        });
        self.finish_batch(level, method);
    }

    /// Packs the slices whose bits are set in `run` into the batch, with any gaps between them.
    #[inline(always)]
    fn add_run<S: Simd>(&mut self, simd: S, bits: &Bits, method: Method, (group, face): (Group, Face), run: u32) {
        let (first, lane) = (Slice { group, face, layer: run.trailing_zeros() as usize }, self.lanes_used);
        let span = Span { first, lane };
        self.batch.put_faces(simd, &bits.planes, span, run >> first.layer << lane, method.mesher.keeps_hidden_faces());
        if method.compares_cells() {
            self.batch.put_joins(simd, &bits.merge_masks, span);
        }
        for slice in Slice::each(group, face, run) {
            let lane = lane + slice.layer - first.layer;
            if method.compares_cells() && method.merge_by == MergeBy::Ao {
                bits.fronts.put(simd, slice, &mut self.front);
                self.batch.part_by_ao(simd, lane, &self.front);
            }
            self.slices.push(Chosen { slice, end: 0, lane: lane as u8 });
        }
        self.lanes_used += CHUNK - run.leading_zeros() as usize - first.layer;
    }

    fn finish_batch(&mut self, level: Level, method: Method) {
        if std::mem::take(&mut self.lanes_used) == 0 {
            return;
        }
        let first = std::mem::replace(&mut self.first_batched, self.slices.len());
        let Self { batch, marks, .. } = self;
        fearless_simd::dispatch!(level, simd => {
            match method.mesher {
                Mesher::Stupid | Mesher::Culled => culled::mark(simd, batch, marks),
                Mesher::Greedy | Mesher::Optimal if method.compares_cells() => greedy::mark::<_, true>(simd, batch, marks),
                Mesher::Greedy | Mesher::Optimal => greedy::mark::<_, false>(simd, batch, marks),
                Mesher::OctreeStupid | Mesher::OctreeCulled => marks.rows = 0,
            }
            let (counts, mut total) = (self.lister.count(simd, marks), 0);
            let (mut slices, mut starts) = ([Rect::slice(Face::NegX, 0); LANES], [0; LANES]);
            for Chosen { slice, end, lane } in &mut self.slices[first..] {
                let lane = usize::from(*lane) % LANES;
                (slices[lane], starts[lane]) = (slice.rect(), total);
                total += counts[lane];
                *end = self.rect_count as u32 + total;
            }
            let room = self.rects[self.rect_count..].first_chunk_mut().expect("the buffer holds any chunk's");
            self.lister.list(simd, marks, &slices, starts, room);
            self.rect_count += total as usize;
        });
    }
}

/// Those of `layers` that lie within `length` layers of the frontmost one.
#[inline(always)]
fn nearest_run(face: Face, layers: u32, length: usize) -> u32 {
    if face.is_positive() {
        layers & !(u32::MAX >> length >> layers.leading_zeros())
    } else {
        layers & !(u32::MAX << length << layers.trailing_zeros())
    }
}
