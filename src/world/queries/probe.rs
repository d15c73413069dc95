//! Reads many nearby blocks, finding each chunk once.

use rustc_hash::FxHashMap;

use crate::world::{BlockPos, Chunk, ChunkPos, MaterialId, World};

pub struct Probe<'a> {
    world: &'a World,
    chunks: FxHashMap<ChunkPos, Chunk>,
}

impl<'a> Probe<'a> {
    pub fn new(world: &'a World) -> Self {
        Self { world, chunks: FxHashMap::default() }
    }

    pub fn block(&mut self, at: BlockPos) -> MaterialId {
        self.chunks.entry(at.chunk()).or_insert_with(|| self.world.chunk(at.chunk())).get(at.cell())
    }
}
