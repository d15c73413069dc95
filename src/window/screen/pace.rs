//! The window's sense of time: how long a frame took, and when to come to rest.

use std::time::{Duration, Instant};

/// Frames go on this long after the last change, so that the clouds do not stop at every pause of the hand.
const LINGER: Duration = Duration::from_secs(1);
/// An `f32` of many hours is too coarse to animate with.
const CLOCK_WRAP: f64 = 7200.0;

pub struct Pace {
    last_change: Instant,
    /// When the last frame began, unless frames have stopped since.
    last_frame: Option<Instant>,
    is_idle: bool,
    clock: Duration,
}

impl Pace {
    pub fn new() -> Self {
        Self { last_change: Instant::now(), last_frame: None, is_idle: false, clock: Duration::ZERO }
    }

    /// Returns how long the last frame took, or `None` if this is the first after a stop.
    pub fn begin_frame(&mut self) -> Option<Duration> {
        let elapsed = self.last_frame.replace(Instant::now())?.elapsed();
        self.clock += elapsed;
        Some(elapsed)
    }

    /// Tells whether this frame has changed anything, or has anything under way.
    pub fn note(&mut self, is_changing: bool) {
        if is_changing {
            self.last_change = Instant::now();
        }
        self.is_idle = !is_changing && self.last_change.elapsed() >= LINGER;
        if self.is_idle {
            self.stop();
        }
    }

    /// The time until the next frame will belong to no frame.
    pub fn stop(&mut self) {
        self.last_frame = None;
    }

    /// Whether the latest frame may be the last.
    pub fn is_idle(&self) -> bool {
        self.is_idle
    }

    /// For clouds, ripples and animated textures. It stands still while no frames are drawn.
    pub fn seconds(&self) -> f32 {
        (self.clock.as_secs_f64() % CLOCK_WRAP) as f32
    }
}
