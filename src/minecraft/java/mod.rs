//! Java Edition's worlds, read as block states. It knows nothing of looks.

mod chunk;
mod folders;
mod level;
mod recognise;
mod region;

pub use chunk::MAX_CHUNK_TAGS;
pub use level::open;
pub use recognise::{BEDROCK, LINEAR, MCREGION, is_world};
pub use region::{MAX_CHUNK_BYTES, RegionFile};
