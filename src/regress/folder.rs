//! Finds the models, worlds and goldens in a folder.

use std::path::{Path, PathBuf};

use crate::files::file;
use crate::minecraft;
use crate::scene::{Format, Reading};

const MAX_DEPTH: usize = 32;
pub(super) const MAX_SHOTS: usize = 100_000;

/// Each with its name as a shot. Only a `.vox` file loses its extension, so that `hut.vox` and `hut.schem` differ.
pub fn worlds_under(folder: &Path) -> std::io::Result<Vec<(String, PathBuf)>> {
    let is_world = |path: &Path| path.join("level.dat").is_file();
    let mut found = files_under(folder, &|path| file::extension(path) == "vox" && !path.is_dir())?;
    for (name, _) in &mut found {
        name.truncate(name.len() - ".vox".len());
    }
    found.sort();
    if is_world(folder) {
        found.push(("world".into(), folder.into()));
        return Ok(found);
    }
    let is_other = |path: &Path| match Format::named(path).map(|format| &format.reading) {
        _ if path.is_dir() => is_world(path),
        // A zip is as likely to be a resource pack.
        _ if file::extension(path) == "zip" => minecraft::is_zipped_world(path),
        // A `level.dat` goes with its folder, and other files of that extension hold no blocks.
        Some(Reading::Model(_) | Reading::World(_)) => !matches!(file::extension(path).as_str(), "vox" | "dat"),
        _ => false,
    };
    found.extend(files_under(folder, &is_other)?);
    Ok(found)
}

/// The entries that are `wanted`, each with its path from `folder`, in order of that. A wanted folder is not
/// looked into.
pub fn files_under(folder: &Path, wanted: &dyn Fn(&Path) -> bool) -> std::io::Result<Vec<(String, PathBuf)>> {
    let mut found = Vec::new();
    let mut folders = vec![(String::new(), folder.to_owned(), 0)];
    while let Some((prefix, folder, depth)) = folders.pop() {
        if depth > MAX_DEPTH || found.len() > MAX_SHOTS {
            let cause = format!("it is past the limit of {MAX_DEPTH} nested folders or {MAX_SHOTS} files");
            return Err(std::io::Error::other(cause));
        }
        for entry in std::fs::read_dir(folder)? {
            let entry = entry?;
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            match () {
                // Hidden files include the `._model.vox` that macOS leaves in archives.
                _ if name.starts_with('.') => {}
                _ if wanted(&path) => found.push((format!("{prefix}{name}"), path)),
                _ if entry.file_type()?.is_dir() => folders.push((format!("{prefix}{name}/"), path, depth + 1)),
                _ => {}
            }
        }
    }
    found.sort();
    Ok(found)
}
