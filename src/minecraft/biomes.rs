//! A chunk's biomes, in the three layouts that versions have used.

use std::collections::BTreeMap;

use crate::minecraft::blocks::biome_of_numeric;
use crate::minecraft::nbt::Tag;
use crate::minecraft::palette::{Packing, bits_for};

/// Biomes only tint, so those that cannot be read are left out and the blocks are kept.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Biomes {
    /// To 1.14, and Bedrock's to 1.17: one for each of the 256 columns of blocks.
    Flat(Vec<&'static str>),
    /// 1.15 to 1.17, and Bedrock's since: whole layers of cells of 4³ blocks, upwards from the height `bottom`.
    Cells { bottom: i32, names: Vec<&'static str> },
    /// From 1.18: names, by each section's `Y`.
    Sections(BTreeMap<i32, SectionBiomes>),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct SectionBiomes {
    names: Vec<String>,
    cells: [u16; 64],
}

impl Biomes {
    /// From a chunk's `Biomes` array, which does not say at what height it starts.
    pub fn numeric(array: &Tag, bottom: i32) -> Option<Self> {
        /// The layers of cells in the tallest world that the game allows.
        const MAX_LAYERS: usize = 1024;
        let names: Vec<_> = match array {
            Tag::Bytes(bytes) if bytes.len() == 256 => bytes.iter().map(|&id| biome_of_numeric(id.into())).collect(),
            Tag::Ints(ints) if ints.len() <= 16 * MAX_LAYERS => {
                ints.iter().map(|&id| biome_of_numeric(i32::from_be_bytes(id))).collect()
            }
            _ => return None,
        };
        match names.len() {
            0 => None,
            256 => Some(Self::Flat(names)),
            length => length.is_multiple_of(16).then_some(Self::Cells { bottom, names }),
        }
    }

    pub fn at(&self, x: usize, y: i32, z: usize) -> Option<&str> {
        let cell = |layer: i32| x / 4 + z / 4 * 4 + layer as usize * 16;
        match self {
            Self::Flat(names) => names.get(x + z * 16).copied(),
            Self::Cells { bottom, names } => {
                let layer = (y.saturating_sub(*bottom) >> 2).clamp(0, names.len() as i32 / 16 - 1);
                names.get(cell(layer)).copied()
            }
            Self::Sections(sections) => {
                let (section_y, section) = sections.get_key_value(&(y >> 4)).or_else(|| {
                    sections.iter().min_by_key(|&(other, _)| y.abs_diff(y.clamp(other * 16, other * 16 + 15)))
                })?;
                let layer = y.saturating_sub(section_y * 16).clamp(0, 15) / 4;
                section.names.get(usize::from(*section.cells.get(cell(layer))?)).map(String::as_str)
            }
        }
    }
}

impl SectionBiomes {
    pub fn read(biomes: &Tag) -> Option<Self> {
        let name_of = |entry: &Tag| {
            let name = entry.text()?;
            Some(if name.contains(':') { name.into_owned() } else { format!("minecraft:{name}") })
        };
        let palette = biomes.get("palette")?.list().filter(|palette| (1..=4096).contains(&palette.len()))?;
        let mut cells = [0; 64];
        if palette.len() > 1 {
            let bits = bits_for(palette.len());
            let longs = biomes.get("data")?.longs()?.get(..Packing::Padded.longs_for(cells.len(), bits))?;
            Packing::Padded.unpack(longs, bits, &mut cells);
        }
        Some(Self { names: palette.iter().map(name_of).collect::<Option<_>>()?, cells })
    }
}
