//! Meshes one chunk for drawing. The mesh is kept by slice, so that an edit redoes only those it touches.

use std::ops::Range;

use fearless_simd::Level;
use glam::IVec3;

use super::choose::{Choice, Chosen};
use super::paint::Canvas;
use super::slice::{DirtySlices, Group, Slice};
use super::{Cell, Likeness, MergeBy, Mesher, Method, Neighbourhood, Patch, Planes, Quad, Rect, Sheet, ao, octree};
use crate::world::bits::best_instruction_set;
use crate::world::{CHUNK, Face, Octree, Voxels};

/// Where one slice ends in a mesh's quads and atlas.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Entry {
    /// A [`Slice::index`].
    slice: u16,
    visible_faces: u16,
    quads_end: u32,
    atlas_end: u32,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct ChunkMesh {
    pub quads: Vec<Quad>,
    pub atlas: Vec<Cell>,
    /// The slices that have faces, in order.
    entries: Vec<Entry>,
}

impl ChunkMesh {
    /// The quads of one group that face one way.
    pub fn range(&self, group: Group, face: Face) -> Range<u32> {
        let first = Slice::first_index(group, face);
        self.first_quad(first)..self.first_quad(first + CHUNK)
    }

    /// Where the opaque quads of each of a direction's slices start, from the front slice to the back.
    pub fn slice_starts(&self, face: Face) -> [u32; CHUNK] {
        std::array::from_fn(|depth| self.first_quad(Slice::first_index(Group::Opaque, face) + depth))
    }

    fn first_quad(&self, slice: usize) -> u32 {
        self.start(self.entries.partition_point(|entry| usize::from(entry.slice) < slice)).0
    }

    /// How many quads `culled` would make.
    pub fn visible_faces(&self) -> u32 {
        self.entries.iter().map(|entry| u32::from(entry.visible_faces)).sum()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.quads[..]) + size_of_val(&self.atlas[..])
    }

    /// Where an entry's quads and atlas cells start.
    fn start(&self, entry: usize) -> (u32, u32) {
        entry.checked_sub(1).map_or((0, 0), |before| (self.entries[before].quads_end, self.entries[before].atlas_end))
    }
}

/// Working memory for meshing. Reused, it allocates only the meshes it returns.
pub struct ChunkMesher {
    level: Level,
    planes: Box<Planes>,
    likeness: Box<Likeness>,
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
            likeness: Likeness::new(),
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
        // One voxel can split or collapse an octree's leaf that spans many slices.
        let dirty = if method.mesher.uses_octree() { DirtySlices::ALL } else { dirty };
        let needs_likeness =
            matches!(method.mesher, Mesher::Greedy | Mesher::Optimal) && method.merge_by != MergeBy::Shape;
        self.planes.load(self.level, around, if needs_likeness { DirtySlices::ALL } else { dirty });
        if needs_likeness {
            around.centre().unpack_into(&mut self.voxels);
            self.likeness.scan(self.level, &self.voxels, &self.planes);
        }
        if method.mesher.uses_octree() {
            self.mesh_octree(around, method.mesher);
        }
        self.choice.make(self.level, &self.planes, &self.likeness, method, dirty);
        if with_caps {
            self.choice.add_caps(self.level, &self.planes, dirty);
        }
        fearless_simd::dispatch!(self.level, _ => self.assemble(around, method, earlier, dirty))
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

    /// Paints the chosen slices, and between them copies those of `earlier` that are not dirty.
    #[inline(always)]
    fn assemble(
        &mut self,
        around: &Neighbourhood,
        method: Method,
        earlier: &ChunkMesh,
        dirty: DirtySlices,
    ) -> ChunkMesh {
        self.canvas.clear();
        self.entries.clear();
        let (mut next_earlier, mut rects_start) = (0, 0);
        for index in 0..=self.choice.slices.len() {
            let chosen = self.choice.slices.get(index).copied();
            let up_to = chosen.map_or(usize::MAX, |chosen| chosen.slice.index());
            while let Some(first) = earlier.entries.get(next_earlier).filter(|entry| usize::from(entry.slice) < up_to) {
                let is_kept = |entry: &Entry| usize::from(entry.slice) < up_to && !dirty.has(entry.slice.into());
                let kept = earlier.entries[next_earlier..].iter().take_while(|entry| is_kept(entry)).count();
                if is_kept(first) {
                    self.copy(earlier, next_earlier..next_earlier + kept);
                }
                next_earlier += kept.max(1);
            }
            if let Some(chosen) = chosen {
                self.paint(around, method, chosen, std::mem::replace(&mut rects_start, chosen.end));
            }
        }
        ChunkMesh { quads: self.canvas.quads(), atlas: self.canvas.atlas().to_vec(), entries: self.entries.clone() }
    }

    #[inline(always)]
    fn paint(
        &mut self,
        around: &Neighbourhood,
        Method { mesher, merge_by }: Method,
        chosen: Chosen,
        rects_start: usize,
    ) {
        let Chosen { slice, end } = chosen;
        let mut visible_faces = 0;
        let (chunk, front, start) = (around.centre(), self.planes.front(slice), self.canvas.firsts.len());
        let rects = &self.choice.rects()[rects_start..end];
        let replaced: Option<Vec<Rect>> = match mesher {
            _ if slice.group == Group::Cap => None,
            Mesher::Optimal if rects.len() > 2 => {
                let key = |rect: Rect| {
                    merge_by.key(Cell::new(
                        chunk.reader().at(rect.first_index(slice.face.axis())),
                        ao::levels(front, rect.u(), rect.v()),
                    ))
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
        if slice.group == Group::Cap {
            self.canvas.paint_cap(chunk, rects);
        } else {
            visible_faces = self.planes.visible_faces(slice).iter().map(|row| row.count_ones()).sum::<u32>() as u16;
            let all_uniform =
                !mesher.uses_octree() && (merge_by == MergeBy::Ao || matches!(mesher, Mesher::Stupid | Mesher::Culled));
            self.canvas.paint(chunk, slice, front, replaced.as_deref().unwrap_or(rects), all_uniform);
            if mesher.keeps_hidden_faces() {
                self.canvas.mark_buried(start, front);
            }
        }
        let (quads_end, atlas_end) = (self.canvas.firsts.len() as u32, self.canvas.atlas().len() as u32);
        self.entries.push(Entry { slice: slice.index() as u16, visible_faces, quads_end, atlas_end });
    }

    #[inline(always)]
    fn copy(&mut self, earlier: &ChunkMesh, entries: Range<usize>) {
        let ((first_quad, first_cell), (quads_end, atlas_end)) =
            (earlier.start(entries.start), earlier.start(entries.end));
        let quads_moved = (self.canvas.firsts.len() as u32).wrapping_sub(first_quad);
        let atlas_moved = (self.canvas.atlas().len() as u32).wrapping_sub(first_cell);
        self.entries.extend(earlier.entries[entries].iter().map(|&entry| Entry {
            quads_end: entry.quads_end.wrapping_add(quads_moved),
            atlas_end: entry.atlas_end.wrapping_add(atlas_moved),
            ..entry
        }));
        self.canvas.copy(
            &earlier.quads[first_quad as usize..quads_end as usize],
            &earlier.atlas[first_cell as usize..atlas_end as usize],
            atlas_moved,
        );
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
