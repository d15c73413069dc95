//! A world as a source of columns. What streams, counts or caches one does not know which files they come from.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{IVec2, IVec3};

use super::{Column, IsEnough, Player};
use crate::error::{Error, Result};
use crate::files::Location;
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
    /// The world's folder, its zip or the single region, in canonical form.
    pub path: PathBuf,
    pub name: String,
    pub spawn: Option<IVec3>,
    /// Reads them as they are now. The world's owner comes first, or else whoever played last.
    pub players: Arc<dyn Fn() -> Vec<Player> + Send + Sync>,
    pub data_version: Option<i32>,
    pub is_one_region: bool,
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

    /// Damage met since the last call that is not one region's or column's. Each names its file.
    fn take_warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

pub trait OpenRegion {
    /// The columns that it lists, finished or not, by their x and z within it.
    fn slots(&self) -> Vec<IVec2>;

    /// `None` if the column is absent. An error gives only the cause.
    fn column(&self, slot: IVec2) -> Result<Option<Column>, String> {
        self.top_of_column(slot, &|_| false)
    }

    fn top_of_column(&self, slot: IVec2, is_enough: IsEnough) -> Result<Option<Column>, String>;
}

impl Level {
    /// What `read` makes of a world's `level.dat`, or else of the game's backup of it, and a warning if the first
    /// failed. Blocks do not depend on the file, so no fault in it is an error.
    pub(super) fn settings<T>(
        world: &Location,
        read: impl Fn(&Location) -> Result<T, String>,
    ) -> (Option<T>, Option<String>) {
        let read = |file: &Location| if file.is_file() { read(file) } else { Err("it is missing".into()) };
        let file = world.join("level.dat");
        let cause = match read(&file) {
            Ok(settings) => return (Some(settings), None),
            Err(cause) => cause,
        };
        let backup = read(&world.join("level.dat_old")).ok();
        let outcome = if backup.is_some() { "level.dat_old is used instead" } else { "the spawn point is not known" };
        (backup, Some(format!("{}: {cause}; {outcome}", file.path().display())))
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

/// A name without the game's codes for colour and style, each of which is a `§` and one more letter.
pub fn without_formatting(name: &str) -> String {
    let mut parts = name.split('§');
    let first = parts.next().unwrap_or_default().chars();
    let plain: String = first.chain(parts.flat_map(|part| part.chars().skip(1))).collect();
    plain.trim().into()
}
