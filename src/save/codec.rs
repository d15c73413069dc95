//! A chunk as a compressed, checksummed blob.

use crate::world::{CHUNK_VOLUME, Chunk, ChunkPos, MaterialId, Voxels};

const PLAIN_BYTES: usize = 2 * CHUNK_VOLUME;

/// One LZ4 block of the 32³ material ids, each 16 bits, little-endian.
pub fn encode(chunk: &Chunk) -> Vec<u8> {
    let plain: Vec<u8> = chunk.unpack().cells().iter().flat_map(|id| id.0.to_le_bytes()).collect();
    lz4_flex::block::compress(&plain)
}

/// Covers the position too, so that a chunk cannot turn up in the wrong place unnoticed.
pub fn checksum(pos: ChunkPos, blob: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(pos.at.to_array().map(i32::to_le_bytes).as_flattened());
    hasher.update(blob);
    hasher.finalize()
}

/// Returns `None` for a damaged blob.
pub fn decode(pos: ChunkPos, blob: &[u8], stored_checksum: i64) -> Option<Chunk> {
    if i64::from(checksum(pos, blob)) != stored_checksum {
        return None;
    }
    let mut plain = vec![0; PLAIN_BYTES];
    lz4_flex::block::decompress_into(blob, &mut plain).ok().filter(|&length| length == PLAIN_BYTES)?;
    let mut voxels = Voxels::default();
    for (cell, &bytes) in voxels.cells_mut().iter_mut().zip(plain.as_chunks().0) {
        *cell = MaterialId(u16::from_le_bytes(bytes));
    }
    Some(Chunk::pack(&voxels))
}
