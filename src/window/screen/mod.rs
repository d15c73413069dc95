//! What is drawn on, and when: whether the window needs another frame, and otherwise how long it may sleep.

mod display;
mod outage;
mod pace;

use std::time::{Duration, Instant};

use winit::event_loop::{ActiveEventLoop, ControlFlow};

pub use display::Display;

use self::outage::Outage;
use self::pace::Pace;
use crate::error::Result;
use crate::hud::FrameTimes;
use crate::render::Acquired;

/// A sleeping window looks this often at its files and its saver, and for something to draw on.
const POLL: Duration = Duration::from_millis(100);
/// The same, while the user waits for a file to be read or written.
const TASK_POLL: Duration = Duration::from_millis(10);

pub struct Screen {
    pub display: Display,
    pub pace: Pace,
    pub frame_times: FrameTimes,
    pub outage: Outage,
    /// When the last try at a frame was, if it found nothing to draw on.
    failed_frame: Option<Instant>,
}

impl Screen {
    pub fn new(display: Display) -> Self {
        Self {
            display,
            pace: Pace::new(),
            frame_times: FrameTimes::default(),
            outage: Outage::default(),
            failed_frame: None,
        }
    }

    /// The image to draw on, if there is one, and how long the last frame took, if there was one.
    pub fn begin_frame(&mut self, vsync: bool) -> Result<Option<(Acquired, Option<Duration>)>> {
        let (elapsed, frame) = (self.pace.begin_frame(), self.display.acquire(vsync));
        self.failed_frame = (!matches!(frame, Ok(Some(_)))).then(Instant::now);
        match elapsed {
            _ if self.failed_frame.is_some() => self.pace.stop(),
            Some(elapsed) => self.frame_times.push(elapsed),
            None => {}
        }
        Ok(frame?.map(|frame| (frame, elapsed)))
    }

    /// `due` is when something next needs showing, if the window is at rest.
    pub fn draw_or_sleep(
        &mut self,
        event_loop: &ActiveEventLoop,
        is_hidden: bool,
        due: Option<Instant>,
        has_tasks: bool,
    ) {
        let now = Instant::now();
        let poll = now + if has_tasks { TASK_POLL } else { POLL };
        let next_frame = match self.failed_frame {
            _ if is_hidden => None,
            Some(failed) => Some(failed + POLL),
            None => {
                if self.pace.is_idle() {
                    due
                } else {
                    Some(now)
                }
            }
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
