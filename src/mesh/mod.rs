//! Voxels to quads, with one file for each algorithm. `docs/meshing.md` teaches the subject.
//!
//! A mesher only chooses rectangles. What they show is looked up afterwards, so the picture never
//! depends on the mesher.
//!
//! - [`ChunkMesher`] makes the vertices and face atlas of one chunk, for drawing.
//! - [`mesh_whole`] merges across chunk borders, for counting and export.
//! - [`Cover`] tells the renderer what a chunk hides.
//! - [`reference`] says the same as the bit arithmetic, plainly. Property tests hold the two together.
//!
//! A chunk goes through these files, driven by `chunk.rs` and `choose.rs`:
//!
//! ```text
//! planes ─► batch ─► greedy or culled ─► marks ─► paint ─► chunk_mesh
//! bits      faces    where quads end     a list   cells    vertices
//! ```

mod ao;
mod batch;
mod choose;
mod chunk;
mod chunk_mesh;
mod culled;
mod greedy;
mod lanes;
mod likeness;
mod marks;
mod matching;
mod neighbourhood;
pub mod octree;
mod optimal;
mod paint;
mod planes;
mod quad;
pub mod reference;
mod relief;
mod shapes;
mod sheet;
mod sightlines;
mod slice;
mod stupid;
mod whole;

pub use choose::Choice;
pub use chunk::ChunkMesher;
pub use chunk_mesh::{ChunkMesh, Layout};
pub use likeness::Likeness;
pub use neighbourhood::Neighbourhood;
pub use planes::Planes;
pub use quad::{Cell, Quad, Rect, Vertex, WorldQuad, face_axes};
pub use relief::{Column, Relief};
pub use shapes::{Facets, Shapes, Shown};
pub use sheet::{Patch, Sheet};
pub use sightlines::Sightlines;
pub use slice::{DirtySlices, Group};
pub use whole::mesh_whole;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::world::bits::BitPlane;
use crate::world::{Chunk, ChunkPos, Faces, MaterialId};

/// A chunk whose mesh is to be drawn, and what the renderer must know besides the mesh.
#[derive(Debug, Clone, PartialEq)]
pub struct Drawable {
    pub pos: ChunkPos,
    /// The sides where its neighbour is at another level of detail, which show their [`Group::Cap`].
    pub caps: Faces,
    /// It comes with the final mesh. Until then the chunk hides nothing.
    pub cover: Option<Arc<Cover>>,
}

impl Drawable {
    /// Whether it is still on the first stage of an edit.
    pub fn is_quick(&self) -> bool {
        self.cover.is_none()
    }
}

/// How a chunk hides what is behind it.
#[derive(Debug, PartialEq, Eq)]
pub struct Cover {
    pub sightlines: Sightlines,
    pub relief: Relief,
}

impl Cover {
    /// `chunk` has only cubes. `shaped` are the other cells that have something to see.
    pub fn of(chunk: &Chunk, shaped: Option<&BitPlane>, level: u8) -> Self {
        // Only full-detail chunks have caves to seal off.
        let sightlines = if level == 0 { Sightlines::through(chunk) } else { Sightlines::OPEN };
        Self { sightlines, relief: Relief::of(chunk, shaped) }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mesher {
    /// Six quads for each voxel
    Stupid,
    /// One quad for each visible face
    Culled,
    /// Visible faces merged into rectangles, first fit
    #[default]
    Greedy,
    /// The fewest rectangles possible
    Optimal,
    /// Six quads for each solid leaf of an octree
    OctreeStupid,
    /// One quad where a solid leaf meets an empty one
    OctreeCulled,
}

impl Mesher {
    pub fn uses_octree(self) -> bool {
        matches!(self, Self::OctreeStupid | Self::OctreeCulled)
    }

    /// Whether it also makes quads that cannot be seen.
    pub fn keeps_hidden_faces(self) -> bool {
        matches!(self, Self::Stupid | Self::OctreeStupid)
    }
}

/// What faces must share to merge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MergeBy {
    /// Material and all four AO levels: the textbook method
    Ao,
    /// Material
    Material,
    /// Only being opaque or not
    #[default]
    Shape,
}

impl MergeBy {
    /// Faces may merge when this is equal for them.
    pub fn key(self, cell: Cell) -> u32 {
        match self {
            Self::Ao => cell.0,
            Self::Material => cell.material().0.into(),
            Self::Shape => cell.material().is_translucent().into(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Method {
    pub mesher: Mesher,
    pub merge_by: MergeBy,
}

impl Method {
    /// The first stage of an edit.
    pub const QUICK: Self = Self { mesher: Mesher::Culled, merge_by: MergeBy::Shape };

    /// The quickest way to the same rectangles: where there is only one material, none need be compared.
    pub fn simplified(self, only_material: Option<MaterialId>) -> Self {
        match (self.merge_by, only_material) {
            (MergeBy::Material, Some(_)) => Self { merge_by: MergeBy::Shape, ..self },
            _ => self,
        }
    }

    /// Whether choosing rectangles needs materials, and not occupancy alone.
    pub fn compares_cells(self) -> bool {
        matches!(self.mesher, Mesher::Greedy | Mesher::Optimal) && self.merge_by != MergeBy::Shape
    }
}
