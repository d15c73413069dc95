//! The scripted flight of `quadrel bench`: the same path and edits on every run, while the world streams in.

use std::time::{Duration, Instant};

use glam::{DVec2, DVec3};
use serde::Serialize;

use super::Engine;
use crate::editor::{Action, Aim};
use crate::error::Result;
use crate::render::FrameStats;
use crate::scene::{Camera, Fit};
use crate::world::{BlockPos, cast_ray};

const FRAMES_BETWEEN_EDITS: u32 = 2;
const BLOCKS_PER_FRAME: f64 = 0.75;
const ALTITUDE: f64 = 20.0;
/// What is loaded before the clock starts, so that the first edit has ground to land on.
const WARM_DISTANCE: u32 = 96;

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Spread<T> {
    pub p50: T,
    pub p90: T,
    pub p99: T,
    pub max: T,
}

impl<T: Copy + Default + PartialOrd> Spread<T> {
    fn of(samples: impl Iterator<Item = T>) -> Self {
        let mut sorted: Vec<T> = samples.collect();
        sorted.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let at = |percent: usize| {
            sorted.get((sorted.len() * percent).div_ceil(100).saturating_sub(1)).copied().unwrap_or_default()
        };
        Self { p50: at(50), p90: at(90), p99: at(99), max: at(100) }
    }
}

#[derive(Debug, Clone, Serialize)]
pub struct FlightReport {
    pub adapter: String,
    pub frames: usize,
    pub frame_ms: Spread<f64>,
    /// Edits, streaming, culling and recording, without the wait for the GPU.
    pub main_thread_ms: Spread<f64>,
    pub edits: usize,
    /// Frames from the input to the first that shows it. 1 is the very next.
    pub edit_frames: Spread<u32>,
    /// From the input to the end of that frame.
    pub edit_ms: Spread<f64>,
    pub chunks_per_second: f64,
    pub most_chunks_queued: usize,
    pub quads_resident: u64,
    pub quads_drawn: u64,
    pub draw_calls: u64,
    pub gpu_bytes: u64,
    pub memory_bytes: u64,
}

struct PendingEdit {
    block: BlockPos,
    made: Instant,
    frames: u32,
}

pub struct Flight {
    length: u32,
    aspect: f64,
    meshes_before: u64,
    frame_began: Instant,
    /// Each frame's whole time, and the main thread's share.
    frames: Vec<(Duration, Duration)>,
    pending: Option<PendingEdit>,
    edits: Vec<(u32, Duration)>,
    most_chunks_queued: usize,
}

impl Flight {
    /// Loads the ground near the start. The driver should then draw one frame, to build the pipelines.
    pub fn prepare(engine: &mut Engine, length: u32, aspect: f64) -> Result<Self> {
        let mut flight = Self {
            length,
            aspect,
            meshes_before: 0,
            frame_began: Instant::now(),
            frames: Vec::new(),
            pending: None,
            edits: Vec::new(),
            most_chunks_queued: 0,
        };
        engine.editor.reset_camera(aspect);
        engine.editor.camera = flight.steered(engine);
        let distance = engine.options.distance;
        if engine.scene().world.is_endless() {
            engine.options.distance = Some(WARM_DISTANCE);
        }
        engine.settle(&mut |_| ())?;
        engine.options.distance = distance;
        flight.meshes_before = engine.meshes_made();
        Ok(flight)
    }

    pub fn is_over(&self) -> bool {
        self.frames.len() >= self.length as usize
    }

    /// Gives this frame's input.
    pub fn begin_frame(&mut self, engine: &mut Engine) {
        self.frame_began = Instant::now();
        engine.editor.camera = self.steered(engine);
        let frame = self.frames.len() as u32;
        if self.pending.is_some() || !frame.is_multiple_of(FRAMES_BETWEEN_EDITS) || engine.editor.target().is_none() {
            return;
        }
        let made = Instant::now();
        let action = if self.edits.len().is_multiple_of(2) { Action::Break } else { Action::Place };
        // Where a block lands depends on what it is and what was there, so the edit itself is asked.
        let edit = engine.apply(action(Aim::Crosshair)).ok().and_then(|()| engine.editor.last_edit());
        let changed = edit.and_then(|edit| edit.regions().min_by_key(|region| region.min.to_array()));
        self.pending = changed.map(|changed| PendingEdit { block: BlockPos(changed.min), made, frames: 0 });
    }

    /// Call when the frame is finished on the GPU or presented.
    pub fn end_frame(&mut self, engine: &Engine, main_thread: Duration) {
        self.frames.push((self.frame_began.elapsed(), main_thread));
        self.most_chunks_queued = self.most_chunks_queued.max(engine.backlog().loading);
        let is_over = self.is_over();
        if let Some(edit) = &mut self.pending {
            edit.frames += 1;
            let is_shown = engine.shows_edit_at(edit.block);
            // An edit that never shows must still count against the result.
            if is_shown || is_over {
                self.edits.push((edit.frames + u32::from(!is_shown), edit.made.elapsed()));
                self.pending = None;
            }
        }
    }

    pub fn report(&self, engine: &Engine) -> FlightReport {
        let millis = |time: Duration| time.as_micros() as f64 / 1000.0;
        let seconds = self.frames.iter().map(|frame| frame.0).sum::<Duration>().as_secs_f64();
        let FrameStats { quads_resident, quads_drawn, draw_calls, mesh_bytes, .. } = engine.stats();
        FlightReport {
            adapter: engine.gpu().name(),
            frames: self.frames.len(),
            frame_ms: Spread::of(self.frames.iter().map(|frame| millis(frame.0))),
            main_thread_ms: Spread::of(self.frames.iter().map(|frame| millis(frame.1))),
            edits: self.edits.len(),
            edit_frames: Spread::of(self.edits.iter().map(|edit| edit.0)),
            edit_ms: Spread::of(self.edits.iter().map(|edit| millis(edit.1))),
            chunks_per_second: ((engine.meshes_made() - self.meshes_before) as f64 / seconds.max(1e-9)).round(),
            most_chunks_queued: self.most_chunks_queued,
            quads_resident,
            quads_drawn,
            draw_calls,
            gpu_bytes: mesh_bytes,
            memory_bytes: memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem as u64),
        }
    }

    /// Circles a model, or follows the ground of an endless world in slow curves.
    fn steered(&self, engine: &Engine) -> Camera {
        let frame = self.frames.len() as f64;
        let (mut camera, scene) = (engine.editor.camera, engine.scene());
        if let Some(bounds) = scene.bounds {
            camera.set_angle(DVec2::new(35.0 + 1.5 * frame, 25.0));
            camera.frame(bounds, bounds.centre(), self.aspect, Fit::AnyYaw);
            return camera;
        }
        camera.set_angle(DVec2::new(-40.0 + 30.0 * (frame / 60.0).sin(), 24.0));
        camera.travel(DVec3::Z * BLOCKS_PER_FRAME);
        let ground = cast_ray(&scene.world, camera.eye + DVec3::Y * 40.0, DVec3::NEG_Y, 200.0);
        camera.eye.y += ground.map_or(0.0, |hit| f64::from(hit.block.0.y) + ALTITUDE - camera.eye.y) * 0.1;
        camera
    }
}
