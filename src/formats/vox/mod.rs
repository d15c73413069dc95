//! MagicaVoxel `.vox` files. `docs/formats.md` lists what is read and the limits.
//!
//! The reader is written here because real files need node and layer ids, old `MATT` materials, and an
//! error for every malformed chunk.

mod materials;
mod parse;
mod place;
mod scene;
mod write;

use std::path::Path;

pub use write::encode;

use super::file;
use crate::error::{Error, Result};
use crate::world::World;

const MAX_FILE_MIB: u64 = 1024;

pub fn read(path: &Path) -> Result<World> {
    decode(&file::read(path, MAX_FILE_MIB)?).map_err(|cause| Error::bad_file(path, cause))
}

/// The visible scene, with Y up and the lowest corner of its bounds at the origin.
/// Materials 1 to 255 are the file's colour indices, and the built-in blocks follow.
pub fn decode(bytes: &[u8]) -> Result<World, String> {
    let document = parse::parse(bytes)?;
    let instances = scene::visible_instances(&document)?;
    place::build_world(&document, &instances, materials::read(&document))
}
