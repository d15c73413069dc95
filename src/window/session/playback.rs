//! Steps and plays through the frames of a `.vox` animation.

use std::time::{Duration, Instant};

use crate::editor::{Autosave, Editor};
use crate::engine::Engine;
use crate::scene::Scene;

const FRAME_TIME: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct Playback {
    /// When the next frame is due, while playing.
    due: Option<Instant>,
}

impl Playback {
    /// Pauses, and goes round at either end.
    pub fn step(&mut self, by: i32, editor: &mut Editor, autosave: &Autosave) -> Result<(), String> {
        self.due = None;
        self.advance(by, editor, autosave)
    }

    pub fn toggle(&mut self) {
        self.due = self.due.is_none().then(Instant::now);
    }

    /// On a slow machine it plays slowly, and leaves out no frame.
    pub fn keep_up(&mut self, engine: &mut Engine, autosave: &Autosave) -> Result<(), String> {
        let now = Instant::now();
        let is_shown = || engine.backlog().loading == 0 && !engine.editor.has_stale();
        if let Some(due) = self.due.filter(|&due| due <= now && is_shown()) {
            self.due = Some((due + FRAME_TIME).max(now));
            self.advance(1, &mut engine.editor, autosave)?;
        }
        Ok(())
    }

    fn advance(&mut self, by: i32, editor: &mut Editor, autosave: &Autosave) -> Result<(), String> {
        let shown = match editor.scene().animation() {
            None => Err("This scene is not an animation".into()),
            // A save takes only the chunks that are edited, so it would come to hold parts of two frames.
            Some(_) if editor.has_edits() || autosave.is_begun() => {
                Err("This frame has been edited or saved; start afresh to see the others".into())
            }
            Some(animation) => {
                let frame = (i64::from(animation.frame) + i64::from(by)).rem_euclid(animation.frames.into());
                editor.show_frame(frame as u32)
            }
        };
        shown.inspect_err(|_| self.due = None)
    }

    /// The line on screen. It counts from 0, as `--frame` does.
    pub fn status(&self, scene: &Scene) -> Option<String> {
        let animation = scene.animation()?;
        let keys = if self.is_playing() { "Slash pauses" } else { "Comma and full stop step, slash plays" };
        Some(format!("Frame {} of 0–{}. {keys}", animation.frame, animation.frames - 1))
    }

    pub fn is_playing(&self) -> bool {
        self.due.is_some()
    }
}
