//! Finds the save that was begun from a model, a shape or `empty`, and decides whether to resume it.
//!
//! Saves are matched by their headers and not their names, since links give one model many names and two
//! models may share one. The newest that fits is resumed. One that does not fit is only offered.

mod earlier;

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub use earlier::{Earlier, Standing};

use super::restore::restore;
use super::{Base, LoadOptions, Scene, Source};
use crate::error::Result;
use crate::files::file;
use crate::save::{self, Header, ModelId, Saver};

/// The folder of the saves that the user gave no place to.
pub(crate) struct EditFolder(PathBuf);

pub(crate) struct Resumption {
    pub scene: Scene,
    /// Holds the save, if it was resumed.
    pub saver: Option<Saver>,
    pub earlier: Option<Earlier>,
}

struct Found {
    path: PathBuf,
    /// Or why there is none, for a file that only its name ties to the model.
    header: Result<Header, String>,
}

impl EditFolder {
    pub fn in_data_folder(data: &Path) -> Self {
        Self(data.join("edits"))
    }

    pub fn holds(&self, save: &Path) -> bool {
        save.parent() == Some(&self.0)
    }

    pub fn unused_name(&self, stem: &str) -> PathBuf {
        file::unused_name(&self.0, stem, "quadrel")
    }

    /// Never fails: whatever is wrong with a save, the model itself still opens.
    pub fn resume(&self, mut model: Scene) -> Resumption {
        let mut judged = Vec::new();
        for Found { path, header } in self.saves_of(&model) {
            let standing = match header {
                _ if mark_of(&path).exists() => Standing::SetAside,
                Ok(header) => judge(&path, &header, &model),
                Err(error) => {
                    model.warnings.push(format!("{error}. It may hold earlier edits, and is left as it is"));
                    continue;
                }
            };
            let earlier = Earlier { save: path, standing };
            if earlier.standing == Standing::Resumed {
                return resume_from(earlier.save, model);
            }
            judged.push(earlier);
        }
        let earlier = judged.into_iter().min_by_key(|earlier| earlier.standing == Standing::SetAside);
        Resumption { scene: model, saver: None, earlier }
    }

    /// Marks every save of the model, as otherwise an older one would take the newest's place.
    pub fn set_aside(&self, model: &Scene) -> Result<()> {
        const TEXT: &[u8] = b"Quadrel does not resume the save of this name while this file is here.\n";
        self.saves_of(model).iter().try_for_each(|found| file::write(&mark_of(&found.path), TEXT))
    }

    /// Newest first.
    fn saves_of(&self, model: &Scene) -> Vec<Found> {
        let name = model.source.name();
        let paths = fs::read_dir(&self.0).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut saves: Vec<Found> = paths
            .filter(|path| file::extension(path) == "quadrel" && path.is_file())
            .map(|path| Found { header: header_of(&path), path })
            .filter(|found| match &found.header {
                Ok(header) => have_one_origin(header, &model.header),
                Err(_) => is_named_for(&found.path, &name),
            })
            .collect();
        saves.sort_by_cached_key(|found| Reverse(file::stamp(&found.path)));
        saves
    }
}

/// Whether two headers tell of one world, by any spelling of its path.
pub fn have_one_origin(a: &Header, b: &Header) -> bool {
    let place = |header: &Header| match &header.model {
        Some(model) => Some(Source::File(model.path.clone().into())),
        None => Source::origin_of(header),
    };
    a.origin == b.origin || place(a).zip(place(b)).is_some_and(|(a, b)| a.is_same(&b))
}

/// A file beside a save that keeps it from being resumed. The save itself is then left exactly as it was.
fn mark_of(save: &Path) -> PathBuf {
    file::with_suffix(save, "-aside")
}

/// Lets a save be resumed, now that it has been edited. A new save may have taken the name of a deleted one
/// whose mark is still there.
pub(crate) fn unmark(save: &Path) {
    // Most saves have no mark, so failing is usual. If one cannot be removed, the save is still offered.
    let _ = fs::remove_file(mark_of(save));
}

fn header_of(path: &Path) -> Result<Header, String> {
    if let Some(header) = save::peek(path) {
        return Ok(header);
    }
    // Reading it all gets past a crash's journal, or else gives the cause.
    let header = save::read(path, None).map_err(|error| error.to_string())?.header;
    header.ok_or_else(|| format!("{}: its header is lost", path.display()))
}

/// Whether the save is called `name` or `name-2` and so on.
fn is_named_for(save: &Path, name: &str) -> bool {
    let stem = save.file_stem().unwrap_or_default().to_string_lossy();
    stem == name || stem.rsplit_once('-').is_some_and(|(start, count)| start == name && count.parse::<u32>().is_ok())
}

fn judge(save: &Path, header: &Header, model: &Scene) -> Standing {
    let frame_of = |header: &Header| header.model.as_ref().and_then(|model| model.frame);
    let is_frame_chosen = model.options.frame.is_some() && model.animation().is_some();
    if !is_of_present_model(save, header, model) {
        Standing::ModelChanged
    } else if is_frame_chosen && frame_of(header) != frame_of(&model.header) {
        Standing::OtherFrame
    } else {
        Standing::Resumed
    }
}

fn is_of_present_model(save: &Path, header: &Header, model: &Scene) -> bool {
    let Some(now) = &model.header.model else { return true };
    match &header.model {
        _ if now.checksum.is_none() => false,
        Some(then) => then.checksum == now.checksum,
        None => {
            file::stamp(now.path.as_ref()).zip(begun_at(save)).is_some_and(|((changed, _), begun)| changed <= begun)
        }
    }
}

/// The latest that a save can have been begun. A copy is created late, and not every file system keeps that time.
fn begun_at(save: &Path) -> Option<SystemTime> {
    let metadata = fs::metadata(save).ok()?;
    [metadata.created(), metadata.modified()].into_iter().flatten().min()
}

fn resume_from(save: PathBuf, model: Scene) -> Resumption {
    let (scene, saver, standing) = match Saver::start(&save) {
        Err(_) => (model, None, Standing::InUse),
        Ok(saver) => match restore_as(&model, &save) {
            Ok(scene) => (scene, Some(saver), Standing::Resumed),
            Err(error) => (model, None, Standing::Unreadable(error.to_string())),
        },
    };
    Resumption { scene, saver, earlier: Some(Earlier { save, standing }) }
}

/// The save's world under the model's name. The caller holds the lock, so that no last write is missed.
pub(crate) fn restore_as(model: &Scene, save: &Path) -> Result<Scene> {
    let mut scene = restore(save, Some(&model.header), &model.options, model.catalogue.packs())?;
    if scene.header.model.is_none() {
        // Writing to the save will change its time, so the verdict is recorded now.
        let is_present = is_of_present_model(save, &scene.header, model);
        scene.header.model = model.header.model.as_ref().map(|now| ModelId {
            path: now.path.clone(),
            checksum: now.checksum.filter(|_| is_present),
            frame: None,
        });
    }
    let frame = scene.header.model.as_ref().and_then(|model| model.frame);
    if let Base::Frames(animation) = &model.base {
        scene.base = Base::Frames(animation.as_ref().zip(frame).map(|(animation, frame)| animation.at(frame)));
    }
    if matches!(model.source, Source::File(_)) {
        // The path that the save was begun by may have been a link that has gone.
        scene.header.origin.clone_from(&model.header.origin);
    }
    scene.warnings.splice(0..0, model.warnings.iter().cloned());
    Ok(Scene {
        source: model.source.clone(),
        options: LoadOptions { frame, ..model.options.clone() },
        left_out: model.left_out.clone(),
        ..scene
    })
}
