//! Reading a folder or a zip alike, writing a file whole or not at all, and pictures.

mod draft;
pub mod file;
mod location;
mod picture;
mod radiance;
mod zip;

pub use location::{Location, Opened};
pub use picture::Picture;
pub use radiance::Radiance;
