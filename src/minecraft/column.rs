//! What the game calls a chunk: a column of 16³ sections, as block states and biomes, whatever file it came from.

use glam::{IVec2, IVec3};
use rustc_hash::FxHashMap;

use super::biomes::Biomes;
use super::block_entity;
use super::blocks::{BlockState, JoinRules};
use super::nbt::Tag;

pub const SECTION_BLOCKS: usize = 4096;

/// Hears a column's sections from the top down, and says when those below are not needed.
pub type IsEnough<'a> = &'a dyn Fn(&Section) -> bool;

#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    /// From the bottom up, without those that hold only air.
    pub sections: Vec<Section>,
    pub data_version: Option<i32>,
    /// Whether the game had done generating it.
    pub is_finished: bool,
    /// Set if the file does not store what depends on neighbours, such as a fence's arms.
    pub missing_joins: Option<JoinRules>,
    pub block_entities: usize,
    /// How long players have been near it, in twentieths of a second. Only Java records that.
    pub inhabited_ticks: u64,
    /// What could not be read of it, in words that suit every column with the same fault.
    pub faults: Vec<String>,
    /// Where the chunk itself says that it is, in chunks.
    pub(super) position: Option<IVec2>,
    pub(super) biomes: Biomes,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Section {
    /// In sections.
    pub y: i32,
    pub palette: Vec<BlockState>,
    /// Into the palette, with x fastest, then z, then y. `None` when the palette has one entry.
    pub indices: Option<Box<[u16; SECTION_BLOCKS]>>,
}

impl Column {
    /// The name, with its namespace, at the nearest height that has one. `x` and `z` are below 16.
    pub fn biome_at(&self, x: usize, y: i32, z: usize) -> Option<&str> {
        self.biomes.at(x, y, z)
    }

    /// `block` is in the world. `None` is air.
    pub fn state_at(&self, block: IVec3) -> Option<&BlockState> {
        let section = self.sections.iter().find(|section| section.y == block.y >> 4)?;
        section.palette.get(section.indices.as_ref().map_or(0, |indices| indices[place_of(block)].into()))
    }

    /// Whether any block may have part of its state in a block entity, as in Bedrock and in Java up to 1.12.
    pub(super) fn needs_block_entities(&self) -> bool {
        self.sections.iter().flat_map(|section| &section.palette).any(block_entity::holds_part_of)
    }

    /// Completes the state of the block that a block entity belongs to.
    pub(super) fn apply(&mut self, entity: &Tag) {
        let Some(block) = entity.point() else { return };
        let Some(state) = self.state_at(block).and_then(|state| block_entity::applied(state, entity)) else { return };
        let Some(section) = self.sections.iter_mut().find(|section| section.y == block.y >> 4) else { return };
        let known = section.palette.iter().position(|other| *other == state);
        if let Ok(index) = u16::try_from(known.unwrap_or(section.palette.len())) {
            section.palette.extend(known.is_none().then_some(state));
            section.indices.get_or_insert_with(|| Box::new([0; SECTION_BLOCKS]))[place_of(block)] = index;
        }
    }
}

fn place_of(block: IVec3) -> usize {
    (block & 15).dot(IVec3::new(1, 256, 16)) as usize
}

impl Section {
    /// For files with no palette. `key_at` numbers the block at each place, and `state_of` is asked once a number.
    pub(super) fn of_numbers(
        y: i32,
        key_at: impl Fn(usize) -> u64,
        mut state_of: impl FnMut(u64) -> Result<BlockState, String>,
    ) -> Result<Self, String> {
        let (mut keys, mut index_of, mut last) = (Vec::new(), FxHashMap::default(), None);
        let mut indices = Box::new([0; SECTION_BLOCKS]);
        for (place, index) in indices.iter_mut().enumerate() {
            let key = key_at(place);
            *index = match last {
                Some((last_key, index)) if last_key == key => index,
                _ => *index_of.entry(key).or_insert_with(|| {
                    keys.push(key);
                    keys.len() as u16 - 1
                }),
            };
            last = Some((key, *index));
        }
        let palette = keys.into_iter().map(&mut state_of).collect::<Result<Vec<_>, _>>()?;
        Ok(Self { y, indices: (palette.len() > 1).then_some(indices), palette })
    }

    /// The palette's index for a cell, each of whose coordinates is below 16.
    #[inline]
    pub fn index_at(&self, x: usize, y: usize, z: usize) -> usize {
        self.indices.as_ref().map_or(0, |indices| indices[(x + 16 * z + 256 * y) % SECTION_BLOCKS].into())
    }

    /// A palette may still list blocks that have since been removed.
    pub(super) fn has_blocks(&self) -> bool {
        let Some(indices) = &self.indices else { return !self.palette[0].is_air() };
        let is_air: Vec<bool> = self.palette.iter().map(BlockState::is_air).collect();
        indices.iter().any(|&index| !is_air[usize::from(index)])
    }
}
