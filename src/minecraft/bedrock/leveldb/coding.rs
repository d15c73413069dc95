//! The numbers, strings, checksums and entries that all of LevelDB's files are made of.

use std::collections::BTreeMap;
use std::ops::Bound;

/// Takes an unsigned LEB128 number off `bytes`.
pub fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

/// Takes a length, and then that many bytes.
pub fn string<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = usize::try_from(varint(bytes)?).ok()?;
    bytes.split_off(..length)
}

pub fn fixed<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

/// CRC-32C, scrambled so that data which holds checksums of its own is still checked well.
pub fn has_checksum(bytes: &[u8], stated: u32) -> bool {
    // A fuzzer would hardly ever get past it.
    cfg!(fuzzing) || crc32c::crc32c(bytes).rotate_right(15).wrapping_add(0xa282_ead8) == stated
}

/// One write to the database. Of those with one key, the highest sequence number wins.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub key: &'a [u8],
    pub sequence: u64,
    /// `None` for a deletion.
    pub value: Option<&'a [u8]>,
}

/// The last write to each key, of those that have been added.
#[derive(Default)]
pub struct Writes(BTreeMap<Vec<u8>, (u64, Option<Vec<u8>>)>);

impl Writes {
    pub fn add(&mut self, Entry { key, sequence, value }: Entry) {
        if self.0.get(key).is_none_or(|(last, _)| *last < sequence) {
            self.0.insert(key.into(), (sequence, value.map(Into::into)));
        }
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// In order of key, deletions included.
    pub fn starting_with(&self, prefix: &[u8]) -> impl Iterator<Item = Entry<'_>> {
        let onwards = self.0.range::<[u8], _>((Bound::Included(prefix), Bound::Unbounded));
        let entries =
            onwards.map(|(key, (sequence, value))| Entry { key, sequence: *sequence, value: value.as_deref() });
        entries.take_while(move |entry| entry.key.starts_with(prefix))
    }
}
