//! Puts a world into a save's tables. Each write is one SQLite transaction, so a crash leaves the state
//! before it or after it.

use std::path::Path;

use rusqlite::{Connection, OptionalExtension, Row, Transaction, TransactionBehavior, params};

use super::identity::Digest;
use super::read::read_chunk;
use super::{APPLICATION_ID, Failure, Header, codec};
use crate::world::{ChunkPos, World};

const SCHEMA: &str = "
    CREATE TABLE header (id INTEGER PRIMARY KEY CHECK (id = 1), json TEXT NOT NULL);
    CREATE TABLE materials (id INTEGER PRIMARY KEY, json TEXT NOT NULL);
    CREATE TABLE chunks (x INTEGER NOT NULL, y INTEGER NOT NULL, z INTEGER NOT NULL,
                         checksum INTEGER NOT NULL, voxels BLOB NOT NULL, PRIMARY KEY (x, y, z));
    CREATE TABLE damaged_chunks (x, y, z, checksum, voxels);";

/// Fills an empty file, which nothing else knows of yet.
pub fn create(path: &Path, header: &Header, world: &World) -> Result<Digest, Failure> {
    let mut database = Connection::open(std::path::absolute(path)?)?;
    database.pragma_update(None, "journal_mode", "OFF")?;
    database.pragma_update(None, "application_id", APPLICATION_ID)?;
    database.pragma_update(None, "user_version", 1)?;
    database.execute_batch(SCHEMA)?;
    let chunks: Vec<_> = world.stored_chunks().iter().map(|&(pos, _)| pos).collect();
    store(&mut database, Digest::default(), header, Some((world, &chunks)))
}

/// Writes the header, and with `edits` any new or changed materials and the chunks named. Returns the new digest.
pub fn store(
    database: &mut Connection,
    mut digest: Digest,
    header: &Header,
    edits: Option<(&World, &[ChunkPos])>,
) -> Result<Digest, Failure> {
    let transaction = database.transaction_with_behavior(TransactionBehavior::Immediate)?;
    if let Some(old) = transaction.query_row("SELECT json FROM header", [], |row| row.get::<_, String>(0)).optional()? {
        digest.remove(old);
    }
    let json = serde_json::to_string(header)?;
    transaction.execute("REPLACE INTO header VALUES (1, ?1)", [&json])?;
    digest.add(json);
    if header.minecraft.is_some() {
        need_format(&transaction, 2)?;
    }

    if let Some((world, chunks)) = edits {
        store_materials(&transaction, &mut digest, world)?;
        for &pos in chunks {
            store_chunk(&transaction, &mut digest, world, pos)?;
        }
    }
    transaction.commit()?;
    Ok(digest)
}

/// Marks the save with the oldest format that can hold all that it has.
fn need_format(transaction: &Transaction, version: i32) -> Result<(), Failure> {
    if transaction.pragma_query_value(None, "user_version", |row| row.get::<_, i32>(0))? < version {
        transaction.pragma_update(None, "user_version", version)?;
    }
    Ok(())
}

fn store_materials(transaction: &Transaction, digest: &mut Digest, world: &World) -> Result<(), Failure> {
    const ROW: &str = "SELECT json FROM materials WHERE id = ?1";
    let stored: u16 = transaction.query_row("SELECT count(*) FROM materials", [], |row| row.get(0))?;
    let materials = world.materials();
    for (id, material) in materials.iter().filter(|&(id, _)| id.index() > stored.into() || materials.was_replaced(id)) {
        let (id, json) = (id.index() as i64, serde_json::to_string(material)?);
        if let Some(old) = transaction.query_row(ROW, [id], |row| row.get::<_, String>(0)).optional()? {
            digest.remove((id, old));
        }
        transaction.execute("REPLACE INTO materials VALUES (?1, ?2)", params![id, json])?;
        digest.add((id, json));
        if material.retouch.is_some() {
            need_format(transaction, 3)?;
        } else if material.is_block_state || !material.finish.is_default() {
            need_format(transaction, 2)?;
        }
    }
    Ok(())
}

fn store_chunk(transaction: &Transaction, digest: &mut Digest, world: &World, pos: ChunkPos) -> Result<(), Failure> {
    const ROW: &str = "SELECT x, y, z, checksum, voxels FROM chunks WHERE x = ?1 AND y = ?2 AND z = ?3";
    let [x, y, z] = pos.at.to_array();
    let read_old = |row: &Row| Ok((row.get::<_, i64>(3)?, read_chunk(row)?.1));
    if let Some((checksum, chunk)) = transaction.query_row(ROW, [x, y, z], read_old).optional()? {
        digest.remove((x, y, z, checksum));
        // What is left of a damaged chunk is set aside, since someone may yet recover it.
        if chunk.is_none() {
            transaction.execute(&format!("INSERT INTO damaged_chunks {ROW}"), [x, y, z])?;
        }
    }
    let blob = codec::encode(&world.chunk(pos));
    let checksum = i64::from(codec::checksum(pos, &blob));
    transaction.execute("REPLACE INTO chunks VALUES (?1, ?2, ?3, ?4, ?5)", params![x, y, z, checksum, blob])?;
    digest.add((x, y, z, checksum));
    Ok(())
}
