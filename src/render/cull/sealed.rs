//! Finds chunks that solid ground seals off from the eye.
//!
//! A straight line never turns back along an axis. So one sweep outwards from the eye's chunk, passing
//! from side to side only where [`VisibilityGraph`] allow, reaches every chunk that can be seen.

use glam::{DVec3, IVec3};

use crate::occlusion::VisibilityGraph;
use crate::world::{BlockPos, ChunkPos, Face, Faces, Region};

/// The sweep goes this many chunks from the eye. Whatever is further counts as seen.
const REACH: i32 = 12;

pub struct Seen {
    grid: Region,
    /// For each chunk of the grid, the sides that sight comes in by.
    entries: Vec<Faces>,
}

impl Seen {
    /// `chunks` are those at full detail that are in view. Other space counts as open, which can only draw too
    /// much. A line of sight stays within the frustum, so it passes only through space that is `in_view`.
    pub fn from(eye: DVec3, chunks: &[(IVec3, VisibilityGraph)], in_view: impl Fn(ChunkPos) -> bool) -> Self {
        let start = BlockPos::containing(eye).chunk().at;
        let single = |at: IVec3| Region::new(at, at + 1);
        let all = chunks.iter().map(|&(at, _)| single(at)).fold(single(start), Region::union);
        let grid = all.intersection(single(start).grown(REACH));
        let mut seen = Self { grid, entries: vec![Faces::NONE; grid.size().element_product() as usize] };
        let mut visibility = vec![VisibilityGraph::OPEN; seen.entries.len()];
        for &(at, lines) in chunks.iter().filter(|&&(at, _)| grid.contains(at) && at != start) {
            visibility[seen.index(at)] = lines;
        }

        let first = seen.index(start);
        seen.entries[first] = Faces::ALL;
        // Each step leads one chunk further from the start, so a chunk has all its entries before its turn comes.
        let mut reached = vec![start];
        let mut turn = 0;
        while let Some(&at) = reached.get(turn) {
            turn += 1;
            if !in_view(ChunkPos::fine(at)) {
                continue;
            }
            let index = seen.index(at);
            let exits = visibility[index].exits(seen.entries[index]);
            for face in Face::ALL {
                let next = at + face.normal();
                if exits.has(face) && (at - start).dot(face.normal()) >= 0 && grid.contains(next) {
                    let index = seen.index(next);
                    if seen.entries[index] == Faces::NONE {
                        reached.push(next);
                    }
                    seen.entries[index] = seen.entries[index].union(Faces::only(face.opposite()));
                }
            }
        }
        seen
    }

    pub fn includes(&self, pos: ChunkPos) -> bool {
        pos.level > 0 || !self.grid.contains(pos.at) || self.entries[self.index(pos.at)] != Faces::NONE
    }

    fn index(&self, at: IVec3) -> usize {
        let size = self.grid.size();
        (at - self.grid.min).dot(IVec3::new(1, size.x, size.x * size.y)) as usize
    }
}
