//! Which regions a dimension has, and the state that each was last seen in.

use std::collections::BTreeMap;

use glam::{IVec2, IVec3, Vec3Swizzles};

use crate::minecraft::Dimension;
use crate::minecraft::level::{ListedRegion, REGION_SIDE};
use crate::world::{Region, WORLD_LIMIT};

/// The blocks of the region file at a place, at every height.
pub fn blocks_of(at: IVec2) -> Region {
    let corner = IVec3::new(at.x * REGION_SIDE, -WORLD_LIMIT, at.y * REGION_SIDE);
    Region::new(corner, (corner + REGION_SIDE).with_y(WORLD_LIMIT))
}

#[derive(Default)]
pub struct Regions(BTreeMap<[i32; 2], ListedRegion>);

impl Regions {
    pub fn of(dimension: &Dimension) -> Self {
        let is_in_world = |region: &ListedRegion| region.at.abs().max_element() < WORLD_LIMIT / REGION_SIDE;
        Self(dimension.columns.regions().into_iter().filter(is_in_world).map(|it| (it.at.into(), it)).collect())
    }

    pub fn all(&self) -> impl Iterator<Item = &ListedRegion> {
        self.0.values()
    }

    pub fn at(&self, place: IVec2) -> Option<&ListedRegion> {
        self.0.get(&place.to_array())
    }

    /// Those under a box of blocks.
    pub fn under(&self, blocks: Region) -> impl Iterator<Item = &ListedRegion> {
        let [first, last] =
            [blocks.min, blocks.max - 1].map(|corner| corner.xz().div_euclid(IVec2::splat(REGION_SIDE)));
        let between = self.0.range(first.to_array()..=last.to_array()).map(|(_, listed)| listed);
        between.filter(move |listed| (first.y..=last.y).contains(&listed.at.y))
    }

    /// The blocks of those that have come, gone or changed since `earlier`.
    pub fn changes_since(&self, earlier: &Self) -> Vec<Region> {
        let differs = |listed: &&ListedRegion, other: &Self| other.0.get(&listed.at.to_array()) != Some(listed);
        let changed = self.all().filter(|listed| differs(listed, earlier));
        let gone = earlier.all().filter(|listed| !self.0.contains_key(&listed.at.to_array()));
        changed.chain(gone).map(|listed| blocks_of(listed.at)).collect()
    }
}
