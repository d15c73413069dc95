//! The part of a folder check that sees every side of a model.
//!
//! One picture cannot show a change behind a model, or one smaller than a pixel. So blessing also keeps a
//! record of the model's visible voxels, and a check compares those exactly.

mod align;
mod changes;
mod record;
mod surface;
mod views;

pub use align::align;
pub use changes::Changes;
pub use record::EXTENSION;
pub use surface::{Shell, moved};
pub use views::{ChangeViews, show_changes};
