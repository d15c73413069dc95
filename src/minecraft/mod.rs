//! All that knows the game. `docs/minecraft.md` lists what opens, and the limits.
//!
//! `java/` and `schematic/` read files as block states, `blocks/` gives each state its look, and `land/` streams a
//! world's columns as chunks.

mod biomes;
pub mod blocks;
mod column;
mod compression;
pub mod java;
pub mod land;
mod level;
pub mod nbt;
pub mod palette;
pub mod schematic;

pub use column::{Column, Section};
pub use compression::GZIP_MAGIC;
pub use level::{Dimension, Level, OpenRegion};
