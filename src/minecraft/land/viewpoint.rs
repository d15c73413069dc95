//! Chooses where a dimension is first seen from: at the spawn point if there is land there, in the open, and
//! facing the way that shows the most. An island in the void is seen whole.

use std::sync::atomic::Ordering::Relaxed;

use glam::{DVec3, IVec2, IVec3, Vec3Swizzles};

use super::{Land, column_keys};
use crate::minecraft::level::REGION_SIDE;
use crate::minecraft::{ListedRegion, Player};
use crate::world::{BlockPos, Generator, MaterialId, Region, WORLD_LIMIT};

/// The underside of the Nether's bedrock roof.
const NETHER_ROOF: i32 = 122;
/// The Nether is an eighth the size of the overworld.
const NETHER_SCALE: i32 = 8;
const HEIGHT_ABOVE_GROUND: i32 = 7;
const HEADINGS: u32 = 16;
const FARTHEST_LOOK: i32 = 96;
/// The blocks within this reach of a place are taken for one island.
const ISLAND_REACH: i32 = 48;
/// A view with less land than this share of it is of nothing but sky.
const LEAST_LAND: f64 = 0.25;

impl Land {
    /// The eye, and a point to look at. `None` if no chunk that is taken has a block.
    pub fn viewpoint(&self, spawn: Option<IVec3>) -> Option<(DVec3, DVec3)> {
        let wanted = match self.dimension.name.as_str() {
            "nether" => spawn.unwrap_or_default().xz() / NETHER_SCALE,
            "end" => IVec2::ZERO,
            _ => spawn.unwrap_or_default().xz(),
        }
        .clamp(IVec2::splat(-WORLD_LIMIT), IVec2::splat(WORLD_LIMIT));
        let place = if self.ground_around(wanted).is_some() { wanted } else { self.nearest_land(wanted)? };
        let above_ground = IVec3::new(place.x, self.ground_around(place).unwrap_or(0) + HEIGHT_ABOVE_GROUND, place.y);
        let eye = self.is_nether().then(|| self.cavern_near(place)).flatten().unwrap_or(above_ground).as_dvec3() + 0.5;

        let headings = (0..HEADINGS).map(|turn| {
            let (sine, cosine) = (f64::from(turn) / f64::from(HEADINGS) * std::f64::consts::TAU).sin_cos();
            DVec3::new(sine, 0.0, cosine)
        });
        let heading = headings.max_by_key(|&heading| self.land_in_sight(eye, heading))?;
        let target = eye + heading * 32.0 - DVec3::Y * 7.0;
        Some(match self.missed_island(eye, target) {
            Some(island) => (island.centre() + DVec3::new(0.8, 0.7, 1.15) * island.radius().max(4.0), island.centre()),
            None => (eye, target),
        })
    }

    /// The same from where a player stood. `None` if the files have no land near there.
    pub fn viewpoint_of(&self, player: &Player) -> Option<(DVec3, DVec3)> {
        let (eye, [yaw, pitch]) = (player.eye, player.rotation.map(f64::to_radians));
        let block = BlockPos::containing(eye);
        self.regions().under(Region::spanning(block, block).grown(FARTHEST_LOOK)).next()?;
        // Straight up or down, a target would not say which way the player faced.
        let pitch = pitch.clamp(-1.57, 1.57);
        let target = eye + DVec3::new(-yaw.sin() * pitch.cos(), -pitch.sin(), yaw.cos() * pitch.cos()) * 32.0;
        Some((eye, self.missed_island(eye, target).map_or(target, Region::centre)))
    }

    /// Whether any chunk that is taken has a block. It looks near the spawn point first.
    pub fn has_blocks(&self, spawn: Option<IVec3>) -> bool {
        self.regions_from(spawn.unwrap_or_default().xz()).iter().any(|region| {
            let Some(file) = self.open(region) else { return false };
            let columns = file.slots().into_iter();
            columns.filter_map(|slot| self.column(region, &*file, region.at * 32 + slot, &|_| false)).any(|column| {
                self.has_finished_chunks.fetch_or(column.is_finished, Relaxed);
                self.takes(&column) && !column.sections.is_empty()
            })
        })
    }

    /// The nearest first.
    fn regions_from(&self, place: IVec2) -> Vec<ListedRegion> {
        let mut regions: Vec<_> = self.regions().all().cloned().collect();
        regions.sort_by_key(|region| {
            (region.at * REGION_SIDE + REGION_SIDE / 2).as_i64vec2().distance_squared(place.as_i64vec2())
        });
        regions
    }

    /// The bounds of the land around an eye, if there is mostly void there and the view shows little else.
    fn missed_island(&self, eye: DVec3, target: DVec3) -> Option<Region> {
        let place = BlockPos::containing(eye).0.xz();
        if self.share_of_land(eye, target) >= LEAST_LAND {
            return None;
        }
        let has_land: Vec<bool> = grid(place, FARTHEST_LOOK, 24).map(|place| self.top(place).is_some()).collect();
        if 2 * has_land.iter().filter(|&&it| it).count() > has_land.len() {
            return None;
        }
        let keys = grid(place, ISLAND_REACH, 32).map(|place| BlockPos::new(place.x, 0, place.y).chunk());
        keys.filter_map(|key| self.bounds_of_stack(key)).reduce(Region::union)
    }

    /// By a grid of rays across a view of the usual width.
    fn share_of_land(&self, eye: DVec3, target: DVec3) -> f64 {
        let forward = (target - eye).normalize();
        let right = forward.cross(DVec3::Y).normalize_or(DVec3::X);
        let meets_land = |step: &IVec2| {
            let direction =
                forward + right * f64::from(step.x) * 0.28 + right.cross(forward) * f64::from(step.y) * 0.16;
            (1..2 * FARTHEST_LOOK)
                .any(|along| !self.seen(BlockPos::containing(eye + direction * f64::from(along) / 2.0).0).is_air())
        };
        grid(IVec2::ZERO, 3, 1).filter(meets_land).count() as f64 / 49.0
    }

    fn seen(&self, at: IVec3) -> MaterialId {
        let block = BlockPos(at);
        self.catalogue.materials().lod_proxy(self.chunk(block.chunk()).get(block.cell()))
    }

    /// The height of the highest block at a place.
    fn top(&self, place: IVec2) -> Option<i32> {
        let at = |y: i32| IVec3::new(place.x, y, place.y);
        let stack = self.stack(BlockPos(at(0)).chunk());
        stack
            .chunks
            .keys()
            .rev()
            .flat_map(|height| (32 * height..32 * height + 32).rev())
            .find(|&y| !self.seen(at(y)).is_air())
    }

    /// The highest ground within a few blocks, so that no tree stands in the way.
    fn ground_around(&self, place: IVec2) -> Option<i32> {
        grid(place, 12, 1).filter_map(|place| self.top(place)).max()
    }

    /// A place well inside the land of the nearest region that has any.
    fn nearest_land(&self, to: IVec2) -> Option<IVec2> {
        self.regions_from(to).iter().find_map(|region| {
            let middle = self.bounds_of(region)?.centre().as_ivec3().xz();
            let corners =
                column_keys(region, &*self.open(region)?).into_iter().map(|column_key| column_key.origin().xz());
            let mut corners: Vec<IVec2> = corners.collect();
            corners.sort_by_key(|corner| (corner + 16).distance_squared(middle));
            let mut places =
                std::iter::once(middle).chain(corners.into_iter().flat_map(|corner| grid(corner + 16, 16, 1)));
            places.find(|&place| self.top(place).is_some()).or(Some(middle))
        })
    }

    /// The middle of the tallest hollow under the roof.
    fn cavern_near(&self, place: IVec2) -> Option<IVec3> {
        let mut tallest: Option<(i32, IVec3)> = None;
        for place in grid(place, 32, 4).filter(|&place| self.top(place).is_some()) {
            let mut height = 0;
            for y in 1..=NETHER_ROOF.min(self.top(place)?) {
                height = if self.seen(IVec3::new(place.x, y, place.y)).is_air() { height + 1 } else { 0 };
                if height > tallest.map_or(1, |(most, _)| most) {
                    tallest = Some((height, IVec3::new(place.x, y - height / 2, place.y)));
                }
            }
        }
        tallest.map(|(_, middle)| middle)
    }

    /// How many points along a level line have land below them, up to the first obstacle.
    fn land_in_sight(&self, eye: DVec3, heading: DVec3) -> usize {
        let points = (2..FARTHEST_LOOK).step_by(2).map(|step| BlockPos::containing(eye + heading * f64::from(step)).0);
        points
            .take_while(|&point| self.seen(point).is_air())
            .filter(|point| grid(point.xz(), 1, 1).any(|place| self.top(place).is_some()))
            .count()
    }
}

/// Places within `reach` of a centre along each axis, `step` apart.
fn grid(centre: IVec2, reach: i32, step: usize) -> impl Iterator<Item = IVec2> {
    let offsets = move || (-reach..=reach).step_by(step);
    offsets().flat_map(move |z| offsets().map(move |x| centre + IVec2::new(x, z)))
}
