//! The work that happens off the main thread: planning, generating, meshing and lighting.

mod job;
mod ledger;
mod plan;
mod planning;
mod pool;
mod streamer;

pub use job::{Job, Product, Task};
pub use plan::{Coverage, Observer};
pub use pool::default_workers;
pub use streamer::{Backlog, Budget, Change, Streamer};
