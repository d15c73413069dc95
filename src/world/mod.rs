//! Voxels and where they are: coordinates, materials, chunks, edits, ray casts, collision and the octree.

mod chunks;
mod coords;
mod edits;
mod materials;
mod queries;

pub use chunks::bits;
pub use chunks::chunk::{CHUNK_VOLUME, Chunk, Reader, Voxels, cell_index};
pub use chunks::cut::Cut;
pub use chunks::indexed::Indexed;
pub use chunks::memo::Memo;
pub use chunks::octree::{Cube, Node, Octree, Verdict};
pub use chunks::store::{Generator, World};
pub use coords::*;
pub use edits::brush::Brush;
pub use edits::cells::{Cells, Mirror};
pub use edits::clip::{Clip, Orientation};
pub use edits::edit::Edit;
pub use edits::history::{History, Revision};
pub use materials::block_model::BlockModel;
pub use materials::finish::Finish;
pub use materials::id::MaterialId;
pub use materials::material::{Material, luminance};
pub use materials::model::{BakedQuad, Bearing, Footprint, Model, Paint, seed_of, variant_at};
pub use materials::retouch::Retouch;
pub use materials::skin::{Side, Skin};
pub use materials::srgb::{linear_to_srgb, srgb_to_linear};
pub use materials::table::Materials;
pub use materials::texture::{Alpha, Texture};
pub use materials::tint::{Shades, Tint, Tints};
pub use queries::collide::{Aabb, Slide};
pub use queries::probe::Probe;
pub use queries::ray::{Hit, cast_ray};
pub use queries::tally::voxels_by_material;
