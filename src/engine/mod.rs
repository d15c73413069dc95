//! One [`Engine`] owns the world, the workers and the renderer. The window, `shot`, `check` and `bench`
//! all drive it, so a headless picture runs the same code as a played one.

mod action;
mod aim;
mod animate;
mod autosave;
mod contrast;
mod flight;
mod frame;
mod hand;
mod player;
mod preview;
mod redress;
mod revise;
mod selection;
mod tools;
mod trace;

pub use action::Action;
pub use aim::{Aim, Pointer};
pub use autosave::{Autosave, Closed, data_folder};
pub use flight::{Flight, FlightReport};
pub use hand::{Corner, HOTBAR_SLOTS, Hand, Tool, Verb};
pub use player::{Gait, Steering};
pub use preview::Preview;
pub use selection::Floating;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::mesh::Method;
use crate::pipeline::{Backlog, Streamer};
use crate::render::{FrameStats, Gpu, Look, Renderer};
use crate::save::Header;
use crate::scene::{Camera, Scene};
use crate::world::{ChunkPos, Clip, History, Material, MaterialId, Region, World};

/// The farthest view, in blocks.
pub const MAX_DISTANCE: u32 = 16_384;
pub const MIN_DISTANCE: u32 = 16;

/// What a driver may change from one frame to the next.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Options {
    pub method: Method,
    pub look: Look,
    /// `None` shows all of a bounded scene, and [`Options::DEFAULT_DISTANCE`] of an endless one.
    pub distance: Option<u32>,
    /// Lets a large bounded scene use levels of detail even with no distance set.
    pub coarsens_large_scenes: bool,
    /// Leaves edited chunks on their quick mesh.
    pub holds_quick: bool,
    /// Previews what a click would do, and shows a grid to build on.
    pub assists: bool,
    /// The most GPU memory for meshes, in bytes.
    pub mesh_memory: Option<u64>,
}

impl Options {
    pub const DEFAULT_DISTANCE: u32 = 1024;
}

pub struct Engine {
    pub options: Options,
    pub camera: Camera,
    pub hand: Hand,
    scene: Scene,
    history: History,
    player: player::Player,
    pointer: Pointer,
    preview: Preview,
    /// It outlasts the scene.
    clipboard: Option<Arc<Clip>>,
    /// What the cursor aims at while it draws.
    before_stroke: Option<World>,
    /// The scene has had no blocks at some time, and so keeps its grid.
    was_bare: bool,
    /// The bottom of the scene as it was opened. Were it to follow edits, a stroke on the grid would dig itself down.
    grid_height: i32,
    black_level: f32,
    streamer: Streamer,
    renderer: Renderer,
    stats: FrameStats,
    /// The chunks edited since the last save. `Some` with none means that only the materials changed.
    unsaved: Option<FxHashSet<ChunkPos>>,
    has_edits: bool,
    revision: u64,
    shortage: Option<frame::Shortage>,
    notices: Vec<String>,
}

impl Engine {
    /// Starts on an empty scene.
    pub fn new(gpu: Gpu, workers: usize) -> Self {
        let scene = Scene::void();
        Self {
            options: Options::default(),
            camera: Camera::default(),
            hand: Hand::new(&scene),
            scene,
            history: History::default(),
            player: Default::default(),
            pointer: Pointer::default(),
            preview: Preview::default(),
            clipboard: None,
            before_stroke: None,
            was_bare: false,
            grid_height: 0,
            black_level: 0.0,
            streamer: Streamer::new(workers),
            renderer: Renderer::new(gpu),
            stats: FrameStats::default(),
            unsaved: None,
            has_edits: false,
            revision: 0,
            shortage: None,
            notices: Vec::new(),
        }
    }

    /// Replaces the scene. The camera stays where it is.
    pub fn open(&mut self, mut scene: Scene) {
        self.notices.append(&mut scene.take_warnings());
        self.black_level = contrast::black_level(&scene.world);
        self.hand = Hand::new(&scene);
        // What a pack lacks for the hotbar is no news of the scene.
        scene.catalogue.take_warnings();
        self.history = History::default();
        self.preview = Preview::default();
        self.before_stroke = None;
        self.was_bare = scene.is_bare();
        self.grid_height = scene.bounds.map_or(0, |bounds| bounds.min.y);
        self.player.fly();
        (self.scene, self.unsaved, self.has_edits, self.shortage) = (scene, None, false, None);
        self.revision += 1;
        self.streamer.restart();
        self.renderer.clear();
    }

    /// Carries on with a new device after the old one was lost. The world and its edits are untouched.
    pub fn replace_gpu(&mut self, gpu: Gpu) {
        self.renderer = Renderer::new(gpu);
        self.revision += 1;
        self.streamer.restart();
    }

    pub fn gpu(&self) -> &Gpu {
        self.renderer.gpu()
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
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
        self.revision
    }

    pub fn has_edits(&self) -> bool {
        self.has_edits
    }

    /// Adds a material and puts it in the hand. Returns `None` when the table is full.
    pub fn add_material(&mut self, material: Material) -> Option<MaterialId> {
        let id = self.scene.world.add_material(material)?;
        self.hand.hold(id);
        self.unsaved.get_or_insert_default();
        self.has_edits = true;
        Some(id)
    }

    /// What a save of the present state starts with.
    pub fn header(&self) -> Header {
        Header { camera: Some(self.camera.saved()), ..self.scene.present_header() }
    }

    pub fn warn(&mut self, notice: String) {
        self.notices.push(notice);
    }

    /// Messages for the user since the last call.
    pub fn take_notices(&mut self) -> Vec<String> {
        // Waiting for the view to load gathers its unknown blocks into one line.
        if self.scene.world.materials().has_forms() && self.streamer.is_settled() {
            self.notices.append(&mut self.scene.take_warnings());
        }
        std::mem::take(&mut self.notices)
    }

    /// Shows afresh a box of the world whose files have changed.
    pub fn reread(&mut self, region: Region) {
        self.revision += 1;
        self.streamer.outdate(region);
    }
}
