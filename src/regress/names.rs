//! Which names of shots can be files on Windows.

use crate::files::file::windows_objection;

/// Why a shot's name cannot be the path of its golden on Windows, if it cannot.
pub fn fault_on_windows(name: &str) -> Option<String> {
    format!("{name}.png").split('/').find_map(windows_objection)
}
