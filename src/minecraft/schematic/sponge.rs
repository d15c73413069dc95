//! Sponge schematics, versions 1 to 3, which WorldEdit writes as `.schem`. The layout is told by the tags, since
//! real files lack `Version`.

use glam::IVec3;
use rustc_hash::FxHashMap;

use super::indices::{Varints, too_few};
use super::notes::Notes;
use super::place::{self, Chunks, Cuboid, IdOf};
use super::tags::{self, required};
use crate::minecraft::blocks::{BlockState, FLATTENING, as_meant_in};
use crate::minecraft::nbt::Tag;
use crate::minecraft::palette::parse_state;
use crate::words::counted;
use crate::world::Region;

/// Version 1 has no data version, and was written for 1.13.2.
const VERSION_1_DATA: i32 = 1631;

pub fn read(body: &Tag, id_of: IdOf, notes: &mut Notes) -> Result<Chunks, String> {
    // Files that claim an older game have new names all the same.
    let stated = tags::version(body, "DataVersion").filter(|&version| version >= FLATTENING);
    notes.data_version = stated.or((tags::version(body, "Version") == Some(1)).then_some(VERSION_1_DATA));
    notes.has_biomes = body.get("Biomes").or(body.get("BiomeData")).is_some();
    notes.count_entities(body);

    let size = tags::size(body)?;
    let volume = place::volume_of([size])?;
    let (holder, data_name) = match body.get("Blocks") {
        Some(blocks) => {
            notes.count_entities(blocks);
            (blocks, if blocks.get("BlockData").is_some() { "BlockData" } else { "Data" })
        }
        // Version 3 may hold only biomes or entities.
        None if tags::version(body, "Version") == Some(3) && body.get("BlockData").is_none() => {
            return place::cuboids(&[]);
        }
        None => (body, "BlockData"),
    };
    let palette = palette(required(holder, "Palette", |tag| matches!(tag, Tag::Compound(_)).then_some(tag))?)?;
    let indices = Varints::new(required(holder, data_name, Tag::bytes)?)?;
    if indices.count < volume {
        return Err(too_few(data_name, indices.count, volume));
    }
    if indices.count > volume {
        let surplus = counted((indices.count - volume) as u64, "block");
        notes.warnings.push(format!("{data_name} holds {surplus} more than the size has room for; they are ignored"));
    }
    let region = Region::new(IVec3::ZERO, size);
    // Tools still write version 1 for today's game, so only a stated version says what an old name means.
    let state_at = |index| Some(as_meant_in(palette.get(&index)?.clone(), stated));
    place::cuboids(&[Cuboid::new(region, indices, state_at, id_of)?])
}

/// Indices may come in any order, and with gaps.
fn palette(entries: &Tag) -> Result<FxHashMap<usize, BlockState>, String> {
    let mut palette = FxHashMap::default();
    for (text, index) in entries.entries() {
        let state = parse_state(&text)?;
        let index = index.integer().and_then(|index| usize::try_from(index).ok());
        let index = index.ok_or_else(|| format!("its palette has an unknown layout: {text:?} has no index"))?;
        if index >= tags::MAX_PALETTE {
            return Err(tags::palette_too_long());
        }
        if let Some(other) = palette.insert(index, state.clone()).filter(|other| *other != state) {
            return Err(format!("its palette gives the index {index} to both {:?} and {text:?}", other.as_str()));
        }
    }
    Ok(palette)
}
