//! Schematics: Sponge, Litematica, legacy and both editions' structure files are read, and Sponge files are written.
//!
//! Each kind has a file that finds its blocks in the tags. `indices` reads them where they lie, and `place` makes
//! them into chunks one at a time, so no unpacked copy of a schematic is ever in memory.

mod completing;
mod indices;
mod kind;
mod legacy;
mod litematic;
mod mcstructure;
mod notes;
mod place;
mod sponge;
mod structure;
mod tags;
mod write;

use std::path::Path;

pub use write::write;

use self::kind::Dialect;
use self::notes::Notes;
use super::blocks::{BlockState, JoinRules};
use super::{compression, nbt};
use crate::error::{Error, Result};
use crate::files::file;
use crate::world::{Chunk, ChunkPos, MaterialId};

const MAX_FILE_MIB: u64 = 512;
const MAX_INFLATED_BYTES: usize = 512 << 20;

pub struct Schematic {
    /// The lowest corner of the blocks that are not air is at the origin.
    pub chunks: Vec<(ChunkPos, Chunk)>,
    /// The version of the game whose names the block states have, if the file tells.
    pub data_version: Option<i32>,
    /// Set if the file does not store what depends on neighbours, such as a fence's arms.
    pub missing_joins: Option<JoinRules>,
    /// Each names the file.
    pub warnings: Vec<String>,
    /// What the file holds and a world cannot, as phrases such as "2 entities".
    pub left_out: Vec<String>,
}

/// Reads any kind, compressed or not. `id_of` gives [`MaterialId::AIR`] for air, and hears only of states in use.
pub fn read(path: &Path, id_of: &dyn Fn(&BlockState) -> MaterialId) -> Result<Schematic> {
    let bytes = file::read(path, MAX_FILE_MIB)?;
    let schematic = decode(bytes, id_of).map_err(|cause| Error::bad_file(path, cause))?;
    let warnings = schematic.warnings.iter().map(|warning| format!("{}: {warning}", path.display())).collect();
    Ok(Schematic { warnings, ..schematic })
}

/// As [`read`], from a file in memory, so its messages name none.
pub fn decode(bytes: Vec<u8>, id_of: &dyn Fn(&BlockState) -> MaterialId) -> Result<Schematic, String> {
    let plain = inflated(bytes)?;
    let root = if kind::is_bedrock(&plain) {
        nbt::parse_bedrock(&mut &plain[..], nbt::MAX_TAGS, &[])?
    } else {
        nbt::parse(&plain)?
    };
    let mut notes = Notes::default();
    let (kind, body) = Dialect::of(&root)?;
    let chunks = match kind {
        Dialect::Sponge => sponge::read(body, id_of, &mut notes),
        Dialect::Litematic => litematic::read(body, id_of, &mut notes),
        Dialect::Legacy => legacy::read(body, id_of, &mut notes),
        Dialect::Structure => structure::read(body, id_of, &mut notes),
        Dialect::McStructure => mcstructure::read(body, id_of, &mut notes),
    }?;
    Ok(Schematic {
        chunks,
        data_version: notes.data_version,
        missing_joins: notes.missing_joins,
        left_out: notes.left_out(),
        warnings: notes.warnings,
    })
}

fn inflated(bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    if bytes.is_empty() {
        return Err("the file is empty".into());
    }
    kind::refuse_bedrock_level(&bytes)?;
    if nbt::is_plain(&bytes) { Ok(bytes) } else { compression::inflate(&bytes, MAX_INFLATED_BYTES) }
}
