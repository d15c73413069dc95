//! What a file is being asked for, and all that the dialog and the typed path need to know of that.

use crate::world::Region;
use crate::{export, scene};

/// A dialog's name for some files, and their extensions.
pub type Filter = (&'static str, Vec<&'static str>);

/// A new one needs its [`Request`] here, and what it does in `Asking::use_file`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Purpose {
    Open,
    OpenFolder,
    Paste,
    SaveAs,
    /// A box, or else the whole scene.
    Export(Option<Region>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Access {
    ReadFile,
    ReadFolder,
    Write,
}

pub struct Request {
    pub title: &'static str,
    /// On the button that confirms.
    pub verb: &'static str,
    /// Above the typed path.
    pub advice: &'static str,
    pub access: Access,
    /// The first extension of the first is the one that a new file gets if its name has none.
    pub filters: Vec<Filter>,
}

impl Purpose {
    pub fn request(self) -> Request {
        match self {
            Self::Open => Request {
                title: "Open",
                verb: "Open",
                advice: "Choose a world below, or type the path of a world, schematic or model.",
                access: Access::ReadFile,
                filters: vec![("Models, saves and worlds", scene::Format::all_extensions())],
            },
            Self::OpenFolder => {
                Request { title: "Open a Minecraft world", access: Access::ReadFolder, ..Self::Open.request() }
            }
            Self::Paste => Request {
                title: "Paste a file",
                verb: "Paste",
                advice: "Type the path of a model, a schematic or a save.",
                ..Self::Open.request()
            },
            Self::SaveAs => Request {
                title: "Save as",
                verb: "Save",
                advice: "Type the path of a .quadrel file. Edits go there from now on.",
                access: Access::Write,
                filters: vec![("Quadrel save", vec!["quadrel"])],
            },
            Self::Export(region) => Request {
                title: if region.is_some() { "Export the selection" } else { "Export" },
                verb: "Export",
                advice: "Type a path that ends in .glb, .obj, .stl, .vox, .schem or .quadrel.",
                access: Access::Write,
                filters: export::Format::ALL.map(|(_, name, extension)| (name, vec![extension])).into(),
            },
        }
    }

    /// Whether the recent and known worlds would answer it.
    pub fn takes_a_world(self) -> bool {
        matches!(self, Self::Open | Self::OpenFolder)
    }
}

impl Request {
    pub fn extensions(&self) -> impl Iterator<Item = &'static str> {
        self.filters.iter().flat_map(|(_, extensions)| extensions.iter().copied())
    }

    pub fn usual_extension(&self) -> &'static str {
        self.extensions().next().unwrap_or_default()
    }
}
