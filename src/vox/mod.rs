//! MagicaVoxel `.vox` files. `docs/formats.md` lists what is read and the limits.
//!
//! The reader is written here because real files need node and layer ids, old `MATT` materials, and an
//! error for every malformed chunk.

mod animation;
mod copy;
mod graph;
mod keys;
mod materials;
mod palette;
mod parse;
mod place;
mod scene;
mod write;

use std::path::Path;

pub use animation::Animation;
pub use copy::write_with_objects;
pub use graph::{Graph, Layer, Object, read_graph};
pub use materials::finish;
pub use write::{Encoder, encode};

use crate::error::{Error, Result};
use crate::files::file;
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
    /// `None` for a file of one frame.
    pub animation: Option<Animation>,
}

/// The first frame. Errors and warnings name the file.
pub fn open(path: &Path) -> Result<Import> {
    open_frame(path, 0)
}

/// A frame past the last gives the last, with a warning.
pub fn open_frame(path: &Path, frame: u32) -> Result<Import> {
    let import = import(&file::read(path, MAX_FILE_MIB)?, frame).map_err(|cause| Error::bad_file(path, cause))?;
    let warnings = import.warnings.iter().map(|warning| format!("{}: {warning}", path.display())).collect();
    Ok(Import { warnings, ..import })
}

/// Only the world of [`open`].
pub fn read(path: &Path) -> Result<World> {
    open(path).map(|import| import.world)
}

/// Only the world, from a file in memory.
pub fn decode(bytes: &[u8]) -> Result<World, String> {
    import(bytes, 0).map(|import| import.world)
}

fn import(bytes: &[u8], asked: u32) -> Result<Import, String> {
    let document = parse::parse(bytes)?;
    let frames = document.frames();
    let frame = asked.min(frames - 1);
    let objects = scene::objects(&document, frame)?;
    if objects.visible.is_empty() && objects.hidden > 0 {
        return Err("the file has no visible voxels: every object is hidden".into());
    }
    let layout = place::Layout::new(&document.models, &objects.visible)?;
    let origin =
        layout.lowest().map_err(|cause| if frames > 1 { format!("in frame {frame}, {cause}") } else { cause })?;
    let world = layout.build(origin, document.version, materials::read(&document))?;
    let animation = (frames > 1).then(|| Animation { frames, frame, origin, file: bytes.into() });

    let mut warnings = document.oddities();
    if frame < asked {
        warnings.push(format!(
            "it has {}, counted from 0, so frame {frame} is shown in place of {asked}",
            counted(frames.into(), "frame")
        ));
    }
    let other_frames = (frames as usize - 1, if frame == 0 { "later frame" } else { "other frame" });
    let counts = [(document.names, "name"), (objects.hidden, "hidden object"), other_frames];
    let mut left_out: Vec<String> =
        counts.iter().filter(|(count, _)| *count > 0).map(|&(count, noun)| counted(count as u64, noun)).collect();
    if objects.visible.len() > 1 {
        left_out.push(format!("the division into {}", counted(objects.visible.len() as u64, "object")));
    }
    Ok(Import { world, warnings, left_out, animation })
}
