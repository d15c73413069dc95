//! Finds the parts of chunks that nearer ground hides.
//!
//! The circle around the eye is cut into sectors, and each sector into bands of slope, with a bit that says
//! whether solid ground blocks it. Chunks come front to back: each is tested against the bits, and then sets
//! those that its own solid columns fill. Every rounding errs towards drawing.
//!
//! Distance along the ground is `|x| + |z|`. It grows steadily along any line of sight, which is all that
//! a slope needs, and takes no square root. The geometry is worked out for sixteen columns at once.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u32x16};
use glam::{DVec3, IVec3, Vec3};

use super::sectors::{Bands, Run, SECTORS, Sectors, bands_below};
use crate::occlusion::HeightField;
use crate::occlusion::height_field::{HeightPatch, LANES};
use crate::world::bits::{best_instruction_set, set_bits};
use crate::world::{CHUNK_SIDE, ChunkPos, Region};

/// How many cells away each grid of a [`HeightField`] gives way to the next. Near ground hides the most.
const GRID_REACH: [f64; 2] = [16.0, 48.0];

const HALF_BANDS: f32 = (Bands::BITS / 2) as f32;
/// Half of the bands lie within this slope of level, where distant ground is.
const GENTLE: f32 = 0.25;

pub struct Horizon {
    eye: DVec3,
    sectors: Sectors,
    /// The columns of the present chunk that are not wholly hidden.
    showing: Vec<Walls>,
}

/// A chunk's lowest corner relative to the eye, and the width of its cells.
#[derive(Clone, Copy)]
struct Placement {
    origin: Vec3,
    cell: f32,
}

/// The ground under each column of a tile, seen from the eye.
struct Footprints<S: Simd> {
    /// Not set if the eye is over the column, or all but. The other fields then mean nothing.
    is_clear: mask32x16<S>,
    /// The sector that it starts in, and how many further on it ends.
    start: u32x16<S>,
    span: u32x16<S>,
    /// The distances of its nearest and farthest points.
    near: f32x16<S>,
    far: f32x16<S>,
}

/// What a tile's columns will block, with the sectors that they wholly fill.
struct Walls {
    solid: [u32; LANES],
    first: [u32; LANES],
    length: [u32; LANES],
    near: [f32; LANES],
    far: [f32; LANES],
}

impl Horizon {
    /// The eye must not be inside anything opaque.
    pub fn new(eye: DVec3) -> Self {
        Self { eye, sectors: Sectors::OPEN, showing: Vec::new() }
    }

    /// A box around the cells that may show, if any may. Chunks must come sorted by sight.
    pub fn pass(&mut self, pos: ChunkPos, height_field: &HeightField) -> Option<Region> {
        let at = Placement { origin: (pos.origin().as_dvec3() - self.eye).as_vec3(), cell: pos.cell_size() as f32 };
        let distance = pos.region().distance_to(self.eye) / f64::from(at.cell);
        let grid = GRID_REACH.partition_point(|&within| within < distance);
        let mut cells: Option<Region> = None;
        fearless_simd::dispatch!(best_instruction_set(), simd => {
            for (index, tile) in height_field.tiles(grid).iter().enumerate() {
                if let Some(part) = self.test(simd, at, tile, index, HeightField::WIDTHS[grid]) {
                    cells = Some(cells.map_or(part, |cells| cells.union(part)));
                }
            }
            // Only now, since the columns of one chunk are in no order.
            while let Some(walls) = self.showing.pop() {
                self.raise(simd, at, &walls);
            }
        });
        cells
    }

    /// A box around what may show of one tile, whose columns are `width` cells wide.
    #[inline(always)]
    fn test<S: Simd>(
        &mut self,
        simd: S,
        at: Placement,
        tile: &HeightPatch,
        index: usize,
        width: i32,
    ) -> Option<Region> {
        let used = u32x16::load_array_ref(simd, &tile.used);
        let is_used = used.simd_ne(0);
        if is_used.all_false() {
            return None;
        }
        let along = (i32x16::from_fn(simd, |lane| lane as i32) + (index * LANES) as i32) * width;
        let x = along & (CHUNK_SIDE - 1);
        let z = (along >> CHUNK_SIDE.ilog2()) * width;
        let ground =
            Footprints::new(simd, [at.along(0, x), at.along(2, z)], [at.along(0, x + width), at.along(2, z + width)]);
        let (bottom, top) = (trailing_zeros(used), bit_width(used));

        let hidden_to = self.hidden_up_to(simd, &ground, is_used & ground.is_clear, at.along(1, bottom));
        let shows = is_used & hidden_to.simd_le(at.along(1, top));
        if shows.all_false() {
            return None;
        }
        let blocks = shows & ground.is_clear & ground.span.simd_gt(1);
        let none = u32x16::splat(simd, 0);
        self.showing.push(Walls {
            solid: blocks.select(u32x16::load_array_ref(simd, &tile.solid), none).to_array(),
            first: (ground.start + 1).to_array(),
            length: blocks.select(ground.span - 1, none).to_array(),
            near: ground.near.to_array(),
            far: ground.far.to_array(),
        });

        // The cell below that height still shows its top face.
        let first_open = ((hidden_to - at.origin.y) / at.cell - 0.01).max(0.0).to_int::<i32x16<S>>();
        let min = IVec3::new(least(shows, x), least(shows, bottom.max(first_open)), least(shows, z));
        Some(Region::new(min, IVec3::new(most(shows, x) + width, most(shows, top), most(shows, z) + width)))
    }

    /// For each `tested` column, the height up to which all from `bottom` is hidden. Both are relative to the eye.
    #[inline(always)]
    fn hidden_up_to<S: Simd>(
        &self,
        simd: S,
        ground: &Footprints<S>,
        tested: mask32x16<S>,
        bottom: f32x16<S>,
    ) -> f32x16<S> {
        let lowest = band_at(simd, (bottom / ground.near).min(bottom / ground.far));
        let lengths = tested.select(ground.span + 1, u32x16::splat(simd, 0));
        let longest = lengths.reduce_max();
        let mut first_open = [0; LANES];
        for lane in set_bits(tested.to_bitmask() as u32) {
            let run = Run { first: ground.start[lane % LANES], length: lengths[lane % LANES] };
            let blocked = self.sectors.blocked_in_all(simd, run, longest);
            first_open[lane % LANES] = (blocked | bands_below(lowest[lane % LANES])).trailing_ones() as i32;
        }
        let slope = slope_at(simd, i32x16::load_array(simd, first_open).to_float());
        tested.select((slope * ground.near).min(slope * ground.far), f32x16::splat(simd, f32::NEG_INFINITY))
    }

    /// Blocks what the walls fill, taking the lowest solid stretch of each column in one turn of the loop.
    #[inline(always)]
    fn raise<S: Simd>(&mut self, simd: S, at: Placement, walls: &Walls) {
        let per_near = f32x16::splat(simd, 1.0) / f32x16::load_array_ref(simd, &walls.near);
        let per_far = f32x16::splat(simd, 1.0) / f32x16::load_array_ref(simd, &walls.far);
        let longest = u32x16::load_array_ref(simd, &walls.length).reduce_max();
        let mut solid = u32x16::load_array_ref(simd, &walls.solid);
        while solid.simd_ne(0).any_true() {
            // Adding the lowest set bit carries it to just over its stretch.
            let carried = solid + (solid & !(solid - 1));
            let (bottom, top) = (at.along(1, trailing_zeros(solid)), at.along(1, trailing_zeros(carried)));
            let from = band_at(simd, (bottom * per_near).max(bottom * per_far)) + 1;
            let to = band_at(simd, (top * per_near).min(top * per_far));
            for lane in set_bits((solid.simd_ne(0) & to.simd_gt(from)).to_bitmask() as u32) {
                let run = Run { first: walls.first[lane % LANES], length: walls.length[lane % LANES] };
                self.sectors.block(
                    simd,
                    run,
                    longest,
                    bands_below(to[lane % LANES]) & !bands_below(from[lane % LANES]),
                );
            }
            solid &= carried;
        }
    }
}

impl Placement {
    /// From cells along one axis to blocks from the eye.
    #[inline(always)]
    fn along<S: Simd>(self, axis: usize, cells: i32x16<S>) -> f32x16<S> {
        cells.to_float::<f32x16<S>>() * self.cell + self.origin[axis]
    }
}

impl<S: Simd> Footprints<S> {
    #[inline(always)]
    fn new(simd: S, [min_x, min_z]: [f32x16<S>; 2], [max_x, max_z]: [f32x16<S>; 2]) -> Self {
        let (x, z) = (min_x.max(0.0).min(max_x), min_z.max(0.0).min(max_z));
        let near = x.abs() + z.abs();
        let far = min_x.abs().max(max_x.abs()) + min_z.abs().max(max_z.abs());
        // The two corners that its outline runs between.
        let start = bearing(by_sign(z, [min_x, x, max_x]), by_sign(x, [max_z, z, min_z]));
        let end = bearing(by_sign(z, [max_x, x, min_x]), by_sign(x, [min_z, z, max_z]));
        let span = (end - start) & u32x16::splat(simd, SECTORS - 1);
        // Very far away, rounding can put the end before the start.
        Self { is_clear: near.simd_ge(0.01) & span.simd_le(SECTORS / 2), start, span, near, far }
    }
}

#[inline(always)]
fn by_sign<S: Simd>(of: f32x16<S>, [negative, zero, positive]: [f32x16<S>; 3]) -> f32x16<S> {
    of.simd_lt(0.0).select(negative, of.simd_gt(0.0).select(positive, zero))
}

/// The sector of a point. It rises with the angle from +x towards +z, though not evenly.
#[inline(always)]
fn bearing<S: Simd>(x: f32x16<S>, z: f32x16<S>) -> u32x16<S> {
    let along = x / (x.abs() + z.abs());
    let quarters = z.simd_lt(0.0).select(along + 3.0, -along + 1.0);
    (quarters * (SECTORS / 4) as f32).to_int::<i32x16<S>>().cast_unsigned()
}

#[inline(always)]
fn band_at<S: Simd>(simd: S, slope: f32x16<S>) -> u32x16<S> {
    let band = f32x16::splat(simd, HALF_BANDS) * (slope / (slope.abs() + GENTLE) + 1.0);
    band.to_int::<i32x16<S>>().cast_unsigned()
}

#[inline(always)]
fn slope_at<S: Simd>(simd: S, band: f32x16<S>) -> f32x16<S> {
    let share = band / HALF_BANDS - 1.0;
    share * GENTLE / (f32x16::splat(simd, 1.0) - share.abs())
}

#[inline(always)]
fn trailing_zeros<S: Simd>(bits: u32x16<S>) -> i32x16<S> {
    (!bits & (bits - 1)).count_ones().cast_signed()
}

/// One more than the place of the highest set bit.
#[inline(always)]
fn bit_width<S: Simd>(mut bits: u32x16<S>) -> i32x16<S> {
    for shift in [1, 2, 4, 8, 16_u32] {
        bits |= bits >> shift;
    }
    bits.count_ones().cast_signed()
}

#[inline(always)]
fn least<S: Simd>(chosen: mask32x16<S>, cells: i32x16<S>) -> i32 {
    chosen.select(cells, cells | CHUNK_SIDE).reduce_min()
}

#[inline(always)]
fn most<S: Simd>(chosen: mask32x16<S>, cells: i32x16<S>) -> i32 {
    chosen.select(cells, cells - CHUNK_SIDE).reduce_max()
}
