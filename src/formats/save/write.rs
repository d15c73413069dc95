//! Writes saves. Each write is one SQLite transaction, so a crash leaves the state before it or after it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use rusqlite::{Connection, OpenFlags, OptionalExtension, params};

use super::read::{check_format, read_chunk};
use super::{APPLICATION_ID, FORMAT_VERSION, Header, codec};
use crate::error::{Error, Result};
use crate::formats::file::{self, Draft};
use crate::world::{ChunkPos, World};

const SCHEMA: &str = "
    CREATE TABLE header (id INTEGER PRIMARY KEY CHECK (id = 1), json TEXT NOT NULL);
    CREATE TABLE materials (id INTEGER PRIMARY KEY, json TEXT NOT NULL);
    CREATE TABLE chunks (x INTEGER NOT NULL, y INTEGER NOT NULL, z INTEGER NOT NULL,
                         checksum INTEGER NOT NULL, voxels BLOB NOT NULL, PRIMARY KEY (x, y, z));
    CREATE TABLE damaged_chunks (x, y, z, checksum, voxels);";

type Failure = Box<dyn std::error::Error>;

/// The sole right to write one save, held until this is dropped or the process ends.
///
/// The lock is on a file beside the save, so that other commands can still read the save itself.
pub struct SaveFile {
    path: PathBuf,
    lock_path: PathBuf,
    _lock: File,
}

impl SaveFile {
    /// Fails with [`Error::Input`] if another Quadrel has it, and [`Error::Machine`] if its folder
    /// cannot be written.
    pub fn claim(path: &Path) -> Result<Self> {
        let cannot = |error| Error::cannot_write(path, error);
        fs::create_dir_all(file::folder_of(path)).map_err(cannot)?;
        let real_path = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(cannot)?;
        let lock_path = file::with_suffix(&real_path, "-lock");
        loop {
            let lock = File::options().create(true).append(true).open(&lock_path).map_err(cannot)?;
            match lock.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    return Err(Error::bad_file(path, "it is open in another Quadrel window"));
                }
                Err(TryLockError::Error(error)) => return Err(cannot(error)),
                // The last holder may have removed the file between the opening and the locking.
                Ok(()) if is_unlinked(&lock) => {}
                Ok(()) => return Ok(Self { path: real_path, lock_path, _lock: lock }),
            }
        }
    }

    /// Makes the file hold exactly this world, whole or not at all.
    pub fn replace(&self, header: &Header, world: &World) -> Result<()> {
        let draft = Draft::new(&self.path)?;
        let create = || {
            let mut database = Connection::open(draft.temporary_path())?;
            database.pragma_update(None, "journal_mode", "OFF")?;
            database.pragma_update(None, "application_id", APPLICATION_ID)?;
            database.pragma_update(None, "user_version", FORMAT_VERSION)?;
            database.execute_batch(SCHEMA)?;
            store(&mut database, header, world, world.stored_chunks().iter().map(|&(pos, _)| pos))
        };
        create().map_err(|cause: Failure| Error::cannot_write(&self.path, cause))?;
        // A journal left by a crash belongs to the old file, and would be played into the new one.
        // Opening the old file settles it.
        let journal = file::with_suffix(&self.path, "-journal");
        if journal.exists() && self.open().is_err() {
            fs::remove_file(&journal).map_err(|error| Error::cannot_write(&journal, error))?;
        }
        draft.commit()
    }

    /// Brings the file up to date with a world that differs from it only in `changed`. If the database
    /// itself is ruined, it is written afresh, and the place where the old one was kept is returned.
    pub fn update(
        &self,
        header: &Header,
        world: &World,
        changed: impl IntoIterator<Item = ChunkPos>,
    ) -> Result<Option<PathBuf>> {
        if !self.path.exists() {
            return self.replace(header, world).map(|()| None);
        }
        let Err(cause) = self.open().and_then(|mut database| store(&mut database, header, world, changed)) else {
            return Ok(None);
        };
        if cause.downcast_ref().and_then(rusqlite::Error::sqlite_error_code)
            != Some(rusqlite::ErrorCode::DatabaseCorrupt)
        {
            return Err(Error::cannot_write(&self.path, cause));
        }
        let stem = format!("{}-damaged", self.path.file_stem().unwrap_or_default().to_string_lossy());
        let kept = file::unused_name(file::folder_of(&self.path), &stem, "quadrel");
        Draft::with(&kept, |out| std::io::copy(&mut File::open(&self.path)?, out).map(drop))?.commit()?;
        self.replace(header, world).map(|()| Some(kept))
    }

    fn open(&self) -> Result<Connection, Failure> {
        let database = Connection::open_with_flags(&self.path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        check_format(&database)?;
        Ok(database)
    }
}

impl Drop for SaveFile {
    fn drop(&mut self) {
        // A lock file left behind does no harm.
        let _ = fs::remove_file(&self.lock_path);
    }
}

#[cfg(unix)]
fn is_unlinked(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| std::os::unix::fs::MetadataExt::nlink(&metadata) == 0)
}

#[cfg(not(unix))]
fn is_unlinked(_: &File) -> bool {
    false
}

pub fn write_whole(path: &Path, header: &Header, world: &World) -> Result<()> {
    let file = SaveFile::claim(path)?;
    if super::is_save(path) {
        // Another program's database, or a newer Quadrel's save, is not ours to replace.
        file.open().map_err(|cause| Error::bad_file(path, cause))?;
    }
    file.replace(header, world)
}

fn store(
    database: &mut Connection,
    header: &Header,
    world: &World,
    chunks: impl IntoIterator<Item = ChunkPos>,
) -> Result<(), Failure> {
    let transaction = database.transaction_with_behavior(rusqlite::TransactionBehavior::Immediate)?;
    transaction.execute("REPLACE INTO header VALUES (1, ?1)", [serde_json::to_string(header)?])?;
    let stored: u16 = transaction.query_row("SELECT count(*) FROM materials", [], |row| row.get(0))?;
    for (id, material) in world.materials().iter().skip(stored.into()) {
        transaction.execute(
            "INSERT INTO materials VALUES (?1, ?2)",
            params![id.index() as u16, serde_json::to_string(material)?],
        )?;
    }
    const ROW: &str = "SELECT x, y, z, checksum, voxels FROM chunks WHERE x = ?1 AND y = ?2 AND z = ?3";
    for pos in chunks {
        let [x, y, z] = pos.at.to_array();
        // What is left of a damaged chunk is set aside, since someone may yet recover it.
        if let Some((_, None)) =
            transaction.query_row(ROW, [x, y, z], |row| read_chunk(row, world.materials())).optional()?
        {
            transaction.execute(&format!("INSERT INTO damaged_chunks {ROW}"), [x, y, z])?;
        }
        let blob = codec::encode(&world.chunk(pos));
        transaction.execute(
            "REPLACE INTO chunks VALUES (?1, ?2, ?3, ?4, ?5)",
            params![x, y, z, codec::checksum(pos, &blob), blob],
        )?;
    }
    Ok(transaction.commit()?)
}
