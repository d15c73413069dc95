//! Makes a scene of what each format's own room reads.

use std::path::Path;
use std::sync::Arc;

use super::land::open_land;
use super::{Base, LoadOptions, Scene, Source};
use crate::error::Result;
use crate::minecraft::blocks::{Catalogue, Joiner, Packs};
use crate::minecraft::schematic;
use crate::save::Header;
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
    if let Some(rules) = read.missing_joins {
        Joiner::new(catalogue.clone(), rules).join_world(&mut world);
    }
    let mut scene = scene_of(path, world);
    scene.header.data_version = read.data_version;
    Ok(Scene { warnings: read.warnings, left_out: read.left_out, catalogue, ..scene })
}

pub fn minecraft_world(path: &Path, options: &LoadOptions, packs: Arc<Packs>) -> Result<Scene> {
    open_land(path, options, Arc::new(Catalogue::with_packs(Materials::built_in(), packs)))
}
