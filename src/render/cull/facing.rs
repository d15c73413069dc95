//! Finds the slices of a chunk whose faces have their backs to the viewer.

use std::ops::Range;

use glam::Vec3;

use super::Candidate;
use crate::render::Lens;
use crate::world::Face;

#[derive(Clone, Copy)]
pub enum Viewer {
    /// Every face counts as turned to it.
    Anywhere,
    AtEye,
    /// Endlessly far away in this direction.
    Towards(Vec3),
}

impl Viewer {
    pub fn through(lens: &Lens) -> Self {
        if lens.is_perspective() { Self::AtEye } else { Self::Towards(-lens.forward()) }
    }

    /// The layers whose faces in one direction may show.
    #[inline]
    pub fn facing_layers(self, candidate: &Candidate, face: Face) -> Range<usize> {
        let Range { start, end } = candidate.layers(face);
        let eye = || -candidate.origin[face.axis()] / candidate.pos.cell_size() as f32;
        // The casts stop at zero for an eye before the chunk.
        match self {
            Self::Anywhere => start..end,
            Self::AtEye if face.is_positive() => start..end.min(eye() as usize),
            Self::AtEye => start.max(eye().ceil() as usize)..end,
            Self::Towards(direction) if direction.dot(face.normal().as_vec3()) > 0.0 => start..end,
            Self::Towards(_) => 0..0,
        }
    }
}
