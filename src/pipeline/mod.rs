//! All work that happens off the main thread: generating, meshing, lighting and saving.

mod job;
mod plan;
mod pool;
mod saver;
mod streamer;

pub use job::{Job, Product, Task};
pub use plan::{Coverage, Observer};
pub use pool::default_workers;
pub use saver::{SaveStatus, Saver};
pub use streamer::{Backlog, Budget, Change, Streamer};
