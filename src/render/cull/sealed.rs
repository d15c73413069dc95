//! Finds chunks that solid ground seals off from the eye.
//!
//! A straight line never turns back along an axis. So one sweep outwards from the eye's chunk, passing
//! from side to side only where [`Sightlines`] allow, reaches every chunk that can be seen.

use glam::{DVec3, IVec3};

use crate::render::{Drawable, Sightlines};
use crate::world::{BlockPos, ChunkPos, Face, Faces, Region};

/// The sweep goes this many chunks from the eye. Whatever is further counts as seen.
const REACH: i32 = 12;

pub struct Seen {
    grid: Region,
    /// For each chunk of the grid, the sides that sight comes in by.
    entries: Vec<Faces>,
}

impl Seen {
    /// Space with no full-detail mesh counts as open, which can only draw too much. A line of
    /// sight stays within the frustum, so it passes only through chunks that are `in_view`.
    pub fn from(eye: DVec3, chunks: &[Drawable], in_view: impl Fn(ChunkPos) -> bool) -> Self {
        let start = BlockPos::containing(eye).chunk().at;
        let single = |at: IVec3| Region::new(at, at + 1);
        let fine = || chunks.iter().filter(|chunk| chunk.pos.level == 0);
        let grid = fine()
            .map(|chunk| single(chunk.pos.at))
            .fold(single(start), Region::union)
            .intersection(single(start).grown(REACH));
        let mut seen = Self { grid, entries: vec![Faces::NONE; grid.size().element_product() as usize] };
        let mut sightlines = vec![Sightlines::OPEN; seen.entries.len()];
        for chunk in fine().filter(|chunk| grid.contains(chunk.pos.at) && chunk.pos.at != start) {
            sightlines[seen.index(chunk.pos.at)] =
                chunk.occluder.as_ref().map_or(Sightlines::OPEN, |occluder| occluder.sightlines);
        }

        let first = seen.index(start);
        seen.entries[first] = Faces::ALL;
        let outwards = |axis: usize| (start[axis]..grid.max[axis]).chain((grid.min[axis]..start[axis]).rev());
        for at in outwards(2).flat_map(|z| outwards(1).flat_map(move |y| outwards(0).map(move |x| IVec3::new(x, y, z))))
        {
            let index = seen.index(at);
            if seen.entries[index] == Faces::NONE || !in_view(ChunkPos::fine(at)) {
                continue;
            }
            let leads_away = |face: &Face| (at - start).dot(face.normal()) >= 0 && grid.contains(at + face.normal());
            for face in sightlines[index].exits(seen.entries[index]).iter().filter(leads_away) {
                let next = seen.index(at + face.normal());
                seen.entries[next] = seen.entries[next].union(Faces::only(face.opposite()));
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
