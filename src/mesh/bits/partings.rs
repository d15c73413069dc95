//! Where two different translucent materials touch. Each shows a face to the other, which occupancy alone cannot tell.

use bytemuck::Zeroable;
use fearless_simd::{Level, prelude::*};
use glam::IVec3;

use super::lanes::{LANES, Lanes, nonzero};
use super::planes::Planes;
use crate::mesh::chunk::quad::slice_cell;
use crate::mesh::chunk::slice::DirtySlices;
use crate::mesh::chunk::voxel_view::VoxelView;
use crate::mesh::{VoxelSource, face_axes};
use crate::world::bits::set_bits;
use crate::world::{CHUNK, Face, MaterialId, cell_index};

#[derive(Zeroable)]
pub(in crate::mesh) struct Partings {
    /// For each axis, bit `u` of `[layer][v]` is set where that cell differs from the one a layer before it.
    bits: [[[u32; CHUNK]; CHUNK + 1]; 3],
    has_any: bool,
}

impl Partings {
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.has_any) {
            self.bits = Zeroable::zeroed();
        }
    }

    /// The partings between a layer, from 0 to 32, and the one before it.
    #[inline(always)]
    pub fn before(&self, axis: usize, layer: usize) -> &[u32; CHUNK] {
        &self.bits[axis][layer]
    }

    fn add(&mut self, axis: usize, cell: IVec3) {
        let (cell, (u_axis, v_axis)) = (cell.as_usizevec3(), face_axes(axis));
        self.bits[axis][cell[axis]][cell[v_axis]] |= 1 << cell[u_axis];
        self.has_any = true;
    }
}

impl Planes {
    /// Finds those that the `dirty` slices have. `voxels` must hold every row that has a translucent cell. Unless
    /// `has_all_layers`, it reads only the layers that those slices do.
    pub(in crate::mesh) fn find_partings(
        &mut self,
        level: Level,
        source: &mut dyn VoxelSource,
        voxels: VoxelView,
        dirty: DirtySlices,
        has_all_layers: bool,
    ) {
        let mut inner = [0; 3];
        for (axis, inner) in inner.iter_mut().enumerate() {
            let [backwards, forwards] = [false, true].map(|positive| dirty.layers(Face::new(axis, positive)));
            let layers = u64::from(backwards) | u64::from(forwards) << 1;
            // On the chunk's sides, one cell of each pair is a neighbour's.
            for layer in set_bits(layers & (1 | 1 << self.extent[axis])) {
                self.part_layer(axis, layer, |cell| source.material(cell));
            }
            *inner = if matches!(voxels, VoxelView::One(_)) { 0 } else { layers as u32 & self.span(axis) & !1 };
            for layer in set_bits(if has_all_layers { 0 } else { std::mem::take(inner) }) {
                self.part_layer(axis, layer, |cell| voxels.at(cell_index(cell)));
            }
        }
        if inner != [0; 3] {
            fearless_simd::dispatch!(level, simd => self.part_within(simd, voxels, inner));
        }
    }

    /// Compares a layer with the one before it, a pair of cells at a time.
    fn part_layer(&mut self, axis: usize, layer: usize, mut material: impl FnMut(IVec3) -> MaterialId) {
        let (u_axis, v_axis) = face_axes(axis);
        for v in 0..self.extent[v_axis] {
            let [before, own] = [layer, layer + 1].map(|layer| self.translucent.0[axis][layer].inner()[v]);
            for cell in set_bits(before & own & self.span(u_axis)).map(|u| slice_cell(axis, layer, u, v)) {
                if material(cell) != material(cell - IVec3::AXES[axis]) {
                    self.partings.add(axis, cell);
                }
            }
        }
    }

    /// Does the same for many layers, a row at a time. `layers` has a bit for each of each axis.
    #[inline(always)]
    fn part_within<S: Simd>(&mut self, simd: S, voxels: VoxelView, layers: [u32; 3]) {
        let [width, height] = [self.span(0), self.span(1)];
        for z in 0..self.extent[2] {
            let (behind, layer) = (&self.translucent.0[2][z], &self.translucent.0[2][z + 1]);
            let used = |y: usize| nonzero(Lanes::from_slice(simd, &layer.inner()[y..y + LANES])) << y;
            for y in set_bits((used(0) | used(LANES)) & height) {
                let (row, first) = (layer.inner()[y] & width, (z * CHUNK + y) * CHUNK);
                let if_wanted = |axis: usize, layer: usize| (layers[axis] >> layer & 1).wrapping_neg();
                let before =
                    [row << 1 & layers[0], layer.rows[y] & if_wanted(1, y), behind.inner()[y] & if_wanted(2, z)];
                for (axis, stride) in [1, CHUNK, CHUNK * CHUNK].into_iter().enumerate() {
                    let touching = row & before[axis];
                    if touching == 0 {
                        continue;
                    }
                    for x in set_bits(touching & !voxels.same_as_before(simd, first, stride)) {
                        if voxels.at(first + x) != voxels.at(first + x - stride) {
                            self.partings.add(axis, IVec3::new(x as i32, y as i32, z as i32));
                        }
                    }
                }
            }
        }
    }
}
