//! Planes of any size: what the plain `greedy` and `optimal` work on, and a whole world meshed with them.

pub(super) mod matching;
pub(super) mod sheet;
pub(super) mod whole;
