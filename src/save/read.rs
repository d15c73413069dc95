//! Reads all that can be read of a save, without changing a byte of it.

use std::io::Read;
use std::path::Path;

use glam::IVec3;
use rusqlite::{Connection, ErrorCode, OpenFlags, Row};

use super::salvage::{self, row_ids};
use super::{APPLICATION_ID, FORMAT_VERSION, Failure, Header, codec};
use crate::error::{Error, Result};
use crate::files::file;
use crate::words::counted;
use crate::world::{CHUNK_SIDE, Chunk, ChunkPos, Materials, WORLD_LIMIT};

const MAX_CHUNKS: usize = 1 << 20;

pub struct Save {
    /// `None` if it is lost.
    pub header: Option<Header>,
    pub materials: Materials,
    pub chunks: Vec<(ChunkPos, Chunk)>,
    /// A line for each part that could not be read. Whatever is left of it stays in the file.
    pub damage: Vec<String>,
}

/// SQLite's own header, if the file begins as a database does.
pub(super) fn first_bytes(path: &Path) -> Option<[u8; 100]> {
    let mut bytes = [0; 100];
    // Opening a pipe can wait for ever.
    path.is_file().then(|| std::fs::File::open(path).ok()?.read_exact(&mut bytes).ok())??;
    bytes.starts_with(b"SQLite format 3\0").then_some(bytes)
}

pub fn is_save(path: &Path) -> bool {
    first_bytes(path).is_some()
}

/// The file's length as its header has it.
fn stated_length(path: &Path) -> u64 {
    let Some(header) = first_bytes(path) else { return 0 };
    let page_size = u16::from_be_bytes([header[16], header[17]]);
    let pages = u32::from_be_bytes([header[28], header[29], header[30], header[31]]);
    u64::from(page_size) * u64::from(pages)
}

pub(super) fn is_cut_short(path: &Path) -> bool {
    std::fs::metadata(path).is_ok_and(|metadata| metadata.len() < stated_length(path))
}

/// `expected` stands in for the header if that is lost.
pub fn read(path: &Path, expected: Option<&Header>) -> Result<Save> {
    file::open(path)?;
    if !is_save(path) {
        return Err(Error::bad_file(path, "not a Quadrel save: it is not an SQLite database"));
    }
    let attempt = || match read_database(path, OpenFlags::SQLITE_OPEN_READ_ONLY, expected) {
        // A writer that was killed leaves a journal to roll back. That is a write, so it is done on a copy.
        Err(_) if file::with_suffix(path, "-journal").exists() => {
            let folder = tempfile::tempdir()?;
            let copy = folder.path().join("copy");
            std::fs::copy(file::with_suffix(path, "-journal"), file::with_suffix(&copy, "-journal"))?;
            std::fs::copy(path, &copy)?;
            read_database(&copy, OpenFlags::SQLITE_OPEN_READ_WRITE, expected)
        }
        result => result,
    };
    attempt().map_err(|cause| Error::bad_file(path, cause))
}

/// Refuses a database that is not a save, or is one of a later format.
pub(super) fn check_format(database: &Connection) -> Result<(), Failure> {
    let pragma = |name| database.pragma_query_value(None, name, |row| row.get::<_, i32>(0));
    if pragma("application_id")? != APPLICATION_ID {
        return Err("not a Quadrel save: it is some other SQLite database".into());
    }
    match pragma("user_version")? {
        1..=FORMAT_VERSION => Ok(()),
version @ 1.. => Err(format!("the save has format version {version}, newer than this Quadrel's {FORMAT_VERSION}; update Quadrel to open it").into()),
        version => Err(format!("the save has the unknown format version {version}").into()),
    }
}

pub(super) fn open_for_salvage(path: &Path, access: OpenFlags) -> Result<Connection, Failure> {
    let database = Connection::open_with_flags(std::path::absolute(path)?, access)?;
    // This writes nothing. It makes SQLite take a file that is cut short, and skip a garbled table.
    database.pragma_update(None, "writable_schema", true)?;
    check_format(&database)?;
    Ok(database)
}

/// A save's header alone, if it can be read as it is.
pub fn peek(path: &Path) -> Option<Header> {
    read_header(&open_for_salvage(path, OpenFlags::SQLITE_OPEN_READ_ONLY).ok()?).ok()
}

fn read_header(database: &Connection) -> Result<Header, Failure> {
    let json: String = database.query_row("SELECT json FROM header", [], |row| row.get(0))?;
    Ok(serde_json::from_str(&json)?)
}

fn read_database(path: &Path, access: OpenFlags, expected: Option<&Header>) -> Result<Save, Failure> {
    // Closing any handle on a file drops the process's locks on it, so this is not done under one.
    let stated_length = stated_length(path);
    let mut database = open_for_salvage(path, access)?;
    // One transaction, so that a window saving meanwhile cannot give half of an edit.
    let database = database.transaction()?;
    let mut damage = Vec::new();
    let header = match read_header(&database) {
        Ok(header) => Some(header),
        Err(cause) if is_passing(&cause) => return Err(cause),
        Err(_) => {
            let unknown = "the camera, and any terrain around the stored chunks, are missing";
            damage.push(format!("its header is lost, so {}", expected.map_or(unknown, |_| "the camera is missing")));
            expected.cloned()
        }
    };
    // Measured under the transaction's lock, as a file that a window is making longer looks short too.
    let missing = stated_length.saturating_sub(std::fs::metadata(path)?.len());
    if missing > 0 && access == OpenFlags::SQLITE_OPEN_READ_ONLY {
        damage.push(format!("the file is cut short by {}", counted(missing, "byte")));
    }
    let mut lost_chunks = Vec::new();
    let mut chunks = read_chunks(&database, &mut lost_chunks)?;
    let has_terrain = header.as_ref().is_some_and(|header| header.terrain.is_some());
    let materials = salvage::materials(&database, &chunks, has_terrain, &mut damage);
    damage.append(&mut lost_chunks);
    chunks.retain(|(pos, chunk)| {
        // Whether a block state is opaque depends on the look that it is given later.
        let is_known = chunk
            .palette()
            .iter()
            .all(|&id| materials.id_at(id.index()).is_some_and(|own| own == id || materials[own].is_block_state));
        damage.extend((!is_known).then(|| damaged_chunk(*pos)));
        is_known
    });
    Ok(Save { header, materials, chunks, damage })
}

fn damaged_chunk(ChunkPos { at, .. }: ChunkPos) -> String {
    format!("chunk {}, {}, {} is damaged, and is left out", at.x, at.y, at.z)
}

fn read_chunks(database: &Connection, damage: &mut Vec<String>) -> Result<Vec<(ChunkPos, Chunk)>, Failure> {
    let (mut rows, is_whole) = row_ids(database, "chunks", MAX_CHUNKS);
    // The index lists every row too, and can say where the lost ones were.
    let (indexed, is_index_whole) = salvage::indexed_chunks(database, MAX_CHUNKS);
    if !is_whole {
        rows.extend(indexed.keys());
    }
    if rows.len() > MAX_CHUNKS {
        return Err(format!("the save has more than the limit of {MAX_CHUNKS} chunks").into());
    }
    if !is_whole && !is_index_whole {
        damage.push("part of its list of chunks is lost, so more chunks may be missing".into());
    }

    // Row by row, so that a ruined page of the database costs only the chunks on it.
    let mut chunks = Vec::new();
    let Ok(mut query) = database.prepare("SELECT x, y, z, checksum, voxels FROM chunks WHERE rowid = ?1") else {
        return Err("the save's table of chunks is damaged past reading".into());
    };
    for rowid in rows {
        match (query.query_row([rowid], read_chunk), indexed.get(&rowid)) {
            (Ok((pos, Some(chunk))), _) => chunks.push((pos, chunk)),
            (Ok((pos, None)), _) | (Err(_), Some(&pos)) => damage.push(damaged_chunk(pos)),
            (Err(_), None) => damage.push(format!("the chunk in row {rowid} is damaged, and is left out")),
        }
    }
    Ok(chunks)
}

/// A row of `x, y, z, checksum, voxels`. The chunk is `None` if it is damaged.
pub(super) fn read_chunk(row: &Row) -> rusqlite::Result<(ChunkPos, Option<Chunk>)> {
    let pos = ChunkPos::fine(IVec3::new(row.get(0)?, row.get(1)?, row.get(2)?));
    let in_world = pos.at.to_array().iter().all(|c| c.unsigned_abs() <= (WORLD_LIMIT / CHUNK_SIDE).cast_unsigned());
    let stored = row.get_ref(4)?.as_blob().ok().zip(row.get(3).ok()).filter(|_| in_world);
    Ok((pos, stored.and_then(|(blob, checksum)| codec::decode(pos, blob, checksum))))
}

/// Whether the cause lies with the machine, such as a full disk, and not in what the file holds.
pub(super) fn is_passing(cause: &Failure) -> bool {
    use ErrorCode::{ConstraintViolation, DatabaseCorrupt, NotADatabase, Unknown};
    match cause.downcast_ref().and_then(rusqlite::Error::sqlite_error_code) {
        Some(code) => !matches!(code, DatabaseCorrupt | NotADatabase | ConstraintViolation | Unknown),
        None => cause.is::<std::io::Error>(),
    }
}
