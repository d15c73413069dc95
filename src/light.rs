//! Sky light and lamp light, flooded through the open cells around one chunk.
//!
//! Light is kept at the corners of cells, apart from any mesh, so it never limits merging. A corner takes
//! the brightest of its eight cells; on the surface of a wall those are all on one side, so nothing leaks.

use std::borrow::Cow;

use glam::IVec3;

use crate::world::bits::{BitPlane, best_instruction_set};
use crate::world::{CHUNK, CHUNK_CELLS, Chunk, ChunkPos, Materials, Region, World};

/// Light loses one level with each step, so it reaches this far.
const BRIGHTEST: usize = 15;
const MARGIN: i32 = 16;
/// Cells along each side of the flooded box: one row is a `u64`.
const SIDE: usize = CHUNK + 2 * MARGIN as usize;
/// A cell is under the open sky if there is no roof within this height.
const HEADROOM: usize = 48;

/// Corners along each side of a chunk.
pub const CORNERS: usize = CHUNK + 1;

#[derive(Debug, Clone, PartialEq)]
pub enum Light {
    /// Full sky light everywhere, and no lamp.
    Open,
    /// No light at all.
    Dark,
    /// Red, green and blue lamp light, and sky light, at each corner, x fastest.
    Varied(Box<[[u8; 4]]>),
}

/// The blocks whose light can change when these do.
pub fn affected_by(changed: Region) -> Region {
    let near = changed.grown(MARGIN);
    Region::new(near.min - IVec3::Y * HEADROOM as i32, near.max)
}

/// Bit `x` of row `z * SIDE + y`.
type Cells = Vec<u64>;
/// One channel's level at every corner, as four binary digits: bit `x` of row `z * CORNERS + y`.
type Digits = [[u64; CORNERS * CORNERS]; 4];
/// For each level, the rows and bits of the cells that start at it.
type Seeds = [Vec<(usize, u64)>; BRIGHTEST + 1];

pub fn light_chunk(world: &World, pos: ChunkPos) -> Light {
    let offsets = Region::new(IVec3::NEG_ONE, IVec3::new(2, 3, 2));
    let chunks: Vec<_> = offsets.points().map(|offset| (offset, world.chunk(pos.offset(offset)))).collect();
    let lamps = find_lamps(world, &chunks);
    let walls: Vec<_> = chunks.iter().map(|(_, chunk)| walls_of(chunk, world.materials())).collect();
    fearless_simd::dispatch!(best_instruction_set(), _ => light_cells(&walls, &lamps))
}

/// The cells that stop light: the opaque ones, and such as slabs and leaves where they make a roof. A slab that
/// lies on the ground stays open, or the foot of the wall beside it would be dark.
fn walls_of<'a>(chunk: &'a Chunk, materials: &Materials) -> Cow<'a, BitPlane> {
    let (opaque, mut walls) = (chunk.opaque(), Cow::Borrowed(chunk.opaque()));
    for (z, rows) in chunk.shading(materials).into_iter().flatten().enumerate() {
        for (y, (wall, shading)) in walls.to_mut()[z].iter_mut().zip(rows).enumerate() {
            *wall |= shading & !y.checked_sub(1).map_or(0, |below| opaque[z][below]);
        }
    }
    walls
}

#[inline(always)]
fn light_cells(walls: &[Cow<BitPlane>], lamps: &Option<[Seeds; 3]>) -> Light {
    let (open, under_sky) = find_open_cells(walls);
    if lamps.is_none() && corners_of(&under_sky) == corners_of(&open) {
        return Light::Open;
    }
    let sky = flood(&open, under_sky, &Seeds::default());
    if lamps.is_none() && sky.as_flattened().iter().all(|&row| row == 0) {
        return Light::Dark;
    }
    let mut corners = vec![0_u32; CORNERS.pow(3)];
    write_channel(&sky, 3, &mut corners);
    for (channel, seeds) in lamps.iter().flatten().enumerate() {
        write_channel(&flood(&open, vec![0; SIDE * SIDE], seeds), channel, &mut corners);
    }
    Light::Varied(corners.into_iter().map(u32::to_le_bytes).collect())
}

/// The cells that let light through, and those of them with no roof.
#[inline(always)]
fn find_open_cells(walls: &[Cow<BitPlane>]) -> (Cells, Cells) {
    let (mut open, mut under_sky) = (Cells::with_capacity(SIDE * SIDE), Cells::with_capacity(SIDE * SIDE));
    // Counted from the lowest chunk, whose first half lies outside the box.
    let skipped = CHUNK - MARGIN as usize;
    for z in skipped..skipped + SIDE {
        let mut column = [0_u64; 4 * CHUNK];
        for (tier, rows) in column.chunks_exact_mut(CHUNK).enumerate() {
            let [left, middle, right] = [0, 1, 2].map(|x| &walls[(z / CHUNK * 4 + tier) * 3 + x][z % CHUNK]);
            for (y, row) in rows.iter_mut().enumerate() {
                *row = u64::from(left[y]) >> skipped
                    | u64::from(middle[y]) << MARGIN
                    | u64::from(right[y]) << (MARGIN + 32);
            }
        }
        open.extend(column[skipped..][..SIDE].iter().map(|row| !row));
        // Each round widens the stretch above a cell that it has looked at: 1, 2, 4, 8, 16, 32, then 49 cells.
        for step in [1, 2, 4, 8, 16, HEADROOM - 31] {
            for y in 0..column.len() - step {
                column[y] |= column[y + step];
            }
        }
        under_sky.extend(column[skipped..][..SIDE].iter().map(|row| !row));
    }
    (open, under_sky)
}

/// The glowing cells for each of red, green and blue, if there are any.
fn find_lamps(world: &World, chunks: &[(IVec3, Chunk)]) -> Option<[Seeds; 3]> {
    let mut lamps: Option<[Seeds; 3]> = None;
    for (offset, chunk) in chunks {
        let corner = *offset * CHUNK as i32;
        let part = CHUNK_CELLS.grown(MARGIN).moved(-corner).intersection(CHUNK_CELLS);
        let glowing = chunk
            .palette()
            .iter()
            .map(|&id| (id, &world.materials()[id]))
            .filter(|(_, material)| material.emission > 0.0);
        // The shader squares levels and more, so a root here keeps the colour. A faint lamp reaches less far.
        let levels_of =
            |colour: glam::Vec3| colour.to_array().map(|c| (c.sqrt().sqrt() * BRIGHTEST as f32).round() as usize);
        let levels: Vec<_> = glowing
            .map(|(id, material)| (id, levels_of(material.linear_colour() * material.emission.min(1.0))))
            .collect();
        if levels.is_empty() {
            continue;
        }
        for cell in part.points() {
            let id = chunk.get(cell);
            if let Some((_, levels)) = levels.iter().find(|(glowing, _)| *glowing == id) {
                let [x, y, z] = (cell + corner + MARGIN).to_array().map(|c| c as usize);
                for (seeds, &level) in lamps.get_or_insert_default().iter_mut().zip(levels) {
                    seeds[level].push((z * SIDE + y, 1 << x));
                }
            }
        }
    }
    lamps
}

/// Spreads light from the cells in `lit`, which are at full brightness, and from `seeds`.
#[inline(always)]
fn flood(open: &Cells, mut lit: Cells, seeds: &Seeds) -> Box<Digits> {
    let mut digits: Box<Digits> = bytemuck::zeroed_box();
    let mut before = lit.clone();
    for level in (1..=BRIGHTEST).rev() {
        seeds[level].iter().for_each(|&(row, bit)| lit[row] |= bit);
        // The lit sets are nested, so digit d of a corner's level flips at every 2^d-th of them.
        let corners = corners_of(&lit);
        for digit in &mut digits[..=level.trailing_zeros() as usize] {
            digit.iter_mut().zip(&corners).for_each(|(bits, lit)| *bits ^= lit);
        }
        // Every third step also goes diagonally, which makes the pool of light round and not a diamond.
        before.copy_from_slice(&lit);
        for ((row, before), open) in lit.iter_mut().zip(&before).zip(open) {
            *row |= (before << 1 | before >> 1) & open;
        }
        // A step in y wraps from one edge of the box to the other, too far from the chunk to reach it.
        for stride in [1, SIDE] {
            if level % 3 == 0 {
                before.copy_from_slice(&lit);
            }
            let sides = before.iter().zip(&before[2 * stride..]);
            for ((row, open), (below, above)) in lit[stride..].iter_mut().zip(&open[stride..]).zip(sides) {
                *row |= (below | above) & open;
            }
        }
    }
    digits
}

/// The chunk's corners that touch any of these cells.
#[inline(always)]
fn corners_of(cells: &Cells) -> [u64; CORNERS * CORNERS] {
    let first = MARGIN as usize - 1;
    let mut corners = [0; CORNERS * CORNERS];
    for (z, rows) in corners.chunks_exact_mut(CORNERS).enumerate() {
        let [near, far] = [0, 1].map(|dz| &cells[(first + z + dz) * SIDE + first..][..CORNERS + 1]);
        for (y, row) in rows.iter_mut().enumerate() {
            let any = near[y] | near[y + 1] | far[y] | far[y + 1];
            *row = (any | any >> 1) >> first & ((1 << CORNERS) - 1);
        }
    }
    corners
}

#[inline(always)]
fn write_channel(digits: &Digits, channel: usize, corners: &mut [u32]) {
    for (index, row) in corners.chunks_exact_mut(CORNERS).enumerate() {
        let bits = [0, 1, 2, 3].map(|digit| digits[digit][index]);
        for (x, corner) in row.iter_mut().enumerate() {
            let level =
                (bits[0] >> x & 1) | (bits[1] >> x & 1) << 1 | (bits[2] >> x & 1) << 2 | (bits[3] >> x & 1) << 3;
            *corner |= (level as u32 * 17) << (8 * channel);
        }
    }
}
