//! A world as a whole: what its `level.dat` says, and which dimensions it has. Nothing here writes.

use std::borrow::Cow;
use std::sync::Arc;

use glam::IVec3;

use super::folders::{Anvil, MAX_REGION, Regions, is_within_limit};
use super::players;
use super::recognise::refusal_of;
use crate::files::Location;
use crate::minecraft::blocks::NumericIds;
use crate::minecraft::compression::inflate;
use crate::minecraft::nbt::{self, Tag};
use crate::minecraft::{Dimension, Level};
use crate::words::grouped;

/// Forge lists every mod's blocks and items in `level.dat`, which then takes a few MiB.
const MAX_LEVEL_MIB: u64 = 64;
const MAX_LEVEL_TAGS: usize = 4_000_000;
const NO_REGIONS: &str = "it has no finished chunk: there are no r.X.Z.mca region files with anything in them; \
    play the world once in Minecraft, or copy its whole folder";

#[derive(Default)]
struct Settings {
    name: Option<String>,
    spawn: Option<IVec3>,
    data_version: Option<i32>,
    ids: NumericIds,
}

pub fn name_of(world: &Location) -> Option<String> {
    read_settings(&world.join("level.dat")).ok()?.name
}

/// A world's folder, a dimension's, a folder of regions, or one region.
pub fn open(world: &Location) -> Result<Level, String> {
    let dimensions = match world.size() {
        _ if world.is_dir() => Regions::all_in(world),
        Some(0) => return Err("it has no finished chunk: the file is empty".into()),
        _ => vec![Regions::of_file(world)?],
    };
    let Some((first, _)) = dimensions.first() else { return Err(refusal_of(world).unwrap_or(NO_REGIONS).into()) };

    let too_far = dimensions.iter().flat_map(|(_, regions)| regions.files()).filter(|(at, _)| !is_within_limit(*at));
    let cause = format!("left out, as it is past the limit of {} regions from 0", grouped(MAX_REGION.into()));
    let mut warnings: Vec<_> = too_far.map(|(_, file)| format!("{}: {cause}", file.path().display())).collect();
    // Cubic Chunks can take over one dimension and leave the others. A converted world keeps its McRegion files.
    if let Some(cause) = refusal_of(world).filter(|_| first != "overworld" || world.join("region3d").is_dir()) {
        warnings.push(format!("{}: some or all of its overworld is left out, as {cause}", world.path().display()));
    }

    // A single region, a folder of regions and a dimension's folder have no level.dat of their own.
    let is_whole_world = world.join("dimensions").is_dir() || (world.join("region").is_dir() && first == "overworld");
    let settings = if is_whole_world || world.join("level.dat").is_file() {
        let (settings, warning) = Level::settings(world, read_settings);
        warnings.extend(warning);
        settings.unwrap_or_default()
    } else {
        let mut outer = world.path().ancestors().take(4).map(|folder| world.at(folder.join("level.dat")));
        let ids = outer.find(Location::is_file).and_then(|file| read_settings(&file).ok()).map(|outer| outer.ids);
        Settings { ids: ids.unwrap_or_default(), ..Settings::default() }
    };
    let ids = Arc::new(settings.ids);
    let dimension = |(name, regions)| Dimension { name, columns: Arc::new(Anvil::new(regions, ids.clone())) };
    let folder = world.clone();
    Ok(Level {
        path: world.path().into(),
        name: settings.name.unwrap_or_else(|| world.name()),
        spawn: settings.spawn,
        players: Arc::new(move || players::read(&folder)),
        data_version: settings.data_version,
        is_one_region: !world.is_dir(),
        dimensions: dimensions.into_iter().map(dimension).collect(),
        warnings,
    })
}

/// What `read` makes of a `level.dat`'s root, and of its tag `Data`.
pub(super) fn with_level_data<T>(file: &Location, read: impl FnOnce(&Tag, &Tag) -> T) -> Result<T, String> {
    let bytes = inflate(&file.read(MAX_LEVEL_MIB)?, (MAX_LEVEL_MIB << 20) as usize)?;
    let root = nbt::parse_part(&bytes, MAX_LEVEL_TAGS, &["ids", "ItemData", "Inventory", "EnderItems"])?;
    Ok(read(&root, root.get("Data").ok_or("it has no tag called Data")?))
}

fn read_settings(file: &Location) -> Result<Settings, String> {
    with_level_data(file, |root, data| {
        let old_spawn = || Some(IVec3::new(data.int("SpawnX")?, data.int("SpawnY")?, data.int("SpawnZ")?));
        Settings {
            name: data.get("LevelName").and_then(Tag::text).filter(|name| !name.trim().is_empty()).map(Into::into),
            spawn: data.get("spawn").and_then(|spawn| spawn.get("pos")?.point()).or_else(old_spawn),
            data_version: data.int("DataVersion"),
            ids: root.get("FML").map(forge_ids).unwrap_or_default(),
        }
    })
}

fn forge_ids<'a>(forge: &Tag<'a>) -> NumericIds {
    let entries = |list: Option<&Tag<'a>>| {
        let compounds = list.map(|list| list.unread_compounds(64, &[])).into_iter().flatten();
        compounds.filter_map(|entry| Some((entry.get("V")?.integer()?, entry.get("K")?.text()?)))
    };
    let registries = forge.get("Registries");
    let blocks = registries.and_then(|all| all.get("minecraft:blocks").or(all.get("fml:blocks"))?.get("ids"));
    // In 1.7 blocks and items share a list, and a block's name starts with the byte 1.
    let older = entries(forge.get("ItemData"))
        .filter_map(|(id, name)| Some((id, Cow::Owned(name.strip_prefix('\u{1}')?.to_owned()))));
    NumericIds::new(older.chain(entries(blocks)))
}
