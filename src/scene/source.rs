//! What a `WORLD` argument names, and how it is opened.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::IVec3;

use super::restore::restore;
use super::{Scene, minecraft};
use crate::error::{Error, Result};
use crate::files::file;
use crate::generate::{Shape, Terrain};
use crate::minecraft::blocks::Packs;
use crate::minecraft::java::{Kind, kind_of};
use crate::save::{self, Header, TerrainId};
use crate::vox;
use crate::world::{Brush, Materials, Region, World};

/// Blocks along each side of the floor of `empty`.
const FLOOR_SIDE: i32 = 64;

/// Which part of a `WORLD` to open, and how.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
pub struct LoadOptions {
    /// A frame of a .vox animation, counted from 0 [default: 0]
    #[arg(long, value_name = "N")]
    pub frame: Option<u32>,
    /// Of a Minecraft world: overworld, nether, end, or a custom one [default: overworld]
    #[arg(long, value_name = "NAME", help_heading = "Minecraft")]
    pub dimension: Option<String>,
    /// A game jar or resource pack, zipped or not, for blocks' models and textures; repeat it, and later ones win
    #[arg(id = "pack", long, value_name = "PATH", help_heading = "Minecraft")]
    pub packs: Vec<PathBuf>,
}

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

    /// What a save began as. `None` if its header was lost.
    pub fn origin_of(header: &Header) -> Option<Self> {
        Self::parse(header.origin.as_ref()).ok().filter(|_| !header.origin.is_empty())
    }

    /// Whether both name one world, however each is spelled and by whatever links.
    pub fn is_same(&self, other: &Self) -> bool {
        let place = |path: &Path| {
            let path = dunce::canonicalize(path).ok()?;
            Some(if path.ends_with("level.dat") { file::folder_of(&path).into() } else { path })
        };
        match (self, other) {
            (Self::Shape(a, _), Self::Shape(b, _)) => a == b,
            (Self::File(a), Self::File(b)) if place(a).is_some_and(|a| place(b) == Some(a)) => true,
            _ => self.argument() == other.argument(),
        }
    }

    /// A short name that can be part of a file's.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => {
                let path = dunce::canonicalize(path)
                    .ok()
                    .filter(|_| path.is_dir() || path.ends_with("level.dat"))
                    .unwrap_or(path.clone());
                let folder = if path.ends_with("level.dat") { file::folder_of(&path) } else { &path };
                if folder.is_dir() { folder.file_name() } else { path.file_stem() }
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into()
            }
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
        self.load_with(&LoadOptions::default())
    }

    pub fn load_with(&self, options: &LoadOptions) -> Result<Scene> {
        self.load_in(options, Arc::new(Packs::open(&options.packs)?))
    }

    /// `packs` are those of `options`, opened already.
    pub(crate) fn load_in(&self, options: &LoadOptions, packs: Arc<Packs>) -> Result<Scene> {
        let scene = Scene { options: options.clone(), ..self.read(options, packs)? };
        if let Some(frame @ 1..) = options.frame
            && scene.frames().is_none()
        {
            return Err(Error::Input(format!("{} has no frame {frame}: only a .vox file has frames", self.name())));
        }
        match &options.dimension {
            Some(name) if scene.header.minecraft.is_none() && !name.eq_ignore_ascii_case("overworld") => Err(
                Error::Input(format!("{} has no dimension \"{name}\": only a Minecraft world has any", self.name())),
            ),
            _ => Ok(scene),
        }
    }

    fn read(&self, options: &LoadOptions, packs: Arc<Packs>) -> Result<Scene> {
        if let Some(path) = self.save_path() {
            return restore(path, None, options, packs);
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
                return match kind_of(path) {
                    Some(Kind::World | Kind::Region) => minecraft::open_world(path, options, packs),
                    Some(Kind::Schematic) => minecraft::open_schematic(path, header, packs),
                    None => {
                        let vox::Import { world, warnings, left_out, animation } =
                            vox::open_frame(path, options.frame.unwrap_or(0))?;
                        let scene = Scene::new(self.clone(), header, world).with_packs(packs);
                        Ok(Scene { warnings, left_out, is_vox: true, animation, ..scene })
                    }
                };
            }
        };
        Ok(Scene::new(self.clone(), header, world).with_packs(packs))
    }
}
