//! Everything that decides what not to draw. None of it changes the picture.
//!
//! [`Visibility`] puts the chunks through each kind in turn: `frustum`, `horizon` and `sealed`. Of what is left,
//! `facing` drops the slices that are turned away. Workers make each chunk's [`Occluder`](crate::occlusion::Occluder).

mod candidate;
mod facing;
mod frustum;
mod horizon;
mod order;
mod sealed;
mod sectors;
mod visibility;

pub(super) use candidate::Candidate;
pub(super) use facing::Viewer;
pub(super) use frustum::Frustum;
pub(super) use visibility::{Viewpoint, Visibility, in_frustum};
