//! Tells the kinds of schematic apart by their tags, and names the other files that people mistake for one.

use crate::minecraft::nbt::Tag;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Sponge,
    Litematic,
    Legacy,
    Structure,
    /// Bedrock's structure.
    McStructure,
}

impl Dialect {
    /// The kind, and the compound that holds its tags.
    pub fn of<'t, 'a>(root: &'t Tag<'a>) -> Result<(Self, &'t Tag<'a>), String> {
        let body = root.get("Schematic").unwrap_or(root);
        let has = |name: &str| body.get(name).is_some();
        let kind = match body.get("Blocks") {
            _ if has("Regions") => Self::Litematic,
            Some(Tag::Bytes(_)) => Self::Legacy,
            Some(Tag::Compound(_)) => Self::Sponge,
            _ if has("BlockData") || has("Width") && has("Version") => Self::Sponge,
            _ if has("structure") && has("size") => Self::McStructure,
            _ if has("blocks") && (has("size") || has("palette") || has("palettes")) => Self::Structure,
            _ => return Err(what_else(root)),
        };
        Ok((kind, body))
    }
}

fn what_else(root: &Tag) -> String {
    let has = |name: &str| root.get(name).is_some();
    let is_in_data = |name: &str| root.get("Data").is_some_and(|data| data.get(name).is_some());
    let what = if ["LevelName", "Version", "SpawnX"].into_iter().any(is_in_data) {
        "a world's level.dat"
    } else if has("Inventory") || has("EnderItems") {
        "a player's data"
    } else if has("Level") || has("sections") {
        "one chunk of a world"
    } else if has("data") {
        "a world's saved data, such as a map or a scoreboard"
    } else {
        let keys: Vec<String> = root.entries().map(|(key, _)| key.chars().take(40).collect()).take(6).collect();
        return format!("it is NBT, but no Sponge, Litematica, legacy or structure schematic: its tags are {keys:?}");
    };
    format!("this is {what}, not a schematic; to see the world, open its folder")
}

/// Whether plain NBT is little-endian: it has a nameless root, and a first key whose length has its low byte first.
pub fn is_bedrock(bytes: &[u8]) -> bool {
    matches!(bytes, [10, 0, 0, 1..=12, 1..=255, 0, ..])
}

/// Bedrock's `level.dat` starts with a version, and the length of the rest.
pub fn refuse_bedrock_level(bytes: &[u8]) -> Result<(), String> {
    match *bytes {
        [_, 0, 0, 0, a, b, c, d, 10, ..] if u32::from_le_bytes([a, b, c, d]) as usize == bytes.len() - 8 => {
            Err("this is a Bedrock world's level.dat, not a schematic; to see the world, open its folder".into())
        }
        _ => Ok(()),
    }
}
