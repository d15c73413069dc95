//! What the game calls a chunk: a column of 16³ sections, as block states and biomes, whatever file it came from.

use glam::{IVec2, IVec3};

use super::biomes::Biomes;
use super::blocks::BlockState;

pub const SECTION_BLOCKS: usize = 4096;

#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    /// From the bottom up, without those that hold only air.
    pub sections: Vec<Section>,
    pub data_version: Option<i32>,
    /// Such chunks do not store what depends on neighbours, such as a fence's connections.
    pub has_numeric_ids: bool,
    pub block_entities: usize,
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
        let place = (block & 15).dot(IVec3::new(1, 256, 16)) as usize;
        section.palette.get(section.indices.as_ref().map_or(0, |indices| indices[place].into()))
    }
}

impl Section {
    /// A palette may still list blocks that have since been removed.
    pub(super) fn has_blocks(&self) -> bool {
        let Some(indices) = &self.indices else { return !self.palette[0].is_air() };
        let is_air: Vec<bool> = self.palette.iter().map(BlockState::is_air).collect();
        indices.iter().any(|&index| !is_air[usize::from(index)])
    }
}
