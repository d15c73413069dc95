//! Traces the window's view while the camera rests. Whenever anything changes, the rasteriser takes over again.

use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use glam::{DVec3, UVec2};

use crate::engine::Engine;
use crate::error::Result;
use crate::files::Picture;
use crate::panics;
use crate::render::{Look, Target, Tracer};
use crate::scene::Camera;

pub const SAMPLES: u32 = 1024;
const REST: Duration = Duration::from_millis(200);
/// What a frame gives to tracing. Input waits no longer than this.
const SLICE: Duration = Duration::from_millis(25);
/// With a view distance, the voxels are gathered again after the eye has moved this far.
const REGATHER_DISTANCE: f64 = 64.0;

/// All that the picture depends on.
#[derive(PartialEq)]
struct View {
    camera: Camera,
    look: Look,
    size: UVec2,
    revision: u64,
}

/// What the voxels on the GPU depend on.
#[derive(Clone, Copy)]
struct Gathered {
    revision: u64,
    distance: Option<u32>,
    eye: DVec3,
}

#[derive(Default)]
pub struct Tracing {
    /// The last view, and since when.
    view: Option<(View, Instant)>,
    building: Option<(Gathered, JoinHandle<Result<Tracer>>)>,
    tracer: Option<(Gathered, Tracer)>,
    /// The sweeps in the picture on screen, or `None` while that is the rasteriser's.
    shown: Option<u32>,
}

impl Gathered {
    fn of(engine: &Engine) -> Self {
        Self { revision: engine.revision(), distance: engine.distance(), eye: engine.editor.camera.eye }
    }

    fn serves(self, now: Self) -> bool {
        let is_near = self.distance.is_none() || self.eye.distance(now.eye) < REGATHER_DISTANCE;
        (self.revision, self.distance) == (now.revision, now.distance) && is_near
    }
}

impl Tracing {
    /// Returns false if this frame is left to the rasteriser.
    pub fn draw(&mut self, engine: &mut Engine, target: &Target) -> Result<bool> {
        let look = Look { seconds: 0.0, ..engine.options.look.clone() };
        let view = View { camera: engine.editor.camera, look, size: target.size, revision: engine.revision() };
        if self.view.as_ref().is_none_or(|(last, _)| *last != view) {
            self.view = Some((view, Instant::now()));
            self.shown = None;
        }
        if self.view.as_ref().is_some_and(|(_, since)| since.elapsed() < REST) || !self.gather(engine)? {
            self.shown = None;
            return Ok(false);
        }
        let Some((_, tracer)) = &mut self.tracer else { return Ok(false) };
        if self.shown.is_none() {
            engine.begin_trace(tracer, target.size, SAMPLES)?;
        }
        engine.trace(tracer, SLICE)?;
        // The first sweep is of one path a pixel, and is done at once so that no half of a picture shows.
        while tracer.sweeps() == 0 {
            engine.trace(tracer, SLICE)?;
        }
        let is_new = self.shown.replace(tracer.sweeps()) != Some(tracer.sweeps());
        engine.show_trace(tracer, is_new, target);
        Ok(true)
    }

    /// Keeps the voxels on the GPU up to date, on another thread. Returns whether they are.
    fn gather(&mut self, engine: &Engine) -> Result<bool> {
        if let Some((gathered, thread)) = self.building.take_if(|(_, thread)| thread.is_finished()) {
            let tracer = panics::join(thread, "gathering the voxels")?;
            self.tracer = Some((gathered, tracer));
        }
        let now = Gathered::of(engine);
        self.tracer = self.tracer.take().filter(|(gathered, _)| gathered.serves(now));
        if self.tracer.is_none() && self.building.is_none() {
            self.building = Some((now, thread::spawn(engine.tracer_builder())));
        }
        Ok(self.tracer.is_some())
    }

    /// The traced picture, if that is what the window shows.
    pub fn capture(&self, engine: &mut Engine) -> Option<Result<Picture>> {
        let (((_, tracer), (view, _)), _) = self.tracer.as_ref().zip(self.view.as_ref()).zip(self.shown)?;
        (view.revision == engine.revision()).then(|| engine.capture_trace(tracer, view.size))
    }

    /// Whether the picture on screen is the finished one.
    pub fn is_done(&self) -> bool {
        self.shown.is_some() && self.tracer.as_ref().is_some_and(|(_, tracer)| tracer.progress() == 1.0)
    }

    pub fn status(&self) -> String {
        match (&self.tracer, self.shown) {
            _ if self.is_done() => "Traced. F2 saves it, F4 stops".into(),
            (Some((_, tracer)), Some(_)) => {
                format!("Tracing {:.0}%. F2 saves it, F4 stops", tracer.progress() * 100.0)
            }
            _ if self.building.is_some() => "Getting ready to trace…".into(),
            _ => "Tracing starts when the camera rests".into(),
        }
    }
}
