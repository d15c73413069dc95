//! The bit machinery that `culled` and `greedy` run on. It chooses a chunk's rectangles without reading a voxel.
//!
//! ```text
//! planes, merge_masks ─► batch ─► culled or greedy ─► marks
//! bits for each cell     faces    where quads end     a list
//! ```
//!
//! `choose.rs` drives them. `layers.rs` and `lanes.rs` have the two layouts, and `transpose.rs` goes between them.

pub(super) mod batch;
pub(super) mod choose;
pub(super) mod front;
pub(super) mod lanes;
pub(super) mod layers;
pub(super) mod marks;
pub(super) mod merge_masks;
pub(super) mod partings;
pub(super) mod planes;
pub(super) mod row_list;
pub(super) mod transpose;
