//! Endless terrain, at any level of detail.
//!
//! Saves hold only edits, so what a released [`Terrain::VERSION`] makes must never change. A test pins
//! it by hash. New landforms need a new version, with the old one kept beside it.

mod blocks;
mod buildings;
mod caves;
mod column;
mod figure;
mod home;
mod land;
mod plants;

use std::ops::Range;
use std::sync::Arc;

pub use home::OPENING_VIEW;

use self::column::Column;
use self::land::{HEIGHTS, Landscape};
use crate::world::{Chunk, ChunkPos, Generator, Materials, Memo, Voxels, World};

pub struct Terrain {
    land: Landscape,
    /// Keyed by the chunk of each column that starts at height zero.
    columns: Memo<Arc<Column>>,
    chunks: Memo<Chunk>,
}

impl Terrain {
    pub const VERSION: u32 = 1;
    pub const DEFAULT_SEED: u64 = 0;

    /// The terrain of a seed. `materials` must begin with the built-in blocks.
    pub fn world(seed: u64, materials: Materials) -> World {
        World::over(
            materials,
            Arc::new(Self { land: Landscape::new(seed), columns: Memo::default(), chunks: Memo::default() }),
        )
    }
}

impl Generator for Terrain {
    fn chunk(&self, pos: ChunkPos) -> Chunk {
        let region = pos.region();
        if region.max.y <= HEIGHTS.start || region.min.y >= HEIGHTS.end {
            return Chunk::AIR;
        }
        let column_key = ChunkPos { at: pos.at.with_y(0), ..pos };
        let column = self.columns.get(column_key, || Arc::new(Column::new(&self.land, column_key)));
        if region.min.y >= column.top {
            return Chunk::AIR;
        }
        self.chunks.get(pos, || {
            let mut voxels = Voxels::default();
            column.fill(pos, &mut voxels);
            if pos.level == 0 {
                caves::carve(&self.land, |x, z| column.height(x, z), pos, &mut voxels);
            }
            column.figures.iter().for_each(|figure| figure.stamp(pos, &mut voxels));
            Chunk::pack(&voxels)
        })
    }

    fn heights(&self) -> Range<i32> {
        HEIGHTS
    }

    fn forget(&self, wanted: &dyn Fn(ChunkPos) -> bool) {
        self.columns.retain(wanted);
        self.chunks.retain(wanted);
    }
}
