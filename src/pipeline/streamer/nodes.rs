//! The streamer's record of each chunk. Every change passes through here, so the backlog and the planner's
//! news are kept up as they go, and nobody counts.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::mesh::{ChunkMesh, Edited};
use crate::occlusion::{Drawable, Occluder};
use crate::pipeline::job::Version;
use crate::pipeline::ledger::{Role, Status};
use crate::world::ChunkPos;

/// Chunks awaiting each stage.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Backlog {
    pub loading: usize,
    pub quick: usize,
    pub refining: usize,
    pub lighting: usize,
}

impl Backlog {
    pub fn total(self) -> usize {
        self.loading + self.quick + self.refining + self.lighting
    }

    fn count(&mut self, node: &Node, by: isize) {
        let stage = match (node.state, &node.resident) {
            (State::Settled, _) => return,
            (State::AwaitingQuick, _) => &mut self.quick,
            (_, None) => &mut self.loading,
            (_, Some(_)) => &mut self.refining,
        };
        *stage = stage.strict_add_signed(by);
    }
}

/// Where the work on a chunk's present version stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Queued,
    AwaitingQuick,
    AwaitingFinal,
    Settled,
}

/// The mesh that has been handed on for a chunk.
pub(super) struct Resident {
    pub version: Version,
    pub has_quads: bool,
    pub has_faces: bool,
    pub occluder: Option<Arc<Occluder>>,
}

pub(super) struct Node {
    pub version: Version,
    pub state: State,
    pub resident: Option<Resident>,
    pub role: Role,
    /// Edited chunks keep their last final mesh and what changed since, as more edits are likely.
    pub was_edited: bool,
    pub earlier: Option<Box<(ChunkMesh, Edited)>>,
}

impl Node {
    pub fn is_shown(&self) -> bool {
        self.role != Role::Awaited
    }

    pub fn has_quads(&self) -> bool {
        self.resident.as_ref().is_some_and(|resident| resident.has_quads)
    }

    /// `None` if there is nothing of it to draw.
    pub fn drawable(&self, pos: ChunkPos) -> Option<Drawable> {
        let Role::Shown { skirts } = self.role else { return None };
        let resident = self.resident.as_ref().filter(|resident| resident.has_quads)?;
        Some(Drawable { pos, skirts, occluder: resident.occluder.clone() })
    }

    pub fn requeue(&mut self, version: Version) {
        self.version = version;
        self.state = State::Queued;
    }

    pub fn await_quick(&mut self, version: Version) {
        self.version = version;
        self.state = State::AwaitingQuick;
    }

    fn status(&self) -> Status {
        Status {
            is_queued: self.state == State::Queued,
            is_ready: self.resident.is_some(),
            has_faces: self.resident.as_ref().is_some_and(|resident| resident.has_faces),
        }
    }
}

#[derive(Default)]
pub(super) struct Nodes {
    all: FxHashMap<ChunkPos, Node>,
    backlog: Backlog,
    /// Those whose status the planner has yet to hear.
    changed: FxHashSet<ChunkPos>,
}

impl Nodes {
    pub fn get(&self, pos: ChunkPos) -> Option<&Node> {
        self.all.get(&pos)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (ChunkPos, &Node)> {
        self.all.iter().map(|(&pos, node)| (pos, node))
    }

    /// Without light, which is counted elsewhere.
    pub fn backlog(&self) -> Backlog {
        self.backlog
    }

    /// The chunk must be new.
    pub fn add(&mut self, pos: ChunkPos, role: Role, version: Version) {
        let node = Node { version, state: State::Queued, resident: None, role, was_edited: false, earlier: None };
        self.backlog.count(&node, 1);
        self.all.insert(pos, node);
    }

    pub fn remove(&mut self, pos: ChunkPos) -> Option<Node> {
        self.all.remove(&pos).inspect(|node| self.backlog.count(node, -1))
    }

    /// Returns `None` if there is no such chunk.
    pub fn modify<T>(&mut self, pos: ChunkPos, change: impl FnOnce(&mut Node) -> T) -> Option<T> {
        let node = self.all.get_mut(&pos)?;
        let before = node.status();
        self.backlog.count(node, -1);
        let outcome = change(node);
        self.backlog.count(node, 1);
        if node.status() != before {
            self.changed.insert(pos);
        }
        Some(outcome)
    }

    pub fn modify_where(&mut self, is_chosen: impl Fn(ChunkPos) -> bool, change: impl Fn(&mut Node)) {
        let chosen: Vec<_> = self.all.keys().copied().filter(|&pos| is_chosen(pos)).collect();
        for pos in chosen {
            self.modify(pos, &change);
        }
    }

    pub fn take_news(&mut self) -> Vec<(ChunkPos, Status)> {
        let changed = std::mem::take(&mut self.changed);
        changed.into_iter().filter_map(|pos| Some((pos, self.get(pos)?.status()))).collect()
    }
}
