//! Lays the chunks of a save over what they were made on.

use std::path::Path;
use std::sync::Arc;

use super::land::open_land;
use super::{LoadOptions, Scene, Source};
use crate::error::{Error, Result};
use crate::files::Location;
use crate::generate::Terrain;
use crate::minecraft::blocks::{Catalogue, Packs};
use crate::save::{self, Header, LandId, TerrainId};
use crate::vox;
use crate::world::{Chunk, ChunkPos, Material, Materials, Region, World};

/// Past this many, the rest of a save's damage is only counted.
const MOST_WARNINGS: usize = 12;

pub(super) fn read(path: &Path, options: &LoadOptions, packs: Arc<Packs>) -> Result<Scene> {
    restore(path, None, options, packs)
}

/// `expected` is the header of the world that the save is meant to be of. It stands in for a lost header, and
/// says where a Minecraft world has moved to.
pub(crate) fn restore(
    path: &Path,
    expected: Option<&Header>,
    options: &LoadOptions,
    packs: Arc<Packs>,
) -> Result<Scene> {
    let mut save = save::read(path, expected)?;
    if save.damage.len() > MOST_WARNINGS + 1 {
        let more = save.damage.split_off(MOST_WARNINGS).len();
        save.damage.push(format!("{more} more parts are damaged"));
    }
    let mut header = save.header.unwrap_or_default();
    follow_move(&mut header, expected);

    let catalogue = Arc::new(Catalogue::restored(&with_finishes(&save.materials), packs));
    let materials = catalogue.materials().clone();
    let bare = |world| Scene::new(Source::Empty, Header::default(), world);
    let mut scene = match (header.terrain, &header.minecraft) {
        (Some(TerrainId { seed, version: Terrain::VERSION }), _) => bare(Terrain::world(seed, materials.clone())),
        (Some(TerrainId { version, .. }), _) => {
            let cause = format!("the save needs terrain version {version}, which this Quadrel lacks");
            return Err(Error::bad_file(path, format!("{cause}; update Quadrel to open it")));
        }
        (None, Some(land)) => land_under(path, land, options, &catalogue)?.unwrap_or_else(|missing| {
            save.damage.push(missing);
            bare(World::new(materials.clone()))
        }),
        (None, None) => bare(World::new(materials.clone())),
    };
    lay_over(&mut scene.world, save.chunks);
    scene.warnings.extend(save.damage.iter().map(|damage| format!("{}: {damage}", path.display())));
    let bounds: Option<Region> = scene.bounds.and(scene.world.bounds()).or(scene.bounds);
    Ok(Scene { source: Source::File(path.into()), options: options.clone(), header, bounds, catalogue, ..scene })
}

/// Whether a block state is opaque is part of its id, and may differ from when these chunks were made.
pub(super) fn lay_over(world: &mut World, chunks: impl IntoIterator<Item = (ChunkPos, Chunk)>) {
    let materials = world.materials().clone();
    for (pos, chunk) in chunks {
        world.set_chunk(pos, chunk.renewed(&materials));
    }
}

/// Format 1 has no finishes, but keeps the `.vox` entries that they come from.
fn with_finishes(stored: &Materials) -> Materials {
    let materials = Materials::default();
    for (_, material) in stored.iter() {
        let finish =
            if material.finish.is_default() { vox::finish(&material.file_properties) } else { material.finish };
        materials.add(Material { finish, ..material.clone() });
    }
    materials
}

fn follow_move(header: &mut Header, expected: Option<&Header>) {
    if let (Some(old), Some(Header { minecraft: Some(new), origin, .. })) = (&header.minecraft, expected)
        && old.dimension == new.dimension
        && !Location::may_exist(old.path.as_ref())
    {
        header.minecraft = Some(new.clone());
        header.origin.clone_from(origin);
    }
}

/// The Minecraft world that a save lies over, or what to tell the user if it cannot be had.
fn land_under(
    save: &Path,
    land: &LandId,
    options: &LoadOptions,
    catalogue: &Arc<Catalogue>,
) -> Result<Result<Scene, String>> {
    let asked = options.dimension.as_deref().unwrap_or(&land.dimension);
    match open_land(
        Path::new(&land.path),
        &LoadOptions { dimension: Some(asked.into()), ..options.clone() },
        catalogue.clone(),
    ) {
        Ok(scene) if scene.dimension() == Some(&land.dimension) => Ok(Ok(scene)),
        Err(error) if asked == land.dimension => Ok(Err(format!(
            "only its edits are shown, as the Minecraft world under them cannot be opened ({error}). If that has \
             moved, open it in its new place with --save and this file"
        ))),
        _ => Err(Error::bad_file(save, format!("it holds the {}, and not \"{asked}\"", land.dimension))),
    }
}
