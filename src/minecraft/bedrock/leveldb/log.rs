//! Logs: records cut into fragments, none of which crosses a block of 32 KiB. The manifest is one, and the writes that
//! are not yet in a table are in others.

use super::coding::{Entry, fixed, has_checksum, string};

const BLOCK_BYTES: usize = 32_768;
/// A checksum, a length and a type.
const HEADER_BYTES: usize = 7;
const WHOLE: u8 = 1;
const FIRST: u8 = 2;
const MIDDLE: u8 = 3;
const LAST: u8 = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    Sound,
    /// Only its last record is not whole, as is also so while the game writes it.
    CutShort,
    Damaged,
}

/// Hands each whole record to `take`, which gives `None` for one that it cannot parse. Damage costs the rest of its
/// block, and reading goes on with the next.
pub fn read_records(log: &[u8], take: &mut dyn FnMut(&[u8]) -> Option<()>) -> Condition {
    let mut condition = Condition::Sound;
    let mut begun: Option<Vec<u8>> = None;
    let mut follows_blank = false;
    for (index, mut block) in log.chunks(BLOCK_BYTES).enumerate() {
        let is_last = (index + 1) * BLOCK_BYTES >= log.len();
        // Padding comes only at the end. Zeros before more records are what a power cut leaves.
        let is_blank = block.iter().all(|&byte| byte == 0);
        if follows_blank && !is_blank {
            condition = Condition::Damaged;
        }
        follows_blank = is_blank;
        // A block ends in zeros where no header fits, and some writers pad the whole file with them.
        while block.iter().any(|&byte| byte != 0) {
            let Some((kind, data)) = fragment(&mut block) else {
                let runs_past_end = block.get(4..6).is_none_or(|length| {
                    HEADER_BYTES + usize::from(u16::from_le_bytes([length[0], length[1]])) > block.len()
                });
                let fault = if is_last && runs_past_end { Condition::CutShort } else { Condition::Damaged };
                (condition, begun) = (condition.max(fault), None);
                break;
            };
            let taken = match (kind, begun.take()) {
                (WHOLE, lost) => take(data).filter(|()| lost.is_none()),
                (FIRST, lost) => {
                    begun = Some(data.into());
                    lost.is_none().then_some(())
                }
                (MIDDLE, Some(mut start)) => {
                    start.extend(data);
                    begun = Some(start);
                    Some(())
                }
                (LAST, Some(start)) => take(&[&start, data].concat()),
                _ => None,
            };
            if taken.is_none() {
                condition = Condition::Damaged;
            }
        }
    }
    if begun.is_some() { condition.max(Condition::CutShort) } else { condition }
}

/// Takes a sound fragment off `block`, and returns its type and data.
fn fragment<'a>(block: &mut &'a [u8]) -> Option<(u8, &'a [u8])> {
    let mut rest = *block;
    let stated = u32::from_le_bytes(fixed(&mut rest)?);
    let length = usize::from(u16::from_le_bytes(fixed(&mut rest)?));
    let checked = rest.split_off(..1 + length).filter(|checked| has_checksum(checked, stated))?;
    *block = rest;
    Some((checked[0], &checked[1..]))
}

/// Hands over each entry of a record that holds a batch of writes.
pub fn read_batch(mut record: &[u8], take: &mut dyn FnMut(Entry)) -> Option<()> {
    let first = u64::from_le_bytes(fixed(&mut record)?);
    for index in 0..u32::from_le_bytes(fixed(&mut record)?) {
        let [kind @ (0 | 1)] = fixed(&mut record)? else { return None };
        let key = string(&mut record)?;
        let value = if kind == 1 { Some(string(&mut record)?) } else { None };
        take(Entry { key, sequence: first.checked_add(index.into())?, value });
    }
    Some(())
}
