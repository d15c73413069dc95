//! Turns a save into the scene that it holds.

use std::path::Path;

use super::{Scene, Source};
use crate::error::{Error, Result};
use crate::formats::save::{self, TerrainId};
use crate::generate::Terrain;
use crate::world::World;

pub(super) fn load_save(path: &Path) -> Result<Scene> {
    let save = save::read(path)?;
    let mut world = match save.header.terrain {
        None => World::new(save.materials),
        Some(TerrainId { seed, version: Terrain::VERSION })
            if save.materials.id_at(Terrain::MATERIALS - 1).is_some() =>
        {
            Terrain::world(seed, save.materials)
        }
        Some(TerrainId { version: Terrain::VERSION, .. }) => {
            return Err(Error::bad_file(path, "the save lacks the terrain's materials"));
        }
        Some(TerrainId { version, .. }) => {
            return Err(Error::bad_file(
                path,
                format!(
                    "the save needs terrain version {version}, which this Quadrel lacks; update Quadrel to open it"
                ),
            ));
        }
    };
    save.chunks.into_iter().for_each(|(pos, chunk)| world.set_chunk(pos, chunk));
    let warnings = save
        .damage
        .iter()
        .map(|damage| format!("{}: {damage}. It is left out, and its data stays in the file", path.display()))
        .collect();
    Ok(Scene { warnings, ..Scene::new(Source::File(path.into()), save.header, world) })
}
