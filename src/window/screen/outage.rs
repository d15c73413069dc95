//! Paces the tries at a new graphics device after the old one is lost, as in sleep or a driver reset.

use std::time::{Duration, Instant};

const PAUSE: Duration = Duration::from_millis(500);
/// Tries are counted, and not seconds, since the machine may sleep between two of them.
const MOST_TRIES: u32 = 40;

#[derive(Default)]
pub struct Outage {
    /// Since the last good frame.
    tries: u32,
    last_try: Option<Instant>,
}

impl Outage {
    pub fn is_new(&self) -> bool {
        self.tries == 0
    }

    pub fn is_hopeless(&self) -> bool {
        self.tries >= MOST_TRIES
    }

    /// Whether it is time for another try, which is then counted.
    pub fn take_turn(&mut self) -> bool {
        let is_due = self.last_try.is_none_or(|last| last.elapsed() >= PAUSE);
        if is_due {
            self.tries += 1;
            self.last_try = Some(Instant::now());
        }
        is_due
    }
}
