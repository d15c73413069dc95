//! One frame of the window, from taking its image to presenting it.

use std::time::{Duration, Instant};

use super::App;
use crate::error::{Error, Result};
use crate::window::interface::KeptOverlay;

/// After a stall, the camera should not leap.
const LONGEST_STEP: Duration = Duration::from_millis(250);
/// How long the keys that wake the window count as held.
const WAKING_STEP: Duration = Duration::from_micros(16_667);

impl App {
    pub(super) fn frame(&mut self) -> Result<()> {
        let (frame, elapsed) = match self.screen.begin_frame(self.preferences.settings.vsync) {
            Ok(Some(begun)) => begun,
            Ok(None) => return Ok(()),
            Err(error) => return self.reconnect(error),
        };

        let began = Instant::now();
        let (was_busy, camera_before) = (self.is_busy(), self.session.editor().camera);
        match &mut self.flight {
            Some(flight) => flight.begin_frame(&mut self.session.engine),
            None => self.take_input(elapsed.unwrap_or(WAKING_STEP).min(LONGEST_STEP).as_secs_f64()),
        }
        self.preferences.apply(&mut self.session.engine, self.screen.pace.seconds());
        // A lost device is reported once, when the next frame finds it so.
        if let Some(error) = self.session.engine.update().err().filter(|_| self.session.engine.gpu().check().is_ok()) {
            self.session.messages.warn(error);
        }
        if !self.map.is_open() {
            self.session.draw(&frame.target);
        }
        self.screen.pace.note(was_busy || self.is_busy() || self.session.editor().camera != camera_before);
        self.screen.frame_times.is_idle = self.screen.pace.is_idle();
        self.draw_overlay(&frame.target);
        let main_thread = began.elapsed();
        self.screen.display.present(frame);

        if let Some(flight) = &mut self.flight {
            self.session.engine.gpu().finish()?;
            flight.end_frame(&self.session.engine, main_thread);
        }
        if self.session.engine.gpu().check().is_ok() {
            self.screen.outage = Default::default();
        }
        Ok(())
    }

    /// Recovers from a lost surface or device. Saving goes on meanwhile, and so do the keys.
    fn reconnect(&mut self, error: Error) -> Result<()> {
        // Half of a benchmark on each of two devices would measure nothing.
        if self.flight.is_some() {
            return Err(error);
        }
        self.take_input(0.0);
        if self.screen.outage.is_new() {
            self.session.messages.warn(format!("{error}. Starting it again"));
        }
        if !self.screen.outage.take_turn() {
            return Ok(());
        }
        let gpu = self.screen.display.reconnect();
        self.interface.kept = KeptOverlay::default();
        self.map.forget_pictures();
        if self.screen.outage.is_hopeless() {
            return Err(gpu.err().unwrap_or(error));
        }
        if let Ok(gpu) = gpu {
            self.session.engine.replace_gpu(gpu);
        }
        Ok(())
    }
}
