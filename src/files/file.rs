//! Reading files within a limit, and naming them.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use super::draft::{Draft, write};
use crate::error::{Error, Result};

/// File systems take names of 255 bytes, and a save needs room for endings such as `-2.quadrel-journal`.
const LONGEST_STEM: usize = 200;

/// Opens a file for reading, with the usual mistakes put in plain words.
pub fn open(path: &Path) -> Result<File> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Error::bad_file(path, "no such file")),
        Ok(metadata) if metadata.is_dir() => Err(Error::bad_file(path, "this is a folder, not a file")),
        _ => File::open(path).map_err(|error| Error::bad_file(path, error)),
    }
}

pub fn read(path: &Path, limit_mib: u64) -> Result<Vec<u8>> {
    let file = open(path)?;
    let stated = file.metadata().ok().map(|metadata| metadata.len());
    read_within(file, stated, limit_mib).map_err(|cause| Error::bad_file(path, cause))
}

/// A pipe states no size and a zip may lie, so the limit is also held against what comes.
pub(super) fn read_within(source: impl Read, stated: Option<u64>, limit_mib: u64) -> Result<Vec<u8>, String> {
    let (stated, limit, mut bytes) = (stated.unwrap_or(0), limit_mib << 20, Vec::new());
    if stated <= limit {
        source.take(limit + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    }
    if stated.max(bytes.len() as u64) > limit {
        return Err(format!("the file is larger than the limit of {limit_mib} MiB"));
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

/// False for all but a regular file, since looking into a pipe would take bytes away from its reader.
pub fn starts_with(path: &Path, magic: &[u8]) -> bool {
    let mut start = vec![0; magic.len()];
    path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == magic
}

/// The extension in lower case, since `.VOX` is as good as `.vox`.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The last part of a path.
pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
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

/// Whether two paths lead to one regular file, by any links.
pub fn is_same(a: &Path, b: &Path) -> bool {
    // The comparison opens both, and opening a pipe can wait for ever.
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// `path` with `suffix` added to its name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// `folder/stem.extension`, or the first of `stem-2`, `stem-3` and so on that does not exist yet.
pub fn unused_name(folder: &Path, stem: &str, extension: &str) -> PathBuf {
    let stem = &stem[..stem.floor_char_boundary(LONGEST_STEM)];
    let mut path = folder.join(format!("{stem}.{extension}"));
    let mut count = 1;
    while path.symlink_metadata().is_ok() {
        count += 1;
        path = folder.join(format!("{stem}-{count}.{extension}"));
    }
    path
}

/// An unused name such as `castle-damaged.quadrel`, in the folder of `castle.quadrel`.
pub fn unused_name_beside(path: &Path, label: &str, extension: &str) -> PathBuf {
    let stem = format!("{}-{label}", path.file_stem().unwrap_or_default().to_string_lossy());
    unused_name(path.parent().unwrap_or(Path::new("")), &stem, extension)
}

/// Why Windows would refuse a file's name, or quietly take it for something else, if it would.
pub fn windows_objection(name: &str) -> Option<String> {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    let is_port = port.is_some_and(|number| number.chars().count() == 1 && "123456789¹²³".contains(number));
    if is_port || ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str()) {
        return Some(format!("Windows keeps the name {stem} for a device"));
    }
    if name.ends_with(['.', ' ']) {
        return Some("Windows drops a dot or a space from the end of a name".into());
    }
    let forbidden = name.chars().find(|&letter| letter < ' ' || "<>:\"|?*".contains(letter))?;
    Some(format!("Windows forbids {forbidden:?} in a name"))
}
