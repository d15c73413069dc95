//! A set of blocks, as one bit for each. Every shape becomes one, so that any verb acts on any shape.

use glam::IVec3;
use rustc_hash::FxHashMap;

use crate::world::bits::{BitPlane, NO_CELLS};
use crate::world::{BlockPos, CHUNK, ChunkPos, Region};

#[derive(Debug, Clone, Default)]
pub struct Cells {
    chunks: FxHashMap<ChunkPos, Box<BitPlane>>,
    bounds: Option<Region>,
}

/// A plane across an axis, through the middles of blocks or between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mirror {
    pub axis: usize,
    /// Its place along the axis, in half blocks.
    pub halves: i32,
}

impl Mirror {
    pub fn through(region: Region, axis: usize) -> Self {
        Self { axis, halves: region.min[axis] + region.max[axis] }
    }

    pub fn place(self) -> f64 {
        f64::from(self.halves) / 2.0
    }

    pub fn block(self, BlockPos(mut at): BlockPos) -> BlockPos {
        at[self.axis] = self.halves - 1 - at[self.axis];
        BlockPos(at)
    }

    pub fn region(self, region: Region) -> Region {
        Region::spanning(self.block(BlockPos(region.min)), self.block(BlockPos(region.max - 1)))
    }
}

impl Cells {
    pub fn bounds(&self) -> Option<Region> {
        self.bounds
    }

    pub fn count(&self) -> u64 {
        let rows = self.chunks.values().flat_map(|plane| plane.as_flattened());
        rows.map(|row| u64::from(row.count_ones())).sum()
    }

    pub fn contains(&self, block: BlockPos) -> bool {
        let cell = block.cell().as_usizevec3();
        self.chunks.get(&block.chunk()).is_some_and(|plane| plane[cell.z][cell.y] >> cell.x & 1 == 1)
    }

    pub fn insert(&mut self, block: BlockPos) {
        let cell = block.cell().as_usizevec3();
        self.plane(block.chunk())[cell.z][cell.y] |= 1 << cell.x;
        self.grow(Region::spanning(block, block));
    }

    pub fn add_box(&mut self, region: Region) {
        if region.is_empty() {
            return;
        }
        for pos in region.chunks(0) {
            let part = region.intersection(pos.region()).moved(-pos.origin());
            let row = u32::MAX >> (CHUNK as i32 - part.size().x) << part.min.x;
            for layer in &mut self.plane(pos)[part.min.z as usize..part.max.z as usize] {
                for bits in &mut layer[part.min.y as usize..part.max.y as usize] {
                    *bits |= row;
                }
            }
        }
        self.grow(region);
    }

    pub fn mirrored(&self, mirror: Mirror) -> Self {
        let mut image = Self::default();
        for run in self.runs() {
            image.add_box(mirror.region(run));
        }
        image
    }

    /// The chunks that hold any, with their bits.
    pub fn chunks(&self) -> impl Iterator<Item = (ChunkPos, &BitPlane)> {
        self.chunks.iter().map(|(&pos, plane)| (pos, &**plane))
    }

    pub fn blocks(&self) -> impl Iterator<Item = BlockPos> {
        self.runs().flat_map(Region::points).map(BlockPos)
    }

    fn runs(&self) -> impl Iterator<Item = Region> {
        self.chunks().flat_map(|(pos, plane)| runs_of(plane).map(move |run| run.moved(pos.origin())))
    }

    fn plane(&mut self, pos: ChunkPos) -> &mut BitPlane {
        self.chunks.entry(pos).or_insert_with(|| Box::new(NO_CELLS))
    }

    fn grow(&mut self, region: Region) {
        self.bounds = Some(self.bounds.map_or(region, |bounds| bounds.union(region)));
    }
}

/// Each unbroken run of cells along x.
pub(crate) fn runs_of(plane: &BitPlane) -> impl Iterator<Item = Region> {
    plane.as_flattened().iter().enumerate().flat_map(|(index, &row)| {
        let mut rest = u64::from(row);
        std::iter::from_fn(move || {
            let x = (rest != 0).then(|| rest.trailing_zeros())?;
            let length = (rest >> x).trailing_ones();
            rest &= u64::MAX << (x + length);
            let start = IVec3::new(x as i32, (index % CHUNK) as i32, (index / CHUNK) as i32);
            Some(Region::new(start, start + IVec3::new(length as i32, 1, 1)))
        })
    })
}
