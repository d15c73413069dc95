//! Steps and plays through the frames of a `.vox` animation.

use std::time::{Duration, Instant};

use super::app::App;

const FRAME_TIME: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct Playback {
    /// When the next frame is due, while playing.
    due: Option<Instant>,
}

impl Playback {
    pub fn is_playing(&self) -> bool {
        self.due.is_some()
    }
}

impl App {
    /// Pauses, and goes round at either end.
    pub(super) fn step_frame(&mut self, by: i32) {
        self.playback.due = None;
        self.advance(by);
    }

    pub(super) fn toggle_playing(&mut self) {
        self.playback.due = self.playback.due.is_none().then(Instant::now);
    }

    /// On a slow machine it plays slowly, and leaves out no frame.
    pub(super) fn keep_playing(&mut self) {
        let now = Instant::now();
        if let Some(due) = self.playback.due.filter(|&due| due <= now && self.engine.backlog().loading == 0) {
            self.playback.due = Some((due + FRAME_TIME).max(now));
            self.advance(1);
        }
    }

    fn advance(&mut self, by: i32) {
        let shown = match &self.engine.scene().animation {
            None => Err("This scene is not an animation".into()),
            // A save takes only the chunks that are edited, so it would come to hold parts of two frames.
            Some(_) if self.engine.has_edits() || self.autosave.is_begun() => {
                Err("This frame has been edited or saved; start afresh to see the others".into())
            }
            Some(animation) => {
                let frame = (i64::from(animation.frame) + i64::from(by)).rem_euclid(animation.frames.into());
                self.engine.show_frame(frame as u32)
            }
        };
        if let Err(reason) = shown {
            self.playback.due = None;
            self.messages.hint(reason);
        }
    }

    /// The line on screen. It counts from 0, as `--frame` does.
    pub(super) fn playback_status(&self) -> Option<String> {
        let animation = self.engine.scene().animation.as_ref().filter(|_| self.shows_hud)?;
        let keys = if self.playback.is_playing() { "Slash pauses" } else { "Comma and full stop step, slash plays" };
        Some(format!("Frame {} of 0–{}. {keys}", animation.frame, animation.frames - 1))
    }
}
