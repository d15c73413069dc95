//! Reads a chunk's NBT. Versions mix within a region, so each section's own tags decide how it is read.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use glam::IVec2;

use super::section;
use crate::minecraft::biomes::{Biomes, SectionBiomes};
use crate::minecraft::blocks::{FLATTENING, JoinRules, NumericIds};
use crate::minecraft::nbt::{self, Tag};
use crate::minecraft::{Column, IsEnough, Section, block_entity};

/// Entities, chests' contents and pending ticks do not count, so real chunks have a few thousand.
pub const MAX_CHUNK_TAGS: usize = 1_000_000;
/// The game stops at 128.
const MAX_SECTION_Y: i64 = 2048;
/// The game has done with a chunk's blocks from `spawn` on. An upgrade from 1.12 leaves built chunks at one of the last
/// four until they are visited.
const FINISHED: [&str; 7] = ["full", "postprocessed", "fullchunk", "mobs_spawned", "finalized", "spawn", "heightmaps"];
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
    /// From a chunk's NBT.
    pub(super) fn read(bytes: &[u8], ids: &NumericIds, is_enough: IsEnough) -> Result<Self, String> {
        let root = nbt::parse_part(bytes, MAX_CHUNK_TAGS, UNREAD_LISTS)?;
        let level = root.get("Level").unwrap_or(&root);
        let block_entities = level.get("block_entities").or(level.get("TileEntities"));
        let mut column = Self {
            sections: Vec::new(),
            data_version: root.int("DataVersion"),
            is_finished: is_finished(level),
            missing_joins: None,
            block_entities: if let Some(&Tag::Unread(length, _)) = block_entities { length } else { 0 },
            inhabited_ticks: level.get("InhabitedTime").and_then(|ticks| ticks.integer()?.try_into().ok()).unwrap_or(0),
            faults: Vec::new(),
            position: level.int("xPos").zip(level.int("zPos")).map(IVec2::from),
            biomes: Biomes::Flat(Vec::new()),
        };
        match section_tags(&root, level)
            .and_then(|tags| column.read_sections(tags, level.get("Biomes"), ids, is_enough))
        {
            // Most unfinished chunks are left out, and then their faults are no news.
            Err(cause) if !column.is_finished => column.faults.push(format!("it is left out: {cause}")),
            outcome => outcome?,
        }
        let is_old = column.missing_joins.is_some() && column.data_version.is_none_or(|version| version < FLATTENING);
        if let Some(list) = block_entities.filter(|_| is_old && column.needs_block_entities()) {
            for entity in list.unread_compounds(block_entity::MAX_TAGS, block_entity::UNREAD_LISTS) {
                column.apply(&entity);
            }
        }
        Ok(column)
    }

    fn read_sections(
        &mut self,
        tags: &[Tag],
        numeric_biomes: Option<&Tag>,
        ids: &NumericIds,
        is_enough: IsEnough,
    ) -> Result<(), String> {
        let with_height = |tag| match Tag::get(tag, "Y").and_then(Tag::integer) {
            Some(y) if y.unsigned_abs() <= MAX_SECTION_Y as u64 => Ok((y as i32, tag)),
            Some(_) => Err(format!("a section is past the limit of {} blocks from height 0", MAX_SECTION_Y * 16)),
            None => Err("a section has no height".into()),
        };
        // An editor may leave an empty compound where it has removed a section.
        let tags = tags.iter().filter(|tag| !matches!(tag, Tag::Compound(entries) if entries.is_empty()));
        let mut tags = tags.map(with_height).collect::<Result<Vec<_>, String>>()?;
        tags.sort_by_key(|&(y, _)| Reverse(y));

        let (mut sections, mut named_biomes) = (BTreeMap::new(), BTreeMap::new());
        for &(y, tag) in &tags {
            if section::is_numeric(tag) {
                self.missing_joins = Some(JoinRules::Numeric);
            }
            let section = section::read(y, tag, self.data_version, ids, &mut self.faults);
            sections.extend(section.map_err(|cause| format!("in section {y}, {cause}"))?.map(|section| (y, section)));
            named_biomes.extend(tag.get("biomes").and_then(SectionBiomes::read).map(|biomes| (y, biomes)));
            if sections.get(&y).is_some_and(is_enough) {
                break;
            }
        }
        // Some sections hold only light.
        let lowest = tags.iter().rfind(|(_, tag)| tag.get("Palette").is_some() || section::is_numeric(tag));
        let bottom = lowest.map_or(0, |&(y, _)| y.min(0) * 16);
        let numeric_biomes = numeric_biomes.and_then(|array| Biomes::numeric(array, bottom));
        self.biomes = numeric_biomes.unwrap_or(Biomes::Sections(named_biomes));
        self.sections = sections.into_values().filter(Section::has_blocks).collect();
        Ok(())
    }
}

fn is_finished(level: &Tag) -> bool {
    // An upgrade to 1.18 starts a chunk again in order to deepen it, and notes how far it had got.
    let before_upgrade = level.get("below_zero_retrogen").and_then(|upgrade| upgrade.get("target_status"));
    let is_final = |status: &Tag| status.text().map(|it| FINISHED.contains(&it.trim_start_matches("minecraft:")));
    let status = level.get("Status").or(level.get("status"));
    status.and_then(is_final).unwrap_or(true) || before_upgrade.and_then(is_final) == Some(true)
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
