//! Reading and writing files of any format, and PNG. A file is written whole or not at all.

mod draft;
pub mod file;
mod picture;

pub use picture::Picture;
