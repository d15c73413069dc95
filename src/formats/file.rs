//! Reading files within a limit, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Opens a file for reading, with the usual mistakes put in plain words.
pub fn open(path: &Path) -> Result<File> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Error::bad_file(path, "no such file")),
        Ok(metadata) if metadata.is_dir() => Err(Error::bad_file(path, "this is a folder, not a file")),
        _ => File::open(path).map_err(|error| Error::bad_file(path, error)),
    }
}

pub fn read(path: &Path, limit_mib: u64) -> Result<Vec<u8>> {
    let (file, limit) = (open(path)?, limit_mib << 20);
    let mut bytes = Vec::new();
    let stated = file.metadata().map_or(0, |metadata| metadata.len());
    if stated <= limit {
        // A pipe or a device states no size.
        file.take(limit + 1).read_to_end(&mut bytes).map_err(|error| Error::bad_file(path, error))?;
    }
    if stated.max(bytes.len() as u64) > limit {
        return Err(Error::bad_file(path, format!("the file is larger than the limit of {limit_mib} MiB")));
    }
    Ok(bytes)
}

/// Reads text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.
pub fn read_text(path: &Path, limit_mib: u64) -> Result<String> {
    let bytes = read(path, limit_mib)?;
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks();
        let text = String::from_utf16(&pairs.iter().map(|&pair| unit(pair)).collect::<Vec<_>>());
        text.ok().filter(|_| rest.is_empty()).ok_or_else(|| Error::bad_file(path, "the text is not valid UTF-16"))
    };
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let line =
                1 + error.as_bytes()[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            Error::bad_file(path, format!("line {line} is not UTF-8; save the file as UTF-8 or UTF-16"))
        })?,
    };
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// The extension in lower case, since `.VOX` is as good as `.vox`.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The folder that holds a file, as a path that can be opened.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// What tells one state of a file from the next. `None` if there is no file.
pub type Stamp = Option<(std::time::SystemTime, u64)>;

pub fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}

/// Whether two paths lead to one file that exists.
pub fn is_same(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// `path` with `suffix` added to its name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// `folder/stem.extension`, or the first of `stem-2`, `stem-3` and so on that does not exist yet.
pub fn unused_name(folder: &Path, stem: &str, extension: &str) -> PathBuf {
    let mut path = folder.join(format!("{stem}.{extension}"));
    let mut count = 1;
    while path.exists() {
        count += 1;
        path = folder.join(format!("{stem}-{count}.{extension}"));
    }
    path
}

/// A file being written under a temporary name. Dropping it leaves the destination as it was.
pub struct Draft {
    temporary: NamedTempFile,
    destination: PathBuf,
}

impl Draft {
    /// Creates the destination's folder if need be.
    pub fn new(path: &Path) -> Result<Self> {
        // Writing through a link keeps the link.
        let destination =
            if path.is_symlink() { fs::canonicalize(path).unwrap_or_else(|_| path.into()) } else { path.into() };
        let existing = fs::metadata(&destination).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Err(Error::cannot_write(path, "it exists and is not a regular file"));
        }
        let create = || {
            fs::create_dir_all(folder_of(&destination))?;
            // Made like any other file, as a temporary file would be private to its owner.
            let temporary = tempfile::Builder::new()
                .prefix(".quadrel-")
                .make_in(folder_of(&destination), |path| File::create_new(path))?;
            existing.map_or(Ok(()), |metadata| temporary.as_file().set_permissions(metadata.permissions()))?;
            io::Result::Ok(temporary)
        };
        Ok(Self { temporary: create().map_err(|error| Error::cannot_write(path, error))?, destination })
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
        let Self { temporary, destination } = self;
        let rename =
            temporary.as_file().sync_all().and_then(|()| temporary.persist(&destination).map_err(|error| error.error));
        rename.map(drop).map_err(|error| Error::cannot_write(&destination, error))
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Draft::with(path, |out| out.write_all(bytes))?.commit()
}
