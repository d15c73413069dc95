//! Chooses what to draw, and lists it as indexed draws.

use std::ops::Range;

use glam::{Mat4, Vec3, Vec4};
use wgpu::util::DrawIndexedIndirectArgs;

use crate::mesh::Group;
use crate::render::Drawable;
use crate::render::arena::Slot;
use crate::render::{Feature, Lens, Look};
use crate::world::{Face, Region};

/// The shared index buffer covers this many quads. Longer runs are drawn in parts.
pub const QUADS_PER_DRAW: u32 = 1 << 15;

/// The costly parts of shading that a chunk is near enough, or far enough, to show.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Needs {
    pub flood_light: bool,
    pub fog: bool,
}

/// A drawable chunk with its mesh.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub chunk: &'a Drawable,
    pub slot: &'a Slot,
    /// Its place in the frame's list of instances.
    pub instance: u32,
    /// Its lowest corner, relative to the eye.
    pub origin: Vec3,
    /// The part of it that may show.
    pub cells: Region,
    pub needs: Needs,
}

impl Candidate<'_> {
    /// The corners of that part, relative to the eye.
    pub fn corners(&self) -> [Vec3; 2] {
        [self.cells.min, self.cells.max].map(|cell| self.origin + (cell * self.chunk.pos.cell_size()).as_vec3())
    }

    fn layers(&self, face: Face) -> Range<usize> {
        self.cells.min[face.axis()] as usize..self.cells.max[face.axis()] as usize
    }
}

/// The tests for one point of view.
pub struct Culler {
    /// Inward planes. None are given when frustum culling is off.
    planes: Vec<Vec4>,
    /// What decides whether a direction faces the viewer.
    viewer: Viewer,
}

enum Viewer {
    Anywhere,
    AtOrigin,
    Towards(Vec3),
}

impl Culler {
    /// `offset` is the lens's eye, relative to the eye that candidates are measured from.
    pub fn new(lens: &Lens, offset: Vec3, aspect: f32, look: &Look) -> Self {
        let matrix = lens.clip_from_eye(aspect) * Mat4::from_translation(-offset);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| matrix.row(row));
        // There is no near plane, so that sight can be followed from the eye itself. The sides are
        // a little wide, since quads are grown and matrices round.
        let sides = [w * 1.001 + x, w * 1.001 - x, w * 1.001 + y, w * 1.001 - y, z];
        let viewer = match lens.is_perspective() {
            _ if !look.has(Feature::DirectionCulling) => Viewer::Anywhere,
            true => Viewer::AtOrigin,
            false => Viewer::Towards(-lens.forward()),
        };
        Self { planes: if look.has(Feature::FrustumCulling) { sides.into() } else { Vec::new() }, viewer }
    }

    /// Whether a box, relative to the eye, may be in view.
    pub fn sees(&self, [min, max]: [Vec3; 2]) -> bool {
        let furthest_in = |plane: &Vec4| Vec3::select(plane.truncate().cmpgt(Vec3::ZERO), max, min);
        self.planes.iter().all(|plane| plane.dot(furthest_in(plane).extend(1.0)) >= 0.0)
    }

    /// The layers whose faces in one direction may show, and do not have their backs to the viewer.
    fn facing_layers(&self, candidate: &Candidate, face: Face) -> Range<usize> {
        let Range { start, end } = candidate.layers(face);
        let eye = -candidate.origin[face.axis()] / candidate.chunk.pos.cell_size() as f32;
        // The casts stop at zero for an eye before the chunk.
        match self.viewer {
            Viewer::Anywhere => start..end,
            Viewer::AtOrigin if face.is_positive() => start..end.min(eye as usize),
            Viewer::AtOrigin => start.max(eye.ceil() as usize)..end,
            Viewer::Towards(direction) if direction.dot(face.normal().as_vec3()) > 0.0 => start..end,
            Viewer::Towards(_) => 0..0,
        }
    }
}

/// Draws of the frame's [`DrawList`] that share a page of the arena and a program.
pub struct Run {
    pub page: usize,
    pub needs: Needs,
    pub draws: Range<usize>,
}

/// The draws of one pass.
#[derive(Default)]
pub struct Batches {
    pub runs: Vec<Run>,
    pub quads: u64,
}

/// What is drawn with depth, and so also casts shadows.
pub struct Solids {
    pub cubes: Batches,
    /// The translucent quads of chunks that have cut-outs. The shader keeps only those.
    pub cut_outs: Batches,
    pub facets: Batches,
}

pub struct Layers {
    pub cubes: Batches,
    pub facets: Batches,
}

impl Layers {
    pub fn quads(&self) -> u64 {
        self.cubes.quads + self.facets.quads
    }
}

/// Every draw of a frame, in the layout of an indirect buffer.
#[derive(Default)]
pub struct DrawList(pub Vec<DrawIndexedIndirectArgs>);

impl DrawList {
    /// In the order given.
    pub fn add_solids<'a>(
        &mut self,
        culler: &Culler,
        chunks: impl Iterator<Item = &'a Candidate<'a>> + Clone,
    ) -> Solids {
        Solids {
            cubes: self.add_opaque(culler, chunks.clone()),
            cut_outs: self.add_translucent(chunks.clone().filter(|candidate| candidate.slot.has_holes)),
            facets: self.add_facets(chunks, 0),
        }
    }

    pub fn add_layers<'a>(&mut self, chunks: impl Iterator<Item = &'a Candidate<'a>> + Clone) -> Layers {
        Layers { cubes: self.add_translucent(chunks.clone()), facets: self.add_facets(chunks, 1) }
    }

    fn add_facets<'a>(&mut self, chunks: impl Iterator<Item = &'a Candidate<'a>>, kind: usize) -> Batches {
        let mut batches = Batches::default();
        for candidate in chunks.filter(|candidate| candidate.slot.facets[kind] > 0) {
            self.add(&mut batches, candidate, candidate.slot.facet_ranges().into_iter().skip(kind).take(1));
        }
        batches
    }

    /// Opaque faces and caps.
    fn add_opaque<'a>(&mut self, culler: &Culler, chunks: impl Iterator<Item = &'a Candidate<'a>>) -> Batches {
        let mut batches = Batches::default();
        for candidate in chunks {
            let facing = |group, face| candidate.slot.range(group, face, culler.facing_layers(candidate, face));
            let faces = Face::ALL.map(|face| facing(Group::Opaque, face));
            let caps = candidate.chunk.caps.iter().map(|face| facing(Group::Cap, face));
            self.add(&mut batches, candidate, faces.into_iter().chain(caps));
        }
        batches
    }

    /// Translucent faces show from behind too, so no direction is left out.
    fn add_translucent<'a>(&mut self, chunks: impl Iterator<Item = &'a Candidate<'a>>) -> Batches {
        let mut batches = Batches::default();
        for candidate in chunks {
            self.add(
                &mut batches,
                candidate,
                Face::ALL
                    .into_iter()
                    .map(|face| candidate.slot.range(Group::Translucent, face, candidate.layers(face))),
            );
        }
        batches
    }

    fn add(&mut self, batches: &mut Batches, candidate: &Candidate, parts: impl Iterator<Item = Range<u32>>) {
        let Candidate { slot, instance, needs, .. } = *candidate;
        let mut ranges = parts.filter(|range| !range.is_empty()).peekable();
        let first_draw = self.0.len();
        while let Some(mut range) = ranges.next() {
            while let Some(next) = ranges.next_if(|next| next.start == range.end) {
                range.end = next.end;
            }
            batches.quads += range.len() as u64;
            self.0.extend(range.clone().step_by(QUADS_PER_DRAW as usize).map(|first| DrawIndexedIndirectArgs {
                index_count: 6 * (range.end - first).min(QUADS_PER_DRAW),
                instance_count: 1,
                first_index: 0,
                base_vertex: 4 * first as i32,
                first_instance: instance,
            }));
        }
        match batches.runs.last_mut() {
            _ if first_draw == self.0.len() => {}
            Some(run) if (run.page, run.needs) == (slot.page, needs) => run.draws.end = self.0.len(),
            _ => batches.runs.push(Run { page: slot.page, needs, draws: first_draw..self.0.len() }),
        }
    }
}
