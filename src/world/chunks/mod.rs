//! How voxels are kept: compressed chunks in a persistent octree, and views of them.

pub mod bits;
pub(super) mod chunk;
pub(super) mod coarse;
pub(super) mod cut;
pub(super) mod indexed;
pub(super) mod memo;
pub(super) mod octree;
pub(super) mod sorted;
pub(super) mod store;
