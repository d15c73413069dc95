//! All of wgpu: mesh memory, culling, the passes of a frame, and reading pictures back.

mod arena;
mod atmosphere;
mod bricks;
mod cull;
mod gpu;
mod lens;
mod look;
mod overlay;
mod passes;
mod pipelines;
mod readback;
mod renderer;
mod shadows;
mod surface;
mod tables;
mod targets;
mod tiles;
mod trace;
mod uniforms;

pub use atmosphere::TimeOfDay;
pub use bricks::MAX_LIT_CHUNKS;
pub use cull::{Column, Drawable, HeightField, Occluder, Sightlines};
pub use gpu::Gpu;
pub use lens::{Lens, Projection};
pub use look::{Background, Feature, Lighting, Look, Quality, View};
pub use overlay::Overlay;
pub use readback::Offscreen;
pub use renderer::{Frame, FrameStats, Renderer, Surroundings};
pub use surface::{Acquired, WindowSurface};
pub use targets::Target;
pub use trace::{Exposure, Tracer, Volume};
