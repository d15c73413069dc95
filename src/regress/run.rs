//! Checks one shot against its golden.

use std::path::Path;
use std::time::Instant;

use serde::Serialize;

use super::{Shot, compare};
use crate::capture::take_shot;
use crate::engine::{Engine, Scene};
use crate::error::{Error, Result};
use crate::formats::Picture;
use crate::words::grouped;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Passed,
    Failed,
    /// Its golden was written.
    Blessed,
}

#[derive(Debug, Clone, Serialize)]
pub struct Outcome {
    pub name: String,
    pub status: Status,
    /// Why it failed or was blessed.
    pub message: String,
    pub golden: String,
    pub wrong_pixels: Option<u64>,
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

/// One device and one engine for a whole run.
pub struct Checker {
    pub engine: Engine,
    /// The last golden that could not be written. The run goes on, and ends with this.
    pub write_error: Option<Error>,
    bless: bool,
    /// The last scene as it was loaded, since neighbouring shots often share one.
    loaded: Option<Scene>,
}

impl Checker {
    pub fn new(engine: Engine, bless: bool) -> Self {
        Self { engine, write_error: None, bless, loaded: None }
    }

    /// Whatever is wrong with the shot is in its outcome. An error means that the machine failed.
    pub fn check(&mut self, shot: &Shot, golden: &Path) -> Result<(Outcome, Pictures)> {
        let began = Instant::now();
        let mut outcome = Outcome {
            name: shot.name.clone(),
            status: Status::Failed,
            message: String::new(),
            golden: golden.display().to_string(),
            wrong_pixels: None,
            quads_resident: None,
            quads_drawn: None,
            max_quads: shot.max_quads,
            millis: 0,
        };
        let mut pictures = Pictures::default();
        match self.draw(shot) {
            Ok(actual) => {
                let stats = self.engine.stats();
                (outcome.quads_resident, outcome.quads_drawn) = (Some(stats.quads_resident), Some(stats.quads_drawn));
                let mut mismatch = match_golden(shot, golden, &actual, &mut outcome, &mut pictures).err();
                let over_budget = shot.max_quads.filter(|&budget| stats.quads_resident > budget);
                outcome.status = match (&mismatch, over_budget) {
                    (None, None) => Status::Passed,
                    (Some(_), None) if self.bless => Status::Blessed,
                    _ => Status::Failed,
                };
                let unwritten = (outcome.status == Status::Blessed).then(|| actual.write(golden).err()).flatten();
                if let Some(error) = unwritten {
                    (outcome.status, mismatch) = (Status::Failed, Some(error.to_string()));
                    self.write_error = Some(error);
                }
                let over_budget = over_budget.map(|budget| {
                    format!("{} quads is over the budget of {}", grouped(stats.quads_resident), grouped(budget))
                });
                outcome.message = mismatch.into_iter().chain(over_budget).collect::<Vec<_>>().join("; ");
                pictures.actual = Some(actual);
            }
            Err(error) => {
                self.engine.gpu().check()?;
                outcome.message = error.to_string();
            }
        }
        outcome.millis = began.elapsed().as_millis() as u64;
        Ok((outcome, pictures))
    }

    fn draw(&mut self, shot: &Shot) -> Result<Picture> {
        let scene =
            self.loaded.take().filter(|scene| scene.source == shot.source).map_or_else(|| shot.source.load(), Ok)?;
        self.engine.open(self.loaded.insert(scene).clone());
        let picture = take_shot(&mut self.engine, &shot.options, shot.turn, &shot.steps, shot.stage, &mut |_| ())?;
        // Such a picture depends on the order that chunks came in, and must not become a golden.
        if self.engine.is_short_of_memory() {
            return Err(Error::Machine("GPU memory ran out before the whole picture was meshed".into()));
        }
        Ok(picture)
    }
}

/// Says why the picture does not match its golden, if it does not.
fn match_golden(
    shot: &Shot,
    golden: &Path,
    actual: &Picture,
    outcome: &mut Outcome,
    pictures: &mut Pictures,
) -> Result<(), String> {
    if !golden.exists() {
        return Err("it has no golden yet".into());
    }
    let expected = pictures.expected.insert(Picture::read(golden).map_err(|error| error.to_string())?);
    if (expected.width, expected.height) != (actual.width, actual.height) {
        return Err(format!(
            "the golden is {}x{}, and the shot is {}x{}",
            expected.width, expected.height, actual.width, actual.height
        ));
    }
    let comparison = compare(expected, actual, shot.tolerance.levels);
    (outcome.wrong_pixels, pictures.difference) = (Some(comparison.wrong_pixels), Some(comparison.difference));
    match comparison.wrong_pixels {
        wrong if wrong <= shot.tolerance.pixels => Ok(()),
        1 => Err("1 pixel differs".into()),
        wrong => Err(format!("{} pixels differ", grouped(wrong))),
    }
}
