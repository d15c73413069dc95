//! Requests to end that come from outside the window: Ctrl-C, SIGTERM, SIGHUP, and a closed console.

use std::sync::OnceLock;

use crate::error::{Error, Result};

static ON_SIGNAL: OnceLock<Box<dyn Fn() + Send + Sync>> = OnceLock::new();

/// Calls `on_signal` on another thread for each. A process can listen once.
pub fn listen(on_signal: impl Fn() + Send + Sync + 'static) -> Result<()> {
    ON_SIGNAL.get_or_init(|| Box::new(on_signal));
    ctrlc::set_handler(notify).map_err(|cause| Error::Machine(format!("cannot listen for Ctrl-C: {cause}")))?;
    #[cfg(windows)]
    console::outlast_closing();
    Ok(())
}

fn notify() {
    if let Some(on_signal) = ON_SIGNAL.get() {
        on_signal();
    }
}

/// When its console closes, Windows ends a process as soon as a handler returns, and that of `ctrlc` returns
/// at once. This one is added later, so it is asked first, and it leaves the main thread time to save.
#[cfg(windows)]
mod console {
    /// Ctrl-C and Ctrl-Break have lower numbers, and logging off and shutting down higher ones.
    const CTRL_CLOSE_EVENT: u32 = 2;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn SetConsoleCtrlHandler(handler: Option<extern "system" fn(u32) -> i32>, add: i32) -> i32;
    }

    pub fn outlast_closing() {
        // SAFETY: the handler has the type that the call expects, and lasts as long as the process.
        unsafe { SetConsoleCtrlHandler(Some(handle), 1) };
    }

    extern "system" fn handle(event: u32) -> i32 {
        if event < CTRL_CLOSE_EVENT {
            return 0;
        }
        super::notify();
        loop {
            std::thread::park();
        }
    }
}
