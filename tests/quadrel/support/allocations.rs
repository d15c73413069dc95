//! Counts each thread's allocations.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static BYTES_AND_COUNT: Cell<(usize, usize)> = const { Cell::new((0, 0)) });

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes unchanged to the system's allocator, and counting does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES_AND_COUNT.with(|totals| totals.update(|(bytes, count)| (bytes + layout.size(), count + 1)));
        // SAFETY: the caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the pointer came from `System`, through `alloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// What `work` returns, and the bytes and the number of blocks that it allocated on this thread.
pub fn during<T>(work: impl FnOnce() -> T) -> (T, usize, usize) {
    BYTES_AND_COUNT.set((0, 0));
    let result = work();
    let (bytes, count) = BYTES_AND_COUNT.get();
    (result, bytes, count)
}
