//! Where a world keeps each dimension's regions, in the folder layouts of every version and of Bukkit servers.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::kind::{children, file_name};
use super::region::RegionFile;

/// In regions. The game's border is at 58,594.
pub(super) const MAX_REGION: u32 = 65_535;

/// Each of the game's own dimensions: its name here, its id, its folder until 26.1, and its Bukkit sibling's suffix.
const VANILLA: [[&str; 4]; 3] = [
    ["overworld", "overworld", "", ""],
    ["nether", "the_nether", "DIM-1", "_nether"],
    ["end", "the_end", "DIM1", "_the_end"],
];

#[derive(Debug, Clone)]
pub struct Dimension {
    /// `overworld`, `nether`, `end`, or a custom one such as `mod:caves` or `DIM7`.
    pub name: String,
    source: Source,
}

#[derive(Debug, Clone)]
enum Source {
    Folder(PathBuf),
    File { path: PathBuf, at: [i32; 2] },
}

impl Dimension {
    /// The region files that are there now and are not empty, by their x and z. It opens none of them.
    pub fn regions(&self) -> BTreeMap<[i32; 2], PathBuf> {
        self.files().filter(|(at, _)| is_within_limit(*at)).collect()
    }

    /// Region files that are too far out to be read.
    pub(super) fn regions_past_limit(&self) -> impl Iterator<Item = PathBuf> {
        self.files().filter(|(at, _)| !is_within_limit(*at)).map(|(_, path)| path)
    }

    fn files(&self) -> impl Iterator<Item = ([i32; 2], PathBuf)> {
        let files: Vec<_> = match &self.source {
            Source::Folder(folder) => children(folder).filter_map(|path| Some((region_named(&path)?, path))).collect(),
            Source::File { path, at } => vec![(*at, path.clone())],
        };
        // A broken link stays, so that whoever opens it reports it.
        let is_wanted =
            |path: &Path| path.metadata().map_or(path.is_symlink(), |file| file.is_file() && file.len() > 0);
        files.into_iter().filter(move |(_, path)| is_wanted(path))
    }

    /// Those with regions: the game's own three in order, then the others by name.
    pub(super) fn all_in(world: &Path) -> Vec<Self> {
        let mut dimensions: Vec<Self> = Vec::new();
        for (name, folder) in region_folders(world) {
            let dimension = Self { name, source: Source::Folder(folder) };
            if dimensions.iter().all(|other| other.name != dimension.name) && dimension.files().next().is_some() {
                dimensions.push(dimension);
            }
        }
        let rank = |name: &str| VANILLA.iter().position(|[vanilla, ..]| *vanilla == name).unwrap_or(VANILLA.len());
        dimensions.sort_by_key(|dimension| (rank(&dimension.name), dimension.name.clone()));
        dimensions
    }

    /// A single region. One that has been renamed is placed where its first finished chunk says.
    pub(super) fn of_file(path: &Path) -> Result<Self, String> {
        let named = region_named(path);
        let file = RegionFile::open(path, named.unwrap_or_default())?;
        let claimed = || file.slots().find_map(|slot| file.column(slot).ok()??.position);
        let at = named.or_else(|| claimed().map(|chunk| [chunk.x >> 5, chunk.y >> 5])).unwrap_or_default();
        Ok(Self { name: name_of_folder(path.parent().unwrap_or(path)), source: Source::File { path: path.into(), at } })
    }

    /// Whether `name` is one of the ways to spell this dimension.
    pub(super) fn is_called(&self, name: &str) -> bool {
        let name = name.trim().to_lowercase().replace([' ', '-'], "_");
        let matches =
            |other: &str| other.to_lowercase().replace([' ', '-'], "_") == name.trim_start_matches("minecraft:");
        match VANILLA.iter().find(|[vanilla, ..]| *vanilla == self.name) {
            Some(spellings) => spellings[..3].iter().any(|spelling| !spelling.is_empty() && matches(spelling)),
            None => matches(self.name.trim_start_matches("minecraft:")),
        }
    }
}

/// The x and z in a name such as `r.-1.2.mca`.
pub(super) fn region_named(path: &Path) -> Option<[i32; 2]> {
    let name = file_name(path).to_lowercase();
    let (x, z) = name.strip_prefix("r.")?.strip_suffix(".mca")?.split_once('.')?;
    Some([x.parse().ok()?, z.parse().ok()?])
}

fn is_within_limit(at: [i32; 2]) -> bool {
    at.iter().all(|coordinate| coordinate.unsigned_abs() <= MAX_REGION)
}

/// Every folder that may hold regions, with its dimension's name. Of two with one name, the first is the newer.
pub(super) fn region_folders(world: &Path) -> Vec<(String, PathBuf)> {
    let mut folders = Vec::new();
    for namespace in children(&world.join("dimensions")) {
        collect_nested(&namespace, &format!("{}:", file_name(&namespace)), 8, &mut folders);
    }
    let numbered = children(world).filter(|child| file_name(child).starts_with("DIM"));
    // The folder may also be one dimension's, or hold the regions itself.
    for folder in numbered.chain([world.into()]).map(|folder| folder.join("region")).chain([world.into()]) {
        folders.push((name_of_folder(&folder), folder));
    }
    if world.join("level.dat").is_file() {
        for [name, id, old_folder, suffix] in &VANILLA[1..] {
            let mut sibling = world.file_name().unwrap_or_default().to_owned();
            sibling.push(suffix);
            let sibling = world.with_file_name(sibling);
            for folder in [sibling.join("dimensions").join("minecraft").join(id), sibling.join(old_folder)] {
                folders.push((name.to_string(), folder.join("region")));
            }
        }
    }
    folders
}

/// A dimension's id may have slashes, each of which is a folder.
fn collect_nested(parent: &Path, prefix: &str, depth_left: usize, folders: &mut Vec<(String, PathBuf)>) {
    for folder in children(parent).filter(|child| child.is_dir()) {
        let id = format!("{prefix}{}", file_name(&folder));
        if folder.join("region").is_dir() {
            folders.push((short_name(id), folder.join("region")));
        } else if depth_left > 0 && !folder.is_symlink() {
            collect_nested(&folder, &format!("{id}/"), depth_left - 1, folders);
        }
    }
}

/// The dimension that a folder of regions belongs to, going by the folders above it.
fn name_of_folder(regions: &Path) -> String {
    let names: Vec<String> = regions.ancestors().take(4).map(file_name).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let is_a_world = regions.with_file_name("level.dat").is_file();
    match names[..] {
        ["region", name, namespace, "dimensions"] if !is_a_world => short_name(format!("{namespace}:{name}")),
        ["region", name, ..] if name.starts_with("DIM") && !is_a_world => short_name(name.into()),
        _ => "overworld".into(),
    }
}

/// The name for an id or an old folder's name.
fn short_name(name: String) -> String {
    let is_it = |[_, id, folder, _]: &&[&str; 4]| name.strip_prefix("minecraft:") == Some(id) || name == *folder;
    VANILLA.iter().find(is_it).map_or(name, |[short, ..]| short.to_string())
}
