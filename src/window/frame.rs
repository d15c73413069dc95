//! One frame of the window, from taking its image to presenting it.

use std::time::{Duration, Instant};

use super::app::App;
use super::outage::Outage;
use super::overlay::KeptOverlay;
use crate::error::{Error, Result};
use crate::render::Target;

/// After a stall, the camera should not leap.
const LONGEST_STEP: Duration = Duration::from_millis(250);
/// How long the keys that wake the window count as held.
const WAKING_STEP: Duration = Duration::from_micros(16_667);

impl App {
    pub(super) fn frame(&mut self) -> Result<()> {
        let elapsed = self.pace.begin_frame();
        let frame = match self.display.acquire(self.settings.vsync) {
            Ok(frame) => frame,
            Err(error) => return self.reconnect(error),
        };
        let Some(frame) = frame else {
            self.fail_frame();
            return Ok(());
        };
        self.failed_frame = None;
        if let Some(elapsed) = elapsed {
            self.frame_times.push(elapsed);
        }

        let began = Instant::now();
        let (was_busy, camera_before) = (self.is_busy(), self.engine.camera);
        match &mut self.flight {
            Some(flight) => flight.begin_frame(&mut self.engine),
            None => self.take_input(elapsed.unwrap_or(WAKING_STEP).min(LONGEST_STEP).as_secs_f64()),
        }
        self.apply_settings();
        // A lost device is reported once, when the next frame finds it so.
        if let Some(error) = self.engine.update().err().filter(|_| self.engine.gpu().check().is_ok()) {
            self.messages.warn(error);
        }
        self.draw(&frame.target);
        self.pace.note(was_busy || self.is_busy() || self.engine.camera != camera_before);
        self.frame_times.is_idle = self.pace.is_idle();
        self.draw_overlay(&frame.target);
        let main_thread = began.elapsed();
        self.display.present(frame);

        if let Some(flight) = &mut self.flight {
            self.engine.gpu().finish()?;
            flight.end_frame(&self.engine, main_thread);
        }
        if self.engine.gpu().check().is_ok() {
            self.outage = Outage::default();
        }
        Ok(())
    }

    fn fail_frame(&mut self) {
        self.failed_frame = Some(Instant::now());
        self.pace.stop();
    }

    fn draw(&mut self, target: &Target) {
        match self.tracing.as_mut().map(|tracing| tracing.draw(&mut self.engine, target)) {
            Some(Ok(true)) => return,
            Some(Err(error)) => {
                self.messages.warn(error);
                self.tracing = None;
            }
            Some(Ok(false)) | None => {}
        }
        self.engine.draw(target);
    }

    /// Recovers from a lost surface or device. Saving goes on meanwhile, and so do the keys.
    fn reconnect(&mut self, error: Error) -> Result<()> {
        self.fail_frame();
        // Half of a benchmark on each of two devices would measure nothing.
        if self.flight.is_some() {
            return Err(error);
        }
        self.take_input(0.0);
        if self.outage.is_new() {
            self.messages.warn(format!("{error}. Starting it again"));
        }
        if !self.outage.take_turn() {
            return Ok(());
        }
        let gpu = self.display.reconnect();
        self.overlay = KeptOverlay::default();
        if self.outage.is_hopeless() {
            return Err(gpu.err().unwrap_or(error));
        }
        if let Ok(gpu) = gpu {
            self.engine.replace_gpu(gpu);
        }
        Ok(())
    }
}
