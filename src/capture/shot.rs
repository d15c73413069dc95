//! Takes one picture: poses the camera, plays the steps, and waits until meshing has finished.

use serde::Serialize;

use super::{ShotOptions, Stage, Step, pose};
use crate::engine::{Engine, Options};
use crate::error::{Error, Result};
use crate::files::Picture;
use crate::hud;
use crate::render::Look;

#[derive(Debug, Clone, Serialize)]
pub struct ShotFigures {
    pub adapter: String,
    pub chunks: u64,
    pub quads_resident: u64,
    /// Of those, the baked quads of shaped blocks.
    pub shaped_quads: u64,
    pub quads_drawn: u64,
    pub draw_calls: u64,
    /// Vertices and face atlases.
    pub gpu_bytes: u64,
}

impl ShotFigures {
    pub fn of(engine: &Engine) -> Self {
        let stats = engine.stats();
        Self {
            adapter: engine.gpu().name(),
            chunks: stats.chunks,
            quads_resident: stats.quads_resident,
            shaped_quads: stats.shaped_quads,
            quads_drawn: stats.quads_drawn,
            draw_calls: stats.draw_calls,
            gpu_bytes: stats.mesh_bytes,
        }
    }
}

/// Draws the engine's open scene. Nothing about the picture depends on the adapter or on any settings.
pub fn take_shot(
    engine: &mut Engine,
    options: &ShotOptions,
    turn: f64,
    steps: &[Step],
    stage: Stage,
    progress: &mut dyn FnMut(f32),
) -> Result<Picture> {
    let draw = &options.draw;
    let look = Look {
        background: options.background.unwrap_or_default(),
        shows_borders: options.borders,
        wants_finishes: draw.lighting.is_some() || draw.ground.is_some() || draw.exposure.is_some(),
        ..Look::default()
    };
    engine.options = options.draw.over(Options { look, holds_quick: stage == Stage::Quick, ..Options::default() });
    engine.editor.camera = pose(engine.scene(), options, turn)?;
    engine.cut_to(draw.region);
    // Loaded first, so that the steps change meshes that are on screen, as a player's would.
    engine.settle(progress)?;
    for (number, step) in (1..).zip(steps) {
        step.play(engine).map_err(|cause| Error::Input(format!("step {number}: {cause}")))?;
        engine.settle(progress)?;
    }
    let picture =
        engine.capture(options.size(), |engine| options.hud.then(|| hud::for_picture(engine, options.size())))?;
    if engine.stats().quads_drawn == 0 {
        engine.editor.warn("no block is in the picture; check the camera and the distance".into());
    }
    Ok(picture)
}
