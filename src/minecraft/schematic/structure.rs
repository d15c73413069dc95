//! The game's own structure `.nbt`: a palette, and a list of blocks with their places.

use super::notes::Notes;
use super::place::{self, Chunks, IdOf};
use super::tags::{self, required};
use crate::minecraft::block_entity;
use crate::minecraft::blocks::{FLATTENING, JoinRules};
use crate::minecraft::nbt::Tag;
use crate::world::BlockPos;

const FIRST_DATA_VERSION: i32 = 510;

pub fn read(body: &Tag, id_of: IdOf, notes: &mut Notes) -> Result<Chunks, String> {
    // The first structures, of 1.10, have a `version` and no data version.
    notes.data_version = tags::version(body, "DataVersion").or(body.get("version").map(|_| FIRST_DATA_VERSION));
    notes.count_entities(body);

    // The game picks one of several palettes at random, as for the wood of a shipwreck.
    let palette = match body.get("palettes").and_then(Tag::list) {
        Some([first, others @ ..]) => {
            notes.other_palettes = others.len();
            first.list().ok_or("its palettes have an unknown layout: each should be a list")?
        }
        _ => required(body, "palette", Tag::list)?,
    };
    let palette = tags::states(palette, notes.data_version)?;
    let is_old = notes.data_version.is_some_and(|version| version < FLATTENING);
    notes.missing_joins = is_old.then_some(JoinRules::Numeric);

    let mut ids = vec![None; palette.len()];
    let mut blocks = Vec::new();
    for block in required(body, "blocks", Tag::list)? {
        let at = BlockPos(required(block, "pos", Tag::point)?);
        if !at.is_in_world() {
            return Err(place::too_far());
        }
        let stated = required(block, "state", Tag::integer)?;
        let index = usize::try_from(stated).ok().filter(|&index| index < palette.len());
        let index = index.ok_or_else(|| tags::not_in_palette(stated))?;
        let whole =
            block.get("nbt").filter(|_| is_old).and_then(|entity| block_entity::applied(&palette[index], entity));
        let id = whole.map_or_else(|| *ids[index].get_or_insert_with(|| id_of(&palette[index])), |state| id_of(&state));
        if !id.is_air() {
            blocks.push((at, id));
        }
        notes.block_entities += usize::from(block.get("nbt").is_some());
    }
    place::scattered(&blocks)
}
