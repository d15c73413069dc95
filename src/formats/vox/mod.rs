//! MagicaVoxel `.vox` files. `docs/formats.md` lists what is read and the limits.
//!
//! The reader is written here because real files need node and layer ids, old `MATT` materials, and an
//! error for every malformed chunk.

mod materials;
mod palette;
mod parse;
mod place;
mod scene;
mod write;

use std::path::Path;

pub use materials::finish;
pub use write::{Encoder, encode};

use super::file;
use crate::error::{Error, Result};
use crate::words::counted;
use crate::world::World;

const MAX_FILE_MIB: u64 = 1024;

/// A file's world, and what there is to say about the rest of the file.
pub struct Import {
    /// The visible scene, with Y up and the lowest corner of its bounds at the origin.
    /// Materials 1 to 255 are the file's colour indices, and the built-in blocks follow.
    pub world: World,
    /// What is odd about the file, and how it was taken.
    pub warnings: Vec<String>,
    /// What the file holds and a world cannot, as phrases such as "2 names".
    pub left_out: Vec<String>,
}

/// Errors and warnings name the file.
pub fn open(path: &Path) -> Result<Import> {
    let import = import(&file::read(path, MAX_FILE_MIB)?).map_err(|cause| Error::bad_file(path, cause))?;
    let warnings = import.warnings.iter().map(|warning| format!("{}: {warning}", path.display())).collect();
    Ok(Import { warnings, ..import })
}

/// Only the world of [`open`].
pub fn read(path: &Path) -> Result<World> {
    open(path).map(|import| import.world)
}

/// Only the world, from a file in memory.
pub fn decode(bytes: &[u8]) -> Result<World, String> {
    import(bytes).map(|import| import.world)
}

fn import(bytes: &[u8]) -> Result<Import, String> {
    let document = parse::parse(bytes)?;
    let objects = scene::objects(&document)?;
    if objects.visible.is_empty() && objects.hidden > 0 {
        return Err("the file has no visible voxels: every object is hidden".into());
    }
    let world = place::build_world(&document, &objects.visible, materials::read(&document))?;

    let counts =
        [(document.names, "name"), (objects.hidden, "hidden object"), (document.later_frames(), "later frame")];
    let mut left_out: Vec<String> =
        counts.iter().filter(|(count, _)| *count > 0).map(|&(count, noun)| counted(count as u64, noun)).collect();
    if objects.visible.len() > 1 {
        left_out.push(format!("the division into {}", counted(objects.visible.len() as u64, "object")));
    }
    Ok(Import { world, warnings: document.oddities(), left_out })
}
