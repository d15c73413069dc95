//! Tells whether the file at a path is still the save that was read or last written.
//!
//! A [`Stamp`] is cheap, and changes whenever anything touches the file. Backup and sync tools touch files
//! without changing them, so a new stamp is followed by a look at the rows themselves: a [`Digest`].

use std::fs::Metadata;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::time::SystemTime;

use rusqlite::Connection;

use super::read::{check_format, first_bytes};
use super::{Failure, Header};
use crate::world::Material;

#[derive(Debug, Clone, PartialEq)]
pub struct Stamp {
    length: u64,
    times: [Option<SystemTime>; 2],
    inode: [i64; 3],
    /// It has SQLite's count of changes, which helps where a file system's clock is coarse.
    database_header: Option<[u8; 100]>,
}

impl Stamp {
    /// `None` if there is no file.
    pub fn of(path: &Path) -> Option<Self> {
        let metadata = std::fs::metadata(path).ok()?;
        Some(Self {
            length: metadata.len(),
            times: [metadata.modified().ok(), metadata.created().ok()],
            inode: inode(&metadata),
            database_header: first_bytes(path),
        })
    }
}

/// Its number and the time of its last change, which no copying tool can set back.
#[cfg(unix)]
fn inode(metadata: &Metadata) -> [i64; 3] {
    use std::os::unix::fs::MetadataExt;
    [metadata.ino().cast_signed(), metadata.ctime(), metadata.ctime_nsec()]
}

#[cfg(not(unix))]
fn inode(_: &Metadata) -> [i64; 3] {
    [0; 3]
}

/// The sum of the hashes of a save's rows, so that a write can keep it up to date row by row.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Digest(u64);

impl Digest {
    /// Fails unless the header, the materials and the list of chunks are all sound.
    pub fn of(database: &Connection) -> Result<Self, Failure> {
        check_format(database)?;
        let mut digest = Self::default();

        let header: String = database.query_row("SELECT json FROM header", [], |row| row.get(0))?;
        serde_json::from_str::<Header>(&header)?;
        digest.add(&header);

        let mut materials = database.prepare("SELECT id, json FROM materials ORDER BY id")?;
        for (expected, row) in (1..).zip(materials.query_map([], |row| <(i64, String)>::try_from(row))?) {
            let (id, json) = row?;
            serde_json::from_str::<Material>(&json)?;
            if id != expected {
                return Err("a material is missing".into());
            }
            digest.add((id, json));
        }

        let mut chunks = database.prepare("SELECT x, y, z, checksum FROM chunks NOT INDEXED")?;
        for row in chunks.query_map([], |row| <(i32, i32, i32, i64)>::try_from(row))? {
            digest.add(row?);
        }
        Ok(digest)
    }

    pub fn add(&mut self, row: impl Hash) {
        self.0 = self.0.wrapping_add(hash(row));
    }

    pub fn remove(&mut self, row: impl Hash) {
        self.0 = self.0.wrapping_sub(hash(row));
    }
}

fn hash(row: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    row.hash(&mut hasher);
    hasher.finish()
}
