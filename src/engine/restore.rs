//! Turns a save into the scene that it holds.

use std::path::Path;

use super::{Scene, Source};
use crate::error::{Error, Result};
use crate::formats::save::{self, Header, TerrainId};
use crate::generate::Terrain;
use crate::world::World;

/// Past this many, the rest of a save's damage is only counted.
const MOST_WARNINGS: usize = 12;

pub(super) fn load_save(path: &Path) -> Result<Scene> {
    restore(path, None)
}

/// `expected` stands in for the save's header if that is lost.
pub(super) fn restore(path: &Path, expected: Option<&Header>) -> Result<Scene> {
    let mut save = save::read(path, expected)?;
    let header = save.header.unwrap_or_default();
    let mut world = match header.terrain {
        None => World::new(save.materials),
        Some(TerrainId { seed, version: Terrain::VERSION }) => Terrain::world(seed, save.materials),
        Some(TerrainId { version, .. }) => {
            let cause = format!("the save needs terrain version {version}, which this Quadrel lacks");
            return Err(Error::bad_file(path, format!("{cause}; update Quadrel to open it")));
        }
    };
    for (pos, chunk) in save.chunks {
        world.set_chunk(pos, chunk);
    }
    if save.damage.len() > MOST_WARNINGS + 1 {
        let more = save.damage.split_off(MOST_WARNINGS).len();
        save.damage.push(format!("{more} more parts are damaged"));
    }
    let warnings = save.damage.iter().map(|damage| format!("{}: {damage}", path.display())).collect();
    Ok(Scene { warnings, ..Scene::new(Source::File(path.into()), header, world) })
}
