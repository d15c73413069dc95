//! Voxels and where they are: coordinates, materials, chunks, edits, ray casts and the octree.

pub mod bits;
mod chunk;
mod coarse;
mod coords;
mod edit;
mod finish;
mod form;
mod material;
mod materials;
mod model;
mod octree;
mod ray;
mod skin;
mod sorted;
mod store;
mod texture;
mod tint;

pub use chunk::{CHUNK_VOLUME, Chunk, Voxels, cell_index};
pub use coords::*;
pub use edit::{Brush, Edit, History};
pub use finish::Finish;
pub use form::Form;
pub use material::{Material, MaterialId, linear_to_srgb, srgb_to_linear};
pub use materials::Materials;
pub use model::{Facet, Footprint, Model, Paint, seed_of, variant_at};
pub use octree::{Cube, Node, Octree, Verdict};
pub use ray::{Hit, cast_ray};
pub use skin::{Side, Skin};
pub use store::{Generator, World};
pub use texture::{Alpha, Texture};
pub use tint::{Shades, Tint, Tints};
