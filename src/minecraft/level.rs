//! A world as a source of columns. What streams, counts or caches one does not know which files they come from.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{IVec2, IVec3};

use super::Column;
use crate::error::{Error, Result};
use crate::words::listed;

/// Blocks along each side of a region.
pub const REGION_SIDE: i32 = 512;

/// Each of the game's own dimensions: its name here, its id, its folder until 26.1, and its Bukkit sibling's suffix.
pub(super) const VANILLA: [[&str; 4]; 3] = [
    ["overworld", "overworld", "", ""],
    ["nether", "the_nether", "DIM-1", "_nether"],
    ["end", "the_end", "DIM1", "_the_end"],
];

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

#[derive(Clone)]
pub struct Dimension {
    /// `overworld`, `nether`, `end`, or a custom one such as `mod:caves` or `DIM7`.
    pub name: String,
    pub columns: Arc<dyn ColumnSource>,
}

/// A square of 32 × 32 columns, as it was last seen.
#[derive(Debug, Clone, PartialEq, Hash)]
pub struct ListedRegion {
    /// In regions.
    pub at: IVec2,
    /// The file to blame for its damage.
    pub path: PathBuf,
    /// It changes whenever the columns may have.
    pub version: u64,
}

pub trait ColumnSource: Send + Sync {
    /// Those that are there now.
    fn regions(&self) -> Vec<ListedRegion>;

    fn open(&self, region: &ListedRegion) -> Result<Box<dyn OpenRegion + '_>, String>;
}

pub trait OpenRegion {
    /// The columns that it lists, finished or not, by their x and z within it.
    fn slots(&self) -> Vec<IVec2>;

    /// `None` if the column is absent or unfinished. An error gives only the cause.
    fn column(&self, slot: IVec2) -> Result<Option<Column>, String>;
}

impl Level {
    /// With no name: the overworld, or else the first that there is.
    pub fn dimension(&self, name: Option<&str>) -> Result<&Dimension> {
        let found = self.dimensions.iter().find(|dimension| name.is_none_or(|name| dimension.is_called(name)));
        found.ok_or_else(|| {
            let names: Vec<_> = self.dimensions.iter().map(|dimension| dimension.name.clone()).collect();
            let name = name.unwrap_or_default();
            Error::bad_file(&self.path, format!("it has no dimension called {name:?}; it has {}", listed(&names)))
        })
    }
}

impl Dimension {
    /// Whether `name` is one of the ways to spell this dimension.
    fn is_called(&self, name: &str) -> bool {
        let name = name.trim().to_lowercase().replace([' ', '-'], "_");
        let matches =
            |other: &str| other.to_lowercase().replace([' ', '-'], "_") == name.trim_start_matches("minecraft:");
        match VANILLA.iter().find(|[vanilla, ..]| *vanilla == self.name) {
            Some(spellings) => spellings[..3].iter().any(|spelling| !spelling.is_empty() && matches(spelling)),
            None => matches(self.name.trim_start_matches("minecraft:")),
        }
    }
}
