//! The `.schematic` of MCEdit, Schematica and WorldEdit up to 1.12: a numeric id and four bits of data a block.

use glam::IVec3;

use super::completing::{self, Palette};
use super::indices::{Indices, too_few};
use super::notes::Notes;
use super::place::{self, Chunks, IdOf};
use super::tags::{self, required};
use crate::minecraft::blocks::{JoinRules, NumericIds};
use crate::minecraft::nbt::Tag;
use crate::world::Region;

pub fn read(body: &Tag, id_of: IdOf, notes: &mut Notes) -> Result<Chunks, String> {
    notes.count_entities(body);
    notes.missing_joins = Some(JoinRules::Numeric);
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
    let ids = named_ids(body);
    let palette = Palette(1 << 16, |index: usize| Some(ids.state(index as u32 >> 4, index as u16 & 15)));
    let region = Region::new(IVec3::ZERO, size);
    place::cuboids(&[completing::cuboid(region, numbers, palette, completing::listed_in(body), id_of)?])
}

/// Schematica lists ids by their names, and MCEdit names by their ids.
fn named_ids(body: &Tag) -> NumericIds {
    let entries = |name| body.get(name).into_iter().flat_map(Tag::entries);
    let schematica = entries("SchematicaMapping").filter_map(|(name, id)| Some((id.integer()?, name)));
    NumericIds::new(
        schematica.chain(entries("BlockIDs").filter_map(|(id, name)| Some((id.parse().ok()?, name.text()?)))),
    )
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
    /// Schematica's and MCEdit's.
    HighNibbleFirst(&'a [u8]),
}

impl<'a> HighBits<'a> {
    fn of(body: &Tag<'a>) -> Self {
        let nibbles = body.get("AddBlocks").and_then(Tag::bytes).unwrap_or_default();
        // Each program is known by the tags that only it writes.
        let is_high_first =
            ["SchematicaMapping", "BlockIDs", "itemStackVersion"].iter().any(|tag| body.get(tag).is_some());
        if is_high_first { Self::HighNibbleFirst(nibbles) } else { Self::LowNibbleFirst(nibbles) }
    }

    fn at(&self, place: usize) -> u8 {
        let (nibbles, is_high) = match self {
            Self::LowNibbleFirst(nibbles) => (nibbles, !place.is_multiple_of(2)),
            Self::HighNibbleFirst(nibbles) => (nibbles, place.is_multiple_of(2)),
        };
        nibbles.get(place / 2).map_or(0, |byte| if is_high { byte >> 4 } else { byte & 15 })
    }
}
