//! Litematica's `.litematic`: named regions, each with a place and a palette of its own.

use glam::IVec3;

use super::completing::{self, Palette};
use super::indices::Straddling;
use super::notes::Notes;
use super::place::{self, Chunks, Cuboid, IdOf};
use super::tags::{self, required};
use crate::minecraft::blocks::FLATTENING;
use crate::minecraft::nbt::Tag;
use crate::minecraft::palette::{Packing, bits_for};
use crate::world::{Region, WORLD_LIMIT};

/// Files up to this version are from 1.12, whether or not they say so.
const LAST_OLD_VERSION: i32 = 4;
const OLD_DATA_VERSION: i32 = 1343;

pub fn read(body: &Tag, id_of: IdOf, notes: &mut Notes) -> Result<Chunks, String> {
    let is_old = tags::version(body, "Version").is_some_and(|version| version <= LAST_OLD_VERSION);
    notes.data_version = tags::version(body, "MinecraftDataVersion").or(is_old.then_some(OLD_DATA_VERSION));

    let regions = required(body, "Regions", |tag| matches!(tag, Tag::Compound(_)).then_some(tag))?;
    place::volume_of(regions.entries().filter_map(|(_, region)| region.get("Size")?.point()))?;
    let mut cuboids = Vec::new();
    for (name, region) in regions.entries() {
        notes.count_entities(region);
        cuboids.extend(
            cuboid(region, notes.data_version, id_of).map_err(|cause| format!("in the region {name:?}, {cause}"))?,
        );
    }
    place::cuboids(&cuboids)
}

/// A region with no volume has none.
fn cuboid<'a>(region: &Tag<'a>, data_version: Option<i32>, id_of: IdOf) -> Result<Option<Cuboid<'a>>, String> {
    let size = required(region, "Size", Tag::point)?;
    let volume = place::volume_of([size])?;
    if volume == 0 {
        return Ok(None);
    }
    let extent = extent(required(region, "Position", Tag::point)?, size)?;
    let palette = tags::states(required(region, "BlockStatePalette", Tag::list)?, data_version)?;
    let longs = required(region, "BlockStates", Tag::longs)?;
    let bits = bits_for(palette.len()).max(2);
    let needed = Packing::Straddling.longs_for(volume, bits);
    // One spare long is a writer's rounding. More mean another packing, which would be read as noise.
    if !(needed..=needed + 1).contains(&longs.len()) {
        return Err(format!("its size and palette need {needed} longs, but BlockStates holds {}", longs.len()));
    }
    let entities = completing::listed_in(region).filter(|_| data_version.is_some_and(|version| version < FLATTENING));
    let palette = Palette(1 << bits, |index: usize| palette.get(index).cloned());
    completing::cuboid(extent, Straddling { longs, bits }, palette, entities, id_of).map(Some)
}

/// A negative size reaches backwards from the position, and does not mirror the blocks.
fn extent(position: IVec3, size: IVec3) -> Result<Region, String> {
    let size = size.as_i64vec3();
    let min = position.as_i64vec3() + (size + 1).min(glam::I64Vec3::ZERO);
    let max = min + size.abs();
    if min.abs().max(max.abs()).max_element() > WORLD_LIMIT.into() {
        return Err(place::too_far());
    }
    Ok(Region::new(min.as_ivec3(), max.as_ivec3()))
}
