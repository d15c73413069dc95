//! The passes of a frame, and the draws in them.

pub(super) mod draws;
pub(super) mod geometry;
pub(super) mod listing;
pub(super) mod overlay;
pub(super) mod passes;
pub(super) mod post;
pub(super) mod shadow_maps;
pub(super) mod shadows;
