//! Counts each thread's allocations.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bytes {
    pub allocated: usize,
    pub freed: usize,
}

const NONE: Bytes = Bytes { allocated: 0, freed: 0 };

thread_local!(static BYTES: Cell<Bytes> = const { Cell::new(NONE) });

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes unchanged to the system's allocator, and counting does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.with(|bytes| bytes.update(|bytes| Bytes { allocated: bytes.allocated + layout.size(), ..bytes }));
        // SAFETY: the caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES.with(|bytes| bytes.update(|bytes| Bytes { freed: bytes.freed + layout.size(), ..bytes }));
        // SAFETY: the pointer came from `System`, through `alloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// What `work` returns, and what it did with memory on this thread.
pub fn during<T>(work: impl FnOnce() -> T) -> (T, Bytes) {
    BYTES.set(NONE);
    (work(), BYTES.get())
}
