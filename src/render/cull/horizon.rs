//! Finds the parts of chunks that nearer ground hides.
//!
//! The circle around the eye is cut into sectors, and each sector into bands of slope, with a bit that says
//! whether solid ground blocks it. Chunks come front to back: each is tested against the bits, and then sets
//! those that its own solid columns fill. Every rounding errs towards drawing.
//!
//! Distance along the ground is `|x| + |z|`. It grows steadily along any line of sight, which is all that
//! a slope needs, and takes no square root.

use glam::{DVec3, IVec2, IVec3, Vec2, Vec3Swizzles};

use crate::render::{Column, HeightField};
use crate::world::{BlockPos, ChunkPos, Region, TOP_LEVEL};

const SECTORS: usize = 1024;
/// How many cells away each grid of a [`HeightField`] gives way to the next. Near ground hides the most.
const GRID_REACH: [f64; 2] = [16.0, 48.0];

/// A bit for each band of slopes, from straight down to straight up.
type Bands = u128;
const HALF_BANDS: f32 = (Bands::BITS / 2) as f32;
/// Half of the bands lie within this slope of level, where distant ground is.
const GENTLE: f32 = 0.25;

fn band_at(slope: f32) -> f32 {
    HALF_BANDS * (1.0 + slope / (slope.abs() + GENTLE))
}

fn slope_at(band: f32) -> f32 {
    let share = band / HALF_BANDS - 1.0;
    GENTLE * share / (1.0 - share.abs())
}

fn bands_below(band: u32) -> Bands {
    !Bands::MAX.unbounded_shl(band)
}

/// The ground under a column, seen from the eye.
struct Footprint {
    /// The sectors that it starts and ends in. The end may be past a whole turn.
    bearings: [usize; 2],
    /// Of its nearest and farthest points.
    distances: Vec2,
}

impl Footprint {
    /// `None` if the eye is over it, or all but.
    fn new(min: Vec2, max: Vec2) -> Option<Self> {
        let nearest = Vec2::ZERO.clamp(min, max);
        let distances = Vec2::new(nearest.abs().element_sum(), min.abs().max(max.abs()).element_sum());
        if distances.x < 0.01 {
            return None;
        }
        let by_side = |side: f32, [before, across, after]: [f32; 3]| match side {
            ..0.0 => before,
            0.0 => across,
            _ => after,
        };
        // The two corners that its outline runs between.
        let (xs, zs) = ([min.x, nearest.x, max.x], [max.y, nearest.y, min.y]);
        let [start, end] = [1.0, -1.0].map(|way| bearing(by_side(way * nearest.y, xs), by_side(way * nearest.x, zs)));
        let span = (end + SECTORS - start) % SECTORS;
        // Very far away, rounding can put the end before the start.
        (span <= SECTORS / 2).then_some(Self { bearings: [start, start + span], distances })
    }

    fn sectors_touched(&self) -> impl Iterator<Item = usize> {
        (self.bearings[0]..self.bearings[1] + 1).map(|sector| sector % SECTORS)
    }

    fn sectors_filled(&self) -> impl Iterator<Item = usize> {
        (self.bearings[0] + 1..self.bearings[1]).map(|sector| sector % SECTORS)
    }
}

/// The sector of a point. It rises with the angle from +x towards +z, though not evenly.
fn bearing(x: f32, z: f32) -> usize {
    let along = x / (x.abs() + z.abs());
    ((if z < 0.0 { 3.0 + along } else { 1.0 - along }) * (SECTORS / 4) as f32) as u32 as usize
}

pub struct Horizon {
    eye: DVec3,
    blocked: [Bands; SECTORS],
    /// The columns of the present chunk that are not wholly hidden.
    showing: Vec<(Footprint, Column)>,
}

impl Horizon {
    /// The eye must not be inside anything opaque.
    pub fn new(eye: DVec3) -> Self {
        Self { eye, blocked: [0; SECTORS], showing: Vec::new() }
    }

    /// A box around the cells that may show, if any may. Chunks must come in [`sight_order`].
    pub fn pass(&mut self, pos: ChunkPos, height_field: &HeightField) -> Option<Region> {
        let (origin, cell) = ((pos.origin().as_dvec3() - self.eye).as_vec3(), pos.cell_size() as f32);
        let (ground, height) = (|at: IVec2| origin.xz() + at.as_vec2() * cell, |y: i32| origin.y + y as f32 * cell);
        let mut cells: Option<Region> = None;
        let distance = pos.region().distance_to(self.eye) / f64::from(cell);
        let grid = GRID_REACH.partition_point(|&within| within < distance);
        let width = HeightField::WIDTHS[grid];
        for (at, column) in height_field.columns(grid) {
            let [mut bottom, top] = column.extent();
            if let Some(footprint) = Footprint::new(ground(at), ground(at + width)) {
                let hidden_to = self.hidden_up_to(&footprint, height(bottom));
                if hidden_to > height(top) {
                    continue;
                }
                // The cell below that height still shows its top face.
                bottom = bottom.max(((hidden_to - origin.y) / cell - 0.01) as i32);
                self.showing.push((footprint, column));
            }
            let part = Region::new(at.extend(bottom).xzy(), (at + width).extend(top).xzy());
            cells = Some(cells.map_or(part, |cells| cells.union(part)));
        }
        // Only now, since the columns of one chunk are in no order.
        for (footprint, column) in self.showing.drain(..) {
            let (per_block, mut bands) = (footprint.distances.recip(), 0);
            for [bottom, top] in column.solid_runs() {
                let (low, high) = ((height(bottom) * per_block).max_element(), (height(top) * per_block).min_element());
                bands |= bands_below(band_at(high) as u32) & !bands_below(band_at(low) as u32 + 1);
            }
            footprint.sectors_filled().for_each(|sector| self.blocked[sector] |= bands);
        }
        cells
    }

    /// The height up to which all from `bottom` is hidden. Both are relative to the eye.
    fn hidden_up_to(&self, footprint: &Footprint, bottom: f32) -> f32 {
        let lowest = band_at((bottom / footprint.distances).min_element()) as u32;
        let blocked = footprint.sectors_touched().fold(Bands::MAX, |bands, sector| bands & self.blocked[sector]);
        let first_open = (blocked | bands_below(lowest)).trailing_ones();
        (slope_at(first_open as f32) * footprint.distances).min_element()
    }
}

/// Sorts chunks so that no line from the eye meets a later one before an earlier one: at each level of the
/// octree, the half that is on the eye's side comes first.
pub fn sight_order(pos: ChunkPos, eye: DVec3) -> (i32, [i32; 3], u32) {
    let eye = BlockPos::containing(eye).chunk();
    let root = pos.ancestor(TOP_LEVEL).at;
    let path = (pos.level..TOP_LEVEL).map(|level| {
        let (own, eyes) = (pos.ancestor(level).at, eye.ancestor(level).at);
        let is_upper_half = (own & 1).cmpeq(IVec3::ONE);
        (is_upper_half ^ eyes.cmpge(own | 1)).bitmask() << (3 * level)
    });
    ((root - eye.ancestor(TOP_LEVEL).at).abs().element_sum(), root.to_array(), path.sum())
}
