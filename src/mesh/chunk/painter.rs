//! Takes each batch of chosen rectangles to its place in a mesh.

use fearless_simd::Level;
use glam::IVec3;

use super::canvas::{Canvas, Subject};
use super::mesh::{Entry, Part};
use super::model_cache::ModelCache;
use super::shapes::Shapes;
use super::slice::{Group, Slice};
use super::source::VoxelSource;
use super::voxel_view::VoxelView;
use crate::mesh::bits::choose::Chosen;
use crate::mesh::bits::lanes::LANES;
use crate::mesh::{MergeBy, Mesher, Method, Patch, Planes, Rect, Sheet, octree};
use crate::world::{Face, Octree, Region};

/// What a chunk's rectangles are painted from.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub method: Method,
    pub planes: &'a Planes,
    pub voxels: VoxelView<'a>,
    /// Rectangles that these cover completely are left out.
    pub shapes: Option<&'a Shapes>,
    /// Whether the faces of each rectangle are known to be alike, so that none needs the atlas.
    pub is_uniform: bool,
}

#[derive(Default)]
pub(super) struct Painter {
    canvas: Canvas,
    entries: Vec<Entry>,
    pub models: ModelCache,
    /// A batch's rectangles, where they are not just as they were chosen.
    revised: Vec<Rect>,
    /// An octree mesher's rectangles with their slice's index, last slice first.
    octree_rects: Vec<(usize, Rect)>,
}

impl Painter {
    pub fn clear(&mut self) {
        self.canvas.clear();
        self.entries.clear();
    }

    /// An octree mesher chooses all of a chunk's rectangles at once. They wait here for their slices' batches.
    pub fn mesh_octree(&mut self, source: &mut dyn VoxelSource, extent: [usize; 3], mesher: Mesher) {
        let mut tree_at = |offset| Octree::from_chunk(&source.whole_chunk(offset), IVec3::ZERO);
        let beside = Face::ALL.map(|face| (!mesher.keeps_hidden_faces()).then(|| tree_at(face.normal())));
        let within = Region::new(IVec3::ZERO, extent.map(|side| side as i32).into());
        self.octree_rects.clear();
        octree::mesh(mesher, &tree_at(IVec3::ZERO), |face| beside[face as usize].as_ref(), &mut |quad, material| {
            let blocks = quad.blocks.intersection(within);
            if !blocks.is_empty() {
                let rect = Rect::on(blocks, quad.face);
                let group = if material.is_opaque() { Group::Opaque } else { Group::Translucent };
                self.octree_rects.push((Slice { group, face: quad.face, layer: rect.layer() }.index(), rect));
            }
        });
        self.octree_rects.sort_by_key(|&(index, _)| std::cmp::Reverse(index));
    }

    pub fn paint(&mut self, level: Level, inputs: &Inputs, chosen: &Chosen) {
        let mesher = inputs.method.mesher;
        if inputs.shapes.is_none() && mesher != Mesher::Optimal && !mesher.uses_octree() {
            return self.paint_as_chosen(level, inputs, chosen);
        }
        let (mut rects, mut ends) = (std::mem::take(&mut self.revised), chosen.ends);
        rects.clear();
        for (lane, end) in ends.iter_mut().enumerate().take(chosen.slices.len()) {
            self.revise(inputs, chosen, lane, &mut rects);
            *end = rects.len() as u32;
        }
        self.paint_as_chosen(level, inputs, &Chosen { rects: &rects, ends, ..*chosen });
        self.revised = rects;
    }

    /// Adds the rectangles that one slice is really to have.
    fn revise(&mut self, inputs: &Inputs, chosen: &Chosen, lane: usize, rects: &mut Vec<Rect>) {
        let (slice, greedy, start) = (chosen.slices[lane], chosen.rects_of(lane), rects.len());
        match inputs.method.mesher {
            Mesher::Optimal if greedy.len() > 2 => {
                let fewest = repartition(subject(inputs, chosen, lane), greedy, inputs.method.merge_by);
                rects.extend(fewest.map(|rect| rect.in_lane(lane)));
            }
            Mesher::OctreeStupid | Mesher::OctreeCulled => {
                while let Some((_, rect)) = self.octree_rects.pop_if(|(index, _)| *index == slice.index()) {
                    rects.push(rect.in_lane(lane));
                }
            }
            _ => rects.extend_from_slice(greedy),
        }
        if let Some(shapes) = inputs.shapes {
            shapes.drop_covered(&mut self.models, slice, rects, start);
        }
    }

    fn paint_as_chosen(&mut self, level: Level, inputs: &Inputs, chosen: &Chosen) {
        let start = self.canvas.firsts().len();
        let atlas_ends = if inputs.is_uniform {
            self.canvas.paint_first_faces(level, inputs.voxels, chosen.fronts, chosen.rects);
            [0; LANES]
        } else {
            self.paint_with_atlas(level, inputs, chosen)
        };
        self.add_entries(start, chosen, atlas_ends);
        if inputs.method.mesher.keeps_hidden_faces() {
            for (lane, &slice) in chosen.slices.iter().enumerate() {
                let end = start + chosen.ends[lane] as usize;
                self.canvas.mark_buried(end - chosen.rects_of(lane).len()..end, inputs.planes.in_front(slice));
            }
        }
    }

    /// Returns where each slice's cells end in the atlas.
    #[inline(never)]
    fn paint_with_atlas(&mut self, level: Level, inputs: &Inputs, chosen: &Chosen) -> [u32; LANES] {
        let mut atlas_ends = [0; LANES];
        fearless_simd::dispatch!(level, simd => {
            for (lane, end) in atlas_ends.iter_mut().enumerate().take(chosen.slices.len()) {
                self.canvas.paint(simd, subject(inputs, chosen, lane), chosen.rects_of(lane));
                *end = self.canvas.atlas().len() as u32;
            }
        });
        atlas_ends
    }

    pub fn paint_skirts(&mut self, source: &mut dyn VoxelSource, chosen: &Chosen) {
        let start = self.canvas.firsts().len();
        self.canvas.paint_skirts(source, chosen.rects);
        self.add_entries(start, chosen, [self.canvas.atlas().len() as u32; LANES]);
    }

    /// For a batch whose quads begin at `start`.
    fn add_entries(&mut self, start: usize, chosen: &Chosen, atlas_ends: [u32; LANES]) {
        self.entries.extend(chosen.slices.iter().enumerate().map(|(lane, slice)| Entry {
            slice: slice.index() as u16,
            visible_faces: chosen.visible_faces[lane % LANES],
            quads_end: start as u32 + chosen.ends[lane % LANES],
            atlas_end: atlas_ends[lane % LANES],
        }));
    }

    pub fn write(&self, part: &mut Part) {
        part.quads.extend_from_slice(self.canvas.firsts());
        part.atlas.extend_from_slice(self.canvas.atlas());
        part.entries.extend_from_slice(&self.entries);
    }
}

#[inline(always)]
fn subject<'a>(inputs: &Inputs<'a>, chosen: &Chosen<'a>, lane: usize) -> Subject<'a> {
    Subject { voxels: inputs.voxels, slice: chosen.slices[lane], front: chosen.fronts.map(|fronts| &fronts[lane]) }
}

/// The fewest rectangles that cover the same faces as a slice's greedy ones.
fn repartition(subject: Subject, greedy: &[Rect], merge_by: MergeBy) -> impl Iterator<Item = Rect> {
    let span = |start: usize, length: usize| [start as i32, (start + length) as i32];
    let sheet = Sheet::new(greedy.iter().map(|&rect| Patch {
        u: span(rect.u(), rect.width()),
        v: span(rect.v(), rect.height()),
        key: merge_by.key(subject.cell(rect.u(), rect.v())),
    }));
    let first = subject.slice.rect();
    let rect = move |Patch { u, v, .. }| first.at(u[0] as u32, v[0] as u32, (u[1] - u[0]) as u32, (v[1] - v[0]) as u32);
    sheet.optimal().into_iter().map(rect)
}
