//! The two ways a command can fail, which decide its exit status.

use std::fmt::Display;
use std::path::Path;

/// A failure worded for the user.
#[derive(Debug, Clone, thiserror::Error)]
pub enum Error {
    /// Bad arguments or a bad file.
    #[error("{0}")]
    Input(String),
    /// No adapter, no display, a write error.
    #[error("{0}")]
    Machine(String),
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn bad_file(path: &Path, cause: impl Display) -> Self {
        Self::Input(format!("{}: {cause}", path.display()))
    }

    pub fn cannot_write(path: &Path, cause: impl Display) -> Self {
        Self::Machine(format!("cannot write {}: {cause}", path.display()))
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Input(_) => 2,
            Self::Machine(_) => 3,
        }
    }
}
