//! Meshes one chunk for drawing: all of it, or only the slices that an edit has touched.

use std::ops::Range;

use fearless_simd::{Level, prelude::*};
use glam::IVec3;

use super::ao;
use super::mesh::{Entry, Part};
use super::paint::Canvas;
use super::slice::{DirtySlices, Group, Slice};
use crate::mesh::bits::choose::{Choice, Chosen};
use crate::mesh::bits::lanes::Span;
use crate::mesh::{
    Cell, ChunkMesh, MergeBy, MergeMasks, Mesher, Method, Neighbourhood, Patch, Planes, Rect, Sheet, octree,
};
use crate::world::bits::best_instruction_set;
use crate::world::{Chunk, Face, Octree, Voxels};

/// Working memory for meshing. Reused, it allocates only the meshes it returns.
pub struct ChunkMesher {
    level: Level,
    planes: Box<Planes>,
    merge_masks: Box<MergeMasks>,
    voxels: Voxels,
    choice: Choice,
    /// An octree mesher's rectangles with their slice's index, last slice first.
    octree_rects: Vec<(usize, Rect)>,
    canvas: Canvas,
    entries: Vec<Entry>,
}

impl Default for ChunkMesher {
    fn default() -> Self {
        Self::new(best_instruction_set())
    }
}

impl ChunkMesher {
    pub fn new(level: Level) -> Self {
        Self {
            level,
            planes: Planes::new(),
            merge_masks: MergeMasks::new(),
            voxels: Voxels::default(),
            choice: Choice::default(),
            octree_rects: Vec::new(),
            canvas: Canvas::default(),
            entries: Vec::new(),
        }
    }

    pub fn mesh(&mut self, around: &Neighbourhood, method: Method, with_caps: bool) -> ChunkMesh {
        self.remesh(around, method, with_caps, &ChunkMesh::default(), DirtySlices::ALL)
    }

    /// Gives what [`Self::mesh`] would, by redoing only the slices changed since `earlier` was made in
    /// the same way.
    pub fn remesh(
        &mut self,
        around: &Neighbourhood,
        method: Method,
        with_caps: bool,
        earlier: &ChunkMesh,
        dirty: DirtySlices,
    ) -> ChunkMesh {
        let needs_hidden_faces = with_caps || method.mesher.keeps_hidden_faces();
        if around.centre().is_air() || (!needs_hidden_faces && around.is_buried()) {
            return ChunkMesh::default();
        }
        let method = method.simplified(around.centre().only_material());
        // One voxel can split or collapse an octree's leaf that spans many slices.
        let dirty = if method.mesher.uses_octree() { DirtySlices::ALL } else { dirty };
        self.planes.load(self.level, around, dirty);
        if method.compares_cells() {
            around.centre().unpack_into(&mut self.voxels);
            self.merge_masks.scan(self.level, &self.voxels, &self.planes);
        }
        if method.mesher.uses_octree() {
            self.mesh_octree(around, method.mesher);
        }
        self.choice.make(self.level, &self.planes, &self.merge_masks, method, dirty);
        if with_caps {
            self.choice.add_caps(self.level, &self.planes, &self.merge_masks, dirty);
        }
        earlier.with(dirty, fearless_simd::dispatch!(self.level, simd => self.paint(simd, around, method)))
    }

    fn mesh_octree(&mut self, around: &Neighbourhood, mesher: Mesher) {
        let tree = Octree::from_chunk(around.centre(), IVec3::ZERO);
        let beside = Face::ALL.map(|face| {
            (!mesher.keeps_hidden_faces()).then(|| Octree::from_chunk(around.chunk(face.normal()), IVec3::ZERO))
        });
        self.octree_rects.clear();
        octree::mesh(mesher, &tree, |face| beside[face as usize].as_ref(), &mut |quad, material| {
            let (rect, group) = (
                Rect::on(quad.blocks, quad.face),
                if material.is_opaque() { Group::Opaque } else { Group::Translucent },
            );
            self.octree_rects.push((Slice { group, face: quad.face, layer: rect.layer() }.index(), rect));
        });
        self.octree_rects.sort_by_key(|&(index, _)| std::cmp::Reverse(index));
    }

    #[inline(always)]
    fn paint<S: Simd>(&mut self, simd: S, around: &Neighbourhood, method: Method) -> Part {
        let chunk = around.centre();
        let covers = around.shapes.as_ref().filter(|_| !method.mesher.keeps_hidden_faces());
        self.canvas.clear();
        self.entries.clear();
        let mut start = 0;
        for index in 0..self.choice.slices.len() {
            let Chosen { slice, end, .. } = self.choice.slices[index];
            let rects = std::mem::replace(&mut start, end as usize)..end as usize;
            let visible_faces = if slice.group == Group::Cap {
                self.canvas.paint_cap(chunk, &self.choice.rects()[rects]);
                0
            } else {
                let first = self.canvas.firsts.len();
                self.paint_slice(chunk, method, slice, rects.clone());
                if let Some(is_covered) = covers.and_then(|shapes| shapes.covering(slice)) {
                    self.canvas.drop_from(first, is_covered);
                }
                self.count_visible(simd, method.mesher, slice, rects)
            };
            let (quads_end, atlas_end) = (self.canvas.firsts.len() as u32, self.canvas.atlas().len() as u32);
            self.entries.push(Entry { slice: slice.index() as u16, visible_faces, quads_end, atlas_end });
        }
        Part { quads: self.canvas.quads(), atlas: self.canvas.atlas().to_vec(), entries: self.entries.clone() }
    }

    /// Most meshers cover exactly the visible faces, and adding up their areas is quicker than counting bits.
    #[inline(always)]
    fn count_visible<S: Simd>(&self, simd: S, mesher: Mesher, slice: Slice, rects: Range<usize>) -> u16 {
        if !mesher.keeps_hidden_faces() && !mesher.uses_octree() {
            return self.choice.rects()[rects].iter().map(|rect| (rect.width() * rect.height()) as u16).sum();
        }
        let mut count = 0;
        self.planes.each_row(simd, Span { first: slice, lane: 0 }, false, |_, faces| count += faces[0].count_ones());
        count as u16
    }

    #[inline(always)]
    fn paint_slice(&mut self, chunk: &Chunk, Method { mesher, merge_by }: Method, slice: Slice, rects: Range<usize>) {
        let (rects, front, start) = (&self.choice.rects()[rects], &self.planes.front(slice), self.canvas.firsts.len());
        let replaced: Option<Vec<Rect>> = match mesher {
            Mesher::Optimal if rects.len() > 2 => {
                let key = |rect: Rect| {
                    let material = chunk.reader().at(rect.first_index(slice.face.axis()));
                    merge_by.key(Cell::new(material, ao::levels(front, rect.u(), rect.v())))
                };
                Some(repartition(slice, rects, key))
            }
            Mesher::OctreeStupid | Mesher::OctreeCulled => Some(
                std::iter::from_fn(|| self.octree_rects.pop_if(|(index, _)| *index == slice.index()))
                    .map(|(_, rect)| rect)
                    .collect(),
            ),
            _ => None,
        };
        let all_uniform =
            !mesher.uses_octree() && (merge_by == MergeBy::Ao || matches!(mesher, Mesher::Stupid | Mesher::Culled));
        self.canvas.paint(chunk, slice, front, replaced.as_deref().unwrap_or(rects), all_uniform);
        if mesher.keeps_hidden_faces() {
            self.canvas.mark_buried(start, front);
        }
    }
}

/// The fewest rectangles that cover the same faces as a slice's greedy ones.
fn repartition(slice: Slice, greedy: &[Rect], key: impl Fn(Rect) -> u32) -> Vec<Rect> {
    let span = |start: usize, length: usize| [start as i32, (start + length) as i32];
    let sheet = Sheet::new(greedy.iter().map(|&rect| Patch {
        u: span(rect.u(), rect.width()),
        v: span(rect.v(), rect.height()),
        key: key(rect),
    }));
    let rect =
        |Patch { u, v, .. }| slice.rect().at(u[0] as u32, v[0] as u32, (u[1] - u[0]) as u32, (v[1] - v[0]) as u32);
    sheet.optimal().into_iter().map(rect).collect()
}
