//! The files of one pack, whether it is a folder or a zip.

use std::hash::{Hash, Hasher};
use std::path::Path;

use crate::files::Location;

/// Held against what a zip says that it holds, and again against what is really read from it.
const MAX_INFLATED_GIB: u64 = 4;

pub struct Archive {
    /// Canonical, so that a file's real place can be held against it.
    root: Location,
    bytes_read: u64,
}

impl Archive {
    pub fn open(path: &Path) -> Result<Self, String> {
        let path = dunce::canonicalize(path).map_err(|error| format!("the pack cannot be opened: {error}"))?;
        let top = match () {
            _ if path.is_dir() => Location::on_disk(path),
            _ if !path.is_file() => return Err("a pack is a folder, a zip or a jar, and this is none of them".into()),
            _ => Location::in_zip(&path).map_err(|cause| format!("not a resource pack or game jar: {cause}"))?,
        };
        if top.zip().is_some_and(|zip| zip.claimed_size() > MAX_INFLATED_GIB << 30) {
            return Err(too_inflated());
        }
        let is_pack = |folder: &Location| folder.join("assets").is_dir() || folder.join("pack.mcmeta").is_file();
        // Zipping or unzipping often adds a folder around a pack.
        let is_inner =
            |folder: &Location| is_pack(folder) && folder.name() != "__MACOSX" && !folder.path().is_symlink();
        let found: Vec<_> =
            if is_pack(&top) { vec![top] } else { top.children().into_iter().filter(is_inner).collect() };
        let [root] = found.try_into().map_err(|_| "not a resource pack or game jar, as it has no assets folder")?;
        Ok(Self { root, bytes_read: 0 })
    }

    /// Whether it has any blockstate, as the game's own jar does and a mod loader's does not.
    pub fn has_blockstates(&self) -> bool {
        self.root.join("assets/minecraft/blockstates").is_dir()
    }

    /// `None` if it has no such file.
    pub fn read(&mut self, file: &str, limit_mib: u64) -> Option<Result<Vec<u8>, String>> {
        let file = Some(self.root.join(file)).filter(Location::is_file)?;
        if file.zip().is_none() && !dunce::canonicalize(file.path()).ok()?.starts_with(self.root.path()) {
            return Some(Err("it is a link that leads out of the pack".into()));
        }
        if self.bytes_read > MAX_INFLATED_GIB << 30 {
            return Some(Err(too_inflated()));
        }
        let bytes = file.read(limit_mib);
        self.bytes_read += bytes.as_ref().map_or(limit_mib << 20, |bytes| bytes.len() as u64);
        Some(bytes)
    }

    /// Hashes the time and the size of the zip, or of every file in the folder.
    pub fn hash_state(&self, hasher: &mut impl Hasher) {
        let mut waiting = vec![self.root.clone()];
        while let Some(next) = waiting.pop() {
            (next.path(), next.stamp()).hash(hasher);
            if next.zip().is_none() && !next.path().is_symlink() {
                waiting.extend(next.children());
            }
        }
    }
}

fn too_inflated() -> String {
    format!("the pack inflates past the limit of {MAX_INFLATED_GIB} GiB")
}
