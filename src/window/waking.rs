//! Decides whether the window needs another frame, and otherwise how long it may sleep.

use std::time::{Duration, Instant};

use winit::event_loop::{ActiveEventLoop, ControlFlow};

use super::app::App;

/// A sleeping window looks this often at its files and its saver, and for something to draw on.
const POLL: Duration = Duration::from_millis(100);
/// The same, while the user waits for a file to be read or written.
const TASK_POLL: Duration = Duration::from_millis(10);

impl App {
    /// Whether something is under way that takes frames to show.
    pub(super) fn is_busy(&self) -> bool {
        self.flight.is_some()
            || self.input.is_active()
            || self.mouse.is_held()
            || self.playback.is_playing()
            || self.tracing.as_ref().is_some_and(|tracing| !tracing.is_done())
            || !self.engine.is_settled()
    }

    pub(super) fn draw_or_sleep(&mut self, event_loop: &ActiveEventLoop, is_hidden: bool) {
        let now = Instant::now();
        let poll = now + if self.files.has_tasks() { TASK_POLL } else { POLL };
        let next_frame = match self.failed_frame {
            _ if is_hidden => None,
            Some(failed) => Some(failed + POLL),
            None if !self.pace.is_idle() || self.is_busy() || self.overlay_is_outdated() => Some(now),
            None => self.overlay.repaint_at().into_iter().chain(self.messages.next_expiry()).min(),
        };
        if is_hidden {
            self.pace.stop();
        }
        if next_frame.is_some_and(|due| due <= now) {
            self.display.window.request_redraw();
        }
        // A request for a frame wakes the loop by itself, once the system wants one.
        let wake = next_frame.filter(|&due| due > now).map_or(poll, |due| due.min(poll));
        event_loop.set_control_flow(ControlFlow::WaitUntil(wake));
    }
}
