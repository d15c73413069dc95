//! The one way in: from a [`Source`] to its [`Scene`].

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

use glam::IVec3;

use super::{Format, LoadOptions, Reading, Scene, Source};
use crate::error::{Error, Result};
use crate::generate::Terrain;
use crate::minecraft::blocks::Packs;
use crate::save::{Checksum, Header, ModelId, TerrainId};
use crate::world::{Brush, Materials, Region, World};

/// Blocks along each side of the floor of `empty`.
const FLOOR_SIDE: i32 = 64;

/// A larger file is no model, and reading it through would only delay the error.
const MOST_BYTES: u64 = 4 << 30;

/// It resumes no edits: the window does that through [`Autosave`](crate::editor::Autosave).
pub fn open(source: &Source, options: &LoadOptions) -> Result<Scene> {
    let packs = Arc::new(Packs::open(&options.packs)?);
    let header = Header { origin: source.argument(), ..Header::default() };
    let made = |world| Scene::new(source.clone(), header.clone(), world).with_packs(packs.clone());
    let mut scene = match source {
        &Source::Terrain(seed) => {
            let mut scene = made(Terrain::world(seed, Materials::built_in()));
            scene.header.terrain = Some(TerrainId { seed, version: Terrain::VERSION });
            scene
        }
        Source::Empty => made(grass_floor()),
        Source::Shape(shape, _) => made(shape.world()),
        Source::File(path) => match Format::of(path)?.reading {
            Reading::World(read) | Reading::Save(read) => read(path, options, packs)?,
            Reading::Model(read) => {
                // It is taken first, so that a file which changes meanwhile counts as changed.
                let checksum = checksum_of(path);
                let mut scene = read(path, options, packs)?;
                let path = dunce::canonicalize(path).map_or(source.argument(), |path| path.display().to_string());
                scene.header.model = Some(ModelId { path, checksum, frame: scene.animation().map(|it| it.frame) });
                scene
            }
            Reading::Refused(_) => unreachable!("such a format is an error"),
        },
    };
    scene.options = options.clone();
    let lacks = |what: String| Err(Error::Input(format!("{} has no {what}", source.name())));
    match (options.frame, &options.dimension) {
        (Some(frame @ 1..), _) if scene.frames().is_none() => {
            lacks(format!("frame {frame}: only a .vox file has frames"))
        }
        (_, Some(name)) if scene.dimension().is_none() && !name.eq_ignore_ascii_case("overworld") => {
            lacks(format!("dimension \"{name}\": only a Minecraft world has any"))
        }
        _ => Ok(scene),
    }
}

impl Scene {
    /// The world that this one began as, as it is on disk now and with no edits.
    pub fn load_afresh(&self) -> Result<Scene> {
        let origin = match self.source.save_path() {
            None => self.source.clone(),
            Some(save) => Source::origin_of(&self.header)
                .ok_or_else(|| Error::bad_file(save, "it does not say what it was begun from"))?,
        };
        let dimension = self.dimension().map(str::to_owned);
        open(&origin, &LoadOptions { dimension, ..self.options.clone() })
    }
}

fn grass_floor() -> World {
    let mut world = World::new(Materials::built_in());
    let grass = world.materials().named("grass").expect("grass is built in");
    world.paint(Brush::Box(Region::new(IVec3::ZERO, IVec3::new(FLOOR_SIDE, 1, FLOOR_SIDE))), grass);
    world
}

/// `None` for a pipe, whose bytes belong to the reader that follows.
fn checksum_of(path: &Path) -> Option<Checksum> {
    path.metadata().ok().filter(|file| file.is_file() && file.len() <= MOST_BYTES)?;
    let mut file = File::open(path).ok()?;
    let mut buffer = vec![0; 1 << 16];
    let mut hasher = crc32fast::Hasher::new();
    let mut bytes = 0;
    loop {
        match file.read(&mut buffer) {
            Ok(0) => return Some(Checksum { bytes, crc32: hasher.finalize() }),
            Ok(count) => {
                hasher.update(&buffer[..count]);
                bytes += count as u64;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(_) => return None,
        }
    }
}
