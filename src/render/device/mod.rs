//! The adapter, and what a frame is drawn into: a window or a picture.

pub(super) mod gpu;
pub(super) mod readback;
pub(super) mod surface;
pub(super) mod targets;
