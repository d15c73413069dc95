//! All that knows the game. `docs/minecraft.md` lists what opens, and the limits.
//!
//! `java/` and `schematic/` read files as block states, `blocks/` gives each state its look, and `land/` streams a
//! world's columns as chunks.

pub mod blocks;
mod compression;
pub mod java;
pub mod land;
pub mod nbt;
pub mod palette;
pub mod schematic;
