//! The stable library. It only adapts a caller's voxels and our quads: the meshing is `mesh/`, as in the app.

mod error;
mod mesh;
mod mesher;
mod quad;
mod tile;
mod triangles;
mod volume;

pub use error::Error;
pub use mesh::Mesh;
pub use mesher::{Algorithm, MergeBy, Mesher};
pub use quad::{Direction, Face, Quad, Surface};
pub use triangles::Triangles;
pub use volume::{Volume, Voxel};
