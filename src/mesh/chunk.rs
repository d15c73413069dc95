//! Meshes one chunk for drawing, slice by slice, so that an edit redoes only the slices it touches.

use std::ops::Range;

use fearless_simd::{Level, Simd};
use glam::IVec3;

use super::likeness::{Joins, Likeness};
use super::paint::Canvas;
use super::planes::{Planes, Slice, rows_in_use};
use super::{
    Cell, MergeBy, Mesher, Method, Neighbourhood, Patch, Quad, Rect, Sheet, Vertex, ao, culled, greedy, octree, stupid,
};
use crate::world::bits::{best_instruction_set, set_bits};
use crate::world::{CHUNK, CHUNK_SIDE, Face, Octree, Region, Voxels};

/// The kinds of quad in a mesh, in the order they are stored. Each is sorted by face direction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Opaque,
    Translucent,
    /// The hidden faces on the chunk's six sides. Drawn beside a chunk of another level of detail, they
    /// close the solid, so no crack can open between the two.
    Cap,
}

/// How many quads, atlas cells and visible faces come before a slice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
struct Start {
    quad: u32,
    cell: u32,
    face: u32,
}

/// Every slice, the six caps, and the end.
const STARTS: usize = Slice::COUNT + 6 + 1;

#[derive(Debug, Clone, PartialEq, Default)]
pub struct ChunkMesh {
    pub quads: Vec<Quad>,
    pub atlas: Vec<Cell>,
    /// Empty when there are no quads.
    starts: Vec<Start>,
}

impl ChunkMesh {
    pub fn range(&self, group: Group, face: Face) -> Range<u32> {
        let (first, count) = match group {
            Group::Opaque => (face as usize * CHUNK, CHUNK),
            Group::Translucent => ((6 + face as usize) * CHUNK, CHUNK),
            Group::Cap => (Slice::COUNT + face as usize, 1),
        };
        self.start(first).quad..self.start(first + count).quad
    }

    /// How many quads `culled` would make.
    pub fn visible_faces(&self) -> u32 {
        self.start(Slice::COUNT).face
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.quads[..]) + size_of_val(&self.atlas[..])
    }

    fn start(&self, index: usize) -> Start {
        self.starts.get(index).copied().unwrap_or_default()
    }
}

/// The slices that edits have touched: for each face direction, a bit for each layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct DirtySlices([u32; 6]);

impl DirtySlices {
    const ALL: Self = Self([u32::MAX; 6]);

    /// Adds what a change to these cells can affect: their own layers, and the layer behind, whose faces
    /// they hide or occlude. The cells may lie outside the chunk.
    pub fn add(&mut self, cells: Region) {
        for face in Face::ALL {
            let affected = cells.union(cells.moved(-face.normal()));
            let below = |end: IVec3| (1_u64 << end[face.axis()].clamp(0, CHUNK_SIDE)) - 1;
            self.0[face as usize] |= (below(affected.max) & !below(affected.min)) as u32;
        }
    }
}

/// Working memory for meshing. Reused, it allocates only the meshes it returns.
pub struct ChunkMesher {
    level: Level,
    planes: Box<Planes>,
    likeness: Box<Likeness>,
    voxels: Voxels,
    rects: Vec<Rect>,
    /// An octree mesher's rectangles with their slice's index, last slice first.
    octree_rects: Vec<(usize, Rect)>,
    canvas: Canvas,
    visible_faces: u32,
    starts: [Start; STARTS],
}

impl Default for ChunkMesher {
    fn default() -> Self {
        Self::new(best_instruction_set())
    }
}

/// One request, as the vectorised part sees it.
struct Job<'a> {
    around: &'a Neighbourhood,
    method: Method,
    with_caps: bool,
    /// Slices that are not `dirty` are copied from here.
    previous: &'a ChunkMesh,
    dirty: DirtySlices,
}

impl ChunkMesher {
    pub fn new(level: Level) -> Self {
        Self {
            level,
            planes: Planes::new(),
            likeness: Likeness::new(),
            voxels: Voxels::default(),
            rects: Vec::new(),
            octree_rects: Vec::new(),
            canvas: Canvas::default(),
            visible_faces: 0,
            starts: [Start::default(); STARTS],
        }
    }

    pub fn mesh(&mut self, around: &Neighbourhood, method: Method, with_caps: bool) -> ChunkMesh {
        self.remesh(around, method, with_caps, &ChunkMesh::default(), DirtySlices::ALL)
    }

    /// Gives what [`Self::mesh`] would, by redoing only the slices changed since `previous` was made
    /// with the same method.
    pub fn remesh(
        &mut self,
        around: &Neighbourhood,
        method: Method,
        with_caps: bool,
        previous: &ChunkMesh,
        dirty: DirtySlices,
    ) -> ChunkMesh {
        let needs_hidden_faces = with_caps || method.mesher.keeps_hidden_faces();
        if around.centre().is_air() || (!needs_hidden_faces && around.is_buried()) {
            return ChunkMesh::default();
        }
        self.planes.load(self.level, around);
        if matches!(method.mesher, Mesher::Greedy | Mesher::Optimal) && method.merge_by != MergeBy::Shape {
            around.centre().unpack_into(&mut self.voxels);
            self.likeness.scan(self.level, &self.voxels);
        }
        if method.mesher.uses_octree() {
            self.mesh_octree(around, method.mesher);
        }
        // One voxel can split or collapse a leaf that spans many slices.
        let dirty = if method.mesher.uses_octree() { DirtySlices::ALL } else { dirty };
        let job = Job { around, method, with_caps, previous, dirty };
        fearless_simd::dispatch!(self.level, simd => self.build(simd, &job))
    }

    fn mesh_octree(&mut self, around: &Neighbourhood, mesher: Mesher) {
        let tree = Octree::from_chunk(around.centre(), IVec3::ZERO);
        let beside = Face::ALL.map(|face| {
            (!mesher.keeps_hidden_faces()).then(|| Octree::from_chunk(around.chunk(face.normal()), IVec3::ZERO))
        });
        self.octree_rects.clear();
        octree::mesh(mesher, &tree, |face| beside[face as usize].as_ref(), &mut |quad, material| {
            let rect = Rect::on(quad.blocks, quad.face);
            let slice = Slice { translucent: material.is_translucent(), face: quad.face, layer: rect.layer() };
            self.octree_rects.push((slice.index(), rect));
        });
        self.octree_rects.sort_by_key(|&(index, _)| std::cmp::Reverse(index));
    }

    #[inline(always)]
    fn build<S: Simd>(&mut self, simd: S, job: &Job) -> ChunkMesh {
        self.canvas.firsts.clear();
        self.canvas.atlas.clear();
        self.visible_faces = 0;
        let mut copied_to = 0;
        for group in (0..Slice::COUNT).step_by(CHUNK) {
            let Slice { translucent, face, .. } = Slice::from_index(group);
            let occupied = self.planes.occupied_layers(translucent, face);
            for layer in set_bits(job.dirty.0[face as usize]) {
                if copied_to < group + layer {
                    self.copy_slices(job.previous, copied_to..group + layer);
                }
                copied_to = group + layer + 1;
                self.begin(group + layer);
                if occupied >> layer & 1 == 1 {
                    self.mesh_slice(simd, job, Slice { translucent, face, layer: layer % CHUNK });
                }
            }
        }
        self.copy_slices(job.previous, copied_to..Slice::COUNT);

        for face in Face::ALL {
            self.begin(Slice::COUNT + face as usize);
            if job.with_caps {
                self.mesh_cap(simd, job.around, face);
            }
        }
        self.begin(STARTS - 1);

        if self.canvas.firsts.is_empty() {
            return ChunkMesh::default();
        }
        let quads = self.canvas.firsts.iter().map(|&first| Quad::from_first(first)).collect();
        ChunkMesh { quads, atlas: self.canvas.atlas.clone(), starts: self.starts.to_vec() }
    }

    #[inline(always)]
    fn begin(&mut self, index: usize) {
        self.starts[index] = Start {
            quad: self.canvas.firsts.len() as u32,
            cell: self.canvas.atlas.len() as u32,
            face: self.visible_faces,
        };
    }

    #[inline(always)]
    fn mesh_slice<S: Simd>(&mut self, simd: S, job: &Job, slice: Slice) {
        let Method { mesher, merge_by } = job.method;
        let visible = self.planes.visible_faces(slice);
        let rows = rows_in_use(simd, &visible);
        if rows == 0 && !mesher.keeps_hidden_faces() {
            return;
        }
        let front = self.planes.front(slice);
        self.rects.clear();
        match mesher {
            Mesher::Stupid => {
                culled::split(slice.rect(), &stupid::faces(&self.planes, slice), u32::MAX, &mut self.rects)
            }
            Mesher::Culled => culled::split(slice.rect(), &visible, rows, &mut self.rects),
            Mesher::Greedy | Mesher::Optimal => {
                let with_ao;
                let joins = match merge_by {
                    MergeBy::Shape => Joins::ANY,
                    MergeBy::Material => self.likeness.joins(slice),
                    MergeBy::Ao => {
                        with_ao = ao::join_equal_levels(front, self.likeness.joins(slice));
                        Joins { along_u: &with_ao[0], along_v: &with_ao[1] }
                    }
                };
                greedy::merge(simd, slice.rect(), &visible, rows, joins, &mut self.rects);
            }
            Mesher::OctreeStupid | Mesher::OctreeCulled => {
                while let Some((_, rect)) = self.octree_rects.pop_if(|(index, _)| *index == slice.index()) {
                    self.rects.push(rect);
                }
            }
        }
        if mesher == Mesher::Optimal && self.rects.len() > 2 {
            let key = |rect: Rect| {
                merge_by.key(Cell::new(
                    job.around.centre().at_index(rect.first_index()),
                    ao::levels(front, rect.u(), rect.v()),
                ))
            };
            repartition(slice, key, &mut self.rects);
        }

        let start = self.canvas.firsts.len();
        let all_uniform = merge_by == MergeBy::Ao && !mesher.uses_octree();
        self.canvas.paint(job.around.centre(), slice, front, &self.rects, all_uniform);
        if mesher.keeps_hidden_faces() {
            self.canvas.mark_buried(start, front);
        }
        self.visible_faces += visible.iter().map(|row| row.count_ones()).sum::<u32>();
    }

    /// Caps are seen only through slits, so each merged quad takes the material of its top corner.
    #[inline(always)]
    fn mesh_cap<S: Simd>(&mut self, simd: S, around: &Neighbourhood, face: Face) {
        let slice = Slice { translucent: false, face, layer: if face.is_positive() { CHUNK - 1 } else { 0 } };
        let hidden = self.planes.hidden_faces(slice);
        self.rects.clear();
        greedy::merge(simd, slice.rect(), &hidden, rows_in_use(simd, &hidden), Joins::ANY, &mut self.rects);
        for &rect in &self.rects {
            let material = around.centre().get(rect.cells().max - 1);
            self.canvas.firsts.push(Vertex::uniform(rect, Cell::new(material, Cell::UNOCCLUDED)));
        }
    }

    #[inline(always)]
    fn copy_slices(&mut self, previous: &ChunkMesh, slices: Range<usize>) {
        let (from, to) = (previous.start(slices.start), previous.start(slices.end));
        let quads_moved = (self.canvas.firsts.len() as u32).wrapping_sub(from.quad);
        let cells_moved = (self.canvas.atlas.len() as u32).wrapping_sub(from.cell);
        let faces_moved = self.visible_faces.wrapping_sub(from.face);
        self.visible_faces += to.face - from.face;
        for index in slices {
            let Start { quad, cell, face } = previous.start(index);
            self.starts[index] = Start {
                quad: quad.wrapping_add(quads_moved),
                cell: cell.wrapping_add(cells_moved),
                face: face.wrapping_add(faces_moved),
            };
        }
        let quads = &previous.quads[from.quad as usize..to.quad as usize];
        self.canvas.firsts.extend(quads.iter().map(|quad| quad.0[0].with_atlas_moved(cells_moved)));
        self.canvas.atlas.extend_from_slice(&previous.atlas[from.cell as usize..to.cell as usize]);
    }
}

/// Replaces a slice's greedy rectangles with the fewest that cover the same faces.
fn repartition(slice: Slice, key: impl Fn(Rect) -> u32, rects: &mut Vec<Rect>) {
    let span = |start: usize, length: usize| [start as i32, (start + length) as i32];
    let sheet = Sheet::new(rects.drain(..).map(|rect| Patch {
        u: span(rect.u(), rect.width()),
        v: span(rect.v(), rect.height()),
        key: key(rect),
    }));
    for Patch { u, v, .. } in sheet.optimal() {
        rects.push(slice.rect().at(u[0] as u32, v[0] as u32, (u[1] - u[0]) as u32, (v[1] - v[0]) as u32));
    }
}
