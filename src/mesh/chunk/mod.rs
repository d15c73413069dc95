//! One chunk's mesh: rectangles from a mesher, then what they show, packed for the GPU. Start at `mesher.rs`.

pub(super) mod ao;
mod around;
mod canvas;
pub(super) mod edited;
pub(super) mod mesh;
pub(super) mod mesher;
mod model_cache;
pub(super) mod neighbourhood;
mod occupancy;
mod painter;
pub(super) mod quad;
pub(super) mod shapes;
pub(super) mod slice;
pub(super) mod source;
mod strip;
pub(super) mod voxel_view;
