//! What a `WORLD` argument names.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::files::file;
use crate::generate::{Shape, Terrain};
use crate::save::{self, Header};

/// Which part of a `WORLD` to open, and how.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
pub struct LoadOptions {
    /// A frame of a .vox animation, counted from 0 [default: 0]
    #[arg(long, value_name = "N")]
    pub frame: Option<u32>,
    /// Of a Minecraft world: overworld, nether, end, or a custom one [default: overworld]
    #[arg(long, value_name = "NAME", help_heading = "Minecraft")]
    pub dimension: Option<String>,
    /// Also take the chunks of a Minecraft world that the game has not finished
    #[arg(long, help_heading = "Minecraft")]
    pub unfinished: bool,
    /// A game jar or resource pack, zipped or not, for blocks' models and textures; repeat it, and later ones win
    #[arg(id = "pack", long, value_name = "PATH", help_heading = "Minecraft")]
    pub packs: Vec<PathBuf>,
    /// Opens a Minecraft world where its player logged out, as only the window does.
    #[arg(skip)]
    pub follows_player: bool,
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
}
