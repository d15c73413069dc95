//! Quadrel is a voxel renderer and mesher, used through the `quadrel` command.
//!
//! The commands, their options and their JSON are stable. This library is not: its modules are public
//! only so that the project's own tests and benchmarks can reach them, and may change in any release.
//! `docs/architecture.md` is the map.

/// A result, on standard output. Unlike `println!`, it does not panic when the reader has gone.
macro_rules! say {
    ($($text:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stdout(), $($text)*);
    }};
}

/// A message, on standard error.
macro_rules! note {
    ($($text:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), $($text)*);
    }};
}

pub(crate) use {note, say};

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
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod regress;
#[doc(hidden)]
pub mod render;
mod window;
#[doc(hidden)]
pub mod world;
