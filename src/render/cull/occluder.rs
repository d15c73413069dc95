//! How a chunk hides what is behind it. A worker makes this with the chunk's final mesh.

use super::{HeightField, Sightlines};
use crate::world::Chunk;
use crate::world::bits::BitPlane;

#[derive(Debug, PartialEq, Eq)]
pub struct Occluder {
    pub sightlines: Sightlines,
    pub height_field: HeightField,
}

impl Occluder {
    /// `chunk` has only cubes. `shaped` are the other cells that have something to see.
    pub fn of(chunk: &Chunk, shaped: Option<&BitPlane>, level: u8) -> Self {
        // Only full-detail chunks have caves to seal off.
        let sightlines = if level == 0 { Sightlines::through(chunk) } else { Sightlines::OPEN };
        Self { sightlines, height_field: HeightField::of(chunk, shaped) }
    }
}
