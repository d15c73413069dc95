//! Keeps on disk what takes long to work out from a world: its horizon, and which chunks its database holds.
//!
//! A file's name is a hash of all that it depends on, so one that is out of date is simply never asked for
//! again, and goes when the cache is trimmed. Any fault in reading or writing only costs time.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

const DEFAULT_LIMIT_MIB: u64 = 1024;
const EXTENSION: &str = "stack";
/// A stack is the largest, with 4096 blocks of height, and a name for every material.
const MAX_PLAIN_BYTES: usize = 32 << 20;

pub struct Cache {
    folder: Option<PathBuf>,
    limit: u64,
    /// Bytes that may be written before the folder is measured again.
    allowance: AtomicU64,
}

impl Cache {
    /// In the user's cache folder, or `QUADREL_CACHE_FOLDER`. `QUADREL_CACHE_MIB` sets the limit, and 0 keeps nothing.
    pub fn of_user() -> Self {
        let limit = std::env::var("QUADREL_CACHE_MIB").ok().and_then(|text| text.trim().parse().ok());
        let folder = directories::ProjectDirs::from("", "", "quadrel").map(|folders| folders.cache_dir().join("land"));
        Self::new(
            std::env::var_os("QUADREL_CACHE_FOLDER").map(PathBuf::from).or(folder),
            limit.unwrap_or(DEFAULT_LIMIT_MIB).saturating_mul(1 << 20),
        )
    }

    pub fn new(folder: Option<PathBuf>, limit: u64) -> Self {
        Self { folder: folder.filter(|_| limit > 0), limit, allowance: AtomicU64::new(0) }
    }

    fn path(&self, key: u64) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("{key:016x}.{EXTENSION}")))
    }

    pub fn get(&self, key: u64) -> Option<Vec<u8>> {
        let path = self.path(key)?;
        let bytes = crate::files::file::read(&path, (MAX_PLAIN_BYTES >> 20) as u64).ok()?;
        let (checksum, packed) = bytes.split_first_chunk()?;
        let (length, _) = lz4_flex::block::uncompressed_size(packed).ok()?;
        if u32::from_le_bytes(*checksum) != checksum_of(key, packed) || length > MAX_PLAIN_BYTES {
            return None;
        }
        // What was used last is trimmed last.
        let _ = File::options().write(true).open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        lz4_flex::decompress_size_prepended(packed).ok()
    }

    pub fn put(&self, key: u64, plain: &[u8]) {
        let (Some(folder), Some(path)) = (&self.folder, self.path(key)) else { return };
        let packed = lz4_flex::compress_prepend_size(plain);
        let bytes = packed.len() as u64 + 4;
        let spend =
            || self.allowance.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(bytes));
        if spend().is_err() {
            self.trim();
            if spend().is_err() {
                return;
            }
        }
        // Unlike a user's files these are not synced to disk: the checksum catches what a crash leaves.
        let write = || -> std::io::Result<()> {
            fs::create_dir_all(folder)?;
            let mut file = tempfile::Builder::new().suffix(&format!(".{EXTENSION}")).tempfile_in(folder)?;
            file.write_all(&checksum_of(key, &packed).to_le_bytes())?;
            file.write_all(&packed)?;
            Ok(file.persist(&path).map(drop)?)
        };
        let _ = write();
    }

    /// Removes the files used longest ago until an eighth of the limit is free, and allows that much more.
    fn trim(&self) {
        let entries = self.folder.iter().flat_map(fs::read_dir).flatten().flatten();
        let ours = entries.filter(|entry| entry.path().extension().is_some_and(|extension| extension == EXTENSION));
        let mut files: Vec<_> = ours
            .filter_map(|entry| entry.metadata().ok().map(|it| (it.modified().ok(), it.len(), entry.path())))
            .collect();
        files.sort_unstable();
        let (mut total, room) = (files.iter().map(|file| file.1).sum::<u64>(), self.limit / 8);
        for (_, bytes, path) in files {
            if total + room > self.limit && fs::remove_file(path).is_ok() {
                total -= bytes;
            }
        }
        self.allowance.store(room, Ordering::Relaxed);
    }
}

fn checksum_of(key: u64, packed: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&key.to_le_bytes());
    hasher.update(packed);
    hasher.finalize()
}
