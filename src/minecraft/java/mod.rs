//! Java Edition's worlds, read as block states. It knows nothing of looks.

mod chunk;
mod folders;
mod level;
mod players;
mod recognise;
mod region;
mod section;

pub use chunk::MAX_CHUNK_TAGS;
pub(super) use level::{name_of, open};
pub(super) use recognise::is_world;
pub use recognise::{LINEAR, MCREGION};
pub use region::{MAX_CHUNK_BYTES, RegionFile};
