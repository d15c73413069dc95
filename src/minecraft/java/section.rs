//! A section's blocks, in the layouts of every version and of the mods that widen numeric ids.

use crate::minecraft::Section;
use crate::minecraft::blocks::{BlockState, NumericIds, as_meant_in};
use crate::minecraft::column::SECTION_BLOCKS;
use crate::minecraft::nbt::Tag;
use crate::minecraft::palette::{Packing, bits_for, read_state};
use crate::words::listed;

/// The first DataVersion whose indices do not straddle longs.
const FIRST_PADDED: i32 = 2529;
const PALETTE_TAGS: [&str; 4] = ["block_states", "biomes", "Palette", "BlockStates"];
/// What fills a section whose blocks are in a layout that is not known.
const UNREAD: &str = "unknown:unread_section";

/// An array that holds some of the bits of each block's number: its name, how many bits, and where they go.
type Plane = (&'static str, usize, u32);
/// A number has the block's data in its low 16 bits, and its id above those.
const ID: u32 = 16;
/// The game's own three, and those of NotEnoughIDs and EndlessIDs.
const ID_PLANES: [Plane; 5] =
    [("Blocks", 8, ID), ("Add", 4, ID + 8), ("Add2", 4, ID + 12), ("BlocksB2Hi", 4, ID + 12), ("BlocksB3", 8, ID + 16)];
const DATA_PLANES: [Plane; 3] = [("Data", 4, 0), ("Data1High", 4, 4), ("Data2", 8, 8)];
/// NotEnoughIDs writes each of these in place of the narrow ones, which it may keep for the game without it.
const WIDE_IDS: [Plane; 1] = [("Blocks16", 16, ID)];
const WIDE_DATA: [Plane; 1] = [("Data16", 16, 0)];
/// Just Enough IDs fills the game's arrays with an index into a palette of numbers.
const INDEX_PLANES: [Plane; 3] = [("Data", 4, 0), ("Blocks", 8, 4), ("Add", 4, 12)];

pub fn is_numeric(section: &Tag) -> bool {
    section.get("block_states").is_none() && section.get("Blocks").or(section.get("Blocks16")).is_some()
}

/// `None` for a section that holds only light or biomes. Tags that are not understood are named in `faults`.
pub fn read(
    y: i32,
    tag: &Tag,
    data_version: Option<i32>,
    ids: &NumericIds,
    faults: &mut Vec<String>,
) -> Result<Option<Section>, String> {
    let section = if is_numeric(tag) { Some(numeric(y, tag, ids)?) } else { with_palette(y, tag, data_version)? };
    let strange: Vec<String> = tag
        .entries()
        .filter(|(name, tag)| may_hold_blocks(name, tag))
        .take(4)
        .map(|(name, _)| format!("{name:.40?}"))
        .collect();
    if strange.is_empty() {
        return Ok(section);
    }
    // A mod may leave the game's own arrays empty, but not its palettes.
    let is_read = section.as_ref().is_some_and(|section| section.has_blocks() || !is_numeric(tag));
    let outcome = if is_read { "so some blocks may be wrong" } else { &format!("and are filled with {UNREAD}") };
    let fault = format!("sections have tags that Quadrel does not understand ({}), {outcome}", listed(&strange));
    if !faults.contains(&fault) && faults.len() < 4 {
        faults.push(fault);
    }
    Ok(if is_read { section } else { Some(Section { y, palette: vec![BlockState::new(UNREAD, [])], indices: None }) })
}

/// Servers and mods also keep flags and their own light in a section, which are of no concern.
fn may_hold_blocks(name: &str, tag: &Tag) -> bool {
    let mut planes = ID_PLANES.iter().chain(&DATA_PLANES).chain(&WIDE_IDS).chain(&WIDE_DATA);
    !matches!(tag, Tag::Integer(_) | Tag::Float(_) | Tag::Text(_))
        && !PALETTE_TAGS.contains(&name)
        && !name.contains("Light")
        && !name.contains("light")
        && !planes.any(|(plane, ..)| *plane == name)
}

fn with_palette(y: i32, tag: &Tag, data_version: Option<i32>) -> Result<Option<Section>, String> {
    let (palette, data) = match tag.get("block_states") {
        Some(states) => (states.get("palette"), states.get("data")),
        None if tag.get("Palette").or(tag.get("BlockStates")).is_none() => return Ok(None),
        None => (tag.get("Palette"), tag.get("BlockStates")),
    };
    let entries = palette.and_then(Tag::list).filter(|entries| !entries.is_empty());
    let entries = entries.ok_or("the palette is missing or has an unknown layout")?;
    let palette = entries.iter().map(|entry| Ok(as_meant_in(read_state(entry)?, data_version)));
    let palette = palette.collect::<Result<Vec<_>, String>>()?;
    let indices = if palette.len() == 1 {
        None
    } else {
        let longs = data.and_then(Tag::longs).ok_or("there is a palette but no blocks")?;
        Some(unpack(longs, palette.len(), data_version)?)
    };
    Ok(Some(Section { y, palette, indices }))
}

fn numeric(y: i32, tag: &Tag, ids: &NumericIds) -> Result<Section, String> {
    if let Some(Tag::Ints(palette)) = tag.get("Palette") {
        let indices = numbers(tag, &INDEX_PLANES)?;
        return Section::of_numbers(
            y,
            |place| indices[place],
            |index| {
                let number = palette.get(index as usize).map(|&bytes| u32::from_be_bytes(bytes));
                let number =
                    number.ok_or_else(|| format!("a block has the index {index} in a palette of {}", palette.len()))?;
                Ok(ids.state(number >> 4, number as u16 & 15))
            },
        );
    }
    let widest =
        |wide: &'static [Plane], narrow: &'static [Plane]| if tag.get(wide[0].0).is_some() { wide } else { narrow };
    let numbers = numbers(tag, &[widest(&WIDE_IDS, &ID_PLANES), widest(&WIDE_DATA, &DATA_PLANES)].concat())?;
    Section::of_numbers(y, |place| numbers[place], |number| Ok(ids.state((number >> ID) as u32, number as u16)))
}

/// Each block's number, from those of the planes that the section has. Of two nibbles, the low one comes first.
fn numbers(tag: &Tag, planes: &[Plane]) -> Result<Vec<u64>, String> {
    let mut numbers = vec![0; SECTION_BLOCKS];
    for &(name, bits, shift) in planes {
        let length = SECTION_BLOCKS * bits / 8;
        let bytes = match tag.get(name).map(Tag::bytes) {
            None | Some(Some([])) => continue,
            Some(Some(bytes)) if bytes.len() == length => bytes,
            Some(_) => return Err(format!("{name} is not an array of {length} bytes")),
        };
        for (place, number) in numbers.iter_mut().enumerate() {
            let part = match bits {
                4 => u16::from(bytes[place / 2] >> (place % 2 * 4) & 15),
                8 => u16::from(bytes[place]),
                _ => u16::from_be_bytes([bytes[2 * place], bytes[2 * place + 1]]),
            };
            *number |= u64::from(part) << shift;
        }
    }
    Ok(numbers)
}

/// The array's length overrules the version and the palette, as editors write other packings and widths.
fn unpack(longs: &[[u8; 8]], entries: usize, data_version: Option<i32>) -> Result<Box<[u16; SECTION_BLOCKS]>, String> {
    let packings = if data_version.is_some_and(|version| version < FIRST_PADDED) {
        [Packing::Straddling, Packing::Padded]
    } else {
        [Packing::Padded, Packing::Straddling]
    };
    let usual = bits_for(entries).clamp(4, 16);
    let (packing, bits) = (usual..=16)
        .chain(1..usual)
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
