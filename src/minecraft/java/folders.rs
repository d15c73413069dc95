//! Where a world keeps each dimension's regions, in the folder layouts of every version and of Bukkit servers.

use std::hash::BuildHasher;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::region::RegionFile;
use crate::files::{Location, file};
use crate::minecraft::blocks::NumericIds;
use crate::minecraft::level::{ColumnSource, ListedRegion, OpenRegion, VANILLA};

/// In regions. The game's border is at 58,594.
pub(super) const MAX_REGION: u32 = 65_535;

/// The region files of one dimension.
pub(super) enum Regions {
    Folder(Location),
    File { file: Location, at: [i32; 2] },
}

impl Regions {
    /// Those that are there now and are not empty. It opens none of them.
    pub fn files(&self) -> Vec<([i32; 2], Location)> {
        let mut files = match self {
            Self::Folder(folder) => {
                folder.children().into_iter().filter_map(|file| Some((region_named(file.path())?, file))).collect()
            }
            Self::File { file, at } => vec![(*at, file.clone())],
        };
        // A broken link stays, so that whoever opens it reports it.
        files.retain(|(_, file)| file.size().map_or(file.path().is_symlink() && !file.is_dir(), |size| size > 0));
        files
    }

    /// Those with regions, by name: the game's own three in order, then the others.
    pub fn all_in(world: &Location) -> Vec<(String, Self)> {
        let mut dimensions: Vec<(String, Self)> = Vec::new();
        for (name, folder) in region_folders(world) {
            let regions = Self::Folder(folder);
            if dimensions.iter().all(|(other, _)| *other != name) && !regions.files().is_empty() {
                dimensions.push((name, regions));
            }
        }
        let rank = |name: &str| VANILLA.iter().position(|[vanilla, ..]| *vanilla == name).unwrap_or(VANILLA.len());
        dimensions.sort_by_key(|(name, _)| (rank(name), name.clone()));
        dimensions
    }

    /// A single region. One that has been renamed is placed where its first chunk says.
    pub fn of_file(file: &Location) -> Result<(String, Self), String> {
        let named = region_named(file.path());
        let region = RegionFile::open(file, named.unwrap_or_default())?;
        let claimed = || region.slots().into_iter().find_map(|slot| region.column(slot).ok()??.position);
        let at = named.or_else(|| claimed().map(|chunk| [chunk.x >> 5, chunk.y >> 5])).unwrap_or_default();
        Ok((name_of_folder(&file.at(file::folder_of(file.path()))), Self::File { file: file.clone(), at }))
    }
}

/// A dimension's regions as a source of columns.
pub(super) struct Anvil {
    regions: Regions,
    ids: Arc<NumericIds>,
    /// A hash of the ids, since what a region holds depends on them too.
    ids_version: u64,
}

impl Anvil {
    pub fn new(regions: Regions, ids: Arc<NumericIds>) -> Self {
        Self { regions, ids_version: FxBuildHasher.hash_one(&ids), ids }
    }
}

impl ColumnSource for Anvil {
    fn regions(&self) -> Vec<ListedRegion> {
        let files = self.regions.files().into_iter().filter(|(at, _)| is_within_limit(*at));
        let version = |file: &Location| FxBuildHasher.hash_one((file.stamp(), self.ids_version));
        files
            .map(|(at, file)| ListedRegion { at: at.into(), version: version(&file), path: file.path().into() })
            .collect()
    }

    fn open(&self, region: &ListedRegion) -> Result<Box<dyn OpenRegion + '_>, String> {
        let (Regions::Folder(place) | Regions::File { file: place, .. }) = &self.regions;
        Ok(Box::new(RegionFile::open(&place.at(&region.path), region.at.into())?.with_ids(self.ids.clone())))
    }
}

/// The x and z in a name such as `r.-1.2.mca`.
pub(super) fn region_named(path: &Path) -> Option<[i32; 2]> {
    let name = file::name(path).to_lowercase();
    let (x, z) = name.strip_prefix("r.")?.strip_suffix(".mca")?.split_once('.')?;
    Some([x.parse().ok()?, z.parse().ok()?])
}

pub(super) fn is_within_limit(at: [i32; 2]) -> bool {
    at.iter().all(|coordinate| coordinate.unsigned_abs() <= MAX_REGION)
}

/// Every folder that may hold regions, with its dimension's name. Of two with one name, the first is the newer.
pub(super) fn region_folders(world: &Location) -> Vec<(String, Location)> {
    let mut folders = Vec::new();
    for namespace in world.join("dimensions").children() {
        collect_nested(&namespace, &format!("{}:", namespace.name()), 8, &mut folders);
    }
    let numbered = world.children().into_iter().filter(|child| child.name().starts_with("DIM"));
    // The folder may also be one dimension's, or hold the regions itself.
    for folder in numbered.chain([world.clone()]).map(|folder| folder.join("region")).chain([world.clone()]) {
        folders.push((name_of_folder(&folder), folder));
    }
    if world.join("level.dat").is_file() {
        for [name, id, old_folder, suffix] in &VANILLA[1..] {
            let sibling = world.at(file::with_suffix(world.path(), suffix));
            for folder in [sibling.join("dimensions").join("minecraft").join(id), sibling.join(old_folder)] {
                folders.push((name.to_string(), folder.join("region")));
            }
        }
    }
    folders
}

/// A dimension's id may have slashes, each of which is a folder.
fn collect_nested(parent: &Location, prefix: &str, depth_left: usize, folders: &mut Vec<(String, Location)>) {
    for folder in parent.children().into_iter().filter(|child| child.is_dir()) {
        let id = format!("{prefix}{}", folder.name());
        if folder.join("region").is_dir() {
            folders.push((short_name(id), folder.join("region")));
        } else if depth_left > 0 && !folder.path().is_symlink() {
            collect_nested(&folder, &format!("{id}/"), depth_left - 1, folders);
        }
    }
}

/// The dimension that a folder of regions belongs to, going by the folders above it.
fn name_of_folder(regions: &Location) -> String {
    let names: Vec<String> = regions.path().ancestors().take(4).map(file::name).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let is_a_world = regions.beside("level.dat").is_file();
    match names[..] {
        ["region", name, namespace, "dimensions"] if !is_a_world => short_name(format!("{namespace}:{name}")),
        ["region", name, ..] if name.starts_with("DIM") && !is_a_world => short_name(name.into()),
        _ => "overworld".into(),
    }
}

/// The name for an id or an old folder's name.
pub(super) fn short_name(name: String) -> String {
    let is_it = |[_, id, folder, _]: &&[&str; 4]| name.strip_prefix("minecraft:") == Some(id) || name == *folder;
    VANILLA.iter().find(is_it).map_or(name, |[short, ..]| short.to_string())
}
