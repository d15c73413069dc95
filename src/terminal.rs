//! Results on standard output and messages on standard error. Unlike `println!`, neither panics.

use std::io::{ErrorKind, Write};
use std::sync::OnceLock;

use crate::error::{Error, Result};

static FIRST_FAILURE: OnceLock<String> = OnceLock::new();

/// A line of the result. A failure to write it comes out of [`check_results`].
macro_rules! say {
    ($($text:tt)*) => { $crate::terminal::write_result(format_args!($($text)*)) };
}

/// A message. There is nowhere to report that it could not be written.
macro_rules! note {
    ($($text:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), $($text)*);
    }};
}

pub(crate) use {note, say};

pub fn write_result(line: std::fmt::Arguments) {
    let mut out = std::io::stdout().lock();
    match writeln!(out, "{line}").and_then(|()| out.flush()) {
        // A reader such as `head` has all that it wanted.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => drop(FIRST_FAILURE.set(error.to_string())),
        _ => {}
    }
}

/// Fails if any line of the result was lost.
pub fn check_results() -> Result<()> {
    FIRST_FAILURE.get().map_or(Ok(()), |cause| Err(Error::Machine(format!("cannot write to standard output: {cause}"))))
}
