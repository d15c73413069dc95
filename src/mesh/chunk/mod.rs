//! One chunk's mesh: rectangles from a mesher, then what they show, packed for the GPU. Start at `mesher.rs`.

pub(super) mod ao;
pub(super) mod input;
pub(super) mod mesh;
pub(super) mod mesher;
pub(super) mod neighbourhood;
pub(super) mod paint;
pub(super) mod quad;
pub(super) mod shapes;
pub(super) mod slice;
mod strip;
