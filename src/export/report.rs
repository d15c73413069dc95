//! What an export tells its user: the files that it wrote, and what they do not hold.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use super::Format;
use super::schem::is_foreign;
use crate::words::{counted, listed};
use crate::world::{Material, Texture, World, voxels_by_material};

/// A finished export. It is displayed as [`Exported::message`], then a line for each warning.
#[derive(Debug)]
pub struct Exported {
    /// The file that was asked for.
    pub path: PathBuf,
    /// The files that were written with it: an OBJ's materials and textures, or their folder.
    pub companions: Vec<PathBuf>,
    /// A few words on what it holds, such as "12 triangles".
    pub summary: String,
    /// Where the save that it replaced now is.
    pub kept: Option<PathBuf>,
    /// Phrases such as "metal" or "2 names".
    pub left_out: Vec<String>,
    /// How to keep some of what is left out.
    pub advice: Option<&'static str>,
    /// Trouble that another program may have with the file.
    pub caveat: Option<String>,
}

impl Exported {
    pub(super) fn of(path: &Path) -> Self {
        Self {
            path: path.into(),
            companions: Vec::new(),
            summary: String::new(),
            kept: None,
            left_out: Vec::new(),
            advice: None,
            caveat: None,
        }
    }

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
        let advice = self.advice.map(|advice| format!("; {advice}")).unwrap_or_default();
        let left_out = (!self.left_out.is_empty()).then(|| format!("left out {}{advice}", listed(&self.left_out)));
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
    let metal = ("metal", any(&|material| material.finish.metal > 0.0));
    let ripples = ("the ripples of water", any(&|material| material.liquid));
    let states = ("block states", any(&|material| material.is_block_state));
    let biomes = ("biomes", world.keeps_tints());
    let any_texture = |has: fn(&Texture) -> bool| {
        let baked_quads =
            used.iter().flat_map(|material| &material.block_model.models).flat_map(|model| &model.baked_quads);
        baked_quads.filter_map(|baked| baked.paint.texture.as_deref()).any(has)
    };
    let textures = ("textures", any_texture(|_| true));
    let looks = match format {
        Format::Quadrel => vec![biomes],
        Format::Schem => vec![biomes, ("exact colours", any(&|material| !material.is_block_state)), metal],
        Format::Vox => vec![
            biomes,
            states,
            textures,
            ("the glow of translucent blocks", any(&|material| material.emission > 0.0 && material.opacity < 1.0)),
            ripples,
        ],
        Format::Glb | Format::Obj => vec![
            states,
            ("the scattering of light in clouds", any(&|material| material.finish.density > 0.0)),
            ("the movement of textures", any_texture(|texture| texture.schedule.len() > 1)),
            ripples,
        ],
        Format::Stl => vec![
            biomes,
            states,
            textures,
            // A print has some one colour, so a model of one colour loses nothing.
            ("colours", any(&|material| material.colour != used[0].colour)),
            ("translucency", any(&|material| material.opacity < 1.0)),
            ("glow", any(&|material| material.emission > 0.0)),
            metal,
        ],
    };
    looks.into_iter().filter(|&(_, is_used)| is_used).map(|(look, _)| look.into()).collect()
}

/// What becomes of shaped blocks where there are only whole voxels.
pub fn lost_shapes(world: &World) -> Vec<String> {
    let materials = world.materials();
    let mut swollen = Tally::default();
    let mut dropped = Tally::default();
    for (_, chunk) in world.stored_chunks().into_iter().filter(|(_, chunk)| chunk.shaped(materials).is_some()) {
        let voxels = chunk.unpack();
        for run in voxels.cells().chunk_by(|a, b| a == b).filter(|run| materials[run[0]].block_model.is_shaped()) {
            let tally = if materials.lod_proxy(run[0]).index() == run[0].index() { &mut swollen } else { &mut dropped };
            tally.add(&materials[run[0]], run.len() as u64);
        }
    }
    let swollen = swollen.phrase("that became whole voxels").map(|blocks| format!("the shapes of {blocks}"));
    swollen.into_iter().chain(dropped.phrase("too slight for a voxel")).collect()
}

/// What becomes of the blocks that Java Edition does not have, in a file for it.
pub fn lost_to_java(world: &World) -> Vec<String> {
    let (mut replaced, mut dropped) = (Tally::default(), Tally::default());
    for (id, count) in voxels_by_material(world) {
        let material = &world.materials()[id];
        if is_foreign(material) {
            if material.block_model.is_slight { &mut dropped } else { &mut replaced }.add(material, count);
        }
    }
    let replaced =
        replaced.phrase("that Java lacks").map(|blocks| format!("the kinds of {blocks}, which became plain ones"));
    replaced.into_iter().chain(dropped.phrase("with no counterpart among Java's")).collect()
}

/// Counts blocks by name, whatever their states.
#[derive(Default)]
pub struct Tally(BTreeMap<String, u64>);

impl Tally {
    const MOST_NAMED: usize = 3;

    pub fn add(&mut self, material: &Material, count: u64) {
        if count > 0 {
            let name = material.name.split('[').next().unwrap_or_default();
            *self.0.entry(name.trim_start_matches("minecraft:").into()).or_default() += count;
        }
    }

    /// Such as "9 blocks too thin to print (poppy and rail)", with the commonest first. `None` if there are none.
    pub fn phrase(&self, description: &str) -> Option<String> {
        let mut kinds: Vec<_> = self.0.iter().collect();
        kinds.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let mut names: Vec<String> = kinds.iter().take(Self::MOST_NAMED).map(|&(name, _)| name.clone()).collect();
        let others = kinds.len() - names.len();
        names.extend((others > 0).then(|| counted(others as u64, "other kind")));
        let blocks = format!("{} {description}", counted(self.0.values().sum(), "block"));
        (!kinds.is_empty()).then(|| format!("{} ({})", blocks.trim_end(), listed(&names)))
    }
}
