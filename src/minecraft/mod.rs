//! All that knows the game. `docs/minecraft.md` lists what opens, and the limits.
//!
//! `java/`, `bedrock/` and `schematic/` read files as Java's block states, `blocks/` gives each state its look, and
//! `land/` streams a world's columns as chunks.

pub mod bedrock;
mod biomes;
mod block_entity;
pub mod blocks;
mod cache;
mod column;
mod compression;
pub mod java;
pub mod land;
mod level;
pub mod nbt;
mod open;
pub mod palette;
mod player;
pub mod schematic;

pub use cache::Cache;
pub use column::{Column, IsEnough, Section};
pub use compression::GZIP_MAGIC;
pub use level::{Dimension, Level, ListedRegion, OpenRegion, REGION_SIDE, without_formatting};
pub use open::{icon_of, is_world, is_zipped_world, name_of, open, open_with};
pub use player::Player;
