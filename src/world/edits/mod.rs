//! Changing blocks: shapes, the clipboard and undo.

pub(super) mod brush;
pub(super) mod cells;
pub(super) mod clip;
pub(super) mod connected;
pub(super) mod edit;
pub(super) mod history;
