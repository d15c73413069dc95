//! The worlds that were opened lately, kept beside the settings. It is a convenience, so its faults are silent.

use std::path::PathBuf;

use crate::files::file;
use crate::scene::Source;
use crate::window::preferences::Settings;

const MOST_KEPT: usize = 10;

fn path() -> PathBuf {
    Settings::path().with_file_name("recent.json")
}

/// Newest first. A missing or broken file is an empty list.
pub fn read() -> Vec<Source> {
    let text = path().is_file().then(|| file::read_text(&path(), 1).ok()).flatten().unwrap_or_default();
    let arguments: Vec<String> = serde_json::from_str(&text).unwrap_or_default();
    arguments.iter().filter_map(|argument| Source::parse(argument.as_ref()).ok()).take(MOST_KEPT).collect()
}

/// Reads the file again first, as another window may have added to it.
pub fn add(source: &Source) {
    // These two are always on offer.
    if [Source::default(), Source::Empty].contains(source) {
        return;
    }
    let older = read();
    let others = older.iter().filter(|other| !other.is_same(source));
    let arguments: Vec<_> = [source].into_iter().chain(others).take(MOST_KEPT).map(Source::argument).collect();
    if let Ok(json) = serde_json::to_vec_pretty(&arguments) {
        let _ = file::write(&path(), &json);
    }
}
