//! Coarse stacks kept on disk, one to a file, so that a horizon is worked out only once.
//!
//! A file's name is a hash of all that it depends on, so one that is out of date is simply never asked for
//! again, and goes when the cache is trimmed. Any fault in reading or writing only costs time.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::stack::{Slab, Stack};
use crate::minecraft::blocks::Catalogue;
use crate::world::{CHUNK_VOLUME, MaterialId, Materials};

const DEFAULT_LIMIT_MIB: u64 = 1024;
const EXTENSION: &str = "stack";
/// No stack is larger: 4096 blocks of height, and a name for every material.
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

    pub fn get(&self, key: u64, catalogue: &Catalogue) -> Option<Stack> {
        let path = self.path(key)?;
        let bytes = crate::files::file::read(&path, (MAX_PLAIN_BYTES >> 20) as u64).ok()?;
        let (checksum, packed) = bytes.split_first_chunk()?;
        let (length, _) = lz4_flex::block::uncompressed_size(packed).ok()?;
        if u32::from_le_bytes(*checksum) != checksum_of(key, packed) || length > MAX_PLAIN_BYTES {
            return None;
        }
        // What was used last is trimmed last.
        let _ = File::options().write(true).open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        decode(&lz4_flex::decompress_size_prepended(packed).ok()?, catalogue)
    }

    pub fn put(&self, key: u64, stack: &Stack, materials: &Materials) {
        let (Some(folder), Some(path)) = (&self.folder, self.path(key)) else { return };
        let packed = lz4_flex::compress_prepend_size(&encode(stack, materials));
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

/// All of a file but its cells, which follow on the next line as 16-bit indices into `states`.
#[derive(serde::Serialize, serde::Deserialize)]
struct Contents {
    /// Ids differ from run to run, so materials go by name.
    states: Vec<String>,
    heights: Vec<i32>,
    patches: Vec<Option<[[f32; 3]; 3]>>,
}

fn encode(stack: &Stack, materials: &Materials) -> Vec<u8> {
    let mut indices: FxHashMap<MaterialId, MaterialId> = FxHashMap::default();
    let mut states = Vec::new();
    for &id in stack.chunks.values().flat_map(|chunk| chunk.palette()) {
        indices.entry(id).or_insert_with(|| {
            states.push(materials[id].name.clone());
            MaterialId(states.len() as u16 - 1)
        });
    }
    let patches = stack.patches.iter().map(|shades| shades.map(|shades| shades.map(Vec3::into))).collect();
    let contents = Contents { states, heights: stack.chunks.keys().copied().collect(), patches };
    let mut bytes = serde_json::to_vec(&contents).expect("it has no maps");
    bytes.push(b'\n');
    let chunks = stack.chunks.iter().map(|(&height, chunk)| (height, chunk.mapped(|id| indices[&id]))).collect();
    for cells in (Stack { chunks, patches: stack.patches.clone() }).unpack().layers.values() {
        bytes.extend(cells.cells().iter().flat_map(|index| index.0.to_le_bytes()));
    }
    bytes
}

fn decode(bytes: &[u8], catalogue: &Catalogue) -> Option<Stack> {
    let (text, cells) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')? + 1);
    let Contents { states, heights, patches } = serde_json::from_slice(text).ok()?;
    let id_of = |name: &String| Some(catalogue.materials().lod_proxy(catalogue.id_of(&name.parse().ok()?)));
    let ids: Vec<MaterialId> = states.iter().map(id_of).collect::<Option<_>>()?;
    let mut slab = Slab::default();
    for (patch, shades) in slab.patches.iter_mut().zip(patches) {
        *patch = shades.map(|shades| shades.map(Vec3::from));
    }
    for (&height, indices) in heights.iter().zip(cells.as_chunks::<2>().0.chunks_exact(CHUNK_VOLUME)) {
        for (cell, &index) in slab.layer(height).cells_mut().iter_mut().zip(indices) {
            *cell = *ids.get(usize::from(u16::from_le_bytes(index)))?;
        }
    }
    Some(slab.pack())
}
