//! What the renderer is told for one frame, and what it reports.

use glam::Vec3;

use crate::render::{Lens, Look, View};
use crate::world::{Materials, Region};

/// What the renderer needs to know of the world around the eye.
#[derive(Debug, Clone, Copy)]
pub struct Surroundings {
    /// `None` for an endless world.
    pub bounds: Option<Region>,
    /// The layer of blocks that stands on a grid of lines.
    pub grid: Option<Region>,
    /// Where the loaded world ends.
    pub distance: Option<u32>,
    pub light_reach: f64,
    /// The linear colour of the liquid that the eye is in, and how far below its surface.
    pub liquid: Option<(Vec3, f32)>,
    /// From inside the ground one sees through it, so nothing is sealed off.
    pub in_solid: bool,
    /// No face is lit as if its linear colour were darker than this.
    pub black_level: f32,
    /// Blocks under this height are drawn faint.
    pub faint_below: Option<i32>,
}

impl Surroundings {
    /// Nothing nearer than this is in fog. `fog_amount` in `shaders/sky.wgsl` has the same two numbers.
    pub(crate) fn fog_start(&self) -> f32 {
        let haze = if self.bounds.is_none() { 200.0 } else { f32::INFINITY };
        self.distance.map_or(haze, |distance| haze.min(0.7 * distance as f32))
    }
}

pub struct Frame<'a> {
    pub lens: Lens,
    pub look: &'a Look,
    pub surroundings: Surroundings,
    pub materials: &'a Materials,
}

impl Frame<'_> {
    /// The scene's bounds, if a floor is drawn under it.
    pub(crate) fn floored(&self) -> Option<Region> {
        self.surroundings.bounds.filter(|_| self.look.ground.is_some() && self.look.view == View::Lit)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct FrameStats {
    /// Chunks that have quads on the GPU.
    pub chunks: u64,
    pub quads_resident: u64,
    /// Of those, the skirts that close cracks between levels of detail.
    pub skirt_quads: u64,
    /// Of those too, the baked quads of shaped blocks.
    pub shaped_quads: u64,
    /// What `culled` would need for the same chunks.
    pub visible_faces: u64,
    pub quads_drawn: u64,
    pub draw_calls: u64,
    /// Vertices and face atlases.
    pub mesh_bytes: u64,
    /// Everything allocated: mesh pages, targets, shadow maps and light.
    pub reserved_bytes: u64,
}
