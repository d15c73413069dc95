//! Decides where a window's edits are kept, and hands them to the saver as they are made.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::restore::restore;
use super::{Engine, LoadOptions, Scene, Source};
use crate::blocks::Packs;
use crate::error::{Error, Result};
use crate::formats::{file, save};
use crate::pipeline::Saver;

/// Where saves go unless another place is chosen.
pub fn data_folder() -> PathBuf {
    directories::ProjectDirs::from("", "", "quadrel").map_or_else(|| ".".into(), |folders| folders.data_dir().into())
}

fn edits_folder() -> PathBuf {
    data_folder().join("edits")
}

/// The one save of a world that is too large to copy, and whose edits lie over it.
fn lasting_save_of(scene: &Scene) -> Option<PathBuf> {
    let name = scene.source.name();
    match (&scene.source, &scene.header.minecraft) {
        (Source::Terrain(_), _) => Some(data_folder().join(format!("{name}.quadrel"))),
        (_, Some(land)) => {
            // Many worlds are called "New World", so each gets a folder named for its place.
            let folder = data_folder().join("minecraft").join(format!("{:08x}", crc32fast::hash(land.path.as_bytes())));
            let dimension = land.dimension.replace(|letter: char| !letter.is_alphanumeric(), "-");
            let stem = if dimension == "overworld" { name } else { format!("{name}-{dimension}") };
            Some(folder.join(format!("{stem}.quadrel")))
        }
        _ => None,
    }
}

fn latest_edits_of(scene: &Scene) -> Option<PathBuf> {
    let (entries, name) = (std::fs::read_dir(edits_folder()).ok()?, scene.source.name());
    let namesakes = entries.flatten().filter(|entry| entry.file_name().to_string_lossy().starts_with(&name));
    let is_same_world = |path: &PathBuf| save::peek(path).is_some_and(|header| header.origin == scene.header.origin);
    namesakes.map(|entry| entry.path()).filter(is_same_world).max_by_key(|path| file::stamp(path))
}

/// A `.vox` file, a shape or `empty` gets a new save at its first edit, and is itself never written.
#[derive(Default)]
pub struct Autosave {
    saver: Option<Saver>,
    /// The latest save that was begun from the same world, until the user has been told.
    earlier: Option<PathBuf>,
}

impl Autosave {
    /// Opens a world for editing. Terrain and Minecraft worlds resume from their saves in the data folder, and `chosen` is
    /// resumed if it exists.
    pub fn open(source: Option<&Source>, chosen: Option<&Path>) -> Result<(Scene, Self)> {
        Self::open_with(source, chosen, &LoadOptions::default())
    }

    pub fn open_with(source: Option<&Source>, chosen: Option<&Path>, options: &LoadOptions) -> Result<(Scene, Self)> {
        let default = Source::default();
        let start = source.unwrap_or(&default);
        let packs = Arc::new(Packs::open(&options.packs)?);
        let scene = start.load_in(options, packs.clone())?;
        let in_data_folder = lasting_save_of(&scene);
        let Some(path) = chosen.or(start.save_path()).or(in_data_folder.as_deref()) else {
            let earlier = latest_edits_of(&scene);
            return Ok((scene, Self { saver: None, earlier }));
        };

        if path.exists() && !save::is_save(path) {
            return Err(Error::bad_file(
                path,
                "it exists and is not a Quadrel save, so it is left alone; choose another file with --save",
            ));
        }
        let autosave = Self { saver: Some(Saver::start(path)?), earlier: None };
        if !path.exists() {
            return Ok((scene, autosave));
        }
        // Read under the lock, so that no other window's last write is missed.
        let is_of_this_world = start.save_path().is_none() && (source.is_some() || chosen.is_none());
        let resumed = restore(path, is_of_this_world.then_some(&scene.header), options, packs)?;
        if source.is_some() && resumed.header.origin != scene.header.origin {
            let cause = format!(
                "it holds a world begun from {}; open it by itself, or choose another file with --save",
                resumed.header.origin
            );
            return Err(Error::bad_file(path, cause));
        }
        Ok((resumed, autosave))
    }

    pub fn path(&self) -> Option<PathBuf> {
        self.saver.as_ref().map(Saver::path)
    }

    /// Whether the scene has been saved, or is about to be.
    pub fn is_begun(&self) -> bool {
        !self.is_up_to_date() || self.path().is_some_and(|path| path.exists())
    }

    pub fn is_up_to_date(&self) -> bool {
        self.saver.as_ref().is_none_or(Saver::is_up_to_date)
    }

    /// Waits until all that the saver has been given is on disk.
    pub fn flush(&self) -> Result<()> {
        self.saver.as_ref().map_or(Ok(()), Saver::flush)
    }

    /// Why edits are not reaching the disk, for as long as that lasts.
    pub fn trouble(&self) -> Option<Error> {
        self.saver.as_ref()?.status().trouble
    }

    /// Passes on any new edits. Returns news for the user, if there is any.
    pub fn keep_up(&mut self, engine: &mut Engine) -> Option<String> {
        if let Some(path) = self.earlier.take() {
            return Some(format!("To go on with your earlier edits, open {}", path.display()));
        }
        engine.notices.extend(self.saver.iter().flat_map(Saver::take_news));
        let is_first = self.saver.is_none();
        let path = engine.unsaved.is_some().then(|| self.save_now(engine))?;
        is_first.then(|| format!("Edits are kept in {}", path.display()))
    }

    pub fn save_now(&mut self, engine: &mut Engine) -> PathBuf {
        let saver = self.saver.get_or_insert_with(|| {
            let mut stem = engine.scene.source.name();
            loop {
                match Saver::start(&file::unused_name(&edits_folder(), &stem, "quadrel")) {
                    Ok(saver) => break saver,
                    // Another window took the name a moment ago.
                    Err(_) => stem.push('+'),
                }
            }
        });
        saver.save(engine.header(), &engine.scene.world, engine.unsaved.take().unwrap_or_default());
        saver.path()
    }

    /// Saves for the last time. If the save's own place still refuses, the edits go to another. If every
    /// place refuses, nothing changes, and saving goes on being tried.
    pub fn close(&mut self, engine: &mut Engine) -> Result<Closed> {
        match &mut self.saver {
            _ if engine.has_edits => drop(self.save_now(engine)),
            Some(saver) => saver.save_view(engine.header(), &engine.scene.world),
            None => return Ok(Closed::Unsaved),
        }
        let Some(saver) = &self.saver else { return Ok(Closed::Unsaved) };
        let flushed = saver.flush();
        engine.notices.extend(saver.take_news());
        let closed = match flushed {
            Ok(()) => Closed::Saved(saver.path()),
            // Only the camera is lost, and the window has been showing the trouble.
            Err(_) if !engine.has_edits => Closed::Unsaved,
            Err(trouble) => {
                let spare = rescue(engine)
                    .ok_or_else(|| Error::Machine(format!("{trouble}. No other folder would take the edits either")))?;
                Closed::Rescued(Error::Machine(format!("{trouble}. The edits are in {} instead", spare.display())))
            }
        };
        self.saver = None;
        Ok(closed)
    }

    /// Writes the whole world to a new file, or to a new one in a folder, and saves there from now on.
    pub fn move_to(&mut self, engine: &mut Engine, place: &Path) -> Result<PathBuf> {
        let path = match place {
            _ if place.is_dir() => file::unused_name(place, &engine.scene.source.name(), "quadrel"),
            _ if file::extension(place) == "quadrel" => place.into(),
            _ => file::with_suffix(place, ".quadrel"),
        };
        if path.exists() {
            return Err(Error::bad_file(&path, "it exists already, so it is left alone; choose another name"));
        }
        let mut saver = Saver::start(&path)?;
        saver.save(engine.header(), &engine.scene.world, []);
        saver.flush()?;
        engine.unsaved = None;
        self.saver = Some(saver);
        Ok(path)
    }
}

/// What became of a scene's edits when it was closed.
pub enum Closed {
    /// There was nothing to keep.
    Unsaved,
    Saved(PathBuf),
    /// They are safe, but not where they should be. The error says where.
    Rescued(Error),
}

/// Writes the world to the first of a few folders that takes it.
fn rescue(engine: &Engine) -> Option<PathBuf> {
    let stem = format!("{}-rescued", engine.scene.source.name());
    let folders = [data_folder(), std::env::temp_dir(), std::env::current_dir().unwrap_or_default()];
    let mut spares = folders.iter().map(|folder| file::unused_name(folder, &stem, "quadrel"));
    spares.find(|spare| save::write_whole(spare, &engine.header(), &engine.scene.world).is_ok())
}
