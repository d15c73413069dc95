//! A world as a whole: what its `level.dat` says, and which dimensions it has. Nothing here writes.

use std::path::{Path, PathBuf};

use glam::IVec3;

use super::column::int;
use super::dimension::{Dimension, MAX_REGION};
use super::kind::{file_name, is_level_dat, refusal_of_file, refusal_of_folder, worlds_within};
use super::region::read_whole;
use crate::error::{Error, Result};
use crate::minecraft::compression::inflate;
use crate::minecraft::nbt::{self, Tag};
use crate::words::{counted, grouped, listed};

/// Forge lists every mod's blocks and items in `level.dat`, which then takes a few MiB.
const MAX_LEVEL_BYTES: usize = 64 << 20;
const MAX_LEVEL_TAGS: usize = 4_000_000;

#[derive(Debug, Clone)]
pub struct Level {
    /// The world's folder or the single region, in canonical form.
    pub path: PathBuf,
    pub name: String,
    pub spawn: Option<IVec3>,
    pub data_version: Option<i32>,
    /// Those that have regions, of which there is at least one: overworld, nether and end, then custom ones.
    pub dimensions: Vec<Dimension>,
    pub warnings: Vec<String>,
}

impl Level {
    /// Opens a world by its folder or its `level.dat`, a folder of regions, or one region.
    pub fn open(given: &Path) -> Result<Self> {
        let refuse = |cause: &str| Error::bad_file(given, cause);
        let mut path = dunce::canonicalize(given).map_err(|error| Error::bad_file(given, error))?;
        if is_level_dat(&path) {
            path.pop();
        }
        let dimensions = if path.is_dir() {
            Dimension::all_in(&path)
        } else if let Some(cause) = refusal_of_file(given) {
            return Err(refuse(cause));
        } else if path.metadata().is_ok_and(|file| file.len() == 0) {
            return Err(refuse("it has no finished chunk: the file is empty"));
        } else {
            vec![Dimension::of_file(&path).map_err(|cause| refuse(&cause))?]
        };
        if dimensions.is_empty() {
            return Err(refuse(&why_no_regions(&path)));
        }
        let too_far = dimensions.iter().flat_map(Dimension::regions_past_limit);
        let limit = grouped(MAX_REGION.into());
        let warnings = too_far
            .map(|file| format!("{}: left out, as it is past the limit of {limit} regions from 0", file.display()))
            .collect();
        let mut level = Self { name: file_name(&path), path, spawn: None, data_version: None, dimensions, warnings };
        level.read_level_dat();
        Ok(level)
    }

    /// With no name: the overworld, or else the first that there is.
    pub fn dimension(&self, name: Option<&str>) -> Result<&Dimension> {
        let found = self.dimensions.iter().find(|dimension| name.is_none_or(|name| dimension.is_called(name)));
        found.ok_or_else(|| {
            let names: Vec<_> = self.dimensions.iter().map(|dimension| dimension.name.clone()).collect();
            let name = name.unwrap_or_default();
            Error::bad_file(&self.path, format!("it has no dimension called {name:?}; it has {}", listed(&names)))
        })
    }

    /// Blocks do not depend on the file, so a fault in it is only a warning.
    fn read_level_dat(&mut self) {
        let file = self.path.join("level.dat");
        // A single region, a folder of regions and a dimension's folder never have one.
        let is_whole_world = self.path.join("dimensions").is_dir()
            || self.path.join("region").is_dir() && self.dimensions[0].name == "overworld";
        if !is_whole_world && !file.exists() {
            return;
        }
        if let Err(cause) = self.read_settings(&file) {
            let has_backup = self.read_settings(&self.path.join("level.dat_old")).is_ok();
            let outcome = if has_backup { "level.dat_old is used instead" } else { "the spawn point is not known" };
            self.warnings.push(format!("{}: {cause}; {outcome}", file.display()));
        }
    }

    fn read_settings(&mut self, file: &Path) -> Result<(), String> {
        if !file.is_file() {
            return Err("it is missing".into());
        }
        let bytes = inflate(&read_whole(file, MAX_LEVEL_BYTES)?, MAX_LEVEL_BYTES)?;
        let root = nbt::parse_part(&bytes, MAX_LEVEL_TAGS, &["ids", "ItemData", "Inventory", "EnderItems"])?;
        let data = root.get("Data").ok_or("it has no tag called Data")?;
        if let Some(name) = data.get("LevelName").and_then(Tag::text).filter(|name| !name.trim().is_empty()) {
            self.name = name.into_owned();
        }
        let old_spawn = || Some(IVec3::new(int(data, "SpawnX")?, int(data, "SpawnY")?, int(data, "SpawnZ")?));
        self.spawn = data.get("spawn").and_then(|spawn| spawn.get("pos")?.point()).or_else(old_spawn);
        self.data_version = int(data, "DataVersion");
        Ok(())
    }
}

fn why_no_regions(folder: &Path) -> String {
    const WORLDS_NAMED: usize = 8;
    if let Some(cause) = refusal_of_folder(folder) {
        return cause.into();
    }
    let worlds = worlds_within(folder);
    if worlds.is_empty() {
        return "it has no finished chunk: there are no r.X.Z.mca region files with anything in them; \
            play the world once in Minecraft Java Edition, or copy its whole folder"
            .into();
    }
    let name_of = |world: &PathBuf| world.strip_prefix(folder).unwrap_or(world).display().to_string();
    let mut names: Vec<_> = worlds.iter().take(WORLDS_NAMED).map(name_of).collect();
    if worlds.len() > WORLDS_NAMED {
        names.push(format!("{} more", worlds.len() - WORLDS_NAMED));
    }
    format!("it is a folder of {}; open one inside it: {}", counted(worlds.len() as u64, "world"), listed(&names))
}
