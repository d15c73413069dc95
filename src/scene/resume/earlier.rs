//! What became of a model's earlier edits when it was opened, and how to say so.

use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq)]
pub struct Earlier {
    pub save: PathBuf,
    pub standing: Standing,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Standing {
    /// The scene is that save.
    Resumed,
    ModelChanged,
    /// One frame was asked for, and the save is of another or does not say.
    OtherFrame,
    /// Another window holds it.
    InUse,
    /// With the error, which names the save.
    Unreadable(String),
    /// The user has started afresh since.
    SetAside,
}

impl Earlier {
    /// Whether the user may choose to open it in place of the scene.
    pub fn is_on_offer(&self) -> bool {
        !matches!(self.standing, Standing::Resumed | Standing::Unreadable(_))
    }

    /// What to tell the user on opening.
    pub(crate) fn news(&self) -> Option<String> {
        let save = self.save.display();
        Some(match &self.standing {
            Standing::Resumed => format!("Resumed your earlier edits from {save}"),
            Standing::ModelChanged => {
                format!(
                    "The model has changed since your earlier edits, so it is shown as it is now. They are in {save}"
                )
            }
            Standing::OtherFrame => format!("Your earlier edits may be of another frame. They are in {save}"),
            Standing::InUse => format!(
                "Your earlier edits are not resumed, as {save} is open in another Quadrel window. Edits made here go \
                 to a new save"
            ),
            Standing::Unreadable(error) => format!("Your earlier edits are not resumed: {error}"),
            Standing::SetAside => return None,
        })
    }
}
