//! A chunk's occupancy as layers of bit rows along each axis, from which visible faces are one
//! `row & !front` for 32 at a time.

use bytemuck::Zeroable;
use fearless_simd::{Level, prelude::*, u32x8};
use glam::IVec3;

use super::Neighbourhood;
use super::quad::slice_cell;
use super::slice::{DirtySlices, Group, Slice};
use crate::world::bits::{BitPlane, NO_CELLS, set_bits};
use crate::world::{CHUNK, Face};

/// A chunk's side with the one-cell border that AO reads.
const PADDED: usize = CHUNK + 2;

/// One layer of cells with its border: bit `u + 1` of row `v + 1`. Two spare rows fill the last vector.
pub(super) type Layer = [u64; PADDED + 2];

/// One bit for each face of a slice: bit `u` of row `v`.
pub(super) type Mask = [u32; CHUNK];

/// Where the layer that a slice's faces look into lies in a padded stack.
#[inline(always)]
fn front_of(slice: Slice) -> usize {
    slice.layer + 2 * usize::from(slice.face.is_positive())
}

/// The same cells three times over, as layers along x, y and z.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(32))]
struct Stacks {
    layers: [[Layer; PADDED]; 3],
    /// For each axis, bit `layer` is set if that layer of the chunk has any cell.
    occupied: [u32; 3],
}

#[derive(Zeroable)]
pub struct Planes {
    opaque: Stacks,
    translucent: Stacks,
    /// Bit set where two translucent cells of different materials meet, for each of the 33 boundaries
    /// between layers along each axis. Valid only if `has_partings`.
    partings: [[Mask; CHUNK + 1]; 3],
    has_partings: bool,
}

impl Planes {
    pub fn new() -> Box<Self> {
        bytemuck::zeroed_box()
    }

    pub(super) fn load(&mut self, level: Level, around: &Neighbourhood, dirty: DirtySlices) {
        self.load_bits(
            level,
            dirty,
            |offset| around.chunk(offset).opaque(),
            |offset| around.chunk(offset).translucent(),
        );
        if around.centre().translucent().is_some() && around.mixes_translucents() {
            self.find_partings(around, dirty);
        }
    }

    /// Loads the occupancy of the chunks at each offset, taking all translucent cells as one material.
    /// Only the `dirty` slices may be asked about afterwards.
    pub fn load_bits<'a>(
        &mut self,
        level: Level,
        dirty: DirtySlices,
        opaque: impl Fn(IVec3) -> &'a BitPlane,
        translucent: impl Fn(IVec3) -> Option<&'a BitPlane>,
    ) {
        let offset = |index: usize| IVec3::new(index as i32 % 3, index as i32 / 3 % 3, index as i32 / 9) - 1;
        self.opaque.load(level, dirty, &std::array::from_fn(|index| opaque(offset(index))));
        self.translucent.occupied = [0; 3];
        if translucent(IVec3::ZERO).is_some() {
            self.translucent.load(
                level,
                dirty,
                &std::array::from_fn(|index| translucent(offset(index)).unwrap_or(&NO_CELLS)),
            );
        }
        self.has_partings = false;
    }

    fn find_partings(&mut self, around: &Neighbourhood, dirty: DirtySlices) {
        self.has_partings = true;
        for (axis, boundaries) in self.partings.iter_mut().enumerate() {
            let layers = &self.translucent.layers[axis];
            let loaded = dirty.layers_read(axis);
            for (boundary, mask) in
                boundaries.iter_mut().enumerate().filter(|(boundary, _)| loaded >> boundary & 3 == 3)
            {
                for (v, row) in mask.iter_mut().enumerate() {
                    let touching = ((layers[boundary][v + 1] & layers[boundary + 1][v + 1]) >> 1) as u32;
                    let differs = |&u: &usize| {
                        let cell = slice_cell(axis, boundary, u, v);
                        around.material(cell) != around.material(cell - IVec3::AXES[axis])
                    };
                    *row = set_bits(touching).filter(differs).map(|u| 1 << u).sum();
                }
            }
        }
    }

    #[inline(always)]
    fn stacks(&self, group: Group) -> &Stacks {
        if group == Group::Translucent { &self.translucent } else { &self.opaque }
    }

    /// Bit `layer` is set where the slices of this group and direction have cells behind them.
    #[inline(always)]
    pub(super) fn occupied_layers(&self, group: Group, face: Face) -> u32 {
        self.stacks(group).occupied[face.axis()]
    }

    /// The opaque cells in front of a slice, which hide and occlude its faces.
    #[inline(always)]
    pub(super) fn front(&self, slice: Slice) -> &Layer {
        &self.opaque.layers[slice.face.axis()][front_of(slice)]
    }

    /// Bit `y` is set where row (`y`, `z`) has a cell that may show a face.
    #[inline(always)]
    pub(super) fn exposed_rows<S: Simd>(&self, simd: S, z: usize) -> u32 {
        let [behind, own, ahead] = [0, 1, 2].map(|step| &self.opaque.layers[2][z + step]);
        let covered = |y: usize| own[y] & own[y + 2] & own[y + 1] << 1 & own[y + 1] >> 1 & behind[y + 1] & ahead[y + 1];
        let opaque = rows_in_use(simd, &mask_of(|y| own[y + 1] & !covered(y)));
        match self.translucent.occupied[2] >> z & 1 {
            0 => opaque,
            _ => opaque | rows_in_use(simd, &mask_of(|y| self.translucent.layers[2][z + 1][y + 1])),
        }
    }

    /// Every face of a slice, seen or not.
    #[inline(always)]
    pub(super) fn all_faces(&self, slice: Slice) -> Mask {
        let own = &self.stacks(slice.group).layers[slice.face.axis()][slice.layer + 1];
        mask_of(|v| own[v + 1])
    }

    /// The faces of a slice that opaque cells cover.
    #[inline(always)]
    pub(super) fn hidden_faces(&self, slice: Slice) -> Mask {
        let (own, front) = (&self.opaque.layers[slice.face.axis()][slice.layer + 1], self.front(slice));
        mask_of(|v| own[v + 1] & front[v + 1])
    }

    /// The faces of a slice that look into air, or into a translucent cell of another material.
    #[inline(always)]
    pub(super) fn visible_faces(&self, slice: Slice) -> Mask {
        let axis = slice.face.axis();
        let layers = &self.stacks(slice.group).layers[axis];
        let (own, opaque_front) = (&layers[slice.layer + 1], self.front(slice));
        if slice.group == Group::Opaque {
            return mask_of(|v| own[v + 1] & !opaque_front[v + 1]);
        }
        let mut mask = mask_of(|v| own[v + 1] & !(opaque_front[v + 1] | layers[front_of(slice)][v + 1]));
        if self.has_partings {
            let partings = &self.partings[axis][slice.layer + usize::from(slice.face.is_positive())];
            mask.iter_mut().zip(partings).for_each(|(row, parted)| *row |= parted);
        }
        mask
    }
}

/// Drops the border from padded rows.
#[inline(always)]
fn mask_of(padded_row: impl Fn(usize) -> u64) -> Mask {
    let mut mask = [0; CHUNK];
    for (v, row) in mask.iter_mut().enumerate() {
        *row = (padded_row(v) >> 1) as u32;
    }
    mask
}

/// Bit `v` is set where row `v` has a face.
#[inline(always)]
pub(super) fn rows_in_use<S: Simd>(simd: S, mask: &Mask) -> u32 {
    let mut empty = 0;
    for (group, rows) in mask.chunks_exact(8).enumerate() {
        empty |= (u32x8::from_slice(simd, rows).simd_eq(0).to_bitmask() as u32) << (8 * group);
    }
    !empty
}

/// A chunk and its neighbours, x fastest.
type Around<'a> = [&'a BitPlane; 27];

/// The neighbour that a padded coordinate falls in, from 0 to 2, and the coordinate within it.
#[inline(always)]
fn unpad(padded: usize) -> (usize, usize) {
    (padded.div_ceil(CHUNK), (padded + CHUNK - 1) % CHUNK)
}

/// One row along x with its border, from the three chunks that start at `first`.
#[inline(always)]
fn padded_row(chunks: &Around, first: usize, z: usize, y: usize) -> u64 {
    let (left, middle, right) = (chunks[first][z][y], chunks[first + 1][z][y], chunks[first + 2][z][y]);
    u64::from(left >> 31) | u64::from(middle) << 1 | u64::from(right & 1) << 33
}

impl Stacks {
    fn load(&mut self, level: Level, dirty: DirtySlices, chunks: &Around) {
        fearless_simd::dispatch!(level, simd => self.load_with(simd, dirty, chunks));
    }

    #[inline(always)]
    fn load_with<S: Simd>(&mut self, simd: S, dirty: DirtySlices, chunks: &Around) {
        let (mut by_y, mut used_z) = ([0; CHUNK], 0);
        for (z, layer) in chunks[13].iter().enumerate() {
            by_y.iter_mut().zip(layer).for_each(|(all, row)| *all |= row);
            used_z |= u32::from(layer.iter().fold(0, |all, row| all | row) != 0) << z;
        }
        self.occupied = [by_y.iter().fold(0, |all, row| all | row), rows_in_use(simd, &by_y), used_z];

        let wanted = [0, 1, 2].map(|axis| dirty.layers_read(axis));
        // Past this many layers, turning the whole chunk is quicker than gathering each.
        let turns_whole = wanted[0].count_ones() > 8;
        for padded_z in set_bits(if turns_whole { (1 << PADDED) - 1 } else { wanted[2] }) {
            self.load_layer_along_z(chunks, padded_z);
        }
        if turns_whole {
            return self.turn_layers_along_z();
        }
        set_bits(wanted[1]).for_each(|padded_y| self.gather_layer_along_y(chunks, padded_y));
        for padded_x in set_bits(wanted[0]) {
            self.gather_layer_along_x(chunks, padded_x);
        }
    }

    /// Chunks already keep layers along z, so these only gain their border.
    #[inline(always)]
    fn load_layer_along_z(&mut self, chunks: &Around, padded_z: usize) {
        let ((near, z), layer) = (unpad(padded_z), &mut self.layers[2][padded_z]);
        let mut rows = [0; CHUNK];
        for (y, row) in rows.iter_mut().enumerate() {
            *row = padded_row(chunks, 9 * near + 3, z, y);
        }
        layer[1..=CHUNK].copy_from_slice(&rows);
        layer[0] = padded_row(chunks, 9 * near, z, CHUNK - 1);
        layer[CHUNK + 1] = padded_row(chunks, 9 * near + 6, z, 0);
    }

    #[inline(always)]
    fn gather_layer_along_y(&mut self, chunks: &Around, padded_y: usize) {
        let (near_y, y) = unpad(padded_y);
        for (padded_z, row) in self.layers[1][padded_y][..PADDED].iter_mut().enumerate() {
            let (near_z, z) = unpad(padded_z);
            *row = padded_row(chunks, 9 * near_z + 3 * near_y, z, y);
        }
    }

    #[inline(always)]
    fn gather_layer_along_x(&mut self, chunks: &Around, padded_x: usize) {
        let (near_x, x) = unpad(padded_x);
        let (mut middle, mut below, mut above) = ([0; CHUNK], 0, 0);
        for (z, rows) in chunks[near_x + 12].iter().enumerate() {
            for (bits, row) in middle.iter_mut().zip(rows) {
                *bits |= (row >> x & 1) << z;
            }
            below |= (chunks[near_x + 9][z][CHUNK - 1] >> x & 1) << z;
            above |= (chunks[near_x + 15][z][0] >> x & 1) << z;
        }
        let with_ends = |bits: u32, near_y: usize, y: usize| {
            let end = |near_z: usize, z: usize| u64::from(chunks[9 * near_z + 3 * near_y + near_x][z][y] >> x & 1);
            end(0, CHUNK - 1) | u64::from(bits) << 1 | end(2, 0) << 33
        };
        let layer = &mut self.layers[0][padded_x];
        for y in 0..CHUNK {
            layer[y + 1] = with_ends(middle[y], 1, y);
        }
        (layer[0], layer[CHUNK + 1]) = (with_ends(below, 0, CHUNK - 1), with_ends(above, 2, 0));
    }

    /// Makes all layers along x and y from those along z.
    #[inline(always)]
    fn turn_layers_along_z(&mut self) {
        let [along_x, along_y, along_z] = &mut self.layers;
        // Layers along y have the same rows in another order.
        for (y, layer) in along_y.iter_mut().enumerate() {
            for (z, rows) in along_z.iter().enumerate() {
                layer[z] = rows[y];
            }
        }

        // Layers along x swap x with z. Both halves of each word turn at once, which leaves the last
        // two x in the high halves of the first two layers. The last two z are then added bit by bit.
        along_x[..CHUNK].copy_from_slice(&along_z[..CHUNK]);
        transpose(along_x.first_chunk_mut().expect("a stack is deeper than a chunk"));
        for x in (0..PADDED).rev() {
            let turned = along_x[x % CHUNK];
            for (y, row) in along_x[x].iter_mut().enumerate() {
                let last_two = (along_z[CHUNK][y] >> x & 1) | (along_z[CHUNK + 1][y] >> x & 1) << 1;
                *row = (turned[y] >> (x / CHUNK * CHUNK)) & 0xffff_ffff | last_two << CHUNK;
            }
        }
    }
}

/// A word that [`transpose`] can turn, as one or two rows of 32 bits.
pub(super) trait Word:
    Copy
    + std::ops::BitXor<Output = Self>
    + std::ops::BitAnd<Output = Self>
    + std::ops::Shl<usize, Output = Self>
    + std::ops::Shr<usize, Output = Self>
{
    fn repeat(bits: u32) -> Self;
}

impl Word for u32 {
    fn repeat(bits: u32) -> Self {
        bits
    }
}

impl Word for u64 {
    fn repeat(bits: u32) -> Self {
        Self::from(bits) << 32 | Self::from(bits)
    }
}

/// Swaps the outer index with the bit position, for every inner index at once, so that the compiler
/// can use whole vectors. It swaps ever smaller blocks, as in Warren, "Hacker's Delight", section 7-3.
#[inline(always)]
pub(super) fn transpose<W: Word, const LANES: usize>(rows: &mut [[W; LANES]; CHUNK]) {
    swap_blocks::<W, LANES, 16>(rows, 0x0000_ffff);
    swap_blocks::<W, LANES, 8>(rows, 0x00ff_00ff);
    swap_blocks::<W, LANES, 4>(rows, 0x0f0f_0f0f);
    swap_blocks::<W, LANES, 2>(rows, 0x3333_3333);
    swap_blocks::<W, LANES, 1>(rows, 0x5555_5555);
}

#[inline(always)]
fn swap_blocks<W: Word, const LANES: usize, const SIZE: usize>(rows: &mut [[W; LANES]; CHUNK], low_bits: u32) {
    for pair in rows.chunks_exact_mut(2 * SIZE) {
        let (upper, lower) = pair.split_at_mut(SIZE);
        for (a, b) in upper.as_flattened_mut().iter_mut().zip(lower.as_flattened_mut()) {
            let moved = ((*a >> SIZE) ^ *b) & W::repeat(low_bits);
            *a = *a ^ (moved << SIZE);
            *b = *b ^ moved;
        }
    }
}
