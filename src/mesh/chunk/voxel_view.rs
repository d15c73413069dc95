//! A chunk's materials, in whichever form is the quickest to come by. Places are
//! [`cell_index`](crate::world::cell_index)es.

use fearless_simd::{i16x32, prelude::*, u16x8};

use super::quad::{Rect, index_strides};
use super::strip::FACES;
use crate::world::bits::{load_row, same_cells};
use crate::world::{CHUNK, CHUNK_VOLUME, Indexed, MaterialId, Reader, Voxels};

#[derive(Clone, Copy)]
pub(in crate::mesh) enum VoxelView<'a> {
    /// Every cell that has a face is of this material.
    One(MaterialId),
    /// It needs no preparing, which suits an edit, but each cell takes longer to read.
    Packed(&'a Reader<'a>),
    Indexed(&'a Indexed),
    Plain(&'a Voxels),
}

impl VoxelView<'_> {
    #[inline(always)]
    pub fn at(self, index: usize) -> MaterialId {
        match self {
            Self::One(material) => material,
            Self::Packed(cells) => cells.at(index),
            Self::Indexed(cells) => cells.at(index),
            Self::Plain(voxels) => voxels.cells()[index % CHUNK_VOLUME],
        }
    }

    #[inline(always)]
    pub(super) fn at_each<S: Simd>(self, simd: S, first: usize, offsets: &[u16; FACES]) -> u16x8<S> {
        let index = |lane: usize| first + usize::from(offsets[lane]);
        // A match for each lane would be eight branches.
        match self {
            Self::One(material) => u16x8::splat(simd, material.0),
            Self::Packed(cells) => u16x8::from_fn(simd, |lane| cells.at(index(lane)).0),
            Self::Indexed(cells) => u16x8::from_fn(simd, |lane| cells.at(index(lane)).0),
            Self::Plain(voxels) => u16x8::from_fn(simd, |lane| voxels.cells()[index(lane) % CHUNK_VOLUME].0),
        }
    }

    /// Bit `x` is set where a cell of the row that starts at `first` is like the one `stride` before it. A clear bit
    /// proves nothing.
    #[inline(always)]
    pub fn same_as_before<S: Simd>(self, simd: S, first: usize, stride: usize) -> u32 {
        match (self, first.checked_sub(stride)) {
            (Self::Indexed(cells), Some(before)) => {
                cells.places(simd, first).simd_eq(cells.places(simd, before)).to_bitmask() as u32
            }
            (Self::Plain(voxels), Some(before)) => {
                same_cells(load_row(simd, &voxels.cells()[first..]), load_row(simd, &voxels.cells()[before..]))
            }
            _ => 0,
        }
    }

    /// The material of all the cells behind a rectangle, if it is quick to tell that they have the same.
    #[inline(always)]
    pub fn only_under<S: Simd>(self, simd: S, rect: Rect, axis: usize) -> Option<MaterialId> {
        let (first, [_, u_stride, v_stride]) = (rect.first_index(axis), index_strides(axis));
        if let Self::One(material) = self {
            return Some(material);
        }
        let (material, width) = (self.at(first), rect.width());
        for row in (0..rect.height()).map(|v| first + v * v_stride) {
            let cells = (0..width).map(|u| row + u * u_stride);
            let is_alike = match self {
                Self::Packed(chunk) if u_stride > 1 => chunk.is_column_of(row, width, u_stride, first),
                Self::Packed(chunk) => chunk.is_run_of(row, width, first),
                Self::Indexed(chunk) if u_stride > 1 => {
                    cells.fold(0, |unlike, cell| unlike | chunk.place(cell) ^ chunk.place(first)) == 0
                }
                Self::Indexed(chunk) => {
                    let same = chunk.places(simd, row / CHUNK * CHUNK).simd_eq(chunk.place(first));
                    !same.to_bitmask() as u32 & rect.row() == 0
                }
                Self::Plain(voxels) if u_stride == 1 => {
                    let all = i16x32::splat(simd, material.0.cast_signed());
                    !same_cells(load_row(simd, &voxels.rows()[row / CHUNK]), all) & rect.row() == 0
                }
                _ => cells.fold(0, |unlike, cell| unlike | self.at(cell).0 ^ material.0) == 0,
            };
            if !is_alike {
                return None;
            }
        }
        Some(material)
    }
}
