//! Reads a chunk's NBT. Versions mix within a region, so each section's own tags decide how it is read.

use std::collections::BTreeMap;

use glam::IVec2;
use rustc_hash::FxHashMap;

use crate::minecraft::biomes::{Biomes, SectionBiomes};
use crate::minecraft::blocks::state_of_numeric;
use crate::minecraft::column::SECTION_BLOCKS;
use crate::minecraft::nbt::{self, Tag};
use crate::minecraft::palette::{Packing, bits_for, read_state};
use crate::minecraft::{Column, Section};

/// Entities, chests' contents and pending ticks do not count, so real chunks have a few thousand.
pub const MAX_CHUNK_TAGS: usize = 1_000_000;
/// The game stops at 128.
const MAX_SECTION_Y: i64 = 2048;
/// The first DataVersion whose indices do not straddle longs.
const FIRST_PADDED: i32 = 2529;
const UNREAD_LISTS: &[&str] = &[
    "block_entities",
    "TileEntities",
    "entities",
    "Entities",
    "block_ticks",
    "fluid_ticks",
    "TileTicks",
    "LiquidTicks",
    "PostProcessing",
    "Lights",
    "Children",
];

impl Column {
    /// From a chunk's NBT. `None` if the game has not finished generating it.
    pub(super) fn read(bytes: &[u8]) -> Result<Option<Self>, String> {
        let root = nbt::parse_part(bytes, MAX_CHUNK_TAGS, UNREAD_LISTS)?;
        let level = root.get("Level").unwrap_or(&root);
        if !is_finished(level) {
            return Ok(None);
        }
        let data_version = int(&root, "DataVersion");
        let mut sections = BTreeMap::new();
        let mut named_biomes = BTreeMap::new();
        let mut has_numeric_ids = false;
        for tag in section_tags(&root, level)? {
            let y = tag.get("Y").and_then(Tag::integer).ok_or("a section has no height")?;
            if y.unsigned_abs() > MAX_SECTION_Y as u64 {
                return Err(format!("a section is past the limit of {} blocks from height 0", MAX_SECTION_Y * 16));
            }
            let y = y as i32;
            has_numeric_ids |= tag.get("Blocks").is_some();
            let section = Section::read(y, tag, data_version).map_err(|cause| format!("in section {y}, {cause}"))?;
            sections.extend(section.map(|section| (y, section)));
            named_biomes.extend(tag.get("biomes").and_then(SectionBiomes::read).map(|biomes| (y, biomes)));
        }
        let bottom = sections.keys().next().map_or(0, |&y| y.min(0) * 16);
        let numeric_biomes = level.get("Biomes").and_then(|array| Biomes::numeric(array, bottom));
        let block_entities = match level.get("block_entities").or(level.get("TileEntities")) {
            Some(&Tag::Unread(length)) => length,
            _ => 0,
        };
        Ok(Some(Self {
            sections: sections.into_values().filter(Section::has_blocks).collect(),
            data_version,
            has_numeric_ids,
            block_entities,
            position: int(level, "xPos").zip(int(level, "zPos")).map(IVec2::from),
            biomes: numeric_biomes.unwrap_or(Biomes::Sections(named_biomes)),
        }))
    }
}

pub(super) fn int(compound: &Tag, name: &str) -> Option<i32> {
    compound.get(name)?.integer()?.try_into().ok()
}

fn is_finished(level: &Tag) -> bool {
    let status = level.get("Status").or(level.get("status")).and_then(Tag::text);
    status
        .is_none_or(|status| matches!(status.trim_start_matches("minecraft:"), "full" | "postprocessed" | "fullchunk"))
}

fn section_tags<'a>(root: &Tag, level: &'a Tag<'a>) -> Result<&'a [Tag<'a>], String> {
    match level.get("sections").or(level.get("Sections")) {
        Some(Tag::List(sections)) => Ok(sections),
        None if level.get("Blocks").is_some() => {
            Err("it is a McRegion chunk, from before Minecraft 1.2; open the world once in 1.12 to convert it".into())
        }
        None if root.get("Level").is_some() => Ok(&[]),
        _ if level.get("Entities").or(level.get("Sections")).is_some() => {
            Err("it holds entities or points of interest, not blocks; those are in the folder called region".into())
        }
        _ => Err("it has an unknown layout, with no list of sections; a newer Quadrel may read it".into()),
    }
}

impl Section {
    /// `None` for a section that holds only light or biomes.
    fn read(y: i32, tag: &Tag, data_version: Option<i32>) -> Result<Option<Self>, String> {
        let (palette, data) = match tag.get("block_states") {
            Some(states) => (states.get("palette"), states.get("data")),
            None if tag.get("Blocks").is_some() => return Self::numeric(y, tag).map(Some),
            None if tag.get("Palette").or(tag.get("BlockStates")).is_none() => return Ok(None),
            None => (tag.get("Palette"), tag.get("BlockStates")),
        };
        let entries = palette.and_then(Tag::list).filter(|entries| !entries.is_empty());
        let entries = entries.ok_or("the palette is missing or has an unknown layout")?;
        let palette = entries.iter().map(read_state).collect::<Result<Vec<_>, _>>()?;
        let indices = if palette.len() == 1 {
            None
        } else {
            let longs = data.and_then(Tag::longs).ok_or("there is a palette but no blocks")?;
            Some(unpack(longs, palette.len(), data_version)?)
        };
        Ok(Some(Self { y, palette, indices }))
    }

    fn numeric(y: i32, tag: &Tag) -> Result<Self, String> {
        let array = |name: &str, length: usize| match tag.get(name).map(Tag::bytes) {
            None => Ok(&[0; SECTION_BLOCKS][..length]),
            Some(Some(bytes)) if bytes.len() == length => Ok(bytes),
            Some(_) => Err(format!("{name} is not an array of {length} bytes")),
        };
        let low_ids = array("Blocks", SECTION_BLOCKS)?;
        let high_ids = array("Add", SECTION_BLOCKS / 2)?;
        let data = array("Data", SECTION_BLOCKS / 2)?;
        let mut palette = Vec::new();
        let mut index_of = FxHashMap::default();
        let mut indices = Box::new([0; SECTION_BLOCKS]);
        for (place, index) in indices.iter_mut().enumerate() {
            let nibble = |bytes: &[u8]| bytes[place / 2] >> (place % 2 * 4) & 15;
            let id = u16::from_le_bytes([low_ids[place], nibble(high_ids)]);
            *index = *index_of.entry(id << 4 | u16::from(nibble(data))).or_insert_with(|| {
                palette.push(state_of_numeric(id, nibble(data)));
                palette.len() as u16 - 1
            });
        }
        let indices = (palette.len() > 1).then_some(indices);
        Ok(Self { y, palette, indices })
    }
}

/// The array's length overrules the version and the palette, as editors write other packings and wider indices.
fn unpack(longs: &[[u8; 8]], entries: usize, data_version: Option<i32>) -> Result<Box<[u16; SECTION_BLOCKS]>, String> {
    let packings = if data_version.is_some_and(|version| version < FIRST_PADDED) {
        [Packing::Straddling, Packing::Padded]
    } else {
        [Packing::Padded, Packing::Straddling]
    };
    let (packing, bits) = (bits_for(entries).max(4)..=16)
        .flat_map(|bits| packings.map(|packing| (packing, bits)))
        .find(|&(packing, bits)| packing.longs_for(SECTION_BLOCKS, bits) == longs.len())
        .ok_or_else(|| format!("{} longs of blocks do not fit a palette of {entries}", longs.len()))?;
    let mut indices = Box::new([0; SECTION_BLOCKS]);
    packing.unpack(longs, bits, &mut indices[..]);
    let highest = indices.iter().fold(0, |highest, &index| index.max(highest));
    if usize::from(highest) >= entries {
        return Err(format!("a block has the index {highest} in a palette of {entries}"));
    }
    Ok(indices)
}
