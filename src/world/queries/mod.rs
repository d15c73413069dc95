//! Asking about blocks: ray casts, collision and counts.

pub(super) mod collide;
pub(super) mod probe;
pub(super) mod ray;
pub(super) mod tally;
