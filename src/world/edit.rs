//! Changing blocks, and taking the change back.

use std::collections::VecDeque;

use glam::IVec3;

use super::{BlockPos, Chunk, ChunkPos, MaterialId, Region, World};

/// The blocks that one edit covers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Brush {
    Box(Region),
    Sphere { centre: BlockPos, radius: i32 },
}

impl Brush {
    /// The widest edit, in blocks. It bounds the time that one edit takes from a frame.
    pub const MAX_SIDE: i32 = 256;

    /// Refuses an edit whose longest side is past the limit.
    pub fn check_side(blocks: i64) -> Result<(), String> {
        if blocks > Self::MAX_SIDE.into() {
            return Err(format!("a box is at most {} blocks a side", Self::MAX_SIDE));
        }
        Ok(())
    }

    pub fn block(at: BlockPos) -> Self {
        Self::Box(Region::spanning(at, at))
    }

    pub fn bounds(self) -> Region {
        match self {
            Self::Box(region) => region,
            Self::Sphere { centre, radius } => Region::spanning(centre, centre).grown(radius),
        }
    }

    /// Whether it covers a block within its bounds.
    fn covers(self, block: IVec3) -> bool {
        match self {
            Self::Box(_) => true,
            // r² + r is (r + ½)² rounded down, which leaves no lone block at each pole.
            Self::Sphere { centre, radius } => block.distance_squared(centre.0) <= radius * radius + radius,
        }
    }
}

/// A change that was made: the chunks as they were and as they became.
#[derive(Debug, Clone)]
pub struct Edit {
    /// No block outside this changed.
    pub region: Region,
    changes: Vec<Change>,
}

#[derive(Debug, Clone)]
struct Change {
    pos: ChunkPos,
    before: Chunk,
    after: Chunk,
}

impl Edit {
    /// The changed chunks, as they are after the edit.
    pub fn chunks(&self) -> impl Iterator<Item = (ChunkPos, Chunk)> {
        self.changes.iter().map(|change| (change.pos, change.after.clone()))
    }

    fn reversed(mut self) -> Self {
        self.changes.iter_mut().for_each(|change| std::mem::swap(&mut change.before, &mut change.after));
        self
    }

    fn heap_bytes(&self) -> usize {
        self.changes
            .iter()
            .map(|change| size_of::<Change>() + change.before.heap_bytes() + change.after.heap_bytes())
            .sum()
    }
}

impl World {
    /// Sets every block under the brush. Returns `None` when they all had that material already.
    pub fn paint(&mut self, brush: Brush, material: MaterialId) -> Option<Edit> {
        let region = brush.bounds();
        let mut changes = Vec::new();
        for pos in region.chunks(0) {
            let before = self.chunk(pos);
            let part = region.intersection(pos.region());
            let after = if matches!(brush, Brush::Box(_)) && part == pos.region() {
                Chunk::Uniform(material)
            } else {
                let mut voxels = before.unpack();
                part.points()
                    .filter(|&block| brush.covers(block))
                    .for_each(|block| voxels[block - pos.origin()] = material);
                Chunk::pack(&voxels)
            };
            if after != before {
                changes.push(Change { pos, before, after });
            }
        }
        let edit = Edit { region, changes };
        self.apply(&edit);
        (!edit.changes.is_empty()).then_some(edit)
    }

    /// Sets several blocks as one edit. Returns `None` when they all had those materials already.
    pub fn set_blocks(&mut self, blocks: &[(BlockPos, MaterialId)]) -> Option<Edit> {
        let mut blocks: Vec<_> = blocks.iter().filter(|&&(at, material)| self.block(at) != material).collect();
        blocks.sort_by_key(|(at, _)| at.chunk().sort_key());
        let region = blocks.iter().map(|&&(at, _)| Region::spanning(at, at)).reduce(Region::union)?;
        let mut changes = Vec::new();
        for group in blocks.chunk_by(|a, b| a.0.chunk() == b.0.chunk()) {
            let pos = group[0].0.chunk();
            let before = self.chunk(pos);
            let mut voxels = before.unpack();
            for (at, material) in group {
                voxels[at.cell()] = *material;
            }
            changes.push(Change { pos, before, after: Chunk::pack(&voxels) });
        }
        let edit = Edit { region, changes };
        self.apply(&edit);
        Some(edit)
    }

    fn apply(&mut self, edit: &Edit) {
        edit.chunks().for_each(|(pos, chunk)| self.set_chunk(pos, chunk));
    }
}

/// Undo and redo. The oldest steps go once the history passes [`History::MAX_BYTES`].
#[derive(Default)]
pub struct History {
    done: VecDeque<Edit>,
    undone: Vec<Edit>,
    bytes: usize,
}

impl History {
    pub const MAX_BYTES: usize = 256 << 20;

    pub fn record(&mut self, edit: Edit) {
        self.bytes -= self.undone.drain(..).map(|edit| edit.heap_bytes()).sum::<usize>();
        self.bytes += edit.heap_bytes();
        while self.bytes > Self::MAX_BYTES
            && let Some(oldest) = self.done.pop_front()
        {
            self.bytes -= oldest.heap_bytes();
        }
        self.done.push_back(edit);
    }

    pub fn last(&self) -> Option<&Edit> {
        self.done.back()
    }

    /// Takes back the last edit, and returns the change that did so.
    pub fn undo(&mut self, world: &mut World) -> Option<Edit> {
        let edit = self.done.pop_back()?;
        self.undone.push(edit.clone());
        let reversed = edit.reversed();
        world.apply(&reversed);
        Some(reversed)
    }

    pub fn redo(&mut self, world: &mut World) -> Option<Edit> {
        let edit = self.undone.pop()?;
        self.done.push_back(edit.clone());
        world.apply(&edit);
        Some(edit)
    }
}
