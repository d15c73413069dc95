//! The files of one pack, whether it is a folder or a zip.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use zip::ZipArchive;
use zip::result::ZipError;

const MAX_ENTRIES: usize = 500_000;
/// Held against what a zip says that it holds, and again against what is really read from it.
const MAX_INFLATED_GIB: u64 = 4;
const NO_PACK: &str = "not a resource pack or game jar, as it has no assets folder";

pub enum Archive {
    /// Canonical, so that a file's real place can be held against it.
    Folder(PathBuf),
    Zip {
        zip: ZipArchive<BufReader<File>>,
        entries: FxHashMap<String, usize>,
        inflated: u64,
    },
}

impl Archive {
    pub fn open(path: &Path) -> Result<Self, String> {
        let path = dunce::canonicalize(path).map_err(|error| format!("the pack cannot be opened: {error}"))?;
        match () {
            _ if path.is_dir() => Self::open_folder(path),
            _ if path.is_file() => Self::open_zip(&path),
            _ => Err("a pack is a folder, a zip or a jar, and this is none of them".into()),
        }
    }

    fn open_folder(folder: PathBuf) -> Result<Self, String> {
        let is_pack = |folder: &PathBuf| folder.join("assets").is_dir() || folder.join("pack.mcmeta").is_file();
        if is_pack(&folder) {
            return Ok(Self::Folder(folder));
        }
        // Unzipping often adds a folder around a pack.
        let entries = std::fs::read_dir(&folder).map_err(|error| error.to_string())?.flatten();
        let inner = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
        let inner = inner.filter(|entry| entry.file_name() != "__MACOSX").map(|entry| entry.path());
        match inner.take(2).collect::<Vec<_>>().as_slice() {
            [only] if is_pack(only) => Ok(Self::Folder(only.clone())),
            _ => Err(NO_PACK.into()),
        }
    }

    fn open_zip(path: &Path) -> Result<Self, String> {
        let unreadable = |error: ZipError| format!("not a resource pack or game jar, or a damaged one ({error})");
        let file = File::open(path).map_err(|error| error.to_string())?;
        let mut zip = ZipArchive::new(BufReader::with_capacity(1024, file)).map_err(unreadable)?;
        if zip.len() > MAX_ENTRIES {
            return Err(format!("it has more than the limit of {MAX_ENTRIES} files"));
        }
        let mut names = Vec::new();
        let mut declared = 0u64;
        for index in 0..zip.len() {
            // A damaged entry costs only what needs it.
            let Ok(entry) = zip.by_index_raw(index) else { continue };
            declared = declared.saturating_add(entry.size());
            // Some tools on Windows write backslashes.
            let name = String::from_utf8_lossy(entry.name_raw()).replace('\\', "/");
            names.push((name.trim_start_matches("./").to_owned(), index));
        }
        if declared > MAX_INFLATED_GIB << 30 {
            return Err(too_inflated());
        }
        let root = root_of(names.iter().map(|(name, _)| name.as_str())).ok_or(NO_PACK)?;
        let within = |(name, index): &(String, usize)| Some((name.strip_prefix(root)?.to_owned(), *index));
        Ok(Self::Zip { entries: names.iter().filter_map(within).collect(), zip, inflated: 0 })
    }

    /// Whether it has any blockstate, as the game's own jar does and a mod loader's does not.
    pub fn has_blockstates(&self) -> bool {
        const FOLDER: &str = "assets/minecraft/blockstates/";
        match self {
            Self::Folder(root) => root.join(FOLDER).is_dir(),
            Self::Zip { entries, .. } => entries.keys().any(|name| name.starts_with(FOLDER)),
        }
    }

    /// `None` if it has no such file.
    pub fn read(&mut self, file: &str, limit_mib: u64) -> Option<Result<Vec<u8>, String>> {
        match self {
            Self::Folder(root) => {
                let path = dunce::canonicalize(root.join(file)).ok()?;
                if !path.starts_with(&root) {
                    return Some(Err("it is a link that leads out of the pack".into()));
                }
                let opened = path.is_file().then(|| File::open(path))?.map_err(|error| error.to_string());
                Some(opened.and_then(|file| {
                    let size = file.metadata().map_or(0, |metadata| metadata.len());
                    read_within(file, size, limit_mib, &mut 0)
                }))
            }
            Self::Zip { zip, entries, inflated } => {
                let entry = zip.by_index(*entries.get(file)?).map_err(|error| error.to_string());
                Some(entry.and_then(|entry| {
                    let size = entry.size();
                    read_within(entry, size, limit_mib, inflated)
                }))
            }
        }
    }
}

/// What the names of a zip's pack begin with: nothing, or the one folder that was zipped with it.
fn root_of<'a>(names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let is_of_pack = |name: &str| name.starts_with("assets/") || name == "pack.mcmeta";
    let mut wrappers = BTreeSet::new();
    for name in names {
        if is_of_pack(name) {
            return Some("");
        }
        if let Some((folder, rest)) = name.split_once('/')
            && is_of_pack(rest)
            && folder != "__MACOSX"
        {
            wrappers.insert(&name[..=folder.len()]);
        }
    }
    wrappers.first().copied().filter(|_| wrappers.len() == 1)
}

/// `declared` may be a lie, so the limit is also held against what comes. That is added to `total`.
fn read_within(source: impl Read, declared: u64, limit_mib: u64, total: &mut u64) -> Result<Vec<u8>, String> {
    if *total > MAX_INFLATED_GIB << 30 {
        return Err(too_inflated());
    }
    let limit = limit_mib << 20;
    let mut bytes = Vec::new();
    if declared <= limit {
        let outcome = source.take(limit + 1).read_to_end(&mut bytes);
        *total += bytes.len() as u64;
        outcome.map_err(|error| error.to_string())?;
    }
    if declared.max(bytes.len() as u64) > limit {
        return Err(format!("it is larger than the limit of {limit_mib} MiB"));
    }
    Ok(bytes)
}

fn too_inflated() -> String {
    format!("the pack inflates past the limit of {MAX_INFLATED_GIB} GiB")
}
