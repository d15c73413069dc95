//! Notices when more is left out as unfinished than the game leaves.
//!
//! The game rings the land that players have seen with half-built chunks, and nobody misses those. But editors and
//! upgrades leave whole builds unfinished, and such a chunk is known by having no finished one near it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use glam::IVec2;
use rustc_hash::FxHashMap;

use crate::minecraft::Column;
use crate::minecraft::blocks::JoinRules;
use crate::words::grouped;

/// How many chunks from a finished one Java's own unfinished blocks reach.
const RING: i32 = 3;
/// Bedrock also scatters small patches of them far and wide. None fills a square that reaches this far from its middle.
const PATCH: i32 = 5;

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
    /// Absent, damaged, or unfinished and all air.
    Bare,
    Unfinished,
    /// Unfinished, and counted.
    LeftOut,
}

impl Status {
    fn of(column: Option<&Column>) -> Self {
        match column {
            Some(column) if column.is_finished => Self::Finished,
            Some(column) if !column.sections.is_empty() => Self::Unfinished,
            _ => Self::Bare,
        }
    }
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
        let status = Status::of(Some(column));
        let mut tally = self.tally();
        let noted = if status == Status::Unfinished { Status::LeftOut } else { status };
        if tally.status(chunk).replace(noted) == Some(Status::LeftOut) || noted != Status::LeftOut {
            return;
        }
        tally.left_out += 1;
        let is_bedrock = column.missing_joins == Some(JoinRules::Bedrock);
        let explains = |status: Status| status == Status::Finished || (is_bedrock && status == Status::Bare);
        let reach = if is_bedrock { PATCH } else { RING };
        let mut steps: Vec<_> =
            (-reach..=reach).flat_map(|z| (-reach..=reach).map(move |x| IVec2::new(x, z))).collect();
        if tally.has_strays || steps.iter().any(|&step| tally.status(chunk + step).is_some_and(explains)) {
            return;
        }
        drop(tally);
        steps.sort_by_key(|step| step.abs().max_element());
        let status_of = |chunk: IVec2| {
            let known = *self.tally().status(chunk);
            let status = known.unwrap_or_else(|| Status::of(read(chunk).as_ref()));
            *self.tally().status(chunk).get_or_insert(status)
        };
        if !steps.into_iter().any(|step| explains(status_of(chunk + step))) {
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
