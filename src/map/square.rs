//! A square of the map, over as many blocks as one of Minecraft's regions.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, IVec3, Vec3Swizzles};

use super::sounding::Point;
use crate::minecraft::REGION_SIDE;
use crate::world::Region;

/// In blocks.
pub const SIDE: i32 = REGION_SIDE;
/// How much brighter or darker the steepest slope is.
const RELIEF: f32 = 0.42;

/// How long players have been near one of Minecraft's chunks.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Visit {
    /// Just over the ground at the chunk's middle.
    pub at: IVec3,
    pub seconds: u32,
}

pub struct Square {
    /// In squares.
    pub at: IVec2,
    /// In rows from the north. They are clear where there is no block.
    pub pixels: Vec<[u8; 4]>,
    /// Around the columns that have blocks, at height zero.
    pub extent: Option<Region>,
    pub visits: Vec<Visit>,
}

impl Square {
    /// Lights the points from the north-west. A square does not depend on its neighbours, so its first row and
    /// column take the slope of the next.
    pub(super) fn shaded(at: IVec2, points: &[Option<Point>], visits: Vec<Visit>) -> Self {
        let side = points.len().isqrt();
        let blocks_apart = (SIDE as usize / side) as f32;
        let pixel = |index: usize, place: [usize; 2]| {
            let Some(point) = points[index] else { return [0; 4] };
            let rise = |place: usize, step: usize| {
                let (other, sign) = if place == 0 { (index + step, -1) } else { (index - step, 1) };
                points[other].map_or(0, |other| sign * (point.height - other.height))
            };
            let slope = (rise(place[0], 1) + rise(place[1], side)) as f32 / blocks_apart;
            let light = 1.0 + RELIEF * f32::from(point.clarity) / 255.0 * slope / (slope.abs() + 2.0);
            let [red, green, blue] = point.colour.map(|channel| (f32::from(channel) * light) as u8);
            [red, green, blue, 255]
        };
        let mut pixels = Vec::with_capacity(points.len());
        for z in 0..side {
            pixels.extend((0..side).map(|x| pixel(z * side + x, [x, z])));
        }
        Self { at, pixels, extent: None, visits }
    }

    /// In pixels.
    pub fn side(&self) -> usize {
        self.pixels.len().isqrt()
    }

    /// Clears what lies outside a box, and measures the rest.
    pub(super) fn crop(&mut self, region: Region) {
        let (side, corner) = (self.side(), self.at * SIDE);
        let size = SIDE / side as i32;
        let [first, end] = [region.min.xz(), region.max.xz() + size - 1]
            .map(|limit| (limit - corner).div_euclid(IVec2::splat(size)).clamp(IVec2::ZERO, IVec2::splat(side as i32)));
        for (z, row) in (0..).zip(self.pixels.chunks_exact_mut(side)) {
            let kept = if (first.y..end.y).contains(&z) { first.x as usize..end.x as usize } else { 0..0 };
            row[..kept.start].fill([0; 4]);
            row[kept.end..].fill([0; 4]);
            let is_drawn = |pixel: &[u8; 4]| pixel[3] > 0;
            if let Some((west, east)) = row.iter().position(is_drawn).zip(row.iter().rposition(is_drawn)) {
                let [min, max] =
                    [IVec2::new(west as i32, z), IVec2::new(east as i32, z) + 1].map(|it| corner + it * size);
                let line = Region::new(IVec3::new(min.x, 0, min.y), IVec3::new(max.x, 1, max.y));
                self.extent = Some(self.extent.map_or(line, |extent| extent.union(line)));
            }
        }
        self.visits.retain(|visit| region.contains(visit.at.with_y(region.min.y)));
    }

    /// At `scale` blocks for each pixel, or one pixel in all. Each is the mean of those under it that have blocks.
    pub(super) fn reduce(&mut self, scale: i32) {
        let (side, wanted) = (self.side(), (SIDE / scale).max(1) as usize);
        if wanted >= side {
            return;
        }
        let (step, mut pixels) = (side / wanted, Vec::with_capacity(wanted * wanted));
        for band in self.pixels.chunks_exact(side * step) {
            let mut sums = vec![[0_u32; 4]; wanted];
            for row in band.chunks_exact(side) {
                for (sum, group) in sums.iter_mut().zip(row.chunks_exact(step)) {
                    group.iter().for_each(|pixel| *sum = std::array::from_fn(|at| sum[at] + u32::from(pixel[at])));
                }
            }
            let mean = |sum: [u32; 4]| sum.map(|total| total.checked_div(sum[3] / 255).unwrap_or(0) as u8);
            pixels.extend(sums.into_iter().map(mean));
        }
        self.pixels = pixels;
    }

    /// One at full detail, as the cache keeps it.
    pub(super) fn encode(&self) -> Vec<u8> {
        [self.pixels.as_flattened(), bytemuck::cast_slice(&self.visits)].concat()
    }

    pub(super) fn decode(at: IVec2, bytes: &[u8]) -> Option<Self> {
        let (pixels, visits) = bytes.split_at_checked(4 * (SIDE * SIDE) as usize)?;
        Some(Self {
            at,
            pixels: pixels.as_chunks().0.into(),
            extent: None,
            visits: bytemuck::pod_collect_to_vec(visits),
        })
    }
}
