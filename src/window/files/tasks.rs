//! File work that must not hold up a frame, each piece on a thread of its own.

use std::collections::VecDeque;
use std::thread::{self, JoinHandle, ThreadId};

use crate::editor::Autosave;
use crate::error::Result;
use crate::panics;
use crate::scene::Scene;
use crate::world::Clip;

pub enum Finished {
    Opened(Scene, Autosave),
    /// The open world as it began, to start afresh with.
    Fresh(Scene),
    Reloaded(Scene),
    /// With warnings of what the file has and the clip does not.
    ToPaste(Clip, Vec<String>),
    /// What to tell the user.
    Written(String),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TaskId(ThreadId);

/// Each with a word on what it is doing. They are taken in the order that they were started.
#[derive(Default)]
pub struct Tasks(VecDeque<(String, JoinHandle<Result<Finished>>)>);

impl Tasks {
    pub fn start(&mut self, activity: String, task: impl FnOnce() -> Result<Finished> + Send + 'static) -> TaskId {
        let thread = thread::spawn(task);
        let id = TaskId(thread.thread().id());
        self.0.push_back((activity, thread));
        id
    }

    pub fn activities(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(activity, _)| activity.as_str())
    }

    /// The oldest task's result, if it is done.
    pub fn take_finished(&mut self) -> Option<(TaskId, Result<Finished>)> {
        self.0.front().filter(|(_, thread)| thread.is_finished())?;
        self.wait_for_next()
    }

    pub fn wait_for_next(&mut self) -> Option<(TaskId, Result<Finished>)> {
        let (activity, thread) = self.0.pop_front()?;
        let id = TaskId(thread.thread().id());
        Some((id, panics::join(thread, &activity)))
    }
}
