//! Renders the window's view to a file. It has a thread and a device of its own, so the window goes on meanwhile.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::thread::{self, JoinHandle};

use glam::UVec2;

use crate::capture::expose;
use crate::editor::Action;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::panics;
use crate::render::Gpu;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Order {
    pub size: UVec2,
    pub samples: u32,
}

impl Default for Order {
    fn default() -> Self {
        Self { size: UVec2::new(1920, 1080), samples: 64 }
    }
}

#[derive(Default)]
struct Shared {
    percent: AtomicU32,
    is_cut_short: AtomicBool,
}

pub struct Photograph {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<Result<PathBuf>>>,
}

impl Photograph {
    /// It is of the scene as it is now, whatever is edited or opened afterwards.
    pub fn begin(window: &Engine, Order { size, samples }: Order) -> Self {
        let (scene, camera, cutaway) = (window.scene().clone(), window.editor.camera, window.editor.cutaway());
        let (mut options, shared) = (window.options.clone(), Arc::new(Shared::default()));
        (options.distance, options.look.pixel_limit) = (window.distance(), None);
        let told = shared.clone();
        let thread = thread::spawn(move || {
            let mut engine = Engine::new(Gpu::headless()?, 0);
            engine.open(scene);
            (engine.options, engine.editor.camera) = (options, camera);
            engine.apply(Action::SetCutaway(cutaway)).map_err(Error::Input)?;
            let mut tracer = engine.tracer_builder()()?;
            let picture = expose(&mut engine, &mut tracer, size, samples, &mut |share| {
                told.percent.store((share * 100.0) as u32, Relaxed);
                !told.is_cut_short.load(Relaxed)
            })?;
            super::write_picture(&picture)
        });
        Self { shared, thread: Some(thread) }
    }

    /// The picture so far is then written.
    pub fn cut_short(&self) {
        self.shared.is_cut_short.store(true, Relaxed);
    }

    pub fn status(&self) -> String {
        format!("Rendering {}%", self.shared.percent.load(Relaxed))
    }

    /// The file that it wrote, once it has ended.
    pub fn outcome(&mut self) -> Option<Result<PathBuf>> {
        let thread = self.thread.take_if(|thread| thread.is_finished())?;
        Some(panics::join(thread, "rendering"))
    }
}

/// Quitting keeps the picture so far, and leaves no thread inside the driver.
impl Drop for Photograph {
    fn drop(&mut self) {
        self.cut_short();
        match self.thread.take().map(JoinHandle::join) {
            Some(Ok(Ok(path))) => crate::note!("Saved the picture so far as {}", path.display()),
            Some(Ok(Err(error))) => crate::note!("{error}"),
            _ => {}
        }
    }
}
