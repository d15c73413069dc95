//! Files: `.vox` scenes, `.quadrel` saves, mesh exports, pictures and typed text.

mod draft;
pub mod export;
pub mod file;
pub mod minecraft;
mod picture;
pub mod save;
mod tally;
pub mod vox;

pub use picture::Picture;
pub use tally::voxels_by_material;
