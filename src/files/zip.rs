//! The entries of a zip, by path. They are inflated into memory, and never onto the disk.

use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::BufReader;
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;
use zip::result::ZipError;

use super::file::{self, Stamp};

const MAX_ENTRIES: usize = 500_000;
/// For a file that is read in parts, such as a region. A real one takes a few tens of MiB at most.
const MAX_OPENED_MIB: u64 = 512;
/// Such files stay inflated until they take this much together.
const KEPT_BYTES: usize = 256 << 20;

pub struct Zip {
    path: PathBuf,
    pub(super) stamp: Stamp,
    archive: Mutex<ZipArchive<BufReader<File>>>,
    /// Each file's index and the size that it claims, by its name with forward slashes.
    entries: BTreeMap<String, (usize, u64)>,
    /// The one that was used last comes last.
    kept: Mutex<VecDeque<(PathBuf, Arc<Vec<u8>>)>>,
}

impl Zip {
    pub(super) fn open(path: &Path) -> Result<Self, String> {
        let reader = BufReader::with_capacity(1024, File::open(path).map_err(|error| error.to_string())?);
        let mut archive = ZipArchive::new(reader).map_err(in_words)?;
        if archive.len() > MAX_ENTRIES {
            return Err(format!("it has more than the limit of {MAX_ENTRIES} files"));
        }
        let mut entries = BTreeMap::new();
        for index in 0..archive.len() {
            // A damaged entry costs only what needs it.
            let Ok(entry) = archive.by_index_raw(index) else { continue };
            // Many tools write UTF-8 without saying so. Any other name is taken for code page 437, which keeps all apart.
            let Ok(name) = str::from_utf8(entry.name_raw()).map(Into::into).or_else(|_| entry.name()) else { continue };
            // Some tools on Windows write backslashes.
            let name = name.replace('\\', "/");
            let parts: Vec<_> = name.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
            if !name.ends_with('/') && !parts.iter().any(|part| matches!(*part, ".." | "__MACOSX")) {
                entries.insert(parts.join("/"), (index, entry.size()));
            }
        }
        Ok(Self {
            path: path.into(),
            stamp: file::stamp(path),
            archive: archive.into(),
            entries,
            kept: Mutex::default(),
        })
    }

    /// What all its files claim to inflate to, in bytes.
    pub fn claimed_size(&self) -> u64 {
        self.entries.values().fold(0, |sum, &(_, size)| sum.saturating_add(size))
    }

    /// What the names of the entries in a folder begin with. `None` outside the zip.
    fn prefix_of(&self, folder: &Path) -> Option<String> {
        Some(folder.strip_prefix(&self.path).ok()?.iter().map(|part| format!("{}/", part.display())).collect())
    }

    fn entry(&self, path: &Path) -> Option<(usize, u64)> {
        self.entries.get(self.prefix_of(path)?.trim_end_matches('/')).copied()
    }

    pub(super) fn size_of(&self, path: &Path) -> Option<u64> {
        self.entry(path).map(|(_, size)| size)
    }

    pub(super) fn is_folder(&self, path: &Path) -> bool {
        let has_entries = |prefix: String| self.first_from(&prefix).is_some_and(|name| name.starts_with(&prefix));
        path == self.path || self.prefix_of(path).is_some_and(has_entries)
    }

    fn first_from(&self, name: &str) -> Option<&String> {
        self.entries.range(name.to_owned()..).next().map(|(name, _)| name)
    }

    pub(super) fn names_in(&self, folder: &Path) -> Vec<&str> {
        let Some(prefix) = self.prefix_of(folder) else { return Vec::new() };
        let (mut names, mut next) = (Vec::new(), prefix.clone());
        while let Some(rest) = self.first_from(&next).and_then(|name| name.strip_prefix(&prefix)) {
            // The digit zero is the character after the slash, so this skips all that a subfolder holds.
            let (name, just_past) = rest.split_once('/').map_or((rest, '\0'), |(subfolder, _)| (subfolder, '0'));
            next = format!("{prefix}{name}{just_past}");
            names.push(name);
        }
        names
    }

    pub(super) fn files_under(&self, folder: &Path) -> Vec<PathBuf> {
        let Some(prefix) = self.prefix_of(folder) else { return Vec::new() };
        let names = self.entries.range(prefix.clone()..).map_while(|(name, _)| name.strip_prefix(&prefix));
        // Joining would let a name such as `C:` replace the path on Windows.
        names.map(|name| file::with_suffix(folder, &format!("/{name}").replace('/', MAIN_SEPARATOR_STR))).collect()
    }

    pub(super) fn read(&self, path: &Path, limit_mib: u64) -> Result<Vec<u8>, String> {
        let (index, size) = self.entry(path).ok_or("it is not in the zip")?;
        let mut archive = self.archive.lock().unwrap_or_else(PoisonError::into_inner);
        file::read_within(archive.by_index(index).map_err(in_words)?, Some(size), limit_mib)
    }

    /// A deflated file has no way in but from its start, so all of it is inflated for the next reader too.
    pub(super) fn read_and_keep(&self, path: &Path) -> Result<Arc<Vec<u8>>, String> {
        let kept = &mut *self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept.iter().position(|(other, _)| other == path).and_then(|place| kept.remove(place));
        let bytes = known.map_or_else(|| self.read(path, MAX_OPENED_MIB).map(Arc::new), |(_, bytes)| Ok(bytes))?;
        while kept.iter().map(|(_, bytes)| bytes.len()).sum::<usize>() > KEPT_BYTES {
            kept.pop_front();
        }
        kept.push_back((path.into(), bytes.clone()));
        Ok(bytes)
    }
}

fn in_words(error: ZipError) -> String {
    match error {
        ZipError::InvalidArchive(_) => "it is no zip, or a damaged one, such as a download that was cut short".into(),
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => "the zip has a password; unzip it first".into(),
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            "the zip is packed in an unusual way; unzip it first".into()
        }
        other => format!("the zip cannot be read: {other}"),
    }
}
