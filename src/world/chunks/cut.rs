//! A view of a world with air outside a box. The world itself is not changed.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::world::{CHUNK_CELLS, Chunk, ChunkPos, Region};

/// Past this many chunks, all are forgotten and cut again as they are needed.
const MOST_KEPT: usize = 4096;

/// Cloning shares what it remembers.
#[derive(Clone)]
pub struct Cut {
    region: Region,
    /// Each chunk that the box goes through, whole and cut. Meshing and lighting ask for each some sixty times.
    kept: Arc<Mutex<FxHashMap<ChunkPos, [Chunk; 2]>>>,
}

impl Cut {
    pub fn new(region: Region) -> Self {
        Self { region, kept: Arc::default() }
    }

    pub fn region(&self) -> Region {
        self.region
    }

    /// What is left of the chunk that `whole` gives. A coarse cell stays if any of it is in the box.
    pub(super) fn chunk(&self, pos: ChunkPos, whole: impl FnOnce() -> Chunk) -> Chunk {
        if !self.region.overlaps(pos.region()) {
            return Chunk::AIR;
        }
        let (whole, part) = (whole(), self.region.intersection(pos.region()).moved(-pos.origin()));
        let level = i32::from(pos.level);
        let cells = Region::new(part.min >> level, ((part.max - 1) >> level) + 1);
        if cells == CHUNK_CELLS || whole.is_air() {
            return whole;
        }
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept().get(&pos).filter(|[source, _]| *source == whole).map(|[_, cut]| cut.clone());
        known.unwrap_or_else(|| {
            let cut = Chunk::AIR.with_cells_of(&whole, cells);
            let mut kept = kept();
            if kept.len() >= MOST_KEPT {
                kept.clear();
            }
            kept.insert(pos, [whole, cut.clone()]);
            cut
        })
    }
}
