//! The `.schematic` of MCEdit, Schematica and WorldEdit up to 1.12: a numeric id and four bits of data a block.

use glam::IVec3;
use rustc_hash::FxHashMap;

use super::indices::{Indices, too_few};
use super::notes::Notes;
use super::place::{self, Chunks, Cuboid, IdOf};
use super::tags::{self, required};
use crate::minecraft::blocks::{BlockState, state_of_numeric};
use crate::minecraft::nbt::Tag;
use crate::world::Region;

pub fn read(body: &Tag, id_of: IdOf, notes: &mut Notes) -> Result<Chunks, String> {
    notes.count_entities(body);
    notes.has_biomes = body.get("Biomes").is_some();
    if let Some(edition) = body.get("Materials").and_then(Tag::text).filter(|edition| edition != "Alpha") {
        notes.warnings.push(format!("its ids are for {edition:?}, and are read as Java Edition's, so some may differ"));
    }

    let size = tags::size(body)?;
    let volume = place::volume_of([size])?;
    let array = |name: &str| {
        let bytes = required(body, name, Tag::bytes)?;
        if bytes.len() < volume { Err(too_few(name, bytes.len(), volume)) } else { Ok(bytes) }
    };
    let numbers = Numbers { blocks: array("Blocks")?, data: array("Data")?, high_bits: HighBits::of(body) };
    let names = modded_names(body);
    let state_at = |index: usize| {
        let id = (index >> 4) as u16;
        let data = (index & 15) as u8;
        Some(match names.get(&id) {
            Some(name) if data == 0 => BlockState::new(name, []),
            Some(name) => BlockState::new(name, [("data", data.to_string().as_str())]),
            None => state_of_numeric(id, data),
        })
    };
    place::cuboids(&[Cuboid::new(Region::new(IVec3::ZERO, size), numbers, state_at, id_of)?])
}

/// Schematica names each id. The game's own ids never vary, so only those of mods are taken from it.
fn modded_names(body: &Tag) -> FxHashMap<u16, String> {
    let entries = body.get("SchematicaMapping").into_iter().flat_map(Tag::entries);
    let modded = entries.filter(|(name, _)| name.contains(':') && !name.starts_with("minecraft:"));
    modded.filter_map(|(name, id)| Some((u16::try_from(id.integer()?).ok()?, name.into_owned()))).collect()
}

/// Gives `id << 4 | data` as each block's index.
struct Numbers<'a> {
    blocks: &'a [u8],
    data: &'a [u8],
    high_bits: HighBits<'a>,
}

impl Indices for Numbers<'_> {
    fn read(&self, start: usize, out: &mut [u32]) {
        for (place, index) in (start..).zip(out) {
            let id = u32::from(self.high_bits.at(place)) << 8 | u32::from(self.blocks[place]);
            *index = id << 4 | u32::from(self.data[place] & 15);
        }
    }
}

/// Bits 8 to 11 of each id. They are zero past the end of the array.
enum HighBits<'a> {
    /// WorldEdit's `AddBlocks`.
    LowNibbleFirst(&'a [u8]),
    /// Schematica's `AddBlocks`.
    HighNibbleFirst(&'a [u8]),
}

impl<'a> HighBits<'a> {
    fn of(body: &Tag<'a>) -> Self {
        let nibbles = body.get("AddBlocks").and_then(Tag::bytes).unwrap_or_default();
        let is_schematica = body.get("SchematicaMapping").is_some();
        if is_schematica { Self::HighNibbleFirst(nibbles) } else { Self::LowNibbleFirst(nibbles) }
    }

    fn at(&self, place: usize) -> u8 {
        let (nibbles, is_high) = match self {
            Self::LowNibbleFirst(nibbles) => (nibbles, !place.is_multiple_of(2)),
            Self::HighNibbleFirst(nibbles) => (nibbles, place.is_multiple_of(2)),
        };
        nibbles.get(place / 2).map_or(0, |byte| if is_high { byte >> 4 } else { byte & 15 })
    }
}
