//! Quadrel is a voxel renderer and mesher, used through the `quadrel` command.
//!
//! The commands, their options and their JSON are stable. This library is not: its modules are public
//! only so that the project's own tests and benchmarks can reach them, and may change in any release.
//! `docs/architecture.md` is the map.

pub(crate) use terminal::{note, say};

#[doc(hidden)]
pub mod blocks;
#[doc(hidden)]
pub mod capture;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod generate;
mod hud;
#[doc(hidden)]
pub mod light;
#[doc(hidden)]
pub mod mesh;
mod panics;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod regress;
#[doc(hidden)]
pub mod render;
mod terminal;
mod window;
mod words;
#[doc(hidden)]
pub mod world;
