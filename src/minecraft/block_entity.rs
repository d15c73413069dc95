//! The parts of a block's state that Bedrock, and Java up to 1.12, keep in its block entity: a bed's colour, a
//! head's kind, a pot's plant. The two editions mostly use the same keys.

use glam::IVec3;

use super::blocks::{BlockState, NumericIds, chest_beside, completed, is_known_block, truth};
use super::nbt::Tag;
use super::palette::read_bedrock_state;

/// Lists in a block entity that say nothing of its state, and may be long.
pub const UNREAD_LISTS: &[&str] = &["Items", "pages", "Occupants", "Patterns", "SpawnPotentials"];
/// In one block entity, besides those lists.
pub const MAX_TAGS: usize = 100_000;

const DYES: [&str; 16] = [
    "white",
    "orange",
    "magenta",
    "light_blue",
    "yellow",
    "lime",
    "pink",
    "gray",
    "light_gray",
    "cyan",
    "purple",
    "blue",
    "brown",
    "green",
    "red",
    "black",
];
/// Each with its name on the floor.
const HEADS: [[&str; 2]; 7] = [
    ["skeleton", "skull"],
    ["wither_skeleton", "skull"],
    ["zombie", "head"],
    ["player", "head"],
    ["creeper", "head"],
    ["dragon", "head"],
    ["piglin", "head"],
];
const FACINGS: [&str; 6] = ["down", "up", "north", "south", "west", "east"];

pub fn holds_part_of(state: &BlockState) -> bool {
    const ENDINGS: [&str; 12] = [
        "bed",
        "banner",
        "skull",
        "_head",
        "flower_pot",
        "chest",
        "piston",
        "lectern",
        "note_block",
        "noteblock",
        "shulker_box",
        "jukebox",
    ];
    let path = state.path();
    state.namespace() == "minecraft" && (path.starts_with("potted_") || ENDINGS.iter().any(|end| path.ends_with(end)))
}

/// The whole state, or `None` if the block entity adds nothing to it.
pub fn applied(as_written: &BlockState, entity: &Tag) -> Option<BlockState> {
    let state = holds_part_of(as_written).then(|| completed(as_written))?;
    let index = |key: &str| usize::try_from(entity.int(key)?).ok();
    let renamed = |name: String| completed(&BlockState::new(&name, state.properties()));
    let wall = if state.path().contains("_wall_") { "wall_" } else { "" };
    let whole = match state.path() {
        path if path.ends_with("_bed") => renamed(format!("{}_bed", DYES.get(index("color")?)?)),
        path if path.ends_with("_banner") => renamed(format!("{}_{wall}banner", DYES.iter().nth_back(index("Base")?)?)),
        "piston_head" => return None,
        path if path.ends_with("_skull") || path.ends_with("_head") => {
            // Where the block's name tells the kind, the block entity's number is -1 or stale.
            let kind = index("SkullType").and_then(|kind| HEADS.get(kind)).filter(|_| path.starts_with("skeleton_"));
            let head = kind.map_or(state.clone(), |[mob, part]| renamed(format!("{mob}_{wall}{part}")));
            match sixteenths(entity) {
                Some(turn) if wall.is_empty() => head.with("rotation", &turn.rem_euclid(16).to_string()),
                _ => head,
            }
        }
        path if path == "flower_pot" || path.starts_with("potted_") => potted(&plant_of(entity)?)?,
        "piston" | "sticky_piston" => state.with("extended", truth(matches!(entity.int("State")?, 1 | 2))),
        "lectern" => state.with("has_book", truth(entity.int("hasBook")? != 0)),
        "jukebox" => state.with("has_record", truth(entity.get("RecordItem").is_some())),
        "note_block" => state.with("note", &entity.int("note")?.clamp(0, 24).to_string()),
        path if path.ends_with("shulker_box") => state.with("facing", FACINGS.get(index("facing")?)?),
        _ => {
            let offset = |pair: &str, own: &str| entity.int(pair)?.checked_sub(entity.int(own)?);
            chest_beside(&state, IVec3::new(offset("pairx", "x")?, 0, offset("pairz", "z")?))?
        }
    };
    let is_wet = state.get("waterlogged") == Some("true");
    Some(if is_wet { whole.with("waterlogged", "true") } else { whole }).filter(|whole| *whole != state)
}

/// How far a head is turned. Bedrock counts in degrees.
fn sixteenths(entity: &Tag) -> Option<i32> {
    match entity.get("Rotation") {
        Some(&Tag::Float(degrees)) => Some((degrees / 22.5).round() as i32),
        _ => entity.int("Rot"),
    }
}

fn plant_of(pot: &Tag) -> Option<BlockState> {
    /// Java named the plant from 1.8, and numbered it before.
    const IDS: [(&str, u32); 9] = [
        ("air", 0),
        ("sapling", 6),
        ("tallgrass", 31),
        ("deadbush", 32),
        ("yellow_flower", 37),
        ("red_flower", 38),
        ("brown_mushroom", 39),
        ("red_mushroom", 40),
        ("cactus", 81),
    ];
    if let Some(entry) = pot.get("PlantBlock") {
        return read_bedrock_state(entry).ok();
    }
    let item = pot.get("Item").or(pot.get("item"))?;
    let id = match item.text() {
        Some(name) => IDS.iter().find(|(other, _)| *other == name.trim_start_matches("minecraft:"))?.1,
        None => item.integer()?.try_into().ok()?,
    };
    let data = pot.int("Data").or(pot.int("mData")).unwrap_or(0);
    Some(NumericIds::default().state(id, data.try_into().ok()?))
}

fn potted(plant: &BlockState) -> Option<BlockState> {
    let name = match plant.path() {
        "air" => "flower_pot".into(),
        azalea @ ("azalea" | "flowering_azalea") => format!("potted_{azalea}_bush"),
        "bamboo_sapling" => "potted_bamboo".into(),
        path => format!("potted_{path}"),
    };
    Some(BlockState::new(&name, [])).filter(is_known_block)
}
