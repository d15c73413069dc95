//! What a chunk hides. A worker finds that out with the chunk's final mesh, and the renderer culls by it.

pub(crate) mod height_field;
mod visibility_graph;

use std::sync::Arc;

pub use height_field::{Column, HeightField};
pub use visibility_graph::VisibilityGraph;

use crate::world::bits::BitPlane;
use crate::world::{Chunk, ChunkPos, Faces};

#[derive(Debug, PartialEq, Eq)]
pub struct Occluder {
    pub visibility: VisibilityGraph,
    pub height_field: HeightField,
}

impl Occluder {
    /// `chunk` has only cubes. `shaped` are the other cells that have something to see.
    pub fn of(chunk: &Chunk, shaped: Option<&BitPlane>, level: u8) -> Self {
        // Only full-detail chunks have caves to seal off.
        let visibility = if level == 0 { VisibilityGraph::through(chunk) } else { VisibilityGraph::OPEN };
        Self { visibility, height_field: HeightField::of(chunk, shaped) }
    }
}

/// A chunk whose mesh is to be drawn, and what the renderer must know besides the mesh.
#[derive(Debug, Clone, PartialEq)]
pub struct Drawable {
    pub pos: ChunkPos,
    /// The sides where its neighbour is at another level of detail, which show their skirts.
    pub skirts: Faces,
    /// It comes with the final mesh. Until then the chunk hides nothing.
    pub occluder: Option<Arc<Occluder>>,
}

impl Drawable {
    /// Whether it is still on the first stage of an edit.
    pub fn is_quick(&self) -> bool {
        self.occluder.is_none()
    }
}
