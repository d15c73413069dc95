//! What a schematic says besides its blocks.

use crate::minecraft::blocks::JoinRules;
use crate::minecraft::nbt::Tag;
use crate::words::{counted, grouped};

#[derive(Default)]
pub struct Notes {
    pub data_version: Option<i32>,
    pub missing_joins: Option<JoinRules>,
    pub warnings: Vec<String>,
    pub block_entities: usize,
    pub entities: usize,
    pub has_biomes: bool,
    pub other_palettes: usize,
}

impl Notes {
    /// Counts the lists that a compound has, under the names of any kind.
    pub fn count_entities(&mut self, holder: &Tag) {
        let length = |name: &str| holder.get(name).and_then(Tag::list).map_or(0, <[Tag]>::len);
        self.block_entities += length("BlockEntities").max(length("TileEntities"));
        self.entities += length("Entities").max(length("entities"));
    }

    pub fn left_out(&self) -> Vec<String> {
        let mut phrases = Vec::new();
        match self.block_entities {
            0 => {}
            1 => phrases.push("the contents of 1 chest, sign or the like".into()),
            count => phrases.push(format!("the contents of {} chests, signs and the like", grouped(count as u64))),
        }
        match self.entities {
            0 => {}
            1 => phrases.push("1 entity".into()),
            count => phrases.push(format!("{} entities", grouped(count as u64))),
        }
        if self.has_biomes {
            phrases.push("biomes".into());
        }
        if self.other_palettes > 0 {
            phrases.push(counted(self.other_palettes as u64, "other palette"));
        }
        phrases
    }
}
