//! Bedrock's `.mcstructure`: two layers of indices into one palette, of which the second holds water.

use glam::IVec3;

use super::completing::{self, Palette};
use super::indices::{Indices, too_few};
use super::notes::Notes;
use super::place::{self, Chunks, IdOf};
use super::tags::{self, required};
use crate::minecraft::blocks::{BlockState, JoinRules, USUAL_DATA_VERSION, in_water};
use crate::minecraft::nbt::Tag;
use crate::minecraft::palette::read_bedrock_state;
use crate::world::Region;

pub fn read(root: &Tag, id_of: IdOf, notes: &mut Notes) -> Result<Chunks, String> {
    let size = required(root, "size", |tag| tag.point().filter(|size| size.min_element() >= 0))?;
    let volume = place::volume_of([size])?;
    let structure = required(root, "structure", Some)?;
    let Some(default) = required(structure, "palette", Some)?.get("default").filter(|_| volume > 0) else {
        return place::cuboids(&[]);
    };
    let entries = required(default, "block_palette", Tag::list)?;
    if entries.len() > tags::MAX_PALETTE / 2 {
        return Err(tags::palette_too_long());
    }

    let layers = required(structure, "block_indices", Tag::list)?;
    let layer = |index: usize| layers.get(index).and_then(Tag::little_ints).unwrap_or_default();
    if layer(0).len() < volume {
        return Err(too_few("block_indices", layer(0).len(), volume));
    }
    if let Some(index) = layer(0).iter().map(|&index| i32::from_le_bytes(index)).find(|&it| it >= entries.len() as i32)
    {
        return Err(tags::not_in_palette(index));
    }
    let is_water = |entry: &Tag| entry.get("name").and_then(Tag::text).is_some_and(|name| WATERS.contains(&&*name));
    let indices = Layers { size, blocks: layer(0), second: layer(1), is_water: entries.iter().map(is_water).collect() };

    let mut entities = Vec::new();
    for (place, data) in default.get("block_position_data").into_iter().flat_map(Tag::entries) {
        // The place that a block entity gives is in the world that it was saved from.
        if let Some((place, entity)) = place.parse::<i32>().ok().zip(data.get("block_entity_data")) {
            entities.push((IVec3::new(place / size.z / size.y, place / size.z % size.y, place % size.z), entity));
        }
    }
    notes.count_entities(structure);
    notes.block_entities = entities.len();
    notes.missing_joins = Some(JoinRules::Bedrock);
    notes.data_version = Some(USUAL_DATA_VERSION);

    if let Some(nameless) =
        entries.iter().find(|entry| entry.get("name").and_then(Tag::text).is_none_or(|it| it.is_empty()))
    {
        read_bedrock_state(nameless)?;
    }
    let state_at = |index: usize| {
        let Some(index) = index.checked_sub(1) else { return Some(BlockState::new("air", [])) };
        let state = read_bedrock_state(entries.get(index / 2)?).ok()?;
        Some(if index % 2 == 1 { in_water(&state) } else { state })
    };
    let (region, palette) = (Region::new(IVec3::ZERO, size), Palette(1 + 2 * entries.len(), state_at));
    place::cuboids(&[completing::cuboid(region, indices, palette, entities.into_iter(), id_of)?])
}

const WATERS: [&str; 2] = ["minecraft:water", "minecraft:flowing_water"];

/// Gives 0 where there is no block. Each entry of the palette then has two indices: dry, and in water.
struct Layers<'a> {
    size: IVec3,
    /// In both layers z runs fastest, then y. Where there is no block, the index is -1.
    blocks: &'a [[u8; 4]],
    second: &'a [[u8; 4]],
    is_water: Vec<bool>,
}

impl Indices for Layers<'_> {
    fn read(&self, start: usize, out: &mut [u32]) {
        let [width, height, length] = self.size.to_array().map(|side| side as usize);
        for (place, index) in (start..).zip(out) {
            let (x, z, y) = (place % width, place / width % length, place / width / length);
            let entry_in =
                |layer: &[[u8; 4]]| u32::try_from(i32::from_le_bytes(*layer.get((x * height + y) * length + z)?)).ok();
            let is_in_water =
                entry_in(self.second).is_some_and(|entry| self.is_water.get(entry as usize) == Some(&true));
            *index = entry_in(self.blocks).map_or(0, |entry| 1 + 2 * entry + u32::from(is_in_water));
        }
    }
}
