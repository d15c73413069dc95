//! Reads a LevelDB database while the game may be writing to it. It takes no lock, and makes or changes no file.
//!
//! The crates that read one either write to it as they open it, or can return a value that has since been replaced.

mod block_cache;
mod coding;
mod log;
mod manifest;
mod snapshot;
mod table;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

pub use coding::Entry;
pub use snapshot::Snapshot;
pub use table::Table;

use self::block_cache::BlockCache;
use self::coding::Writes;
use self::log::Condition;
use crate::files::Location;

/// For all the values of one search together.
const MAX_FOUND_MIB: usize = 64;

pub struct Database {
    folder: Location,
    snapshot: Mutex<Arc<Snapshot>>,
    blocks: BlockCache,
    damage: Mutex<Damage>,
}

#[derive(Default)]
struct Damage {
    /// The tables that have been reported, by number.
    tables: BTreeSet<u64>,
    news: Vec<String>,
}

impl Database {
    pub fn open(folder: Location) -> Result<Self, String> {
        let snapshot = Snapshot::read(&folder, None)?;
        let damage =
            Damage { news: snapshot.faults.iter().map(|(_, fault)| fault.clone()).collect(), ..Damage::default() };
        Ok(Self { folder, snapshot: Arc::new(snapshot).into(), blocks: BlockCache::default(), damage: damage.into() })
    }

    pub fn folder(&self) -> &Location {
        &self.folder
    }

    /// The database as it is now. If that cannot be read, it is as it last was.
    pub fn refreshed(&self) -> Arc<Snapshot> {
        let snapshot = &mut *self.snapshot.lock().unwrap_or_else(PoisonError::into_inner);
        if snapshot.is_outdated(&self.folder)
            && let Ok(newer) = Snapshot::read(&self.folder, Some(snapshot))
        {
            // The game is running, so a record that is cut short is still being written.
            let faults =
                newer.faults.iter().filter(|fault| fault.0 == Condition::Damaged && !snapshot.faults.contains(fault));
            self.damage
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .news
                .extend(faults.map(|(_, fault)| fault.clone()));
            *snapshot = Arc::new(newer);
        }
        snapshot.clone()
    }

    /// Has `read` go through a snapshot, and give the tables that failed it. If compaction has removed one of those,
    /// it starts again with a newer snapshot. Otherwise they are reported as damaged.
    pub fn with_snapshot<T>(&self, mut read: impl FnMut(&Arc<Snapshot>) -> (T, Vec<(Arc<Table>, String)>)) -> T {
        const ATTEMPTS: usize = 16;
        let mut snapshot = self.snapshot.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let mut attempts = 1..ATTEMPTS;
        loop {
            let (result, failures) = read(&snapshot);
            if failures.iter().any(|(table, _)| !table.file.is_file()) && attempts.next().is_some() {
                snapshot = self.refreshed();
                let is_live = |table: &Arc<Table>| snapshot.tables.iter().any(|other| Arc::ptr_eq(table, other));
                if !failures.iter().all(|(table, _)| is_live(table)) {
                    continue;
                }
            }
            for (table, cause) in failures {
                let damage = &mut *self.damage.lock().unwrap_or_else(PoisonError::into_inner);
                if damage.tables.insert(table.listed.number) {
                    let file = table.file.path().display();
                    damage.news.push(format!("{file}: {cause}, so its chunks are missing or out of date"));
                }
            }
            return result;
        }
    }

    /// The last writes to the `wanted` keys that start with `prefix`.
    pub fn find(&self, prefix: &[u8], wanted: &dyn Fn(&[u8]) -> bool) -> Result<Writes, String> {
        self.with_snapshot(|snapshot| {
            let (mut writes, mut bytes) = (Writes::default(), 0);
            let mut take = |entry: Entry| {
                if wanted(entry.key) && bytes <= MAX_FOUND_MIB << 20 {
                    bytes += entry.key.len() + entry.value.map_or(0, <[u8]>::len);
                    writes.add(entry);
                }
            };
            snapshot.logged.starting_with(prefix).for_each(&mut take);
            let failure =
                |table: &Arc<Table>| table.find(prefix, &self.blocks, &mut take).err().map(|it| (table.clone(), it));
            let failures = snapshot.tables.iter().rev().filter_map(failure).collect();
            let too_large = || format!("it is larger than the limit of {MAX_FOUND_MIB} MiB");
            (if bytes > MAX_FOUND_MIB << 20 { Err(too_large()) } else { Ok(writes) }, failures)
        })
    }

    /// The damage met since the last call. Each names its file.
    pub fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.damage.lock().unwrap_or_else(PoisonError::into_inner).news)
    }
}
