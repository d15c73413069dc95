//! The database at one moment: its live tables, and the writes that are still only in its logs.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::coding::{Entry, Writes};
use super::log::{Condition, read_batch, read_records};
use super::manifest::Manifest;
use super::table::Table;
use crate::files::Location;
use crate::files::file::Stamp;
use crate::words::grouped;

const MAX_MANIFEST_MIB: u64 = 64;
/// For all logs together. The game moves a log into a table once it has a few MiB.
const MAX_LOGS_MIB: u64 = 256;
const MAX_LOGGED_KEYS: usize = 2_000_000;
const ENCRYPTED: &str = "it is encrypted, as Marketplace and NetEase worlds are, and only the game can read it";

/// With words that name the file.
type Fault = (Condition, String);

pub struct Snapshot {
    pub tables: Vec<Arc<Table>>,
    /// What no table has yet.
    pub logged: Writes,
    pub faults: Vec<Fault>,
    /// As they were before anything was read.
    stamps: Vec<(String, Stamp)>,
}

impl Snapshot {
    /// It shares the tables that are still live with an `earlier` one, so that their indexes are read once.
    pub fn read(folder: &Location, earlier: Option<&Self>) -> Result<Self, String> {
        const ATTEMPTS: usize = 8;
        // Compaction writes to the manifest before it deletes a log, so a read that saw no such write is whole.
        for _ in 1..ATTEMPTS {
            let before = stamps(folder, false);
            let snapshot = Self::read_once(folder, earlier);
            if stamps(folder, false) == before {
                return snapshot;
            }
        }
        Self::read_once(folder, earlier)
    }

    fn read_once(folder: &Location, earlier: Option<&Self>) -> Result<Self, String> {
        let stamps = stamps(folder, true);
        let (manifest, fault) = read_manifest(folder)?;
        let known: FxHashMap<_, _> =
            earlier.iter().flat_map(|it| &it.tables).map(|it| (it.listed.number, it)).collect();
        let numbered: BTreeMap<_, _> = manifest.tables.values().map(|listed| (listed.number, listed)).collect();
        let tables: Vec<_> = (numbered.into_values())
            .map(|listed| match known.get(&listed.number) {
                Some(&table) if table.listed == *listed => table.clone(),
                _ => Arc::new(Table::new(folder, listed.clone())),
            })
            .collect();
        if tables.first().is_some_and(|table| is_encrypted(&table.file)) {
            return Err(ENCRYPTED.into());
        }
        let mut snapshot = Self { tables, logged: Writes::default(), faults: Vec::from_iter(fault), stamps };
        snapshot.replay_logs(folder, &manifest)?;
        Ok(snapshot)
    }

    fn replay_logs(&mut self, folder: &Location, manifest: &Manifest) -> Result<(), String> {
        let first = manifest.log.unwrap_or(0);
        let number_of = |file: &Location| file.name().strip_suffix(".log")?.parse::<u64>().ok();
        let mut logs: BTreeMap<_, _> =
            folder.children().into_iter().filter_map(|it| Some((number_of(&it)?, it))).collect();
        logs.retain(|&number, _| number >= first || number == manifest.previous_log);
        if logs.is_empty() && first > 0 {
            let file = folder.join(format!("{first:06}.log"));
            self.faults.push((
                Condition::Damaged,
                format!("{}: it is missing, with the latest changes", file.path().display()),
            ));
        }
        if logs.values().filter_map(Location::size).fold(0, u64::saturating_add) > MAX_LOGS_MIB << 20 {
            return Err(format!("its database's logs are larger than the limit of {MAX_LOGS_MIB} MiB"));
        }
        for file in logs.values() {
            let mut log = |entry: Entry| {
                if self.logged.count() <= MAX_LOGGED_KEYS {
                    self.logged.add(entry);
                }
            };
            match file.read(MAX_LOGS_MIB).map(|bytes| read_records(&bytes, &mut |batch| read_batch(batch, &mut log))) {
                Ok(Condition::Damaged) if is_encrypted(file) => return Err(ENCRYPTED.into()),
                Ok(condition) => self.faults.extend(fault_of(file, condition)),
                Err(cause) => self.faults.push((Condition::Damaged, format!("{}: {cause}", file.path().display()))),
            }
        }
        if self.logged.count() > MAX_LOGGED_KEYS {
            return Err(format!(
                "its database's logs have more than the limit of {} keys",
                grouped(MAX_LOGGED_KEYS as u64)
            ));
        }
        Ok(())
    }

    pub fn is_outdated(&self, folder: &Location) -> bool {
        stamps(folder, true) != self.stamps
    }
}

/// Of the files that change: `CURRENT`, the manifests, and perhaps the logs.
fn stamps(folder: &Location, with_logs: bool) -> Vec<(String, Stamp)> {
    let changes =
        |name: &str| name == "CURRENT" || name.starts_with("MANIFEST") || (with_logs && name.ends_with(".log"));
    let files = folder.children().into_iter().filter(|file| changes(&file.name()));
    let mut stamps: Vec<_> = files.map(|file| (file.name(), file.stamp())).collect();
    stamps.sort();
    stamps
}

fn fault_of(log: &Location, condition: Condition) -> Option<Fault> {
    let cause = match condition {
        Condition::Sound => return None,
        Condition::CutShort => "it is cut short, so the last changes are left out",
        Condition::Damaged => "it is damaged, so some chunks may be missing or out of date",
    };
    Some((condition, format!("{}: {cause}", log.path().display())))
}

/// Without a sound manifest, every table and log in the folder is taken. The newest write to each key still wins.
fn read_manifest(folder: &Location) -> Result<(Manifest, Option<Fault>), String> {
    let read = |file: &Location, limit_mib| match () {
        _ if is_encrypted(file) => Err(ENCRYPTED.to_owned()),
        _ if file.is_file() => file.read(limit_mib).map_err(|cause| format!("db/{}: {cause}", file.name())),
        _ => Ok(Vec::new()),
    };
    let instead = |file: &Location, fault: &str| {
        let fault = if file.is_file() { fault } else { "it is missing" };
        let warning =
            format!("{}: {fault}, so every table is read, and deleted chunks may be back", file.path().display());
        Ok((Manifest::of_all_tables_in(folder), Some((Condition::Damaged, warning))))
    };
    let current = folder.join("CURRENT");
    let text = String::from_utf8(read(&current, 1)?).unwrap_or_default();
    let name = text.trim_start_matches('\u{feff}').trim();
    // Only such a name is followed, so that none leads out of the folder.
    if name.strip_prefix("MANIFEST-").is_none_or(|number| number.parse::<u64>().is_err()) {
        return instead(&current, "it does not name a manifest");
    }
    let file = folder.join(name);
    let (manifest, condition) = Manifest::read(&read(&file, MAX_MANIFEST_MIB)?);
    if manifest.log.is_none() || condition == Condition::Damaged {
        return instead(&file, "it is damaged, or encrypted");
    }
    Ok((manifest, fault_of(&file, condition)))
}

fn is_encrypted(file: &Location) -> bool {
    let start = file.is_file().then(|| file.open().and_then(|file| file.read(0, 8)).ok()).flatten();
    // NetEase's mark, and the Marketplace's.
    matches!(start.as_deref(), Some([0x80, 0x1d, 0x30, 0x01, ..] | [_, _, _, _, 0xfc, 0xb9, 0xcf, 0x9b]))
}
