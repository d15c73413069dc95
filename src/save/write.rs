//! Decides how a save may be written: in place if it is ours and sound, afresh if it is damaged, and not at
//! all if something else has taken its place. No file is replaced without being kept.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use rusqlite::{Connection, OpenFlags};
use same_file::Handle;

use super::identity::{Digest, Stamp};
use super::lock::Lock;
use super::read::{check_format, is_cut_short, is_passing, open_for_salvage};
use super::{Failure, Header, tables};
use crate::error::{Error, Result};
use crate::files::file::{self, Draft};
use crate::world::{ChunkPos, World};

#[derive(Debug, Clone, PartialEq)]
pub enum Outcome {
    Written,
    /// The file was damaged. It has been written afresh, and the old one is kept here.
    Rewritten(PathBuf),
    /// The file is not the one that was read. Nothing was written to it.
    Displaced,
}

/// One save, and what this program last knew it to hold.
pub struct SaveFile {
    path: PathBuf,
    lock: Option<Lock>,
    stamp: Option<Stamp>,
    /// `None` until the file has been seen to be sound.
    digest: Option<Digest>,
}

impl SaveFile {
    /// Takes the file as it is now for ours. Read it after this, and not before.
    pub fn new(path: &Path) -> Self {
        // Two links to one save must share a lock. `dunce` keeps `\\?\` out of Windows paths, which users see.
        let path = dunce::canonicalize(path).or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into());
        Self { lock: None, stamp: Stamp::of(&path), digest: digest_of(&path), path }
    }

    /// Fails with [`Error::Input`] if another Quadrel has it, and [`Error::Machine`] if it cannot be written.
    pub fn claim(&mut self) -> Result<()> {
        if self.lock.is_none() {
            if self.path.exists() && !self.path.is_file() {
                return Err(Error::cannot_write(&self.path, "a save must be a regular file"));
            }
            fs::create_dir_all(file::folder_of(&self.path)).map_err(|error| Error::cannot_write(&self.path, error))?;
            self.lock = Some(Lock::take(&self.path)?);
        }
        Ok(())
    }

    /// Brings the file up to date with a world that differs from it only in `changed`.
    pub fn update(&mut self, header: &Header, world: &World, changed: &[ChunkPos]) -> Result<Outcome> {
        self.claim()?;
        if !self.path.exists() {
            return self.replace(header, world, "previous").map(|_| Outcome::Written);
        }
        match self.store(header, Some((world, changed))) {
            Ok(outcome) => Ok(outcome),
            Err(cause) if is_passing(&cause) => Err(Error::cannot_write(&self.path, cause)),
            Err(_) => Ok(self.replace(header, world, "damaged")?.map_or(Outcome::Written, Outcome::Rewritten)),
        }
    }

    /// Stores only the camera. That is not worth touching a damaged or a strange file for.
    pub fn update_view(&mut self, header: &Header, world: &World) -> Result<()> {
        self.claim()?;
        if !self.path.exists() {
            return self.replace(header, world, "previous").map(drop);
        }
        match self.store(header, None) {
            Err(cause) if is_passing(&cause) => Err(Error::cannot_write(&self.path, cause)),
            _ => Ok(()),
        }
    }

    fn store(&mut self, header: &Header, edits: Option<(&World, &[ChunkPos])>) -> Result<Outcome, Failure> {
        let before = Handle::from_path(&self.path)?;
        let is_ours =
            Stamp::of(&self.path) == self.stamp || self.digest.is_some_and(|ours| digest_of(&self.path) == Some(ours));
        if !is_ours {
            return Ok(Outcome::Displaced);
        }
        let stored = self.open().and_then(|mut database| {
            let digest = self.digest.map_or_else(|| self.examine(&database), Ok)?;
            tables::store(&mut database, digest, header, edits)
        });
        // A file moved here during the write would otherwise pass for ours from now on.
        let stamp = Stamp::of(&self.path);
        if Handle::from_path(&self.path)? != before {
            return Ok(Outcome::Displaced);
        }
        self.stamp = stamp;
        self.digest = Some(stored?);
        Ok(Outcome::Written)
    }

    fn examine(&self, database: &Connection) -> Result<Digest, Failure> {
        let digest = Digest::of(database)?;
        if is_cut_short(&self.path) { Err("the file is cut short".into()) } else { Ok(digest) }
    }

    /// Makes the file hold exactly this world, whole or not at all. Returns where the old one is kept, under
    /// a name with `label` in it, unless there was none or it held the same.
    fn replace(&mut self, header: &Header, world: &World, label: &str) -> Result<Option<PathBuf>> {
        let draft = Draft::new(&self.path)?;
        let digest = tables::create(draft.temporary_path(), header, world)
            .map_err(|cause| Error::cannot_write(&self.path, cause))?;

        // A journal left by a crash belongs to the old file, and would be played into the new one.
        // Opening the old file settles it.
        let journal = file::with_suffix(&self.path, "-journal");
        if journal.exists() && self.open().is_err() && journal.exists() {
            fs::remove_file(&journal).map_err(|error| Error::cannot_write(&journal, error))?;
        }

        let is_worth_keeping =
            fs::metadata(&self.path).is_ok_and(|old| old.len() > 0) && digest_of(&self.path) != Some(digest);
        let kept = is_worth_keeping.then(|| self.keep(label)).transpose()?;
        if let Err(error) = draft.commit() {
            // The old file is still in its place, and each retry would leave another copy.
            let _ = kept.map(fs::remove_file);
            return Err(error);
        }
        self.stamp = Stamp::of(&self.path);
        self.digest = Some(digest);
        Ok(kept)
    }

    fn keep(&self, label: &str) -> Result<PathBuf> {
        let kept = file::unused_name_beside(&self.path, label, "quadrel");
        // A second name takes no time or room, where the file system has them.
        if fs::hard_link(&self.path, &kept).is_err() {
            Draft::with(&kept, |out| std::io::copy(&mut File::open(&self.path)?, out).map(drop))?.commit()?;
        }
        Ok(kept)
    }

    fn open(&self) -> Result<Connection, Failure> {
        let database = Connection::open_with_flags(&self.path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        check_format(&database)?;
        Ok(database)
    }
}

/// `None` unless it is a sound save.
fn digest_of(path: &Path) -> Option<Digest> {
    if !super::is_save(path) || is_cut_short(path) {
        return None;
    }
    Digest::of(&Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).ok()?).ok()
}

/// Writes a new save. Returns where the file that it replaces is kept, if there was one that differed.
pub fn write_whole(path: &Path, header: &Header, world: &World) -> Result<Option<PathBuf>> {
    let mut file = SaveFile::new(path);
    file.claim()?;
    if super::is_save(path) {
        // Another program's database, or a newer Quadrel's save, is not ours to replace.
        let opened = open_for_salvage(path, OpenFlags::SQLITE_OPEN_READ_WRITE);
        if let Some(cause) = opened.err().filter(|cause| !cause.is::<rusqlite::Error>()) {
            return Err(Error::bad_file(path, cause));
        }
    }
    file.replace(header, world, "previous")
}
