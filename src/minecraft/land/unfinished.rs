//! Notices when more is left out as unfinished than the game leaves.
//!
//! The game rings the land that players have seen with half-built chunks, and nobody misses those. But editors and
//! upgrades leave whole builds unfinished, and such a chunk is known by having no finished one near it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use glam::IVec2;
use rustc_hash::FxHashMap;

use crate::minecraft::Column;
use crate::words::grouped;

/// How many chunks from a finished one the game's own unfinished blocks reach.
const RING: i32 = 4;

#[derive(Default)]
pub struct Unfinished(Mutex<Tally>);

#[derive(Default)]
struct Tally {
    /// By region, for each of its slots that has been looked at.
    statuses: FxHashMap<IVec2, Box<[Option<Status>; 1024]>>,
    left_out: u64,
    has_strays: bool,
    /// The count in the last warning.
    reported: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Finished,
    /// Absent, damaged or unfinished.
    Other,
    /// Unfinished, with blocks, and counted.
    LeftOut,
}

impl Tally {
    fn status(&mut self, chunk: IVec2) -> &mut Option<Status> {
        let slots = self.statuses.entry(chunk >> 5).or_insert_with(|| Box::new([None; 1024]));
        &mut slots[(chunk & 31).dot(IVec2::new(1, 32)) as usize]
    }
}

impl Unfinished {
    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes note of a column that has been read. `read` gives another, by its place in chunks.
    pub fn note(&self, chunk: IVec2, column: &Column, read: &dyn Fn(IVec2) -> Option<Column>) {
        let status = match column.is_finished {
            true => Status::Finished,
            false if column.sections.is_empty() => Status::Other,
            false => Status::LeftOut,
        };
        let mut tally = self.tally();
        if tally.status(chunk).replace(status) == Some(Status::LeftOut) || status != Status::LeftOut {
            return;
        }
        tally.left_out += 1;
        let mut ring: Vec<IVec2> = (-RING..=RING).flat_map(|z| (-RING..=RING).map(move |x| IVec2::new(x, z))).collect();
        if tally.has_strays || ring.iter().any(|&step| *tally.status(chunk + step) == Some(Status::Finished)) {
            return;
        }
        drop(tally);
        ring.sort_by_key(|step| step.abs().max_element());
        let is_finished = |chunk: IVec2| {
            let known = *self.tally().status(chunk);
            let status = known.unwrap_or_else(|| match read(chunk) {
                Some(column) if column.is_finished => Status::Finished,
                _ => Status::Other,
            });
            *self.tally().status(chunk).get_or_insert(status) == Status::Finished
        };
        if !ring.into_iter().any(|step| is_finished(chunk + step)) {
            self.tally().has_strays = true;
        }
    }

    /// A streamed world shows more of itself all the time, so it is said again only when the count has grown tenfold.
    pub fn take_warning(&self) -> Option<String> {
        let tally = &mut *self.tally();
        if !tally.has_strays || tally.left_out < 10 * tally.reported {
            return None;
        }
        tally.reported = tally.left_out;
        let chunks = match tally.left_out {
            1 => "1 chunk with blocks is".into(),
            count => format!("{} chunks with blocks are", grouped(count)),
        };
        Some(format!(
            "of those read, {chunks} left out as unfinished, which is more than the game's usual ring around the \
             land. --unfinished takes them too"
        ))
    }
}
