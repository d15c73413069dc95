//! From a Minecraft block state to its look. It knows nothing of files' layouts or of the GPU.

mod state;

pub use state::BlockState;
