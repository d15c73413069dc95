//! What an export tells its user: the files that it wrote, and what they do not hold.

use std::fmt;
use std::path::PathBuf;

use super::Format;
use super::schem::own_state;
use crate::formats::vox::Finish;
use crate::words::listed;
use crate::world::{Material, World};

/// A finished export. It is displayed as [`Exported::message`], then a line for each warning.
#[derive(Debug)]
pub struct Exported {
    /// The file that was asked for.
    pub path: PathBuf,
    /// The files that were written with it: an OBJ's materials and textures.
    pub companions: Vec<PathBuf>,
    /// A few words on what it holds, such as "12 triangles".
    pub summary: String,
    /// Where the save that it replaced now is.
    pub kept: Option<PathBuf>,
    /// Phrases such as "metal" or "2 names".
    pub left_out: Vec<String>,
    /// Trouble that another program may have with the file.
    pub caveat: Option<String>,
}

impl Exported {
    /// Adds what was lost before the world reached the export: by reading a file, or by cutting an endless world.
    pub fn also_without(mut self, earlier: Vec<String>) -> Self {
        self.left_out.splice(0..0, earlier);
        self
    }

    /// One line that names every file.
    pub fn message(&self) -> String {
        let mut message = format!("Wrote {}: {}", self.path.display(), self.summary);
        if !self.companions.is_empty() {
            let names: Vec<String> = self.companions.iter().map(|path| path.display().to_string()).collect();
            message += &format!(", with {}", listed(&names));
        }
        if let Some(kept) = &self.kept {
            message += &format!(". The save that was there is kept as {}", kept.display());
        }
        message
    }

    pub fn warnings(&self) -> Vec<String> {
        let left_out = (!self.left_out.is_empty()).then(|| format!("left out {}", listed(&self.left_out)));
        left_out.iter().chain(&self.caveat).map(|warning| format!("{}: {warning}", self.path.display())).collect()
    }
}

impl fmt::Display for Exported {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.message())?;
        self.warnings().iter().try_for_each(|warning| write!(out, "\n{warning}"))
    }
}

/// What a format cannot hold of the materials that a world's blocks use.
pub fn lost_looks(world: &World, format: Format) -> Vec<String> {
    let used: Vec<&Material> = world.materials_in_use().into_iter().map(|id| &world.materials()[id]).collect();
    let any = |has: &dyn Fn(&Material) -> bool| used.iter().any(|material| has(material));
    let metal = ("metal", any(&|material| Finish::of(material).metal));
    let ripples = ("the ripples of water", any(&|material| material.liquid));
    let states = ("block states", any(&|material| own_state(material).is_some()));
    let looks = match format {
        Format::Quadrel => Vec::new(),
        Format::Schem => vec![("exact colours", any(&|material| own_state(material).is_none())), metal],
        Format::Vox => vec![
            states,
            ("the glow of translucent blocks", any(&|material| material.emission > 0.0 && material.opacity < 1.0)),
            ripples,
        ],
        Format::Glb | Format::Obj => vec![
            states,
            metal,
            ("roughness", any(&|material| Finish::of(material).roughness)),
            ("refraction", any(&|material| Finish::of(material).refraction)),
            ("the scattering of light in clouds", any(&|material| Finish::of(material).scattering)),
            ripples,
        ],
        Format::Stl => vec![
            states,
            // A print has some one colour, so a model of one colour loses nothing.
            ("colours", any(&|material| material.colour != used[0].colour)),
            ("translucency", any(&|material| material.opacity < 1.0)),
            ("glow", any(&|material| material.emission > 0.0)),
            metal,
        ],
    };
    looks.into_iter().filter(|&(_, is_used)| is_used).map(|(look, _)| look.into()).collect()
}
