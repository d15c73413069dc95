//! Java Edition's worlds, read as block states. It knows nothing of looks.

mod biomes;
mod column;
mod dimension;
mod kind;
mod level;
mod region;

pub use column::{Column, MAX_CHUNK_TAGS, Section};
pub use dimension::Dimension;
pub use kind::{Kind, kind_of};
pub use level::Level;
pub use region::{MAX_CHUNK_BYTES, RegionFile};
