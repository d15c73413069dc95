//! Meshes one chunk for drawing: all of it, or only the slices that an edit has touched.

use fearless_simd::{Level, prelude::*};
use glam::IVec3;

use super::input::{Contents, Input};
use super::mesh::{Entry, Part};
use super::paint::{Canvas, Palette, Subject};
use super::slice::{DirtySlices, Group, Slice};
use crate::mesh::bits::choose::{Bits, Choice, Chosen};
use crate::mesh::bits::fronts::Front;
use crate::mesh::bits::lanes::Span;
use crate::mesh::{ChunkMesh, MergeBy, Mesher, Method, Neighbourhood, Patch, Quad, Rect, Sheet, octree};
use crate::world::bits::best_instruction_set;
use crate::world::{Face, Indexed, MaterialId, Octree, Region, Voxels};

/// Working memory for meshing. Reused, it allocates only the meshes it returns.
pub struct ChunkMesher {
    level: Level,
    bits: Bits,
    choice: Choice,
    /// A compressed chunk's cells are spread into one of these two.
    voxels: Voxels,
    indexed: Indexed,
    painter: Painter,
    materials: Vec<MaterialId>,
}

/// What turns a choice of rectangles into vertices.
struct Painter {
    canvas: Canvas,
    front: Box<Front>,
    entries: Vec<Entry>,
    /// An octree mesher's rectangles with their slice's index, last slice first.
    octree_rects: Vec<(usize, Rect)>,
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
            bits: Bits::default(),
            choice: Choice::default(),
            voxels: Voxels::default(),
            indexed: Indexed::default(),
            painter: Painter {
                canvas: Canvas::default(),
                front: bytemuck::zeroed_box(),
                entries: Vec::new(),
                octree_rects: Vec::new(),
            },
            materials: Vec::new(),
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
        let mut mesh = earlier.cubes();
        self.update(&around.input(), method, with_caps, dirty, &mut mesh);
        mesh
    }

    /// The same in place. It reuses the mesh's memory where nothing else shares that.
    pub fn update(&mut self, input: &Input, method: Method, with_caps: bool, dirty: DirtySlices, mesh: &mut ChunkMesh) {
        let method = method.simplified(input.centre().only_material());
        // One voxel can split or collapse an octree's leaf that spans many slices.
        let dirty = if method.mesher.uses_octree() { DirtySlices::ALL } else { dirty };
        self.load(input, method, dirty);
        self.bits.fronts.load(self.level, &self.bits.planes);
        self.choice.make(self.level, &self.bits, method, dirty);
        if with_caps {
            self.choice.add_caps(self.level, &self.bits, dirty);
        }
        if method.mesher.uses_octree() {
            self.painter.mesh_octree(input, method.mesher);
        }

        let palette = match (input.centre().only_material(), input.centre()) {
            (Some(material), _) => Palette::One(material),
            (_, Contents::Plain(voxels, _)) => Palette::Plain(voxels),
            _ if method.compares_cells() => Palette::Plain(&self.voxels),
            (_, Contents::Packed(chunk)) if self.indexed.load(self.level, chunk) => Palette::Indexed(&self.indexed),
            (_, Contents::Packed(chunk)) => {
                chunk.unpack_into(&mut self.voxels);
                Palette::Plain(&self.voxels)
            }
        };
        let (painter, part) = (&mut self.painter, mesh.replace(dirty));
        fearless_simd::dispatch!(self.level, simd => {
            painter.paint(simd, input, &self.bits, &self.choice, palette, method);
            painter.write(simd, part);
        });
    }

    /// Stops before AO and vertices, where other meshers do: each rectangle has just its material.
    pub fn rectangles(&mut self, input: &Input) -> (&[Rect], &[MaterialId]) {
        let only_material = input.centre().only_material();
        let method = Method { mesher: Mesher::Greedy, merge_by: MergeBy::Material }.simplified(only_material);
        self.load(input, method, DirtySlices::ALL);
        self.choice.make(self.level, &self.bits, method, DirtySlices::ALL);
        let voxels = if let Contents::Plain(voxels, _) = input.centre() { voxels } else { &self.voxels };
        self.choice.list_materials(voxels, only_material, &mut self.materials);
        (self.choice.rects(), &self.materials)
    }

    fn load(&mut self, input: &Input, method: Method, dirty: DirtySlices) {
        self.bits.planes.load(self.level, input, dirty);
        if method.compares_cells() {
            let voxels = match input.centre() {
                Contents::Plain(voxels, _) => voxels,
                Contents::Packed(chunk) => {
                    chunk.unpack_into(&mut self.voxels);
                    &self.voxels
                }
            };
            self.bits.merge_masks.scan(self.level, voxels, &self.bits.planes);
        }
    }
}

impl Painter {
    fn mesh_octree(&mut self, input: &Input, mesher: Mesher) {
        let tree_at = |offset| Octree::from_chunk(&input.chunks[Input::index_of(offset)].to_chunk(), IVec3::ZERO);
        let beside = Face::ALL.map(|face| (!mesher.keeps_hidden_faces()).then(|| tree_at(face.normal())));
        self.octree_rects.clear();
        octree::mesh(mesher, &tree_at(IVec3::ZERO), |face| beside[face as usize].as_ref(), &mut |quad, material| {
            let blocks = quad.blocks.intersection(Region::new(IVec3::ZERO, input.extent));
            if !blocks.is_empty() {
                let rect = Rect::on(blocks, quad.face);
                let group = if material.is_opaque() { Group::Opaque } else { Group::Translucent };
                self.octree_rects.push((Slice { group, face: quad.face, layer: rect.layer() }.index(), rect));
            }
        });
        self.octree_rects.sort_by_key(|&(index, _)| std::cmp::Reverse(index));
    }

    #[inline(always)]
    fn paint<S: Simd>(
        &mut self,
        simd: S,
        input: &Input,
        bits: &Bits,
        choice: &Choice,
        palette: Palette,
        method: Method,
    ) {
        let covers = input.shapes.filter(|_| !method.mesher.keeps_hidden_faces());
        self.canvas.clear();
        self.entries.clear();
        let mut start = 0;
        for &Chosen { slice, end, .. } in &choice.slices {
            let rects = &choice.rects()[std::mem::replace(&mut start, end as usize)..end as usize];
            let mut visible_faces = 0;
            if slice.group == Group::Cap {
                self.canvas.paint_cap(input.centre(), rects);
            } else {
                let first = self.canvas.firsts().len();
                bits.fronts.put(simd, slice, &mut self.front);
                let covered = self.paint_slice(simd, palette, method, slice, rects);
                if let Some(is_covered) = covers.and_then(|shapes| shapes.covering(slice)) {
                    self.canvas.drop_from(first, is_covered);
                }
                visible_faces =
                    if method.mesher.keeps_hidden_faces() { count_visible(simd, bits, slice) } else { covered as u16 };
            }
            let (quads_end, atlas_end) = (self.canvas.firsts().len() as u32, self.canvas.atlas().len() as u32);
            self.entries.push(Entry { slice: slice.index() as u16, visible_faces, quads_end, atlas_end });
        }
    }

    /// Returns how many faces it covered.
    #[inline(always)]
    fn paint_slice<S: Simd>(
        &mut self,
        simd: S,
        palette: Palette,
        method: Method,
        slice: Slice,
        rects: &[Rect],
    ) -> usize {
        let Method { mesher, merge_by } = method;
        let (subject, start) = (Subject { palette, slice, front: &self.front }, self.canvas.firsts().len());
        let replaced: Option<Vec<Rect>> = match mesher {
            Mesher::Optimal if rects.len() > 2 => Some(repartition(subject, rects, merge_by)),
            Mesher::OctreeStupid | Mesher::OctreeCulled => Some(take_slice(&mut self.octree_rects, slice)),
            _ => None,
        };
        let rects = replaced.as_deref().unwrap_or(rects);
        let covered = if !mesher.uses_octree()
            && (merge_by == MergeBy::Ao || matches!(mesher, Mesher::Stupid | Mesher::Culled))
        {
            self.canvas.paint_first_faces(subject, rects);
            rects.iter().map(|rect| rect.width() * rect.height()).sum()
        } else {
            self.canvas.paint(simd, subject, rects)
        };
        if mesher.keeps_hidden_faces() {
            self.canvas.mark_buried(start, &self.front);
        }
        covered
    }

    #[inline(always)]
    fn write<S: Simd>(&self, simd: S, part: &mut Part) {
        part.quads.reserve_exact(self.canvas.firsts().len());
        part.quads.extend(self.canvas.firsts().iter().map(|&first| Quad::spread(simd, first)));
        part.atlas.extend_from_slice(self.canvas.atlas());
        part.entries.extend_from_slice(&self.entries);
    }
}

#[inline(always)]
fn count_visible<S: Simd>(simd: S, bits: &Bits, slice: Slice) -> u16 {
    let mut count = 0;
    bits.planes.each_row(simd, Span { first: slice, lane: 0 }, false, |_, faces| count += faces[0].count_ones());
    count as u16
}

fn take_slice(rects: &mut Vec<(usize, Rect)>, slice: Slice) -> Vec<Rect> {
    std::iter::from_fn(|| rects.pop_if(|(index, _)| *index == slice.index())).map(|(_, rect)| rect).collect()
}

/// The fewest rectangles that cover the same faces as a slice's greedy ones.
fn repartition(subject: Subject, greedy: &[Rect], merge_by: MergeBy) -> Vec<Rect> {
    let span = |start: usize, length: usize| [start as i32, (start + length) as i32];
    let sheet = Sheet::new(greedy.iter().map(|&rect| Patch {
        u: span(rect.u(), rect.width()),
        v: span(rect.v(), rect.height()),
        key: merge_by.key(subject.cell(rect.u(), rect.v())),
    }));
    let first = subject.slice.rect();
    let rect = |Patch { u, v, .. }| first.at(u[0] as u32, v[0] as u32, (u[1] - u[0]) as u32, (v[1] - v[0]) as u32);
    sheet.optimal().into_iter().map(rect).collect()
}
