//! Decides where a window's edits are kept, and hands them to the saver as they are made.

use std::path::{Path, PathBuf};

use super::Editor;
use crate::error::{Error, Result};
use crate::files::file;
use crate::save::{self, Header, LandId, Saver};
use crate::scene::restore::restore;
use crate::scene::resume::{self, Earlier, EditFolder, Resumption, Standing};
use crate::scene::{self, LoadOptions, Scene, Source};

/// Where saves go unless another place is chosen.
pub fn data_folder() -> PathBuf {
    directories::ProjectDirs::from("", "", "quadrel").map_or_else(|| ".".into(), |folders| folders.data_dir().into())
}

/// The one save of a world that is too large to copy, and whose edits lie over it.
fn lasting_save_of(data: &Path, source: &Source, header: &Header) -> Option<PathBuf> {
    let name = source.name();
    match (source, &header.minecraft) {
        (Source::Terrain(_), _) => Some(data.join(format!("{name}.quadrel"))),
        (_, Some(land)) => {
            // Many worlds are called "New World", so each gets a folder named for its place.
            let folder = data.join("minecraft").join(format!("{:08x}", crc32fast::hash(land.path.as_bytes())));
            let dimension = land.dimension.replace(|letter: char| !letter.is_alphanumeric(), "-");
            let stem = if dimension == "overworld" { name } else { format!("{name}-{dimension}") };
            Some(folder.join(format!("{stem}.quadrel")))
        }
        _ => None,
    }
}

/// Of a Minecraft world, the dimension of the `chosen` save, or else of the one that last kept a camera.
fn dimension_last_left(data: &Path, source: &Source, scene: &Scene, chosen: Option<&Path>) -> Option<String> {
    let land =
        scene.header.minecraft.as_ref().filter(|_| scene.options.follows_player && source.save_path().is_none())?;
    let save_of = |dimension: &String| {
        let minecraft = Some(LandId { dimension: dimension.clone(), ..land.clone() });
        lasting_save_of(data, source, &Header { minecraft, ..Header::default() })
    };
    let mut saves =
        chosen.map_or_else(|| scene.dimensions().iter().filter_map(save_of).collect(), |it| vec![it.into()]);
    saves.retain(|save| save.is_file());
    saves.sort_by_cached_key(|save| file::stamp(save));
    Some(
        saves
            .iter()
            .rev()
            .filter_map(|save| save::peek(save))
            .find(|header| header.camera.is_some())?
            .minecraft?
            .dimension,
    )
}

/// A model, a shape or `empty` is itself never written. It resumes its save, or gets one at its first edit.
pub struct Autosave {
    data: PathBuf,
    saver: Option<Saver>,
    /// The save is the one that terrain or a Minecraft world has in the data folder.
    is_lasting: bool,
    earlier: Option<Earlier>,
    /// What to say of `earlier`, until the user has been told.
    news: Option<String>,
    has_saved_edits: bool,
}

impl Default for Autosave {
    fn default() -> Self {
        Self::new(&data_folder(), None, None)
    }
}

impl Autosave {
    fn new(data: &Path, saver: Option<Saver>, earlier: Option<Earlier>) -> Self {
        let news = earlier.as_ref().and_then(Earlier::news);
        Self { data: data.into(), saver, is_lasting: false, earlier, news, has_saved_edits: false }
    }

    /// Opens a world for editing, resumed from `chosen` if that is given and otherwise from the folder `data`.
    pub fn open(
        data: &Path,
        source: Option<&Source>,
        chosen: Option<&Path>,
        options: &LoadOptions,
    ) -> Result<(Scene, Self)> {
        let default = Source::default();
        let start = source.unwrap_or(&default);
        let mut scene = scene::open(start, options)?;
        if options.dimension.is_none()
            && let Some(dimension) = dimension_last_left(data, start, &scene, chosen)
            && scene.dimension() != Some(&dimension)
        {
            scene = scene::open(start, &LoadOptions { dimension: Some(dimension), ..options.clone() }).unwrap_or(scene);
        }
        let in_data_folder = lasting_save_of(data, start, &scene.header);
        let Some(path) = chosen.or(start.save_path()).or(in_data_folder.as_deref()) else {
            let Resumption { scene, saver, earlier } = EditFolder::in_data_folder(data).resume(scene);
            return Ok((scene, Self::new(data, saver, earlier)));
        };

        if path.exists() && !save::is_save(path) {
            return Err(Error::bad_file(
                path,
                "it exists and is not a Quadrel save, so it is left alone; choose another file with --save",
            ));
        }
        let mut autosave = Self::new(data, Some(Saver::start(path)?), None);
        let origin = Source::origin_of(&scene.header);
        let lasting = origin.as_ref().and_then(|origin| lasting_save_of(data, origin, &scene.header));
        autosave.is_lasting = lasting.is_some_and(|lasting| lasting == path || file::is_same(&lasting, path));
        if !path.exists() {
            return Ok((scene, autosave));
        }
        // Read under the lock, so that no other window's last write is missed.
        let is_of_this_world = start.save_path().is_none() && (source.is_some() || chosen.is_none());
        let resumed = restore(path, is_of_this_world.then_some(&scene.header), options, scene.catalogue.packs())?;
        if source.is_some() && !resume::have_one_origin(&resumed.header, &scene.header) {
            let cause = format!(
                "it holds a world begun from {}; open it by itself, or choose another file with --save",
                resumed.header.origin
            );
            return Err(Error::bad_file(path, cause));
        }
        Ok((resumed, autosave))
    }

    /// Takes up edits that were only offered. `model` is the scene that they were offered for.
    pub fn open_earlier(data: &Path, model: &Scene, save: &Path) -> Result<(Scene, Self)> {
        let saver = Saver::start(save)?;
        let scene = resume::restore_as(model, save)?;
        let earlier = Earlier { save: save.into(), standing: Standing::Resumed };
        Ok((scene, Self::new(data, Some(saver), Some(earlier))))
    }

    /// The save that was begun from the same model before this opening, and what became of it.
    pub fn earlier(&self) -> Option<&Earlier> {
        self.earlier.as_ref()
    }

    /// Whether opening `source` would ask for the very save that is held here. `scene` is the open one.
    pub fn holds(&self, scene: &Scene, source: &Source, dimension: Option<&str>) -> bool {
        let Some(path) = self.path() else { return false };
        let is_same_dimension = scene.dimension().zip(dimension).is_none_or(|(open, asked)| open == asked);
        let is_origin = Source::origin_of(&scene.header).is_some_and(|origin| origin.is_same(source));
        source.is_same(&Source::File(path)) || (self.is_lasting && is_origin && is_same_dimension)
    }

    /// What to open to come back to this scene and its edits.
    pub fn way_back(&self, scene: &Scene) -> Source {
        match self.path() {
            Some(_) if self.is_lasting => Source::origin_of(&scene.header).unwrap_or_else(|| scene.source.clone()),
            Some(path) if !EditFolder::in_data_folder(&self.data).holds(&path) => Source::File(path),
            _ => scene.source.clone(),
        }
    }

    /// Not for terrain or a Minecraft world in a file of the user's: their own save would have to make way.
    pub fn can_start_afresh(&self, scene: &Scene) -> bool {
        let Header { origin, terrain, minecraft, .. } = &scene.header;
        self.is_lasting || (!origin.is_empty() && terrain.is_none() && minecraft.is_none())
    }

    /// Closes the save, keeps it from being resumed, and shows `fresh`, which is from [`Scene::load_afresh`].
    /// After an error the old scene and its save carry on.
    pub fn start_afresh(&mut self, editor: &mut Editor, fresh: Scene) -> Result<()> {
        let old = self.path();
        if let Closed::Rescued(error) = self.close(editor)? {
            editor.warn(error.to_string());
        }
        match self.successor(old.as_deref(), &fresh) {
            Ok(next) => *self = next,
            Err(error) => {
                self.saver = old.and_then(|old| Saver::start(&old).ok());
                return Err(error);
            }
        }
        editor.open(fresh);
        Ok(())
    }

    fn successor(&self, old: Option<&Path>, fresh: &Scene) -> Result<Self> {
        let mut kept = old.filter(|old| old.exists()).map(Path::to_owned);
        let mut next = Self::new(&self.data, None, None);
        match lasting_save_of(&self.data, &fresh.source, &fresh.header) {
            Some(lasting) => {
                // Locked first, so that no other window's save is moved from under it.
                next.saver = Some(Saver::start(&lasting)?);
                if lasting.exists() {
                    let aside = file::unused_name_beside(&lasting, "previous", "quadrel");
                    std::fs::rename(&lasting, &aside).map_err(|error| Error::cannot_write(&aside, error))?;
                    kept = kept.filter(|kept| *kept != lasting).or(Some(aside));
                }
                next.is_lasting = true;
            }
            None => EditFolder::in_data_folder(&self.data).set_aside(fresh)?,
        }
        let kept_in = kept.as_ref().map(|kept| format!(". Your earlier edits are kept in {}", kept.display()));
        next.news = Some(format!("Started afresh{}", kept_in.unwrap_or_default()));
        next.earlier = kept.map(|save| Earlier { save, standing: Standing::SetAside });
        Ok(next)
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
    pub fn keep_up(&mut self, editor: &mut Editor) -> Option<String> {
        if let Some(news) = self.news.take() {
            return Some(news);
        }
        editor.notices.extend(self.saver.iter().flat_map(Saver::take_news));
        let is_first = self.saver.is_none();
        let path = editor.document.unsaved.is_some().then(|| self.save_now(editor))?;
        is_first.then(|| format!("Edits are kept in {}", path.display()))
    }

    pub fn save_now(&mut self, editor: &mut Editor) -> PathBuf {
        let saver = self.saver.get_or_insert_with(|| {
            let edits = EditFolder::in_data_folder(&self.data);
            let mut stem = editor.scene().source.name();
            loop {
                match Saver::start(&edits.unused_name(&stem)) {
                    Ok(saver) => break saver,
                    // Another window took the name a moment ago.
                    Err(_) => stem.push('+'),
                }
            }
        });
        let edited = editor.document.unsaved.take().unwrap_or_default();
        saver.save(editor.header(), &editor.scene().world, edited);
        if editor.document.has_edits && !self.has_saved_edits {
            resume::unmark(&saver.path());
            self.has_saved_edits = true;
        }
        saver.path()
    }

    /// Saves for the last time. If the save's own place still refuses, the edits go to another. If every
    /// place refuses, nothing changes, and saving goes on being tried.
    pub fn close(&mut self, editor: &mut Editor) -> Result<Closed> {
        match &mut self.saver {
            _ if editor.document.has_edits => drop(self.save_now(editor)),
            Some(saver) => saver.save_view(editor.header(), &editor.scene().world),
            None => return Ok(Closed::Unsaved),
        }
        let Some(saver) = &self.saver else { return Ok(Closed::Unsaved) };
        let flushed = saver.flush();
        editor.notices.extend(saver.take_news());
        let closed = match flushed {
            Ok(()) => Closed::Saved(saver.path()),
            // Only the camera is lost, and the window has been showing the trouble.
            Err(_) if !editor.document.has_edits => Closed::Unsaved,
            Err(trouble) => {
                let spare = rescue(editor)
                    .ok_or_else(|| Error::Machine(format!("{trouble}. No other folder would take the edits either")))?;
                Closed::Rescued(Error::Machine(format!("{trouble}. The edits are in {} instead", spare.display())))
            }
        };
        self.saver = None;
        Ok(closed)
    }

    /// Writes the whole world to a new file, or to a new one in a folder, and saves there from now on.
    pub fn move_to(&mut self, editor: &mut Editor, place: &Path) -> Result<PathBuf> {
        let path = match place {
            _ if place.is_dir() => file::unused_name(place, &editor.scene().source.name(), "quadrel"),
            _ if file::extension(place) == "quadrel" => place.into(),
            _ => file::with_suffix(place, ".quadrel"),
        };
        if path.exists() {
            return Err(Error::bad_file(&path, "it exists already, so it is left alone; choose another name"));
        }
        let mut saver = Saver::start(&path)?;
        saver.save(editor.header(), &editor.scene().world, []);
        saver.flush()?;
        editor.document.unsaved = None;
        self.saver = Some(saver);
        self.is_lasting = false;
        Ok(path)
    }

    /// Writes the whole world to `path`, and saves there from now on. Returns where the file that it replaces
    /// is kept, if there was one.
    pub fn save_as(&mut self, editor: &mut Editor, path: &Path) -> Result<Option<PathBuf>> {
        if self.path().is_some_and(|own| own == path || file::is_same(&own, path)) {
            self.save_now(editor);
            return self.flush().map(|()| None);
        }
        let replaced = save::write_whole(path, &editor.header(), &editor.scene().world)?;
        let saver = Saver::start(path)?;
        if self.saver.is_some() && editor.document.unsaved.is_some() {
            self.save_now(editor);
        }
        editor.document.unsaved = None;
        self.saver = Some(saver);
        self.is_lasting = false;
        Ok(replaced)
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
fn rescue(editor: &Editor) -> Option<PathBuf> {
    let stem = format!("{}-rescued", editor.scene().source.name());
    let folders = [data_folder(), std::env::temp_dir(), std::env::current_dir().unwrap_or_default()];
    let mut spares = folders.iter().map(|folder| file::unused_name(folder, &stem, "quadrel"));
    spares.find(|spare| save::write_whole(spare, &editor.header(), &editor.scene().world).is_ok())
}
