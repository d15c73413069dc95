//! One [`Engine`] joins an editor to the workers and the renderer. The window, `shot`, `check` and `bench` all drive
//! it, so a headless picture runs the same code as a played one.

mod contrast;
mod flight;
mod frame;
mod options;
mod trace;

pub use flight::{Flight, FlightReport};
pub use options::{MAX_DISTANCE, MIN_DISTANCE, Options};

use crate::editor::{Action, Cutaway, Editor, Stale};
use crate::mesh::Method;
use crate::pipeline::{Backlog, Streamer};
use crate::render::{FrameStats, Gpu, Renderer};
use crate::scene::Scene;
use crate::world::Region;

pub struct Engine {
    pub options: Options,
    pub editor: Editor,
    streamer: Streamer,
    renderer: Renderer,
    devices_lost: u64,
    black_level: f32,
    stats: FrameStats,
    shortage: Option<Shortage>,
}

/// The view was cut short because meshes did not fit. It lasts until the options that caused it change.
struct Shortage {
    distance: u32,
    under: (Method, Option<u32>),
}

impl Engine {
    /// Starts on an empty scene.
    pub fn new(gpu: Gpu, workers: usize) -> Self {
        Self {
            options: Options::default(),
            editor: Editor::default(),
            streamer: Streamer::new(workers),
            renderer: Renderer::new(gpu),
            devices_lost: 0,
            black_level: 0.0,
            stats: FrameStats::default(),
            shortage: None,
        }
    }

    pub fn open(&mut self, scene: Scene) {
        self.editor.open(scene);
        self.follow_editor();
    }

    /// Shows only what is in a box, if there is one.
    pub fn cut_to(&mut self, region: Option<Region>) {
        self.apply(Action::SetCutaway(Cutaway::of(region))).expect("any cutaway can be set");
    }

    /// As the editor's own, but the player stands only on ground that is drawn.
    pub fn apply(&mut self, action: Action) -> Result<(), String> {
        match action {
            Action::Steer(steering) => self.editor.steer(steering, &|pos| self.streamer.has_loaded(pos)),
            _ => self.editor.apply(action)?,
        }
        self.follow_editor();
        Ok(())
    }

    /// Tells the streamer what the editor has changed.
    fn follow_editor(&mut self) {
        for stale in self.editor.take_stale() {
            match stale {
                Stale::Edited(region) => self.streamer.edited(region),
                Stale::Replaced(region) => self.streamer.outdate(region),
                Stale::Light => self.streamer.relight_all(),
                Stale::Everything => {
                    (self.black_level, self.shortage) = (contrast::black_level(&self.scene().world), None);
                    self.streamer.restart();
                    self.renderer.clear();
                }
            }
        }
    }

    /// Carries on with a new device after the old one was lost. The world and its edits are untouched.
    pub fn replace_gpu(&mut self, gpu: Gpu) {
        self.renderer = Renderer::new(gpu);
        self.devices_lost += 1;
        self.streamer.restart();
    }

    pub fn gpu(&self) -> &Gpu {
        self.renderer.gpu()
    }

    pub fn scene(&self) -> &Scene {
        self.editor.scene()
    }

    /// The figures of the last frame drawn.
    pub fn stats(&self) -> FrameStats {
        self.stats
    }

    pub fn backlog(&self) -> Backlog {
        self.streamer.backlog()
    }

    /// The share of the wanted chunks that are ready.
    pub fn progress(&self) -> f32 {
        let Backlog { loading, refining, .. } = self.backlog();
        1.0 - (loading + refining) as f32 / self.streamer.chunk_count().max(1) as f32
    }

    /// Rises whenever the blocks change, or the device does.
    pub fn revision(&self) -> u64 {
        self.editor.revision() + self.devices_lost
    }

    /// Messages for the user since the last call.
    pub fn take_notices(&mut self) -> Vec<String> {
        // Waiting for the view to load gathers its unknown blocks into one line.
        self.editor.take_notices(self.scene().has_block_states() && self.is_settled())
    }
}
