//! The inflated blocks that were used last. One holds many chunks, which are asked for one by one.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// For each of the two generations.
const GENERATION_BYTES: usize = 48 << 20;

/// A table's number, and where the block starts in it.
type Key = (u64, u64);
type Block = Arc<Vec<u8>>;

#[derive(Default)]
pub struct BlockCache(Mutex<Generations>);

/// When the young one is full it becomes the old one, and what was not used in the meantime is dropped.
#[derive(Default)]
struct Generations {
    young: FxHashMap<Key, Block>,
    young_bytes: usize,
    old: FxHashMap<Key, Block>,
}

impl BlockCache {
    /// `read` runs with nothing locked.
    pub fn get(&self, key: Key, read: impl FnOnce() -> Result<Block, String>) -> Result<Block, String> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut generations = lock();
        if let Some(block) = generations.young.get(&key) {
            return Ok(block.clone());
        }
        let old = generations.old.remove(&key);
        drop(generations);
        let block = old.map_or_else(read, Ok)?;

        let generations = &mut *lock();
        if generations.young_bytes + block.len() > GENERATION_BYTES {
            (generations.old, generations.young_bytes) = (std::mem::take(&mut generations.young), 0);
        }
        generations.young_bytes += block.len();
        generations.young.insert(key, block.clone());
        Ok(block)
    }
}
