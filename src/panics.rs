//! Turns a panic into its message, where the program has something better to do than end.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::thread::JoinHandle;

use crate::error::Error;

thread_local! {
    static IS_EXPECTED: Cell<bool> = const { Cell::new(false) };
}

/// For a bug of ours. The panic is printed as usual, with its place in the source.
pub fn catch<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(call)).map_err(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        message.unwrap_or("a panic with no message").to_owned()
    })
}

/// Waits for a thread's result. If it panicked, the error names its activity.
pub fn join<T>(thread: JoinHandle<Result<T, Error>>, activity: &str) -> Result<T, Error> {
    thread.join().unwrap_or_else(|_| Err(Error::Machine(format!("{activity} failed unexpectedly"))))
}

/// For a library that reports a fault of the machine by panicking. Nothing is printed.
pub fn catch_quietly<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_EXPECTED.get() {
                usual(info);
            }
        }));
    });
    let before = IS_EXPECTED.replace(true);
    let result = catch(call);
    IS_EXPECTED.set(before);
    result
}
