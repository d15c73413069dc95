//! What came of each shot, and of the whole run.

use serde::Serialize;

use super::ChangeViews;
use crate::files::Picture;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Passed,
    Failed,
    /// Its golden or its record was written.
    Blessed,
}

#[derive(Debug, Clone, Serialize)]
pub struct Outcome {
    pub name: String,
    pub status: Status,
    /// Why it failed or was blessed.
    pub message: String,
    pub golden: String,
    /// The files that blessing wrote.
    pub written: Vec<String>,
    pub wrong_pixels: Option<u64>,
    /// `None` unless the model was compared with a record of its voxels.
    pub changed_voxels: Option<u64>,
    pub quads_resident: Option<u64>,
    pub quads_drawn: Option<u64>,
    pub max_quads: Option<u64>,
    pub millis: u64,
}

/// Kept apart from the outcome, so that a long run holds one shot's pictures at a time.
#[derive(Default)]
pub struct Pictures {
    pub expected: Option<Picture>,
    pub actual: Option<Picture>,
    pub difference: Option<Picture>,
    pub changes: Option<ChangeViews>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Summary {
    pub suite: String,
    pub adapter: String,
    pub passed: usize,
    pub failed: usize,
    pub blessed: usize,
    pub shots: Vec<Outcome>,
    pub unused_goldens: Vec<String>,
}

impl Summary {
    pub fn new(suite: String, adapter: String, shots: Vec<Outcome>, unused_goldens: Vec<String>) -> Self {
        let count = |status| shots.iter().filter(|shot| shot.status == status).count();
        Self {
            suite,
            adapter,
            passed: count(Status::Passed),
            failed: count(Status::Failed),
            blessed: count(Status::Blessed),
            shots,
            unused_goldens,
        }
    }

    pub fn tally(&self) -> String {
        let blessed = if self.blessed > 0 { format!(", {} blessed", self.blessed) } else { String::new() };
        format!("{} passed, {} failed{blessed}", self.passed, self.failed)
    }
}
