//! Changing blocks. An [`Edit`] keeps the chunks as they were, which is all that undo needs.

use rustc_hash::FxHashMap;

use super::cells::runs_of;
use crate::world::bits::ALL_CELLS;
use crate::world::{BlockPos, Brush, Cells, Chunk, ChunkPos, MaterialId, Region, World};

/// A change that was made: the chunks as they were and as they became.
#[derive(Debug, Clone, Default)]
pub struct Edit {
    changes: FxHashMap<ChunkPos, Change>,
}

#[derive(Debug, Clone)]
struct Change {
    before: Chunk,
    after: Chunk,
    /// No block of the chunk outside this changed.
    region: Region,
}

impl Edit {
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// The changed chunks, as they are after the edit.
    pub fn chunks(&self) -> impl Iterator<Item = (ChunkPos, Chunk)> {
        self.changes.iter().map(|(&pos, change)| (pos, change.after.clone()))
    }

    /// For each changed chunk, a box around what changed in it.
    pub fn regions(&self) -> impl Iterator<Item = Region> {
        self.changes.values().map(|change| change.region)
    }

    /// Makes one edit of this and a later one.
    pub fn extend(&mut self, later: Self) {
        for (pos, change) in later.changes {
            let merged = match self.changes.remove(&pos) {
                Some(Change { before, region, .. }) => {
                    Change { before, after: change.after, region: region.union(change.region) }
                }
                None => change,
            };
            self.changes.insert(pos, merged);
        }
    }

    /// Only what it changes in a box.
    pub fn within(self, limit: Region) -> Self {
        let mut part = Self::default();
        for (pos, Change { before, after, region }) in self.changes {
            if region.overlaps(limit) {
                let after = before.with_cells_of(&after, limit.intersection(pos.region()).moved(-pos.origin()));
                part.add(pos, before, after, region.intersection(limit));
            }
        }
        part
    }

    pub(crate) fn reversed(mut self) -> Self {
        for change in self.changes.values_mut() {
            std::mem::swap(&mut change.before, &mut change.after);
        }
        self
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let bytes = |change: &Change| size_of::<Change>() + change.before.heap_bytes() + change.after.heap_bytes();
        self.changes.values().map(bytes).sum()
    }

    /// Leaves out a chunk that is as it was.
    pub(crate) fn add(&mut self, pos: ChunkPos, before: Chunk, after: Chunk, within: Region) {
        if after != before {
            self.changes.insert(pos, Change { before, after, region: within.intersection(pos.region()) });
        }
    }
}

impl World {
    /// Sets every block under the brush.
    pub fn paint(&mut self, brush: Brush, material: MaterialId) -> Edit {
        self.rewrite(&brush.cells(), |_| material)
    }

    /// Gives each of the cells the replacement for what it holds.
    pub fn rewrite(&mut self, cells: &Cells, replacement: impl Fn(MaterialId) -> MaterialId) -> Edit {
        let mut edit = Edit::default();
        for (pos, plane) in cells.chunks() {
            let before = self.chunk(pos);
            let after = if *plane == ALL_CELLS {
                before.mapped(&replacement)
            } else {
                let table: FxHashMap<_, _> = before.palette().iter().map(|&id| (id, replacement(id))).collect();
                let mut voxels = before.unpack();
                for cell in runs_of(plane).flat_map(Region::points) {
                    voxels[cell] = table[&voxels[cell]];
                }
                Chunk::pack(&voxels)
            };
            edit.add(pos, before, after, cells.bounds().unwrap_or(pos.region()));
        }
        self.apply(&edit);
        edit
    }

    /// Sets several blocks as one edit.
    pub fn set_blocks(&mut self, blocks: &[(BlockPos, MaterialId)]) -> Edit {
        let mut blocks: Vec<_> = blocks.iter().filter(|&&(at, material)| self.block(at) != material).collect();
        blocks.sort_by_key(|(at, _)| at.chunk().sort_key());
        let mut edit = Edit::default();
        for group in blocks.chunk_by(|a, b| a.0.chunk() == b.0.chunk()) {
            let first = group[0].0;
            let before = self.chunk(first.chunk());
            let mut voxels = before.unpack();
            let mut region = Region::spanning(first, first);
            for &&(at, material) in group {
                voxels[at.cell()] = material;
                region = region.union(Region::spanning(at, at));
            }
            edit.add(first.chunk(), before, Chunk::pack(&voxels), region);
        }
        self.apply(&edit);
        edit
    }

    pub fn apply(&mut self, edit: &Edit) {
        for (pos, chunk) in edit.chunks() {
            self.set_chunk(pos, chunk);
        }
    }
}
