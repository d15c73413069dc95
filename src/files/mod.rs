//! Reading a folder or a zip alike, writing a file whole or not at all, and PNG.

mod draft;
pub mod file;
mod location;
mod picture;
mod zip;

pub use location::{Location, Opened};
pub use picture::Picture;
