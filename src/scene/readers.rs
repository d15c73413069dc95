//! Makes a scene of what each format's own room reads.

use std::path::Path;
use std::sync::Arc;

use super::{Base, LoadOptions, Scene, Source};
use crate::error::{Error, Result};
use crate::minecraft::blocks::{Catalogue, Joiner, Packs};
use crate::minecraft::land::{Cache, Land};
use crate::minecraft::{java, schematic};
use crate::save::{Header, LandId};
use crate::vox;
use crate::world::{Materials, World};

pub type Reader = fn(&Path, &LoadOptions, Arc<Packs>) -> Result<Scene>;

fn scene_of(path: &Path, world: World) -> Scene {
    let source = Source::File(path.into());
    Scene::new(source.clone(), Header { origin: source.argument(), ..Header::default() }, world)
}

pub fn vox(path: &Path, options: &LoadOptions, packs: Arc<Packs>) -> Result<Scene> {
    let vox::Import { world, warnings, left_out, animation } = vox::open_frame(path, options.frame.unwrap_or(0))?;
    Ok(Scene { warnings, left_out, base: Base::Frames(animation), ..scene_of(path, world).with_packs(packs) })
}

pub fn schematic(path: &Path, _: &LoadOptions, packs: Arc<Packs>) -> Result<Scene> {
    let catalogue = Arc::new(Catalogue::with_packs(Materials::built_in(), packs));
    let read = schematic::read(path, &|state| catalogue.id_of(state))?;
    let mut world = World::new(catalogue.materials().clone());
    for (pos, chunk) in read.chunks {
        world.set_chunk(pos, chunk);
    }
    if read.has_numeric_ids {
        Joiner::new(&catalogue).join_world(&mut world);
    }
    let mut scene = scene_of(path, world);
    scene.header.data_version = read.data_version;
    Ok(Scene { warnings: read.warnings, left_out: read.left_out, catalogue, ..scene })
}

pub fn minecraft_world(path: &Path, options: &LoadOptions, packs: Arc<Packs>) -> Result<Scene> {
    open_land(path, options.dimension.as_deref(), Arc::new(Catalogue::with_packs(Materials::built_in(), packs)))
}

/// A world or a single region file, with no edits over it.
pub fn open_land(path: &Path, dimension: Option<&str>, catalogue: Arc<Catalogue>) -> Result<Scene> {
    let level = java::open(path)?;
    let dimension = level.dimension(dimension)?;
    let land = Arc::new(Land::new(dimension.clone(), catalogue.clone(), Cache::of_user()));
    let viewpoint = level.path.is_dir().then(|| land.viewpoint(level.spawn)).flatten();
    let has_blocks = if level.path.is_dir() { viewpoint.is_some() } else { land.measure() };
    if !has_blocks {
        let place = if level.path.is_dir() { format!("its {}", dimension.name) } else { "it".into() };
        let cause = match land.take_warnings().first() {
            Some(damage) => format!("{place} has no finished chunk that can be read ({damage})"),
            None => format!(
                "{place} has no finished chunk with a block in it. The game finishes those that a player comes near"
            ),
        };
        return Err(Error::bad_file(path, cause));
    }

    let origin = level.path.display().to_string();
    let header = Header {
        minecraft: Some(LandId { path: origin.clone(), dimension: dimension.name.clone() }),
        origin,
        data_version: level.data_version,
        ..Header::default()
    };
    let world = World::over(catalogue.materials().clone(), land.clone());
    let dimensions = level.dimensions.iter().map(|dimension| dimension.name.clone()).collect();
    Ok(Scene {
        catalogue,
        base: Base::Land { land, dimensions, viewpoint },
        warnings: level.warnings,
        ..Scene::new(Source::File(path.into()), header, world)
    })
}
