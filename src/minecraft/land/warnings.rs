//! What has gone wrong in reading a dimension. A chunk may be read many times, and is reported once.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

const MOST_WARNINGS: usize = 20;

#[derive(Default)]
pub struct Warnings(Mutex<Given>);

#[derive(Default)]
struct Given {
    /// What each warning was about.
    subjects: BTreeSet<String>,
    waiting: Vec<String>,
}

impl Warnings {
    pub fn add(&self, warning: String) {
        self.add_first_about(&warning, || warning.clone());
    }

    /// For a fault that many chunks share, of which only the first is named.
    pub fn add_first_about(&self, subject: &str, warning: impl FnOnce() -> String) {
        const MORE: &str = "more of the world is damaged, and is left out";
        let given = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_full = given.subjects.len() >= MOST_WARNINGS;
        if !given.subjects.contains(subject) && given.subjects.insert(if is_full { MORE } else { subject }.into()) {
            given.waiting.push(if is_full { MORE.into() } else { warning() });
        }
    }

    /// Whether there has never been any.
    pub fn is_empty(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).subjects.is_empty()
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner).waiting)
    }
}
