//! Voxels and where they are: coordinates, materials, chunks, edits, ray casts and the octree.

pub mod bits;
mod chunk;
mod coarse;
mod coords;
mod edit;
mod material;
mod materials;
mod octree;
mod ray;
mod store;
mod tint;

pub use chunk::{CHUNK_VOLUME, Chunk, Voxels, cell_index};
pub use coords::*;
pub use edit::{Brush, Edit, History};
pub use material::{Form, Material, MaterialId, linear_to_srgb, srgb_to_linear};
pub use materials::Materials;
pub use octree::{Cube, Node, Octree, Verdict};
pub use ray::{Hit, cast_ray};
pub use store::{Generator, World};
pub use tint::{Shades, Tint, Tints};
