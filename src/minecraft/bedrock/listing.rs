//! Which chunks a database holds. Keys do not sort by place, so finding out means inflating every table. Tables never
//! change, so what each holds is cached.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytemuck::{Pod, Zeroable};
use glam::IVec2;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::key::{DIMENSIONS, Key, Record};
use super::leveldb::{Database, Entry, Snapshot, Table};
use crate::minecraft::Cache;
use crate::words::grouped;

/// Counted once for each table that has part of them. The largest worlds that people play have a few million.
const MAX_CHUNKS: usize = 8_000_000;
/// Raise it when [`Mention`] changes.
const CACHE_VERSION: u32 = 1;

/// What one table, or the logs, hold of one chunk.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Mention {
    chunk: [i32; 2],
    dimension: u64,
    /// For each of the two kinds of version record: twice the sequence number of the last write to it, plus one
    /// unless that deleted it.
    versions: [u64; 2],
    /// The sum of a hash of each entry, so it stays the same while compaction only moves entries about.
    digest: u64,
}

/// A square of 32 × 32 chunks.
#[derive(Default)]
pub struct Square {
    pub slots: Vec<IVec2>,
    pub digest: u64,
}

#[derive(Default)]
pub struct Listing {
    /// For each dimension, by their place in regions.
    pub squares: [BTreeMap<[i32; 2], Square>; DIMENSIONS as usize],
}

/// Makes listings of one database, and remembers what it can from one to the next.
pub struct Lister {
    cache: Cache,
    by_table: FxHashMap<u64, Vec<Mention>>,
    last: Option<(Arc<Snapshot>, Arc<Listing>)>,
}

impl Lister {
    pub fn new(cache: Cache) -> Self {
        Self { cache, by_table: FxHashMap::default(), last: None }
    }

    /// The chunks that are there now.
    pub fn list(&mut self, database: &Database) -> Result<Arc<Listing>, String> {
        let now = database.refreshed();
        if let Some((_, listing)) = self.last.as_ref().filter(|(then, _)| Arc::ptr_eq(then, &now)) {
            return Ok(listing.clone());
        }
        let snapshot = database.with_snapshot(|snapshot| (snapshot.clone(), self.scan(&snapshot.tables)));
        let (logged, ()) = mentions_in(|take| snapshot.logged.starting_with(&[]).for_each(take));
        let mentions = || self.by_table.values().flatten().chain(&logged);
        if mentions().count() > MAX_CHUNKS {
            return Err(format!("it has more than the limit of {} chunks", grouped(MAX_CHUNKS as u64)));
        }
        let listing = Arc::new(merged(mentions()));
        self.last = Some((snapshot, listing.clone()));
        Ok(listing)
    }

    /// Brings `by_table` up to date on every core, and returns the tables that could not be read whole.
    fn scan(&mut self, tables: &[Arc<Table>]) -> Vec<(Arc<Table>, String)> {
        let live: BTreeSet<u64> = tables.iter().map(|table| table.listed.number).collect();
        self.by_table.retain(|number, _| live.contains(number));
        let new: Vec<_> = tables.iter().filter(|table| !self.by_table.contains_key(&table.listed.number)).collect();
        let (next, found) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = || {
            let mine = std::iter::from_fn(|| {
                new.get(next.fetch_add(1, Relaxed)).filter(|_| found.load(Relaxed) <= MAX_CHUNKS)
            });
            let scanned = mine.map(|&table| (table, scan_table(table, &self.cache)));
            scanned.inspect(|(_, (mentions, _))| _ = found.fetch_add(mentions.len(), Relaxed)).collect::<Vec<_>>()
        };
        let threads = std::thread::available_parallelism().map_or(1, usize::from).min(new.len());
        let scanned = std::thread::scope(|scope| {
            let others: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
            let mut scanned = work();
            scanned.extend(others.into_iter().flat_map(|other| other.join().expect("scanning does not panic")));
            scanned
        });
        let mut failures = Vec::new();
        for (table, (mentions, outcome)) in scanned {
            self.by_table.insert(table.listed.number, mentions);
            failures.extend(outcome.err().map(|cause| (table.clone(), cause)));
        }
        failures.sort_by_key(|(table, _)| table.listed.number);
        failures
    }
}

fn scan_table(table: &Table, cache: &Cache) -> (Vec<Mention>, Result<(), String>) {
    let mut hasher = DefaultHasher::new();
    ("table", CACHE_VERSION, table.file.path(), table.file.stamp(), table.listed.size).hash(&mut hasher);
    if let Some(bytes) = cache.get(hasher.finish()) {
        return (bytemuck::pod_collect_to_vec(&bytes), Ok(()));
    }
    let (mentions, outcome) = mentions_in(|take| table.scan(take));
    // A damaged table is scanned each time, so that it is reported each time.
    if outcome.is_ok() {
        cache.put(hasher.finish(), bytemuck::cast_slice(&mentions));
    }
    (mentions, outcome)
}

/// `scan` hands over entries in order of key, so those of one chunk come together.
fn mentions_in<T>(scan: impl FnOnce(&mut dyn FnMut(Entry)) -> T) -> (Vec<Mention>, T) {
    let mut mentions: Vec<Mention> = Vec::new();
    let outcome = scan(&mut |Entry { key: bytes, sequence, value }| {
        let Some(key) = Key::parse(bytes).filter(|_| mentions.len() <= MAX_CHUNKS) else { return };
        let (chunk, dimension) = (key.chunk.to_array(), key.dimension.into());
        if mentions.last().is_none_or(|last| (last.chunk, last.dimension) != (chunk, dimension)) {
            mentions.push(Mention { chunk, dimension, versions: [0; 2], digest: 0 });
        }
        let Some(mention) = mentions.last_mut() else { return };
        mention.digest =
            mention.digest.wrapping_add(FxBuildHasher.hash_one((bytes, sequence, value.map(crc32fast::hash))));
        if let Some(kind) = [Record::Version, Record::OldVersion].iter().position(|&record| record == key.record) {
            mention.versions[kind] = mention.versions[kind].max(sequence << 1 | u64::from(value.is_some()));
        }
    });
    (mentions, outcome)
}

fn merged<'a>(mentions: impl Iterator<Item = &'a Mention>) -> Listing {
    let mut mentions: Vec<_> = mentions.collect();
    let square_of = |mention: &Mention| (mention.dimension, mention.chunk.map(|place| place >> 5));
    mentions.sort_unstable_by_key(|mention| (square_of(mention), mention.chunk));
    let mut listing = Listing::default();
    for of_square in mentions.chunk_by(|a, b| square_of(a) == square_of(b)) {
        let exists = |of_chunk: &&[&Mention]| {
            (0..2).any(|kind| of_chunk.iter().map(|it| it.versions[kind]).max().is_some_and(|last| last & 1 == 1))
        };
        let chunks = of_square.chunk_by(|a, b| a.chunk == b.chunk).filter(exists);
        let slots: Vec<_> = chunks.map(|of_chunk| IVec2::from(of_chunk[0].chunk) & 31).collect();
        let digest = of_square.iter().fold(0, |sum, mention| mention.digest.wrapping_add(sum));
        let (dimension, at) = square_of(of_square[0]);
        if let Some(squares) = listing.squares.get_mut(dimension as usize).filter(|_| !slots.is_empty()) {
            squares.insert(at, Square { slots, digest });
        }
    }
    listing
}
