//! Progress on standard error: a bar on a terminal, and now and then a line in a log.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const STEPS: f32 = 1000.0;
const LOG_INTERVAL: Duration = Duration::from_secs(5);

pub struct Progress {
    bar: ProgressBar,
    logged: Instant,
}

impl Progress {
    pub fn new(activity: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} [{bar:32}] {percent}%, {eta} left")
            .expect("the template is valid")
            .progress_chars("=> ");
        let bar = ProgressBar::new(STEPS as u64)
            .with_style(style)
            .with_message(activity)
            .with_finish(ProgressFinish::AndClear);
        Self { bar, logged: Instant::now() }
    }

    pub fn set(&mut self, share: f32) {
        self.bar.set_position((share * STEPS) as u64);
        if self.bar.is_hidden() && self.logged.elapsed() > LOG_INTERVAL {
            self.logged = Instant::now();
            let left = (share > 0.0)
                .then(|| format!(", {:.0} s left", self.bar.elapsed().as_secs_f32() * (1.0 - share) / share));
            crate::note!("{} {:.0}%{}", self.bar.message(), share * 100.0, left.unwrap_or_default());
        }
    }

    /// Prints without tearing the bar.
    pub fn suspend(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }
}
