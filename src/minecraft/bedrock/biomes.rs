//! A chunk's two kinds of biome record. Both start with a map of heights, which converters fill in badly.

use super::sub_chunk::Storage;
use crate::minecraft::biomes::Biomes;
use crate::minecraft::blocks::biome_of_bedrock;

const HEIGHT_MAP_BYTES: usize = 512;
/// In place of a storage, for one that is the same as that below it.
const REPEAT: u8 = 0xff;
const MAX_STORAGES: usize = 64;

/// An id for each column of blocks.
pub fn flat(record: &[u8]) -> Option<Biomes> {
    let ids = record.get(HEIGHT_MAP_BYTES..)?.get(..256)?;
    Some(Biomes::Flat(ids.iter().map(|&id| biome_of_bedrock(id.into())).collect()))
}

/// A storage for each 16 blocks from the height `bottom` up. It has a biome for each block, and Java's cells of 4³
/// take the one in their middle.
pub fn layered(record: &[u8], bottom: i32) -> Option<Biomes> {
    let mut bytes = record.get(HEIGHT_MAP_BYTES..)?;
    let mut names = Vec::new();
    while !bytes.is_empty() && names.len() < 64 * MAX_STORAGES {
        if bytes[0] == REPEAT {
            bytes = &bytes[1..];
            names.extend_from_within(names.len().checked_sub(64)?..);
            continue;
        }
        let storage = Storage::take(&mut bytes).ok()?;
        let ids = bytes.split_off(..4 * storage.entries)?.as_chunks().0;
        let palette: Vec<_> = ids.iter().map(|&id| biome_of_bedrock(i32::from_le_bytes(id))).collect();
        for cell in 0..64 {
            let [x, z, y] = [cell % 4, cell / 4 % 4, cell / 16].map(|step| 4 * step + 2);
            names.push(*palette.get(storage.index_at(x, y, z))?);
        }
    }
    (!names.is_empty()).then_some(Biomes::Cells { bottom, names })
}
