//! The shape of the ground and what covers it: seas, hills, mountain ranges and mesas.

use std::ops::Range;

use glam::{DVec2, IVec3};

use super::blocks::*;
use super::home;
use crate::generate::noise::{Noise, lerp, ramp};
use crate::world::MaterialId;

/// Water fills everything below zero, which is a cell boundary at every level of detail.
pub const SEA_LEVEL: i32 = 0;
pub const HEIGHTS: Range<i32> = -96..320;

pub struct Landscape {
    pub noise: Noise,
}

/// The independent streams of noise that terrain draws on.
#[derive(Clone, Copy)]
pub enum Stream {
    WarpX = 1,
    WarpZ,
    Continent,
    Hills,
    Ranges,
    Ridges,
    Dryness,
    Mesas,
    Patches,
    Speckle,
    Forest,
    Species,
    Plants,
    Flowers,
    Tunnels,
    Caverns,
    Crystals,
    Shore,
    Crags,
}

/// The land at one place.
#[derive(Clone, Copy)]
pub struct Ground {
    pub height: f64,
    /// From 0 in green country to 1 in desert.
    pub dryness: f64,
}

/// The top of a column of blocks, and what lies under it.
#[derive(Clone, Copy)]
pub struct Cover {
    pub surface: MaterialId,
    pub soil: MaterialId,
    /// The rock below is banded sandstone.
    pub banded: bool,
}

impl Landscape {
    pub fn new(seed: u64) -> Self {
        Self { noise: Noise::new(seed) }
    }

    pub fn stream(&self, stream: Stream) -> Noise {
        self.noise.fork(stream as u32)
    }

    pub fn ground(&self, at: DVec2) -> Ground {
        // Bending the coordinates keeps coasts and ridges off the axes of the noise.
        let bent = at
            + DVec2::new(self.stream(Stream::WarpX).plane(at, 170.0), self.stream(Stream::WarpZ).plane(at, 170.0))
                * 44.0;
        let near_home = home::nearness(at);
        let continent = lerp(self.stream(Stream::Continent).layered(bent, 1500.0, 4) + 0.16, 0.2, near_home);
        let inland = ramp(-0.05, 0.25, continent);
        let dryness = ramp(0.16, 0.3, self.stream(Stream::Dryness).layered(bent, 1700.0, 2)) * (1.0 - near_home);

        let hills = self.stream(Stream::Hills).layered(bent, 150.0, 3);
        let mut height = (continent * 62.0).clamp(-30.0, 26.0) + hills * lerp(5.0, 19.0, inland);

        let wild_range = ramp(-0.08, 0.36, self.stream(Stream::Ranges).plane(bent, 1200.0)) * inland * (1.0 - dryness);
        let range = lerp(wild_range, home::range(bent), near_home);
        if range > 0.0 {
            let peaks = self.stream(Stream::Ridges).ridged(bent, 400.0, 4);
            let crags = self.stream(Stream::Crags).ridged(at, 64.0, 2) - 0.4;
            height += range * (16.0 + 215.0 * peaks) + crags * 34.0 * ramp(0.1, 0.5, range * peaks);
        }
        if dryness > 0.0 {
            let mesa = self.stream(Stream::Mesas).layered(bent, 210.0, 3);
            height += (ramp(0.08, 0.14, mesa) * 24.0 + ramp(0.27, 0.32, mesa) * 22.0) * dryness * inland;
        }
        Ground { height: home::sculpt(self.stream(Stream::Shore), at, height), dryness }
    }

    /// `slope` is the rise for each block along the steeper axis.
    pub fn cover(&self, at: DVec2, Ground { height, dryness }: Ground, slope: f64) -> Cover {
        let patch = self.stream(Stream::Patches).layered(at, 60.0, 2);
        let speckle = self.stream(Stream::Speckle).chance(IVec3::new(at.x as i32, 0, at.y as i32)) - 0.5;
        let altitude = height + patch * 30.0;
        let desert = dryness + speckle * 0.2 > 0.55;
        let (surface, soil) = match () {
            () if desert && slope > 0.9 => (SANDSTONE, SANDSTONE),
            () if desert => (SAND, SANDSTONE),
            () if altitude > 128.0 && slope < 1.5 + (altitude - 128.0) / 30.0 => (SNOW, SNOW),
            () if slope > 1.25 + patch * 0.5 => (STONE, STONE),
            () if height < -7.0 + patch * 8.0 => (GRAVEL, GRAVEL),
            () if height < 2.2 + patch * 2.0 => (SAND, SAND),
            () if altitude > 104.0 => (STONE, STONE),
            () if altitude + speckle * 8.0 > 52.0 => (MOSS, MOSS),
            () if dryness + speckle * 0.2 > 0.2 => (DRY_GRASS, DIRT),
            () => (GRASS, DIRT),
        };
        Cover { surface, soil, banded: desert }
    }

    /// The ground and its cover at one place, for callers with no grid of heights to hand.
    pub fn survey(&self, at: DVec2) -> (Ground, Cover) {
        let ground = self.ground(at);
        let rise = |step: DVec2| (self.ground(at + step).height - ground.height).abs();
        (ground, self.cover(at, ground, rise(DVec2::X).max(rise(DVec2::Y))))
    }
}

/// The rock at a height, under the soil.
pub fn rock(y: i32, banded: bool) -> MaterialId {
    match y.rem_euclid(13) {
        _ if y < -74 => SLATE,
        5 if y < -20 => GRAVEL,
        _ if !banded || y < 0 => STONE,
        0..=3 | 7 | 8 => CLAY,
        _ => SANDSTONE,
    }
}
