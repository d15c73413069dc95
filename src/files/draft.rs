//! Writing files whole or not at all. A stream or a device is written to, and never replaced.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::file::{folder_of, windows_objection};
use crate::error::{Error, Result};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

enum Destination {
    /// Where the name leads, so that writing through a link keeps the link.
    File(PathBuf),
    Stream,
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        if cfg!(windows) {
            if std::path::absolute(path)?.to_string_lossy().starts_with(r"\\.\") {
                return Ok(Self::Stream);
            }
            if let Some(objection) = windows_objection(&path.file_name().unwrap_or_default().to_string_lossy()) {
                return Err(io::Error::other(objection));
            }
        }
        match fs::metadata(path) {
            Ok(metadata) if metadata.is_dir() => return Err(io::Error::other("it is a folder")),
            Ok(metadata) if is_disk(&metadata) => return Err(io::Error::other("it is a disk")),
            Ok(metadata) if !metadata.is_file() || own_stream(&metadata).is_some() => return Ok(Self::Stream),
            _ => {}
        }
        let mut place = path.to_owned();
        for _ in 0..MOST_LINKS {
            if is_descriptor(&place) {
                return Ok(Self::Stream);
            }
            match fs::read_link(&place) {
                Ok(target) => place = folder_of(&place).join(target),
                Err(_) => return Ok(Self::File(place)),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }
}

/// `/dev/fd/3` and its like stand for an open stream, even when that leads to a regular file.
fn is_descriptor(path: &Path) -> bool {
    fs::canonicalize(folder_of(path))
        .is_ok_and(|folder| folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")))
}

/// Standard output or error, if it is this file. Writing through it keeps our lines in order.
#[cfg(unix)]
fn own_stream(file: &fs::Metadata) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    let streams = [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let is_it = |stream: &File| stream.metadata().is_ok_and(|own| (own.dev(), own.ino()) == (file.dev(), file.ino()));
    streams.into_iter().flatten().map(File::from).find(is_it)
}

#[cfg(not(unix))]
fn own_stream(_: &fs::Metadata) -> Option<File> {
    None
}

#[cfg(unix)]
fn is_disk(file: &fs::Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_block_device(&file.file_type())
}

#[cfg(not(unix))]
fn is_disk(_: &fs::Metadata) -> bool {
    false
}

/// A file being written under a temporary name. Dropping it leaves the destination as it was.
pub struct Draft {
    temporary: NamedTempFile,
    /// As the user gave it.
    path: PathBuf,
    destination: Destination,
}

impl Draft {
    /// Creates the destination's folder if need be.
    pub fn new(path: &Path) -> Result<Self> {
        let create = || {
            let destination = Destination::of(path)?;
            let temporary = match &destination {
                Destination::Stream => NamedTempFile::new()?,
                Destination::File(place) => {
                    fs::create_dir_all(folder_of(place))?;
                    // Made like any other file, as a temporary file would be private to its owner.
                    tempfile::Builder::new()
                        .prefix(".quadrel-")
                        .make_in(folder_of(place), |path| File::create_new(path))?
                }
            };
            io::Result::Ok(Self { temporary, path: path.into(), destination })
        };
        create().map_err(|error| Error::cannot_write(path, error))
    }

    pub fn with(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Self> {
        let draft = Self::new(path)?;
        let mut writer = BufWriter::new(draft.temporary.as_file());
        write(&mut writer).and_then(|()| writer.flush()).map_err(|error| Error::cannot_write(path, error))?;
        drop(writer);
        Ok(draft)
    }

    pub fn temporary_path(&self) -> &Path {
        self.temporary.path()
    }

    pub fn commit(self) -> Result<()> {
        let written = match &self.destination {
            Destination::File(place) => replace(self.temporary, place),
            Destination::Stream => append(&self.temporary, &self.path),
        };
        written.map_err(|error| Error::cannot_write(&self.path, error))
    }
}

fn replace(temporary: NamedTempFile, place: &Path) -> io::Result<()> {
    if let Ok(old) = fs::metadata(place) {
        // FAT and some network folders have no permissions to set.
        let _ = temporary.as_file().set_permissions(old.permissions());
    }
    temporary.as_file().sync_all()?;
    let mut closed = temporary.into_temp_path();
    // Windows refuses while another program has either file open, as virus scanners do for a moment.
    let mut tries_left = if cfg!(windows) { 20 } else { 0 };
    while let Err(error) = fs::rename(&closed, place) {
        if tries_left == 0 {
            return Err(error);
        }
        tries_left -= 1;
        std::thread::sleep(Duration::from_millis(50));
    }
    closed.disable_cleanup(true);
    // The new name outlasts a power cut only once its folder is on disk. Windows cannot open a folder so.
    let _ = File::open(folder_of(place)).and_then(|folder| folder.sync_all());
    Ok(())
}

fn append(temporary: &NamedTempFile, path: &Path) -> io::Result<()> {
    let own = fs::metadata(path).ok().and_then(|metadata| own_stream(&metadata));
    let mut stream = own.map_or_else(|| File::options().append(true).open(path), Ok)?;
    match io::copy(&mut temporary.reopen()?, &mut stream) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(()),
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Draft::with(path, |out| out.write_all(bytes))?.commit()
}
