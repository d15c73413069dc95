//! The keys under which a chunk's records are stored: its x, its z, its dimension, and a tag.

use glam::IVec2;

/// Overworld, Nether and End.
pub const DIMENSIONS: u8 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Record {
    /// A chunk exists only if it has this or [`Self::OldVersion`].
    Version,
    OldVersion,
    /// With its height, in sub-chunks.
    SubChunk(i8),
    Biomes3d,
    Biomes2d,
    BlockEntities,
    /// How far the game got with generating it.
    Progress,
    /// All of its blocks, as Pocket Edition stored them before 1.0.
    WholeColumn,
}

#[derive(Debug, Clone, Copy)]
pub struct Key {
    pub chunk: IVec2,
    pub dimension: u8,
    pub record: Record,
}

impl Key {
    /// What the keys of a chunk begin with, in every dimension.
    pub fn prefix(chunk: IVec2) -> Vec<u8> {
        chunk.to_array().map(i32::to_le_bytes).concat()
    }

    /// `None` for a key of anything else, and for a record that says nothing of blocks.
    pub fn parse(key: &[u8]) -> Option<Self> {
        let (x, rest) = key.split_first_chunk()?;
        let (z, rest) = rest.split_first_chunk()?;
        let (dimension, tag) = match rest {
            [dimension @ 0..DIMENSIONS, 0, 0, 0, tag @ ..] => (*dimension, tag),
            tag => (0, tag),
        };
        let record = match *tag {
            [43] => Record::Biomes3d,
            [44] => Record::Version,
            [45] => Record::Biomes2d,
            [47, y] => Record::SubChunk(y.cast_signed()),
            [48] => Record::WholeColumn,
            [49] => Record::BlockEntities,
            [54] => Record::Progress,
            [118] => Record::OldVersion,
            _ => return None,
        };
        Some(Self { chunk: IVec2::new(i32::from_le_bytes(*x), i32::from_le_bytes(*z)), dimension, record })
    }
}
