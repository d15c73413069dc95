//! Voxels to quads. The numbered files are the algorithms, in the order that `docs/meshing.md` teaches them, and the
//! folders are what they run on. `reference.rs` says plainly what all the bit arithmetic must come to, and property
//! tests hold the two together.
//!
//! A mesher only chooses rectangles. What they show is looked up afterwards, so the picture never depends on the
//! mesher. [`ChunkMesher`] does both for one chunk, and [`mesh_whole`] merges across chunks, for counting and export.
//! The glossary in `docs/architecture.md` has the words that are used here.

#[path = "1_stupid.rs"]
mod stupid;

#[path = "2_culled.rs"]
mod culled;

#[path = "3_greedy.rs"]
mod greedy;

#[path = "4_optimal.rs"]
mod optimal;

#[path = "5_octree.rs"]
pub mod octree;

mod bits;
mod chunk;
mod plane;
pub mod reference;

pub use bits::layers::{Layer, PADDED};
pub use bits::planes::Planes;
pub use bits::row_list::RowList;
pub use bits::transpose::transposed;
pub use chunk::edited::Edited;
pub use chunk::mesh::{ChunkMesh, Layout, Run};
pub use chunk::mesher::{ChunkMesher, Wanted};
pub use chunk::neighbourhood::Neighbourhood;
pub use chunk::quad::{Cell, Quad, Rect, Vertex, WorldQuad, face_axes};
pub use chunk::shapes::{BakedQuads, Shapes, Shown};
pub use chunk::slice::Group;
pub use chunk::source::VoxelSource;
pub use plane::sheet::{Patch, Sheet};
pub use plane::whole::mesh_whole;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(
    feature = "app",
    derive(clap::ValueEnum, serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(
    feature = "app",
    derive(clap::ValueEnum, serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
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

    /// Whether choosing rectangles needs materials, and not occupancy alone.
    pub fn compares_cells(self) -> bool {
        matches!(self.mesher, Mesher::Greedy | Mesher::Optimal) && self.merge_by != MergeBy::Shape
    }
}
