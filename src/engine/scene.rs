//! What a `WORLD` argument names, and the scene that it opens as.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use glam::{DVec3, IVec3};

use super::restore::load_save;
use super::{Camera, Fit};
use crate::error::{Error, Result};
use crate::formats::save::{self, Header, TerrainId};
use crate::formats::{file, vox};
use crate::generate::{OPENING_VIEW, Shape, Terrain};
use crate::world::{Brush, Materials, Region, World};

/// Blocks along each side of the floor of `empty`.
const FLOOR_SIDE: i32 = 64;

#[derive(Debug, Clone, PartialEq)]
pub enum Source {
    Terrain(u64),
    Empty,
    Shape(Shape, String),
    File(PathBuf),
}

impl Default for Source {
    fn default() -> Self {
        Self::Terrain(Terrain::DEFAULT_SEED)
    }
}

impl Source {
    /// Anything that is not a built-in name is a path.
    pub fn parse(text: &OsStr) -> Result<Self, String> {
        let words = text.to_str().unwrap_or_default();
        Ok(match (words, words.split_once(':')) {
            ("terrain", _) => Self::default(),
            ("empty", _) => Self::Empty,
            (_, Some(("terrain", seed))) => {
                let number = seed.parse().or_else(|_| seed.parse().map(i64::cast_unsigned));
                Self::Terrain(
                    number
                        .map_err(|_| format!("the seed must be a whole number of at most 64 bits, not \"{seed}\""))?,
                )
            }
            (_, Some(("shape", shape))) => Self::Shape(shape.parse()?, words.into()),
            _ => Self::File(text.into()),
        })
    }

    /// A `WORLD` argument that names the same world from any folder.
    pub fn argument(&self) -> String {
        match self {
            Self::Terrain(Terrain::DEFAULT_SEED) => "terrain".into(),
            Self::Terrain(seed) => format!("terrain:{seed}"),
            Self::Empty => "empty".into(),
            Self::Shape(_, text) => text.clone(),
            Self::File(path) => std::path::absolute(path).unwrap_or_else(|_| path.clone()).display().to_string(),
        }
    }

    /// A short name that can be part of a file's.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.file_stem().unwrap_or_default().to_string_lossy().into(),
            _ => self.argument().replace(':', "-"),
        }
    }

    /// The path, if it is a `.quadrel` save.
    pub fn save_path(&self) -> Option<&Path> {
        match self {
            Self::File(path) if file::extension(path) == "quadrel" || save::is_save(path) => Some(path),
            _ => None,
        }
    }

    pub fn load(&self) -> Result<Scene> {
        if let Some(path) = self.save_path() {
            return load_save(path);
        }
        let mut header = Header { origin: self.argument(), ..Header::default() };
        let world = match self {
            &Self::Terrain(seed) => {
                header.terrain = Some(TerrainId { seed, version: Terrain::VERSION });
                Terrain::world(seed, Materials::built_in())
            }
            Self::Empty => {
                let mut world = World::new(Materials::built_in());
                let grass = world.materials().named("grass").expect("grass is built in");
                world.paint(Brush::Box(Region::new(IVec3::ZERO, IVec3::new(FLOOR_SIDE, 1, FLOOR_SIDE))), grass);
                world
            }
            Self::Shape(shape, _) => shape.world(),
            Self::File(path) if path.extension().is_none() && !path.exists() => {
                return Err(Error::bad_file(
                    path,
                    "no such file; the built-in worlds are terrain, empty and shape:NAME",
                ));
            }
            Self::File(path) => {
                let vox::Import { world, warnings, left_out } = vox::open(path)?;
                return Ok(Scene { warnings, left_out, ..Scene::new(self.clone(), header, world) });
            }
        };
        Ok(Scene::new(self.clone(), header, world))
    }
}

#[derive(Clone)]
pub struct Scene {
    pub source: Source,
    pub header: Header,
    pub world: World,
    /// Holds every block, and grows with edits. `None` for an endless world.
    pub bounds: Option<Region>,
    pub warnings: Vec<String>,
    /// What its file holds and the world does not, such as "2 names". An export cannot hold it either.
    pub left_out: Vec<String>,
}

impl Scene {
    pub fn new(source: Source, header: Header, world: World) -> Self {
        let bounds = (!world.is_endless()).then(|| world.bounds().unwrap_or(Region::new(IVec3::ZERO, IVec3::ONE)));
        Self { source, header, world, bounds, warnings: Vec::new(), left_out: Vec::new() }
    }

    pub(super) fn void() -> Self {
        Self::new(Source::Empty, Header::default(), World::new(Materials::built_in()))
    }

    /// What "the whole scene" means for framing. For terrain it is the bay at the origin.
    pub fn subject(&self) -> Region {
        self.bounds.unwrap_or(Region::new(IVec3::new(-72, 0, -40), IVec3::new(72, 48, 72)))
    }

    /// Whether it opens framed whole, having no viewpoint of its own.
    pub fn opens_framed(&self) -> bool {
        self.header.camera.is_none() && self.bounds.is_some() && self.source != Source::Empty
    }

    /// Puts the camera where the scene is first seen from, and returns the point that it looks at.
    pub fn place_camera(&self, camera: &mut Camera, aspect: f64) -> DVec3 {
        let centre = self.subject().centre();
        if self.opens_framed() {
            camera.set_angle(Camera::MODEL_ANGLE);
            camera.frame(self.subject(), centre, aspect, Fit::Tight);
            return centre;
        }
        if let Some(saved) = self.header.camera {
            camera.restore(saved);
            return camera.eye + camera.forward() * self.bounds.map_or(32.0, |_| centre.distance(camera.eye).max(1.0));
        }
        let (eye, target) =
            if self.bounds.is_none() { OPENING_VIEW } else { (centre + DVec3::new(0.5, 8.0, 18.0), centre + 0.5) };
        camera.eye = eye;
        camera.look_at(target);
        target
    }
}
