//! The clock that the sun goes by.

use std::fmt;
use std::str::FromStr;

pub(super) const MINUTES_IN_DAY: i32 = 24 * 60;
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TimeOfDay {
    minutes: i32,
}

impl Default for TimeOfDay {
    fn default() -> Self {
        Self::from_minutes(9 * 60)
    }
}

impl TimeOfDay {
    /// Wraps round at midnight.
    pub fn from_minutes(minutes: i32) -> Self {
        Self { minutes: minutes.rem_euclid(MINUTES_IN_DAY) }
    }

    pub fn minutes(self) -> i32 {
        self.minutes
    }
}

impl FromStr for TimeOfDay {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split(':').map(|part| part.trim().parse::<i32>().ok()).collect::<Option<Vec<_>>>().as_deref() {
            Some(
                &([hours @ 0..24, minutes @ 0..60]
                | [hours @ 0..24, minutes @ 0..60, 0..60]
                | [hours @ 24, minutes @ 0]),
            ) => Ok(Self::from_minutes(hours * 60 + minutes)),
            _ => Err("expected HH:MM on a 24-hour clock, such as 17:30"),
        }
    }
}

impl fmt::Display for TimeOfDay {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:02}:{:02}", self.minutes / 60, self.minutes % 60)
    }
}
