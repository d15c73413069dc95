//! Ending without losing anything: the last save, running exports, and what to do when no folder will do.

use super::app::App;
use super::last_chance::{Answer, LastChance};
use crate::engine::Closed;
use crate::error::{Error, Result};
use crate::panics;

#[derive(Default)]
pub enum Closing {
    #[default]
    No,
    /// The user has closed the window. It stays open if the edits cannot be saved.
    Asked,
    Asking(LastChance),
    /// Saving is over, with this result.
    Done(Result<()>),
}

impl App {
    pub(super) fn is_asking(&self) -> bool {
        matches!(self.closing, Closing::Asking(_))
    }

    pub(super) fn ask_to_close(&mut self) {
        if !matches!(self.closing, Closing::Done(_)) {
            self.closing = Closing::Asked;
        }
    }

    /// Acts on the user's wish to close. Returns whether the window may now go.
    pub(super) fn try_closing(&mut self) -> bool {
        if matches!(self.closing, Closing::Asked) {
            // A click just before the end is an edit too.
            self.take_input(0.0);
            self.closing = match self.close_save() {
                Ok(rescue) => Closing::Done(rescue.map_or(Ok(()), Err)),
                Err(error) => {
                    crate::note!("warning: {error}. The window stays open");
                    self.grab(false);
                    self.input.release_all();
                    Closing::Asking(LastChance::new(error.to_string()))
                }
            };
        }
        matches!(self.closing, Closing::Done(_))
    }

    pub(super) fn ask_before_closing(&mut self, context: &egui::Context) {
        let Closing::Asking(question) = &mut self.closing else { return };
        match question.show(context) {
            None => {}
            Some(Answer::Stay) => self.closing = Closing::No,
            Some(Answer::QuitAnyway) => {
                self.closing = Closing::Done(Err(Error::Machine("the edits were not saved".into())));
            }
            Some(Answer::SaveTo(place)) => match self.autosave.move_to(&mut self.engine, &place) {
                Ok(_) => self.closing = Closing::Asked,
                Err(error) => question.cause = error.to_string(),
            },
        }
    }

    /// Saves for the last time. An error means that the edits are nowhere on disk. If they had to go to
    /// another folder, the error that says so is returned as a value.
    pub(super) fn close_save(&mut self) -> Result<Option<Error>> {
        let closed = self.autosave.close(&mut self.engine);
        self.pass_on_notices();
        Ok(match closed? {
            Closed::Unsaved => None,
            Closed::Saved(path) => {
                self.messages.tell(format!("Saved {}", path.display()));
                None
            }
            Closed::Rescued(error) => Some(error),
        })
    }

    /// Finishes the save and any exports, however the loop came to end.
    pub(super) fn finish(&mut self) -> Result<()> {
        let saved = match std::mem::take(&mut self.closing) {
            Closing::Done(result) => result,
            _ => {
                // If the loop ended in a panic, this may panic again, and the save must still follow.
                let _ = panics::catch(|| self.take_input(0.0));
                self.close_save().and_then(|rescue| rescue.map_or(Ok(()), Err))
            }
        };
        self.store_settings();
        self.finish_exports();
        saved
    }
}
