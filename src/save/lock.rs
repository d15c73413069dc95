//! The sole right to write one save, held until it is dropped or the process ends.
//!
//! The lock is on a file beside the save, so that other commands can still read the save itself.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::error::{Error, Result};
use crate::files::file;

pub struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Fails with [`Error::Input`] if another Quadrel has it, and [`Error::Machine`] if the folder cannot be
    /// written.
    pub fn take(save: &Path) -> Result<Self> {
        let path = file::with_suffix(save, "-lock");
        loop {
            // Windows locks only a file that is open for reading or writing, and not one for appending.
            let opened = File::options().read(true).write(true).create(true).truncate(false).open(&path);
            let file = opened.map_err(|error| Error::cannot_write(save, error))?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    return Err(Error::bad_file(save, "it is open in another Quadrel window"));
                }
                // The last holder may have removed the file between the opening and the locking.
                Ok(()) if is_gone_from(&file, &path) => {}
                // Some network folders have no locks. Another writer is then noticed by what it changes.
                Ok(()) | Err(TryLockError::Error(_)) => return Ok(Self { path, _file: file }),
            }
        }
    }
}

fn is_gone_from(file: &File, path: &Path) -> bool {
    match (file.try_clone().and_then(Handle::from_file), Handle::from_path(path)) {
        (Ok(held), Ok(named)) => held != named,
        _ => !path.exists(),
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A lock file left behind does no harm.
        let _ = fs::remove_file(&self.path);
    }
}
