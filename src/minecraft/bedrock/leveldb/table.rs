//! A table: entries in order of key, in compressed blocks, with an index to those. It never changes once written.
//!
//! No file is kept open, so the game can always delete one.

use std::sync::{Arc, OnceLock};

use super::block_cache::BlockCache;
use super::coding::{Entry, has_checksum, varint};
use super::manifest::ListedTable;
use crate::files::{Location, Opened};
use crate::minecraft::compression::{Scheme, with_inflater};
use crate::words::{counted, grouped};

const FOOTER_BYTES: u64 = 48;
const MAGIC: u64 = 0xdb47_7524_8b80_fb57;
/// After each block: its compression and its checksum.
const TRAILER_BYTES: u64 = 5;
/// Inflated. The game's take about 160 KiB.
const MAX_BLOCK_BYTES: usize = 64 << 20;
/// The game starts a new table after 2 MiB of compressed blocks.
const MAX_BLOCKS: usize = 500_000;
const MAX_INFLATED_GIB: u64 = 2;
/// The index keeps this much of each key, so no longer prefix can be looked for.
const KEPT_KEY_BYTES: usize = 32;

pub struct Table {
    pub listed: ListedTable,
    pub file: Location,
    index: OnceLock<Vec<IndexEntry>>,
}

struct IndexEntry {
    /// No key of the block comes after it.
    last_key: Box<[u8]>,
    handle: Handle,
}

/// Where a block lies in its file.
#[derive(Clone, Copy)]
struct Handle {
    start: u64,
    length: u64,
}

impl Table {
    pub fn new(folder: &Location, listed: ListedTable) -> Self {
        let [usual, old] = ["ldb", "sst"].map(|extension| folder.join(format!("{:06}.{extension}", listed.number)));
        Self { file: if !usual.is_file() && old.is_file() { old } else { usual }, listed, index: OnceLock::new() }
    }

    /// Hands over every entry. After an error, those of the sound blocks have still been handed over.
    pub fn scan(&self, take: &mut dyn FnMut(Entry)) -> Result<(), String> {
        let (index, file) = (self.index()?, self.open()?);
        let (mut faults, mut inflated) = (Vec::new(), 0);
        for entry in index {
            let block = read_block(&file, entry.handle);
            inflated += block.as_ref().map_or(MAX_BLOCK_BYTES / 16, Vec::len) as u64;
            if inflated > MAX_INFLATED_GIB << 30 {
                return Err(faults.pop().unwrap_or(format!("it inflates past the limit of {MAX_INFLATED_GIB} GiB")));
            }
            faults.extend(block.and_then(|block| read_entries(&block, &[], take)).err());
        }
        let summary =
            format!("{} of {} cannot be read", grouped(faults.len() as u64), counted(index.len() as u64, "block"));
        faults.first().map_or(Ok(()), |first| Err(format!("{summary} ({first})")))
    }

    /// As [`Self::scan`], for the keys that start with `prefix`.
    pub fn find(&self, prefix: &[u8], cache: &BlockCache, take: &mut dyn FnMut(Entry)) -> Result<(), String> {
        debug_assert!(prefix.len() <= KEPT_KEY_BYTES);
        let [first, last] = &self.listed.keys;
        if is_past(first, prefix) || last.as_slice() < prefix {
            return Ok(());
        }
        let index = self.index()?;
        let mut outcome = Ok(());
        for entry in &index[index.partition_point(|entry| *entry.last_key < *prefix)..] {
            let read = || Ok(Arc::new(read_block(&self.open()?, entry.handle)?));
            let block = cache.get((self.listed.number, entry.handle.start), read);
            outcome = outcome.and(block.and_then(|block| read_entries(&block, prefix, take)));
            if is_past(&entry.last_key, prefix) {
                break;
            }
        }
        outcome
    }

    fn open(&self) -> Result<Opened, String> {
        self.file.open().map_err(|cause| if self.file.is_file() { cause } else { "it is missing".into() })
    }

    fn index(&self) -> Result<&[IndexEntry], String> {
        if let Some(index) = self.index.get() {
            return Ok(index);
        }
        let index = read_index(&self.open()?, self.listed.size)?;
        Ok(self.index.get_or_init(|| index))
    }
}

/// Whether a key comes after all those that start with `prefix`.
fn is_past(key: &[u8], prefix: &[u8]) -> bool {
    key > prefix && !key.starts_with(prefix)
}

fn handle(bytes: &mut &[u8]) -> Option<Handle> {
    Some(Handle { start: varint(bytes)?, length: varint(bytes)? })
}

fn read_index(file: &Opened, size: u64) -> Result<Vec<IndexEntry>, String> {
    let footer = file.read(size.saturating_sub(FOOTER_BYTES), FOOTER_BYTES)?;
    if (footer.len() as u64) < FOOTER_BYTES {
        return Err(format!("it is cut short: the manifest gives it {} bytes", grouped(size)));
    }
    let handles = &mut footer.strip_suffix(&MAGIC.to_le_bytes()).ok_or("it does not end as a table does")?;
    // The first handle leads to the Bloom filter.
    let own = handle(handles).and_then(|_| handle(handles)).ok_or("its footer is damaged")?;
    let block = read_block(file, own).map_err(|cause| format!("its index cannot be read ({cause})"))?;

    let (mut index, mut end, mut is_sound) = (Vec::new(), 0, true);
    read_entries(&block, &[], &mut |entry| {
        // Blocks follow each other, so no index can have one inflated twice.
        let handle = entry.value.and_then(|mut value| handle(&mut value)).filter(|handle| handle.start >= end);
        match handle.filter(|_| index.len() < MAX_BLOCKS) {
            Some(handle) => {
                end = handle.start.saturating_add(handle.length).saturating_add(TRAILER_BYTES);
                index.push(IndexEntry { last_key: entry.key[..entry.key.len().min(KEPT_KEY_BYTES)].into(), handle });
            }
            None => is_sound = false,
        }
    })?;
    if is_sound {
        Ok(index)
    } else {
        Err(format!("its index is damaged, or lists over {} blocks", grouped(MAX_BLOCKS as u64)))
    }
}

fn read_block(file: &Opened, Handle { start, length }: Handle) -> Result<Vec<u8>, String> {
    if length > MAX_BLOCK_BYTES as u64 {
        return Err(format!("a block is larger than the limit of {} MiB", MAX_BLOCK_BYTES >> 20));
    }
    let stored = file.read(start, length + TRAILER_BYTES)?;
    let is_whole = stored.len() as u64 == length + TRAILER_BYTES;
    let (checked, stated) = stored.split_last_chunk().filter(|_| is_whole).ok_or("a block lies past the file's end")?;
    if !has_checksum(checked, u32::from_le_bytes(*stated)) {
        return Err("a checksum is wrong".into());
    }
    let (data, scheme) = match checked {
        [data @ .., 0] => (data, Scheme::Plain),
        [data @ .., 1] => (data, Scheme::Snappy),
        [data @ .., 2] => (data, Scheme::Zlib),
        [data @ .., 4] => (data, Scheme::Deflate),
        _ => return Err("a block has an unknown compression; a newer Quadrel may read it".into()),
    };
    with_inflater(|inflater| inflater.inflate(scheme, data, MAX_BLOCK_BYTES).map(<[u8]>::to_vec))
}

/// Hands over the entries of a block whose keys start with `prefix`. Each key is stored as what it shares with the one
/// before it and the rest, and ends in its sequence number and whether it is a deletion.
fn read_entries(block: &[u8], prefix: &[u8], take: &mut dyn FnMut(Entry)) -> Result<(), String> {
    let mut read = || {
        let (rest, restarts) = block.split_last_chunk()?;
        let mut rest = rest.get(..rest.len().checked_sub((u32::from_le_bytes(*restarts) as usize).checked_mul(4)?)?)?;
        let mut whole_key = Vec::new();
        while !rest.is_empty() {
            let mut length = || usize::try_from(varint(&mut rest)?).ok();
            let (shared, further, value) = (length()?, length()?, length()?);
            whole_key.get(..shared)?;
            whole_key.truncate(shared);
            whole_key.extend(rest.split_off(..further)?);
            let value = rest.split_off(..value)?;
            let (key, ending) = whole_key.split_last_chunk()?;
            if is_past(key, prefix) {
                break;
            }
            if key.starts_with(prefix) {
                let ending = u64::from_le_bytes(*ending);
                // An index's keys may be those of deletions, and have a value all the same.
                let is_live = ending & 0xff != 0 || !value.is_empty();
                take(Entry { key, sequence: ending >> 8, value: is_live.then_some(value) });
            }
        }
        Some(())
    };
    read().ok_or_else(|| "a block's entries are damaged".into())
}
