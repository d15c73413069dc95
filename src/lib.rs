#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]

mod api;

pub use api::{Algorithm, Direction, Error, Face, MergeBy, Mesh, Mesher, Quad, Surface, Triangles, Volume, Voxel};

// The rest is public only for the project's own tests and benchmarks, and may change in any release.
// `docs/architecture.md` is the map.

#[cfg(feature = "app")]
pub(crate) use terminal::{note, say};

#[cfg(feature = "app")]
#[doc(hidden)]
pub mod capture;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod editor;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod engine;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod error;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod export;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod files;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod generate;
#[cfg(feature = "app")]
mod hud;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod light;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod map;
#[doc(hidden)]
pub mod mesh;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod minecraft;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod occlusion;
#[cfg(feature = "app")]
mod panics;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod pipeline;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod regress;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod render;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod save;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod scene;
#[cfg(feature = "app")]
mod terminal;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod vox;
#[cfg(feature = "app")]
mod window;
#[doc(hidden)]
pub mod words;
#[doc(hidden)]
pub mod world;
