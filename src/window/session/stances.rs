//! The hotbar and the way of moving that each world was left with. It is a convenience, so its faults are silent.

use std::path::PathBuf;

use crate::editor::{Stance, data_folder};
use crate::files::file;
use crate::scene::Scene;

const MOST_KEPT: usize = 200;

fn path() -> PathBuf {
    data_folder().join("hotbars.json")
}

/// A world's dimensions and saves share one.
fn key_of(scene: &Scene) -> &str {
    scene.header.model.as_ref().map_or(&scene.header.origin, |model| &model.path)
}

/// The newest first.
fn read_all() -> Vec<(String, Stance)> {
    let text = path().is_file().then(|| file::read_text(&path(), 4).ok()).flatten().unwrap_or_default();
    serde_json::from_str(&text).unwrap_or_default()
}

pub fn read(scene: &Scene) -> Option<Stance> {
    read_all().into_iter().find(|(key, _)| key == key_of(scene)).map(|(_, stance)| stance)
}

/// Reads the file again first, as another window may have added to it.
pub fn write(scene: &Scene, stance: Stance) {
    let others = read_all().into_iter().filter(|(key, _)| key != key_of(scene));
    let all: Vec<_> = [(key_of(scene).to_owned(), stance)].into_iter().chain(others).take(MOST_KEPT).collect();
    if let Ok(json) = serde_json::to_vec(&all) {
        let _ = file::write(&path(), &json);
    }
}
