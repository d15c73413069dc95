//! All of wgpu: mesh memory, culling, the passes of a frame, and reading pictures back.

mod cull;
mod device;
mod drawing;
mod memory;
mod renderer;
mod shading;
mod trace;
mod view;

pub use device::gpu::Gpu;
pub use device::readback::Offscreen;
pub use device::surface::{Acquired, WindowSurface};
pub use device::targets::Target;
pub use drawing::overlay::Overlay;
pub use memory::bricks::MAX_LIT_CHUNKS;
pub use renderer::Renderer;
pub use trace::{Exposure, Tracer, Volume};
pub use view::frame::{Frame, FrameStats, Surroundings};
pub use view::lens::{Lens, Projection};
pub use view::look::{Background, Feature, Lighting, Look, Quality, View};
pub use view::optics::{Optics, Sky};
pub use view::time_of_day::TimeOfDay;
