//! A file or a folder, on disk or inside a zip. Readers that take a [`Location`] work on both alike.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::file::{self, Stamp};
use super::zip::Zip;

/// Inside a zip, the path goes on from the zip's own, as in `worlds.zip/Home/level.dat`. Whatever is reached from
/// there and lies outside the zip does not exist.
#[derive(Clone)]
pub struct Location {
    path: PathBuf,
    zip: Option<Arc<Zip>>,
}

/// A file that several threads may read parts of.
pub enum Opened {
    OnDisk(Mutex<File>),
    Inflated(Arc<Vec<u8>>),
}

impl Location {
    pub fn on_disk(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), zip: None }
    }

    /// The top folder inside a zip.
    pub fn in_zip(path: &Path) -> Result<Self, String> {
        Ok(Self { path: path.into(), zip: Some(Arc::new(Zip::open(path)?)) })
    }

    /// What a path leads to, in canonical form. A zip is a folder here, so the path may go on inside one.
    pub fn find(path: &Path) -> Result<Self, String> {
        let canonical = |path: &Path| {
            dunce::canonicalize(path).map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => "no such file".to_owned(),
                _ => error.to_string(),
            })
        };
        let Some(zip) = Self::zip_on(path) else { return canonical(path).map(Self::on_disk) };
        let inner = path.strip_prefix(zip).unwrap_or(path).iter();
        let place = inner.fold(Self::in_zip(&canonical(zip)?)?, |folder, name| folder.join(name));
        if place.is_dir() || place.is_file() { Ok(place) } else { Err("no such file or folder in the zip".into()) }
    }

    /// The zip that a path names or leads through, going by how the file begins.
    pub fn zip_on(path: &Path) -> Option<&Path> {
        path.ancestors().find(|outer| outer.exists()).filter(|outer| file::starts_with(outer, b"PK\x03\x04"))
    }

    /// Whether the path is there, or at least the zip that it leads through.
    pub fn may_exist(path: &Path) -> bool {
        path.exists() || Self::zip_on(path).is_some()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn zip(&self) -> Option<&Zip> {
        self.zip.as_deref()
    }

    pub fn name(&self) -> String {
        file::name(&self.path)
    }

    /// Another path on the same disk, or in the same zip.
    pub fn at(&self, path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), zip: self.zip.clone() }
    }

    pub fn join(&self, name: impl AsRef<Path>) -> Self {
        self.at(self.path.join(name))
    }

    pub fn beside(&self, name: impl AsRef<Path>) -> Self {
        self.at(self.path.with_file_name(name.as_ref()))
    }

    pub fn is_dir(&self) -> bool {
        self.zip().map_or_else(|| self.path.is_dir(), |zip| zip.is_folder(&self.path))
    }

    pub fn is_file(&self) -> bool {
        self.size().is_some()
    }

    /// In bytes, or `None` if it is not a regular file.
    pub fn size(&self) -> Option<u64> {
        match &self.zip {
            Some(zip) => zip.size_of(&self.path),
            None => self.path.metadata().ok().filter(fs::Metadata::is_file).map(|file| file.len()),
        }
    }

    pub fn stamp(&self) -> Stamp {
        self.zip().map_or_else(|| file::stamp(&self.path), |zip| zip.stamp)
    }

    /// Nothing, if it cannot be listed.
    pub fn children(&self) -> Vec<Self> {
        match &self.zip {
            Some(zip) => zip.names_in(&self.path).iter().map(|name| self.join(name)).collect(),
            None => fs::read_dir(&self.path).into_iter().flatten().flatten().map(|it| self.at(it.path())).collect(),
        }
    }

    /// The files at any depth under a folder of a zip. On disk there are none.
    pub fn zipped_files(&self) -> Vec<PathBuf> {
        self.zip().map_or(Vec::new(), |zip| zip.files_under(&self.path))
    }

    /// This takes no lock, and on Windows it lets others write, rename and delete the file.
    pub fn open(&self) -> Result<Opened, String> {
        match &self.zip {
            Some(zip) => zip.read_and_keep(&self.path).map(Opened::Inflated),
            None => File::open(&self.path).map(|file| Opened::OnDisk(file.into())).map_err(unreadable),
        }
    }

    pub fn read(&self, limit_mib: u64) -> Result<Vec<u8>, String> {
        match &self.zip {
            Some(zip) => zip.read(&self.path, limit_mib),
            None => file::read_within(File::open(&self.path).map_err(unreadable)?, self.size(), limit_mib),
        }
    }
}

impl Opened {
    /// Fewer bytes come back where the file ends.
    pub fn read(&self, start: u64, length: u64) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::with_capacity(length.min(1 << 20) as usize);
        match self {
            Self::Inflated(all) => all[start.min(all.len() as u64) as usize..].take(length).read_to_end(&mut bytes),
            Self::OnDisk(file) => {
                let file = &mut *file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(start)).and_then(|_| file.take(length).read_to_end(&mut bytes))
            }
        }
        .map_err(unreadable)?;
        Ok(bytes)
    }
}

fn unreadable(error: io::Error) -> String {
    format!("it cannot be read: {error}")
}
