//! The formats that are written, and a mesh's options.

use std::path::Path;

use crate::error::{Error, Result};
use crate::files::file;
use crate::mesh::{MergeBy, Mesher, Method};

pub const NOTHING: &str = "there are no voxels to write";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Glb,
    Obj,
    Stl,
    Vox,
    Schem,
    Quadrel,
}

impl Format {
    /// Each with its name and its extension.
    pub const ALL: [(Self, &str, &str); 6] = [
        (Self::Glb, "glTF", "glb"),
        (Self::Obj, "Wavefront OBJ", "obj"),
        (Self::Stl, "STL, for printing", "stl"),
        (Self::Vox, "MagicaVoxel", "vox"),
        (Self::Schem, "Minecraft schematic", "schem"),
        (Self::Quadrel, "Quadrel save", "quadrel"),
    ];

    pub fn of(path: &Path) -> Result<Self> {
        let found = Self::ALL.iter().find(|(.., extension)| *extension == file::extension(path));
        let refusal = || Error::bad_file(path, "the name must end in .glb, .obj, .stl, .vox, .schem or .quadrel");
        found.map(|&(format, ..)| format).ok_or_else(refusal)
    }

    /// The format of a file that is to keep a `.vox` file's objects.
    pub fn with_objects(path: &Path) -> Result<Self> {
        match Self::of(path)? {
            format @ (Self::Glb | Self::Obj | Self::Vox) => Ok(format),
            _ => Err(Error::bad_file(path, "--objects needs a format that holds objects: .glb, .obj or .vox")),
        }
    }

    /// What `--objects` would keep of a `.vox` file, as a phrase for [`Exported::advice`].
    pub fn kept_by_objects(self) -> Option<&'static str> {
        match self {
            Self::Glb => Some("--objects keeps visible objects, names and frames"),
            Self::Obj => Some("--objects keeps visible objects and their names"),
            Self::Vox => Some("--objects keeps objects, names and frames"),
            Self::Stl | Self::Schem | Self::Quadrel => None,
        }
    }

    /// Whether it holds voxels and not a mesh, so that a scale and an origin mean nothing to it.
    pub fn holds_voxels(self) -> bool {
        matches!(self, Self::Vox | Self::Schem | Self::Quadrel)
    }
}

/// The point of the bounding box that lands at (0, 0, 0).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
pub enum Origin {
    /// Its lowest corner
    #[default]
    Corner,
    /// Its centre
    #[value(alias = "center")]
    Centre,
    /// The middle of its underside
    Base,
}

#[derive(Debug, Clone, Copy)]
pub struct MeshOptions {
    pub method: Method,
    /// Units for each voxel.
    pub scale: f64,
    pub origin: Origin,
    pub bake_ao: bool,
}

impl Default for MeshOptions {
    fn default() -> Self {
        Self {
            method: Method { mesher: Mesher::Optimal, merge_by: MergeBy::Shape },
            scale: 1.0,
            origin: Origin::Corner,
            bake_ao: false,
        }
    }
}
