//! What a driver may change from one frame to the next.

use crate::mesh::Method;
use crate::render::Look;

/// The farthest view, in blocks.
pub const MAX_DISTANCE: u32 = 16_384;
pub const MIN_DISTANCE: u32 = 16;

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Options {
    pub method: Method,
    pub look: Look,
    /// `None` shows all of a bounded scene, and [`Options::DEFAULT_DISTANCE`] of an endless one.
    pub distance: Option<u32>,
    /// Lets a large bounded scene use levels of detail even with no distance set.
    pub coarsens_large_scenes: bool,
    /// Leaves edited chunks on their quick mesh.
    pub holds_quick: bool,
    /// The most GPU memory for meshes, in bytes.
    pub mesh_memory: Option<u64>,
}

impl Options {
    pub const DEFAULT_DISTANCE: u32 = 1024;
}
