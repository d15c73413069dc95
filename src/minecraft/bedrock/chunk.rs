//! Makes a column of the records that the database has for a chunk.

use std::cmp::Reverse;

use super::biomes;
use super::key::Record;
use super::sub_chunk::{self, States};
use crate::minecraft::biomes::Biomes;
use crate::minecraft::blocks::JoinRules;
use crate::minecraft::{Column, IsEnough, Section, block_entity, nbt};

/// The chunk versions of the 1.17 experiment, whose keys count heights from the deeper floor.
const EXPERIMENTAL: std::ops::RangeInclusive<u8> = 23..=28;
/// Of the overworld, in sub-chunks.
const FLOOR: i32 = -4;
const FINISHED: u8 = 2;

/// What a chunk's records do not say themselves.
pub struct Setting<'a> {
    pub is_overworld: bool,
    /// Whether the world has the experiment "Caves and Cliffs".
    pub has_experiment: bool,
    pub states: &'a States,
}

/// `None` if the records make no chunk.
pub fn read<'a>(
    records: &[(Record, &'a [u8])],
    setting: &Setting,
    is_enough: IsEnough,
) -> Result<Option<Column>, String> {
    let find = |wanted: Record| records.iter().find(|(record, _)| *record == wanted).map(|&(_, value)| value);
    let Some(version) = find(Record::Version).or(find(Record::OldVersion)) else { return Ok(None) };
    let is_experimental =
        setting.has_experiment && version.first().is_some_and(|version| EXPERIMENTAL.contains(version));
    let floor = if setting.is_overworld { FLOOR } else { 0 };

    let with_height = |&(record, value): &(Record, &'a [u8])| {
        let Record::SubChunk(y) = record else { return None };
        // From version 9 a sub-chunk has its true height.
        Some((i32::from(y) + if is_experimental && value.first() < Some(&9) { floor } else { 0 }, value))
    };
    let mut sub_chunks: Vec<_> = records.iter().filter_map(with_height).collect();
    sub_chunks.sort_by_key(|&(y, _)| Reverse(y));
    let mut sections = Vec::new();
    for (y, value) in sub_chunks {
        let section =
            sub_chunk::read(y, value, setting.states).map_err(|cause| format!("in sub-chunk {y}, {cause}"))?;
        sections.extend(section.filter(Section::has_blocks));
        if sections.last().is_some_and(is_enough) {
            break;
        }
    }
    if sections.is_empty() && find(Record::WholeColumn).is_some() {
        return Err("it is from Pocket Edition before 1.0; visit it in a copy of the world in today's game".into());
    }
    sections.reverse();

    let layered = find(Record::Biomes3d).and_then(|record| biomes::layered(record, 16 * floor));
    let mut column = Column {
        sections,
        data_version: None,
        // Converters leave the record out.
        is_finished: find(Record::Progress).and_then(<[u8]>::first).is_none_or(|&progress| progress >= FINISHED),
        missing_joins: Some(JoinRules::Bedrock),
        block_entities: 0,
        inhabited_ticks: 0,
        faults: Vec::new(),
        position: None,
        biomes: layered.or_else(|| biomes::flat(find(Record::Biomes2d)?)).unwrap_or(Biomes::Flat(Vec::new())),
    };
    if read_block_entities(find(Record::BlockEntities).unwrap_or_default(), &mut column).is_err() {
        column.faults.push("its block entities are damaged, so beds, banners and the like may look wrong".into());
    }
    Ok(Some(column))
}

fn read_block_entities(mut bytes: &[u8], column: &mut Column) -> Result<(), String> {
    let are_needed = !bytes.is_empty() && column.needs_block_entities();
    while !bytes.is_empty() {
        let mut entity = nbt::split_bedrock(&mut bytes)?;
        column.block_entities += 1;
        if are_needed {
            column.apply(&nbt::parse_bedrock(&mut entity, block_entity::MAX_TAGS, block_entity::UNREAD_LISTS)?);
        }
    }
    Ok(())
}
