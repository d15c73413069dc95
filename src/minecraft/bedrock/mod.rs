//! Bedrock Edition's worlds, read as Java's block states.
//!
//! `leveldb/` finds values by key, `listing` knows which chunks there are, and `chunk` makes a column of the values
//! that belong to one.

mod biomes;
mod chunk;
mod key;
mod level;
mod leveldb;
mod listing;
mod source;
mod sub_chunk;

pub(super) use level::{is_world, name_of, open};
pub use leveldb::Database;
