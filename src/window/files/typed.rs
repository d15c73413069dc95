//! Makes sense of paths as people type them.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use super::purpose::Request;
use crate::files::{Location, file};

const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

/// Perhaps in quotes, perhaps from `~`, perhaps with a shell's backslash before each space.
pub fn typed_path(text: &str) -> Option<PathBuf> {
    let text = text.trim();
    let unquoted = QUOTES.iter().find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    let text = match unquoted {
        Some(inside) => inside.into(),
        None if cfg!(windows) => text.into(),
        None => text.replace("\\ ", " "),
    };
    let from_home = text.strip_prefix('~').filter(|rest| rest.is_empty() || rest.starts_with(['/', MAIN_SEPARATOR]));
    match (from_home, std::env::home_dir()) {
        _ if text.is_empty() => None,
        (Some(rest), Some(home)) => Some(home.join(rest.trim_start_matches(['/', MAIN_SEPARATOR]))),
        _ => Some(text.into()),
    }
}

/// The file that was meant, if the extension was left out or is in the other case. Otherwise `path` itself.
pub fn to_read(path: PathBuf, request: &Request) -> PathBuf {
    if Location::may_exist(&path) {
        return path;
    }
    let siblings = fs::read_dir(file::folder_of(&path)).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_meant = |sibling: &PathBuf| {
        sibling.file_stem() == path.file_name()
            || (sibling.file_stem() == path.file_stem() && file::extension(sibling) == file::extension(&path))
    };
    let rank = |sibling: &Path| request.extensions().position(|known| known == file::extension(sibling));
    let best = siblings.filter(is_meant).filter_map(|sibling| Some((rank(&sibling)?, sibling))).min();
    best.map_or(path, |(_, sibling)| sibling)
}

/// In full, with `name` if it is only a folder, and with an extension if it needs one.
pub fn to_write(path: PathBuf, request: &Request, name: &str) -> PathBuf {
    let usual = request.usual_extension();
    let extension = file::extension(&path);
    let is_folder = path.is_dir() || path.to_string_lossy().ends_with(['/', MAIN_SEPARATOR]);
    // Among several formats, an unknown extension is a mistake to report and not part of the name.
    let needs_extension = extension.is_empty() || (request.extensions().count() == 1 && extension != usual);
    let path = if is_folder {
        path.join(format!("{name}.{usual}"))
    } else if needs_extension {
        path.with_extension(path.extension().unwrap_or_default()).with_added_extension(usual)
    } else {
        path
    };
    std::path::absolute(&path).unwrap_or(path)
}
