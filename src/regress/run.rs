//! Checks one shot against its golden, and a folder's model against the record of its voxels too.

use std::path::Path;
use std::time::Instant;

use super::voxels::{moved, show_changes};
use super::{Changes, Outcome, Pictures, Shell, Shot, Status, align, compare};
use crate::capture::take_shot;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::export::ground_around;
use crate::files::Picture;
use crate::scene::{self, Scene};
use crate::words::{counted, grouped};
use crate::world::BlockPos;

/// One device and one engine for a whole run.
pub struct Checker {
    pub engine: Engine,
    /// Whether to draw the extra pictures that show where voxels changed.
    pub shows_changes: bool,
    /// How many models passed on their picture alone, having no record.
    pub unrecorded: u64,
    /// The last golden that could not be written. The run goes on, and ends with this.
    pub write_error: Option<Error>,
    bless: bool,
    /// The last scene as it was loaded, since neighbouring shots often share one.
    loaded: Option<Scene>,
}

/// A folder's model, and what its record says of it.
struct Recorded<'a> {
    surface: Shell,
    record_path: &'a Path,
    record: Record,
}

enum Record {
    /// The model is new, or was blessed by a release that kept only pictures.
    Missing,
    Unreadable(Error),
    Compared {
        blessed: Shell,
        changes: Changes,
    },
}

impl<'a> Recorded<'a> {
    fn compare(scene: &Scene, record_path: &'a Path) -> Result<Self> {
        // Of a Minecraft world, the record is of the land around the first view.
        let around = scene.bounds.unwrap_or(ground_around(BlockPos::containing(scene.subject().centre())));
        let surface = Shell::of(&scene.part(around, &mut |_| ())?)?;
        let record = match record_path.exists().then(|| Shell::read(record_path)) {
            None => Record::Missing,
            Some(Err(error)) => Record::Unreadable(error),
            Some(Ok(blessed)) => Record::Compared { changes: align(&blessed, &surface), blessed },
        };
        Ok(Self { surface, record_path, record })
    }

    fn mismatch(&self) -> Option<String> {
        match &self.record {
            Record::Missing => None,
            Record::Unreadable(error) => Some(error.to_string()),
            Record::Compared { changes, .. } => changes.describe(),
        }
    }

    /// The scene in the place and the bounds that it was blessed in, if those are not its own. The camera and
    /// the shadow maps are fitted to the bounds, so they stay as they were.
    fn as_blessed(&self, scene: &Scene) -> Option<Scene> {
        let Record::Compared { blessed, changes } = &self.record else { return None };
        let bounds = Some(blessed.bounds());
        let has_moved = bounds != scene.bounds || changes.offset != glam::IVec3::ZERO;
        let mut scene = (has_moved && !scene.is_streamed()).then(|| scene.clone())?;
        (scene.world, scene.bounds) = (moved(&scene.world, changes.offset), bounds);
        Some(scene)
    }
}

impl Checker {
    pub fn new(engine: Engine, bless: bool) -> Self {
        Self { engine, shows_changes: false, unrecorded: 0, write_error: None, bless, loaded: None }
    }

    /// Whatever is wrong with the shot is in its outcome. An error means that the machine failed.
    pub fn check(&mut self, shot: &Shot, golden: &Path) -> Result<(Outcome, Pictures)> {
        let began = Instant::now();
        let mut outcome = Outcome {
            name: shot.name.clone(),
            status: Status::Failed,
            message: String::new(),
            golden: golden.display().to_string(),
            written: Vec::new(),
            wrong_pixels: None,
            changed_voxels: None,
            quads_resident: None,
            quads_drawn: None,
            max_quads: shot.max_quads,
            millis: 0,
        };
        let mut pictures = Pictures::default();
        if let Err(error) = self.judge(shot, golden, &mut outcome, &mut pictures) {
            self.engine.gpu().check()?;
            outcome.status = Status::Failed;
            outcome.message = error.to_string();
        }
        outcome.millis = began.elapsed().as_millis() as u64;
        Ok((outcome, pictures))
    }

    fn judge(&mut self, shot: &Shot, golden: &Path, outcome: &mut Outcome, pictures: &mut Pictures) -> Result<()> {
        let mut scene = self.load(shot)?;
        let model = shot.record.as_deref().map(|path| Recorded::compare(&scene, path)).transpose()?;
        let as_blessed = model.as_ref().and_then(|model| model.as_blessed(&scene));
        let actual = self.draw(shot, as_blessed.as_ref().unwrap_or(&scene))?;
        let stats = self.engine.stats();
        outcome.quads_resident = Some(stats.quads_resident);
        outcome.quads_drawn = Some(stats.quads_drawn);

        let mut faults = Vec::from_iter(model.as_ref().and_then(Recorded::mismatch));
        faults.extend(match_golden(shot, golden, &actual, outcome, pictures).err());
        pictures.actual = Some(actual.clone());
        let over_budget = shot.max_quads.filter(|&budget| stats.quads_resident > budget);
        if let Some(budget) = over_budget {
            faults.push(format!("{} is over the budget of {}", counted(stats.quads_resident, "quad"), grouped(budget)));
        }
        outcome.message = faults.join("; ");

        let lacks_record = model.as_ref().is_some_and(|model| matches!(model.record, Record::Missing));
        if self.bless && over_budget.is_none() && (lacks_record || !faults.is_empty()) {
            if faults.is_empty() {
                outcome.message = "it has no record of its voxels yet".into();
            } else {
                // A golden is always framed for the model as it is now.
                scene.warnings.clear();
                let fresh = if as_blessed.is_some() { self.draw(shot, &scene)? } else { actual };
                self.write(golden, outcome, |path| fresh.write(path))?;
            }
            if let Some(model) = &model {
                self.write(model.record_path, outcome, |path| model.surface.write(path))?;
            }
            outcome.status = Status::Blessed;
        } else if faults.is_empty() {
            outcome.status = Status::Passed;
            self.unrecorded += u64::from(lacks_record);
        }

        if let Some(Recorded { surface, record: Record::Compared { blessed, changes }, .. }) = &model {
            outcome.changed_voxels = Some(changes.count());
            if self.shows_changes {
                // Drawing the changes must not lose the warnings about the model.
                let notices = self.engine.take_notices();
                let views = show_changes(&mut self.engine, blessed, surface, changes);
                for notice in notices {
                    self.engine.editor.warn(notice);
                }
                pictures.changes = views?;
            }
        }
        Ok(())
    }

    fn load(&mut self, shot: &Shot) -> Result<Scene> {
        let scene = self
            .loaded
            .take()
            .filter(|scene| (&scene.source, &scene.options) == (&shot.source, &shot.options.load))
            .map_or_else(|| scene::open(&shot.source, &shot.options.load), Ok)?;
        self.loaded.insert(scene).clone().reduced_to(shot.options.draw.region)
    }

    fn draw(&mut self, shot: &Shot, scene: &Scene) -> Result<Picture> {
        self.engine.open(scene.clone());
        let picture = take_shot(&mut self.engine, &shot.options, shot.turn, &shot.steps, shot.stage, &mut |_| ())?;
        // Such a picture depends on the order that chunks came in, and must not become a golden.
        if self.engine.is_short_of_memory() {
            return Err(Error::Machine("GPU memory ran out before the whole picture was meshed".into()));
        }
        Ok(picture)
    }

    fn write(&mut self, path: &Path, outcome: &mut Outcome, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        if let Err(error) = write(path) {
            self.write_error = Some(error.clone());
            return Err(error);
        }
        outcome.written.push(path.display().to_string());
        Ok(())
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
    outcome.wrong_pixels = Some(comparison.wrong_pixels);
    pictures.difference = Some(comparison.difference);
    match comparison.wrong_pixels {
        wrong if wrong <= shot.tolerance.pixels => Ok(()),
        1 => Err("1 pixel differs".into()),
        wrong => Err(format!("{} pixels differ", grouped(wrong))),
    }
}
