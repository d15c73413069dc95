//! Minecraft Java Edition's worlds and schematics, read as block states. It knows nothing of looks.
//! `docs/minecraft.md` lists what opens, and the limits.

mod biomes;
mod column;
mod compression;
mod dimension;
mod kind;
mod level;
pub mod nbt;
pub mod palette;
mod region;

pub use column::{Column, MAX_CHUNK_TAGS, Section};
pub use dimension::Dimension;
pub use kind::{Kind, kind_of};
pub use level::Level;
pub use region::{MAX_CHUNK_BYTES, RegionFile};
pub mod schematic;
