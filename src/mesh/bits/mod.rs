//! The bit machinery that `culled` and `greedy` run on. It chooses a chunk's rectangles without reading a voxel.
//!
//! ```text
//! planes, merge_masks ─► batch ─► culled or greedy ─► marks
//! bits for each cell     faces    where quads end     a list
//! ```
//!
//! `choose.rs` drives them, and `lanes.rs` has the layout that they share.

pub(super) mod batch;
pub(super) mod choose;
pub(super) mod fronts;
pub(super) mod lanes;
pub(super) mod marks;
pub(super) mod merge_masks;
pub(super) mod planes;
