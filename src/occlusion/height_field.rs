//! A chunk's rough shape, as grids of upright columns. The renderer skips what hills hide by it.

use glam::IVec2;

use crate::mesh::transposed;
use crate::world::bits::{BitPlane, NO_CELLS, best_instruction_set, set_bits};
use crate::world::{CHUNK, CHUNK_SIDE, Chunk};

/// Each field has a bit for each height.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Column {
    /// Where every cell is opaque, so that no line of sight gets through.
    pub solid: u32,
    /// Where any cell is not air, so that there may be something to see.
    pub used: u32,
}

impl Column {
    /// Each unbroken stretch of solid heights, as its bottom and top.
    pub fn solid_runs(self) -> impl Iterator<Item = [i32; 2]> {
        let (firsts, lasts) = (self.solid & !(self.solid << 1), self.solid & !(self.solid >> 1));
        set_bits(firsts).zip(set_bits(lasts)).map(|(first, last)| [first as i32, last as i32 + 1])
    }

    /// The bottom and top of all that is not air.
    pub fn extent(self) -> [i32; 2] {
        [self.used.trailing_zeros() as i32, (u32::BITS - self.used.leading_zeros()) as i32]
    }

    fn joined(self, other: Self) -> Self {
        Self { solid: self.solid & other.solid, used: self.used | other.used }
    }
}

pub(crate) const LANES: usize = 16;

/// Columns that follow each other in a grid, with a vector for each field of a [`Column`].
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct HeightPatch {
    pub solid: [u32; LANES],
    pub used: [u32; LANES],
}

/// A grid for each of [`HeightField::WIDTHS`], one after another, in rows along x.
#[derive(Debug, PartialEq, Eq)]
pub struct HeightField([HeightPatch; HeightField::STARTS[3]]);

impl HeightField {
    /// In cells.
    pub const WIDTHS: [i32; 3] = [2, 4, 8];
    /// Where each grid starts among the tiles, and where the last ends.
    const STARTS: [usize; 4] = [0, 16, 20, 21];

    pub fn of(chunk: &Chunk, shaped: Option<&BitPlane>) -> Self {
        let (opaque, translucent) = (chunk.opaque(), chunk.translucent().unwrap_or(&NO_CELLS));
        let mut single = [[Column { solid: 0, used: 0 }; CHUNK]; CHUNK];
        fearless_simd::dispatch!(best_instruction_set(), simd => {
            for (z, row) in single.iter_mut().enumerate() {
                let others = std::array::from_fn(|y| translucent[z][y] | shaped.map_or(0, |shaped| shaped[z][y]));
                let (opaque, others) = (transposed(simd, &opaque[z]), transposed(simd, &others));
                *row = std::array::from_fn(|x| Column { solid: opaque[x], used: opaque[x] | others[x] });
            }
        });
        let finest = halved(single.as_flattened());
        let middle = halved(&finest);
        let coarsest = halved(&middle);
        let all = [finest, middle, coarsest].concat();
        Self(std::array::from_fn(|tile| {
            let columns = all.as_chunks::<LANES>().0[tile];
            HeightPatch { solid: columns.map(|column| column.solid), used: columns.map(|column| column.used) }
        }))
    }

    pub(crate) fn tiles(&self, grid: usize) -> &[HeightPatch] {
        &self.0[Self::STARTS[grid]..Self::STARTS[grid + 1]]
    }

    /// The columns of one grid that are not all air, each with the x and z of its first cell.
    pub fn columns(&self, grid: usize) -> impl Iterator<Item = (IVec2, Column)> {
        let width = Self::WIDTHS[grid];
        let placed = move |(index, column): (i32, _)| {
            (IVec2::new(index * width % CHUNK_SIDE, index * width / CHUNK_SIDE * width), column)
        };
        let fields = self.tiles(grid).iter().flat_map(|tile| tile.solid.into_iter().zip(tile.used));
        (0..).zip(fields.map(|(solid, used)| Column { solid, used })).map(placed).filter(|(_, column)| column.used != 0)
    }
}

/// Joins each two by two columns into one.
fn halved(grid: &[Column]) -> Vec<Column> {
    let across = grid.len().isqrt();
    let pair = |index: usize| grid[index].joined(grid[index + 1]);
    let first = |index: usize| index / (across / 2) * 2 * across + index % (across / 2) * 2;
    (0..grid.len() / 4).map(first).map(|index| pair(index).joined(pair(index + across))).collect()
}
