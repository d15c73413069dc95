//! Ending without losing anything: the last save, running exports, and what to do when no folder will do.

mod last_chance;

use self::last_chance::{Answer, LastChance};
use super::session::Session;
use crate::error::{Error, Result};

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

impl Closing {
    pub fn is_asking(&self) -> bool {
        matches!(self, Self::Asking(_))
    }

    pub fn ask(&mut self) {
        if !matches!(self, Self::Done(_)) {
            *self = Self::Asked;
        }
    }

    /// Acts on the user's wish to close.
    pub fn save_or_ask(&mut self, session: &mut Session) {
        *self = match session.close_save() {
            Ok(rescue) => Self::Done(rescue.map_or(Ok(()), Err)),
            Err(error) => {
                crate::note!("warning: {error}. The window stays open");
                Self::Asking(LastChance::new(error.to_string()))
            }
        };
    }

    pub fn show(&mut self, context: &egui::Context, session: &mut Session) {
        let Self::Asking(question) = self else { return };
        match question.show(context) {
            None => {}
            Some(Answer::Stay) => *self = Self::No,
            Some(Answer::QuitAnyway) => {
                *self = Self::Done(Err(Error::Machine("the edits were not saved".into())));
            }
            Some(Answer::SaveTo(place)) => match session.autosave.move_to(&mut session.engine.editor, &place) {
                Ok(_) => *self = Self::Asked,
                Err(error) => question.cause = error.to_string(),
            },
        }
    }
}
