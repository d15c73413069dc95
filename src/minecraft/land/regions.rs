//! Which region files a dimension has, and the state that each was last seen in.

use std::collections::BTreeMap;
use std::path::PathBuf;

use glam::{IVec2, IVec3, Vec3Swizzles};

use crate::files::file::{Stamp, stamp};
use crate::minecraft::java::Dimension;
use crate::world::{Region, WORLD_LIMIT};

/// Blocks along each side of a region file.
pub const REGION_SIDE: i32 = 512;

#[derive(Debug, Clone, PartialEq, Hash)]
pub struct Listed {
    pub at: IVec2,
    pub path: PathBuf,
    stamp: Stamp,
}

/// The blocks of the region file at a place, at every height.
pub fn blocks_of(at: IVec2) -> Region {
    let corner = IVec3::new(at.x * REGION_SIDE, -WORLD_LIMIT, at.y * REGION_SIDE);
    Region::new(corner, (corner + REGION_SIDE).with_y(WORLD_LIMIT))
}

#[derive(Default)]
pub struct Regions(BTreeMap<[i32; 2], Listed>);

impl Regions {
    pub fn of(dimension: &Dimension) -> Self {
        let is_in_world = |at: &[i32; 2]| at.iter().all(|c| c.unsigned_abs() < (WORLD_LIMIT / REGION_SIDE) as u32);
        let files = dimension.regions().into_iter().filter(|(at, _)| is_in_world(at));
        Self(files.map(|(at, path)| (at, Listed { at: at.into(), stamp: stamp(&path), path })).collect())
    }

    pub fn all(&self) -> impl Iterator<Item = &Listed> {
        self.0.values()
    }

    /// Those under a box of blocks.
    pub fn under(&self, blocks: Region) -> impl Iterator<Item = &Listed> {
        let [first, last] =
            [blocks.min, blocks.max - 1].map(|corner| corner.xz().div_euclid(IVec2::splat(REGION_SIDE)));
        let between = self.0.range(first.to_array()..=last.to_array()).map(|(_, listed)| listed);
        between.filter(move |listed| (first.y..=last.y).contains(&listed.at.y))
    }

    /// The blocks of those that have come, gone or changed since `earlier`.
    pub fn changes_since(&self, earlier: &Self) -> Vec<Region> {
        let differs = |listed: &&Listed, other: &Self| other.0.get(&listed.at.to_array()) != Some(listed);
        let changed = self.all().filter(|listed| differs(listed, earlier));
        let gone = earlier.all().filter(|listed| !self.0.contains_key(&listed.at.to_array()));
        changed.chain(gone).map(|listed| blocks_of(listed.at)).collect()
    }
}
