//! Remembers values that many workers ask for. Each is made once, outside the lock.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::world::ChunkPos;

pub struct Memo<T>(Mutex<FxHashMap<ChunkPos, Arc<OnceLock<T>>>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Memo<T> {
    pub fn get(&self, pos: ChunkPos, make: impl FnOnce() -> T) -> T {
        let slot = self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(pos).or_default().clone();
        slot.get_or_init(make).clone()
    }

    /// The value, if it has been made.
    pub fn peek(&self, pos: ChunkPos) -> Option<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(&pos)?.get().cloned()
    }

    pub fn retain(&self, wanted: &dyn Fn(ChunkPos) -> bool) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|&pos, _| wanted(pos));
    }
}
