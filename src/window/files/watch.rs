//! Notices when the open model or Minecraft world changes on disk.

use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, unbounded};

use crate::files::file::{Stamp, stamp};
use crate::scene::{Scene, Source};
use crate::world::Region;

const POLL: Duration = Duration::from_millis(250);

/// A running game writes its regions all the time, and each change costs a region's worth of work.
const LAND_POLL: Duration = Duration::from_secs(3);

#[derive(Default)]
pub struct Watch {
    model: Option<WatchedFile>,
    land_changes: Option<Receiver<Region>>,
}

struct WatchedFile {
    path: PathBuf,
    loaded: Stamp,
    /// A change counts once two polls agree, so that a file being written is mostly left to finish.
    seen: Stamp,
    polled: Instant,
}

impl Watch {
    /// A save is not watched, as it changes because of this very window.
    pub fn of(scene: &Scene) -> Self {
        let model = match &scene.source {
            Source::File(path) if scene.source.save_path().is_none() && !scene.is_streamed() => {
                Some(WatchedFile { path: path.clone(), loaded: stamp(path), seen: stamp(path), polled: Instant::now() })
            }
            _ => None,
        };
        Self { model, land_changes: scene.refresher().map(watch_land) }
    }

    /// The boxes of the Minecraft world whose files have changed since the last call.
    pub fn changed_land(&self) -> Vec<Region> {
        self.land_changes.iter().flat_map(Receiver::try_iter).collect()
    }

    /// The model's file, once for each time it changes.
    pub fn changed_model(&mut self) -> Option<PathBuf> {
        let model = self.model.as_mut().filter(|model| model.polled.elapsed() >= POLL)?;
        model.polled = Instant::now();
        let now = stamp(&model.path);
        let is_steady = std::mem::replace(&mut model.seen, now) == now;
        (is_steady && std::mem::replace(&mut model.loaded, now) != now).then(|| model.path.clone())
    }
}

/// Looks at a world's files on a thread of its own, until the world is closed.
fn watch_land(refresh: impl Fn() -> Option<Vec<Region>> + Send + 'static) -> Receiver<Region> {
    let (sender, changes) = unbounded();
    thread::spawn(move || {
        while let Some(changed) = refresh() {
            if changed.into_iter().any(|region| sender.send(region).is_err()) {
                return;
            }
            thread::sleep(LAND_POLL);
        }
    });
    changes
}
