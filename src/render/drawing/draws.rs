//! Lists the parts of chunks that culling left as indexed draws, and sends the list to the GPU.

use std::ops::Range;

use wgpu::BufferUsages;
use wgpu::util::DrawIndexedIndirectArgs;

use crate::mesh::Group;
use crate::render::Gpu;
use crate::render::cull::{Candidate, Viewer};
use crate::render::memory::meshes::Shown;
use crate::render::memory::uniforms::Instance;
use crate::world::Face;

/// The shared index buffer covers this many quads. Longer runs are drawn in parts.
pub const QUADS_PER_DRAW: u32 = 1 << 15;

/// The costly parts of shading that a chunk is near enough, or far enough, to show.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Needs {
    pub flood_light: bool,
    pub fog: bool,
}

/// What is to be drawn of one chunk.
pub struct Part<'a> {
    pub candidate: &'a Candidate,
    pub mesh: &'a Shown,
    pub needs: Needs,
    /// From [`DrawList::add_instance`].
    pub instance: u32,
}

/// Draws of a [`DrawList`] that share a page of the arena and a program.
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
#[derive(Default)]
pub struct Solids {
    pub cubes: Batches,
    /// The translucent quads of chunks that have cut-outs. The shader keeps only those.
    pub cut_outs: Batches,
    pub baked_quads: Batches,
}

#[derive(Default)]
pub struct Layers {
    pub cubes: Batches,
    pub baked_quads: Batches,
}

impl Layers {
    pub fn quads(&self) -> u64 {
        self.cubes.quads + self.baked_quads.quads
    }
}

pub struct DrawList {
    instances: Vec<Instance>,
    pub draws: Vec<DrawIndexedIndirectArgs>,
    /// The instances and then the draws, since each write to a buffer has a price. It grows to fit.
    pub buffer: wgpu::Buffer,
}

impl DrawList {
    pub fn new(gpu: &Gpu) -> Self {
        let indirect = if gpu.has_multi_draw() { BufferUsages::INDIRECT } else { BufferUsages::empty() };
        let buffer = gpu.buffer("draws", 1 << 12, BufferUsages::VERTEX | indirect);
        Self { instances: Vec::new(), draws: Vec::new(), buffer }
    }

    pub fn clear(&mut self) {
        self.instances.clear();
        self.draws.clear();
    }

    pub fn send(&mut self, gpu: &Gpu) {
        let bytes = self.offset_of(self.draws.len());
        if bytes > self.buffer.size() {
            self.buffer = gpu.buffer("draws", bytes.next_power_of_two() as usize, self.buffer.usage());
        }
        let staged = wgpu::BufferSize::new(bytes).and_then(|size| gpu.queue.write_buffer_with(&self.buffer, 0, size));
        if let Some(mut staged) = staged {
            let (mut instances, mut draws) = staged.slice(..).split_at(self.offset_of(0) as usize);
            instances.copy_from_slice(bytemuck::cast_slice(&self.instances));
            draws.copy_from_slice(bytemuck::cast_slice(&self.draws));
        }
    }

    /// Where a draw is in the buffer.
    pub fn offset_of(&self, draw: usize) -> u64 {
        (size_of_val(&self.instances[..]) + size_of_val(&self.draws[..draw])) as u64
    }

    /// Returns its number.
    pub fn add_instance(&mut self, instance: Instance) -> u32 {
        self.instances.push(instance);
        self.instances.len() as u32 - 1
    }

    /// In the order given.
    pub fn add_solids(&mut self, viewer: Viewer, parts: &[Part]) -> Solids {
        Solids {
            cubes: self.add_opaque(viewer, parts),
            cut_outs: self.add_translucent(parts.iter().filter(|part| part.mesh.slot.has_holes)),
            baked_quads: self.add_baked_quads(parts.iter(), 0),
        }
    }

    /// In the opposite order, for the route that blends them from back to front.
    pub fn add_layers(&mut self, parts: &[Part]) -> Layers {
        Layers {
            cubes: self.add_translucent(parts.iter().rev()),
            baked_quads: self.add_baked_quads(parts.iter().rev(), 1),
        }
    }

    fn add_baked_quads<'a>(&mut self, parts: impl Iterator<Item = &'a Part<'a>>, kind: usize) -> Batches {
        let mut batches = Batches::default();
        for part in parts.filter(|part| part.mesh.slot.baked_quads[kind] > 0) {
            self.add(&mut batches, part, part.mesh.slot.baked_quad_ranges()[kind].clone());
        }
        batches
    }

    /// Opaque faces and skirts.
    fn add_opaque(&mut self, viewer: Viewer, parts: &[Part]) -> Batches {
        let mut batches = Batches::default();
        for part in parts {
            let Shown { chunk, slot } = part.mesh;
            for face in Face::ALL {
                self.add(
                    &mut batches,
                    part,
                    slot.range(Group::Opaque, face, viewer.facing_layers(part.candidate, face)),
                );
            }
            for face in chunk.skirts.iter() {
                self.add(
                    &mut batches,
                    part,
                    slot.range(Group::Skirt, face, viewer.facing_layers(part.candidate, face)),
                );
            }
        }
        batches
    }

    /// Translucent faces show from behind too, so no direction is left out.
    fn add_translucent<'a>(&mut self, parts: impl Iterator<Item = &'a Part<'a>>) -> Batches {
        let mut batches = Batches::default();
        for part in parts.filter(|part| part.mesh.slot.quads_in(Group::Translucent) > 0) {
            for face in Face::ALL {
                self.add(
                    &mut batches,
                    part,
                    part.mesh.slot.range(Group::Translucent, face, part.candidate.layers(face)),
                );
            }
        }
        batches
    }

    #[inline]
    fn add(&mut self, batches: &mut Batches, part: &Part, mut quads: Range<u32>) {
        if quads.is_empty() {
            return;
        }
        batches.quads += quads.len() as u64;
        // Quads that follow on from the batch's last draw join it.
        let follows = |last: &mut DrawIndexedIndirectArgs| {
            last.first_instance == part.instance && last.base_vertex as u32 / 4 + last.index_count / 6 == quads.start
        };
        if !batches.runs.is_empty()
            && let Some(last) = self.draws.pop_if(follows)
        {
            quads.start = last.base_vertex as u32 / 4;
        }
        let first_draw = self.draws.len();
        while !quads.is_empty() {
            let count = (quads.end - quads.start).min(QUADS_PER_DRAW);
            self.draws.push(DrawIndexedIndirectArgs {
                index_count: 6 * count,
                instance_count: 1,
                first_index: 0,
                base_vertex: 4 * quads.start as i32,
                first_instance: part.instance,
            });
            quads.start += count;
        }
        let page = part.mesh.slot.page;
        match batches.runs.last_mut() {
            Some(run) if (run.page, run.needs) == (page, part.needs) => run.draws.end = self.draws.len(),
            _ => batches.runs.push(Run { page, needs: part.needs, draws: first_draw..self.draws.len() }),
        }
    }
}
