//! Undo and redo. The oldest steps go once the history passes [`History::MAX_BYTES`].

use std::collections::VecDeque;

use crate::world::{Edit, MaterialId, Retouch};

#[derive(Debug, Clone)]
pub enum Revision {
    Blocks(Edit),
    Look { material: MaterialId, before: Option<Retouch>, after: Option<Retouch> },
}

impl Revision {
    fn reversed(self) -> Self {
        match self {
            Self::Blocks(edit) => Self::Blocks(edit.reversed()),
            Self::Look { material, before, after } => Self::Look { material, before: after, after: before },
        }
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + if let Self::Blocks(edit) = self { edit.heap_bytes() } else { 0 }
    }

    /// Takes in a later one of the same kind, and gives back any other.
    fn absorb(&mut self, later: Self) -> Option<Self> {
        match (self, later) {
            (Self::Blocks(edit), Self::Blocks(more)) => edit.extend(more),
            (Self::Look { material, after, .. }, Self::Look { material: same, after: latest, .. })
                if material.index() == same.index() =>
            {
                *after = latest
            }
            (_, other) => return Some(other),
        }
        None
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Stroke {
    #[default]
    None,
    Begun,
    /// The last step is this stroke's.
    Recorded,
}

#[derive(Default)]
pub struct History {
    done: VecDeque<Revision>,
    undone: Vec<Revision>,
    bytes: usize,
    stroke: Stroke,
}

impl History {
    pub const MAX_BYTES: usize = 256 << 20;

    /// All that is recorded until [`Self::end_stroke`] is one step.
    pub fn begin_stroke(&mut self) {
        self.stroke = Stroke::Begun;
    }

    pub fn end_stroke(&mut self) {
        self.stroke = Stroke::None;
    }

    pub fn record(&mut self, revision: Revision) {
        self.bytes -= self.undone.drain(..).map(|undone| undone.bytes()).sum::<usize>();
        let mut step = revision;
        if self.stroke == Stroke::Recorded
            && let Some(mut last) = self.done.pop_back()
        {
            self.bytes -= last.bytes();
            step = match last.absorb(step) {
                None => last,
                Some(other) => {
                    self.push(last);
                    other
                }
            };
        }
        self.push(step);
        if self.stroke == Stroke::Begun {
            self.stroke = Stroke::Recorded;
        }
    }

    fn push(&mut self, step: Revision) {
        self.bytes += step.bytes();
        while self.bytes > Self::MAX_BYTES
            && let Some(oldest) = self.done.pop_front()
        {
            self.bytes -= oldest.bytes();
        }
        self.done.push_back(step);
    }

    pub fn last_edit(&self) -> Option<&Edit> {
        if let Revision::Blocks(edit) = self.done.back()? { Some(edit) } else { None }
    }

    /// Returns the change that takes back the last step, for the caller to make.
    pub fn undo(&mut self) -> Option<Revision> {
        self.end_stroke();
        let step = self.done.pop_back()?;
        self.undone.push(step.clone());
        Some(step.reversed())
    }

    pub fn redo(&mut self) -> Option<Revision> {
        self.end_stroke();
        let step = self.undone.pop()?;
        self.done.push_back(step.clone());
        Some(step)
    }
}
