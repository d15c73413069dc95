//! A chunk on its way through the tests of one view.

use std::ops::Range;

use glam::{DVec3, Vec3};

use crate::world::{CHUNK_CELLS, ChunkPos, Face, Region};

#[derive(Clone, Copy)]
pub struct Candidate {
    /// Its place among the chunks that are shown.
    pub index: usize,
    pub pos: ChunkPos,
    /// Its lowest corner, relative to the eye.
    pub origin: Vec3,
    /// The part of it that may show.
    pub cells: Region,
}

impl Candidate {
    pub fn whole(index: usize, pos: ChunkPos, eye: DVec3) -> Self {
        Self { index, pos, origin: corners(pos, eye)[0], cells: CHUNK_CELLS }
    }

    /// The corners of the part that may show, relative to the eye.
    pub fn corners(&self) -> [Vec3; 2] {
        let corner = |cell: glam::IVec3| self.origin + (cell * self.pos.cell_size()).as_vec3();
        [corner(self.cells.min), corner(self.cells.max)]
    }

    pub fn layers(&self, face: Face) -> Range<usize> {
        self.cells.min[face.axis()] as usize..self.cells.max[face.axis()] as usize
    }

    /// From the eye to the nearest point of the whole chunk.
    pub fn nearest(&self) -> f32 {
        Vec3::ZERO.clamp(self.origin, self.origin + self.pos.side() as f32).length()
    }

    pub fn farthest(&self) -> f32 {
        self.origin.abs().max((self.origin + self.pos.side() as f32).abs()).length()
    }
}

/// A chunk's box, relative to the eye.
#[inline]
pub(super) fn corners(pos: ChunkPos, eye: DVec3) -> [Vec3; 2] {
    let min = (pos.origin().as_dvec3() - eye).as_vec3();
    [min, min + pos.side() as f32]
}
