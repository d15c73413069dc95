//! Reads a save without changing a byte of it.

use std::io::Read;
use std::path::Path;

use glam::IVec3;
use rusqlite::{Connection, OpenFlags, Row};

use super::{APPLICATION_ID, FORMAT_VERSION, Header, codec};
use crate::error::{Error, Result};
use crate::formats::file;
use crate::world::{CHUNK_SIDE, Chunk, ChunkPos, Material, Materials, WORLD_LIMIT};

const MAX_CHUNKS: i64 = 1 << 20;

type Failure = Box<dyn std::error::Error>;

pub struct Save {
    pub header: Header,
    pub materials: Materials,
    pub chunks: Vec<(ChunkPos, Chunk)>,
    /// A line for each chunk that could not be read. It stays in the file.
    pub damage: Vec<String>,
}

/// Whether the file begins as a database does.
pub fn is_save(path: &Path) -> bool {
    let mut magic = [0; 16];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && &magic == b"SQLite format 3\0"
}

pub fn read(path: &Path) -> Result<Save> {
    file::open(path)?;
    if !is_save(path) {
        return Err(Error::bad_file(path, "not a Quadrel save: it is not an SQLite database"));
    }
    let attempt = || match read_database(path, OpenFlags::SQLITE_OPEN_READ_ONLY) {
        // A writer that was killed leaves a journal to roll back. That is a write, so it is done on a copy.
        Err(_) if file::with_suffix(path, "-journal").exists() => {
            let folder = tempfile::tempdir()?;
            let copy = folder.path().join("copy");
            std::fs::copy(file::with_suffix(path, "-journal"), file::with_suffix(&copy, "-journal"))?;
            std::fs::copy(path, &copy)?;
            read_database(&copy, OpenFlags::SQLITE_OPEN_READ_WRITE)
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
        FORMAT_VERSION => Ok(()),
        version @ 2.. => Err(format!("the save has format version {version}, newer than this Quadrel's {FORMAT_VERSION}; update Quadrel to open it").into()),
        version => Err(format!("the save has the unknown format version {version}").into()),
    }
}

/// A save's header alone, if it can be read as it is.
pub fn peek(path: &Path) -> Option<Header> {
    let database = Connection::open_with_flags(std::path::absolute(path).ok()?, OpenFlags::SQLITE_OPEN_READ_ONLY);
    read_header(&database.ok()?).ok()
}

fn read_header(database: &Connection) -> Result<Header, Failure> {
    check_format(database)?;
    let json: String = database.query_row("SELECT json FROM header", [], |row| row.get(0))?;
    Ok(serde_json::from_str(&json).map_err(|cause| format!("the save's header is damaged: {cause}"))?)
}

fn read_database(path: &Path, access: OpenFlags) -> Result<Save, Failure> {
    let mut database = Connection::open_with_flags(std::path::absolute(path)?, access)?;
    // One transaction, so that a window saving meanwhile cannot give half of an edit.
    let database = database.transaction()?;
    let header = read_header(&database)?;
    let mut save = Save { header, materials: read_materials(&database)?, chunks: Vec::new(), damage: Vec::new() };

    // The index and the table each list every row, so either will do if the other is ruined.
    let list = |source: &str| -> rusqlite::Result<Vec<i64>> {
        database
            .prepare(&format!("SELECT rowid FROM {source} LIMIT ?1"))?
            .query_map([MAX_CHUNKS + 1], |row| row.get(0))?
            .collect()
    };
    let rows = list("chunks").or_else(|_| list("chunks NOT INDEXED"))?;
    if rows.len() as i64 > MAX_CHUNKS {
        return Err(format!("the save has more than the limit of {MAX_CHUNKS} chunks").into());
    }
    // Row by row, so that a ruined page of the database costs only the chunks on it.
    let mut query = database.prepare("SELECT x, y, z, checksum, voxels FROM chunks WHERE rowid = ?1")?;
    for rowid in rows {
        match query.query_row([rowid], |row| read_chunk(row, &save.materials)) {
            Ok((pos, Some(chunk))) => save.chunks.push((pos, chunk)),
            Ok((ChunkPos { at, .. }, None)) => {
                save.damage.push(format!("chunk {}, {}, {} is damaged", at.x, at.y, at.z))
            }
            Err(cause) => save.damage.push(format!("the chunk in row {rowid} is damaged ({cause})")),
        }
    }
    Ok(save)
}

fn read_materials(database: &Connection) -> Result<Materials, Failure> {
    let mut materials = Materials::default();
    let mut query = database.prepare("SELECT id, json FROM materials ORDER BY id")?;
    for row in query.query_map([], |row| Ok((row.get::<_, u16>(0)?, row.get::<_, String>(1)?)))? {
        let (index, json) = row?;
        let material: Material =
            serde_json::from_str(&json).map_err(|cause| format!("material {index} is damaged: {cause}"))?;
        if materials.add(material).is_none_or(|id| id.index() != usize::from(index)) {
            return Err(format!("the materials before number {index} are incomplete").into());
        }
    }
    Ok(materials)
}

/// A row of `x, y, z, checksum, voxels`. The chunk is `None` if it is damaged.
pub(super) fn read_chunk(row: &Row, materials: &Materials) -> rusqlite::Result<(ChunkPos, Option<Chunk>)> {
    let pos = ChunkPos::fine(IVec3::new(row.get(0)?, row.get(1)?, row.get(2)?));
    let in_world = pos.at.to_array().iter().all(|c| c.unsigned_abs() <= (WORLD_LIMIT / CHUNK_SIDE).cast_unsigned());
    let known = |chunk: &Chunk| in_world && chunk.palette().iter().all(|&id| materials.id_at(id.index()) == Some(id));
    let stored = row.get_ref(4)?.as_blob().ok().zip(row.get(3).ok());
    Ok((pos, stored.and_then(|(blob, checksum)| codec::decode(pos, blob, checksum)).filter(known)))
}
