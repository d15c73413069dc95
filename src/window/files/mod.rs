//! File work that must not hold up a frame: opening dropped files, reloading a changed one, and exporting.

mod commands;

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, unbounded};

pub use commands::{FileCommand, new_file};

use crate::engine::{Autosave, Scene, Source};
use crate::error::{Error, Result};
use crate::formats::file::{Stamp, stamp};
use crate::generate::minecraft::Land;
use crate::world::Region;

const POLL: Duration = Duration::from_millis(250);

/// A running game writes its regions all the time, and each change costs a region's worth of work.
const LAND_POLL: Duration = Duration::from_secs(3);

pub enum Finished {
    Opened(Scene, Autosave),
    Reloaded(Scene),
    /// What to tell the user.
    Written(String),
}

struct Watch {
    path: PathBuf,
    loaded: Stamp,
    /// A change counts once two polls agree, so that a file being written is mostly left to finish.
    seen: Stamp,
    polled: Instant,
}

#[derive(Default)]
pub struct Files {
    watch: Option<Watch>,
    land_changes: Option<Receiver<Region>>,
    /// Each with a word on what it is doing. They are taken in the order that they were started.
    tasks: Vec<(String, JoinHandle<Result<Finished>>)>,
}

impl Files {
    /// Watches the scene's model or Minecraft world. A save changes because of this very window.
    pub fn watch(&mut self, scene: &Scene) {
        self.land_changes = scene.land.as_ref().map(|land| watch_land(Arc::downgrade(land)));
        self.watch = match &scene.source {
            Source::File(path) if scene.source.save_path().is_none() && scene.land.is_none() => {
                Some(Watch { path: path.clone(), loaded: stamp(path), seen: stamp(path), polled: Instant::now() })
            }
            _ => None,
        };
    }

    /// The boxes of the Minecraft world whose files have changed since the last call.
    pub fn changed_land(&self) -> Vec<Region> {
        self.land_changes.iter().flat_map(Receiver::try_iter).collect()
    }

    /// The watched file, once for each time it changes.
    pub fn changed(&mut self) -> Option<PathBuf> {
        let watch = self.watch.as_mut().filter(|watch| watch.polled.elapsed() >= POLL)?;
        watch.polled = Instant::now();
        let now = stamp(&watch.path);
        let is_steady = std::mem::replace(&mut watch.seen, now) == now;
        (is_steady && std::mem::replace(&mut watch.loaded, now) != now).then(|| watch.path.clone())
    }

    pub fn start(&mut self, activity: String, task: impl FnOnce() -> Result<Finished> + Send + 'static) {
        self.tasks.push((activity, thread::spawn(task)));
    }

    pub fn activities(&self) -> impl Iterator<Item = &str> {
        self.tasks.iter().map(|(activity, _)| activity.as_str())
    }

    /// The oldest task's result, if it is done or `wait` is set.
    pub fn take_finished(&mut self, wait: bool) -> Option<Result<Finished>> {
        self.tasks.first().filter(|(_, thread)| wait || thread.is_finished())?;
        let (activity, thread) = self.tasks.remove(0);
        Some(thread.join().unwrap_or_else(|_| Err(Error::Machine(format!("{activity} failed unexpectedly")))))
    }
}

/// Looks at a world's files on a thread of its own, until the world is closed.
fn watch_land(land: Weak<Land>) -> Receiver<Region> {
    let (sender, changes) = unbounded();
    thread::spawn(move || {
        while let Some(changed) = land.upgrade().map(|land| land.refresh()) {
            if changed.into_iter().any(|region| sender.send(region).is_err()) {
                return;
            }
            thread::sleep(LAND_POLL);
        }
    });
    changes
}
