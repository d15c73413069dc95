//! The manifest: a log of changes to the set of files that make up the database.

use std::collections::BTreeMap;

use super::coding::{string, varint};
use super::log::{Condition, read_records};
use crate::files::Location;

#[derive(Default)]
pub struct Manifest {
    /// By level and number, since a table can move between levels.
    pub tables: BTreeMap<(u64, u64), ListedTable>,
    /// The logs from this number on hold writes that no table has.
    pub log: Option<u64>,
    /// So does this one, unless it is zero.
    pub previous_log: u64,
}

#[derive(Clone, PartialEq)]
pub struct ListedTable {
    pub number: u64,
    pub size: u64,
    /// The first and the last of its keys.
    pub keys: [Vec<u8>; 2],
}

impl Manifest {
    pub fn read(bytes: &[u8]) -> (Self, Condition) {
        let mut manifest = Self::default();
        let condition = read_records(bytes, &mut |record| manifest.apply(record));
        (manifest, condition)
    }

    /// What stands in for one that is lost. Any table may then hold any key.
    pub fn of_all_tables_in(folder: &Location) -> Self {
        let listed = |file: Location| {
            let name = file.name();
            let number = name.strip_suffix(".ldb").or(name.strip_suffix(".sst"))?.parse().ok()?;
            Some(((0, number), ListedTable { number, size: file.size()?, keys: [Vec::new(), vec![u8::MAX; 64]] }))
        };
        Self { tables: folder.children().into_iter().filter_map(listed).collect(), ..Self::default() }
    }

    fn apply(&mut self, mut record: &[u8]) -> Option<()> {
        let record = &mut record;
        // A record's removals come before its additions, whatever order they are written in.
        let mut added = Vec::new();
        while !record.is_empty() {
            match varint(record)? {
                // The comparator, which is always the bytewise one.
                1 => _ = string(record)?,
                2 => self.log = Some(varint(record)?),
                // The next file's number, and the last sequence number.
                3 | 4 => _ = varint(record)?,
                // Where a level's next compaction starts.
                5 => _ = (varint(record)?, string(record)?),
                6 => _ = self.tables.remove(&(varint(record)?, varint(record)?)),
                7 => {
                    let (level, number, size) = (varint(record)?, varint(record)?, varint(record)?);
                    let mut key = || Some(string(record)?.split_last_chunk::<8>()?.0.to_vec());
                    added.push(((level, number), ListedTable { number, size, keys: [key()?, key()?] }));
                }
                9 => self.previous_log = varint(record)?,
                _ => return None,
            }
        }
        self.tables.extend(added);
        Some(())
    }
}
