//! Gives rectangles what they show: one cell if all their faces are alike, else a run of the face atlas.

use super::ao;
use super::quad::{Cell, Quad, Rect, Vertex, index_strides};
use super::slice::Slice;
use crate::mesh::bits::planes::Layer;
use crate::world::{CHUNK, CHUNK_VOLUME, Chunk};

/// A mesh being built. Only each quad's first vertex is kept, since the other three follow from it.
pub(in crate::mesh) struct Canvas {
    pub firsts: Vec<Vertex>,
    /// Room for every face of a chunk, and for writing one more slice unchecked.
    cells: Box<[Cell]>,
    cell_count: usize,
}

impl Default for Canvas {
    fn default() -> Self {
        Self { firsts: Vec::new(), cells: bytemuck::zeroed_slice_box(6 * CHUNK_VOLUME + Slice::AREA), cell_count: 0 }
    }
}

impl Canvas {
    pub fn clear(&mut self) {
        self.firsts.clear();
        self.cell_count = 0;
    }

    pub fn atlas(&self) -> &[Cell] {
        &self.cells[..self.cell_count]
    }

    #[inline(always)]
    pub fn quads(&self) -> Vec<Quad> {
        self.firsts.iter().map(|&first| Quad::from_first(first)).collect()
    }

    /// Adds the rectangles of one slice. `all_uniform` promises that each covers equal cells.
    #[inline(always)]
    pub fn paint(&mut self, chunk: &Chunk, slice: Slice, front: &Layer, rects: &[Rect], all_uniform: bool) {
        let [layer_stride, u_stride, v_stride] = index_strides(slice.face.axis());
        let (layer_start, reader) = (slice.layer * layer_stride, chunk.reader());
        let cell_at = |u: usize, v: usize| {
            Cell::new(reader.at(layer_start + u * u_stride + v * v_stride), ao::levels(front, u, v))
        };
        if all_uniform {
            for &rect in rects {
                self.firsts.push(Vertex::uniform(rect, cell_at(rect.u(), rect.v())));
            }
            return;
        }

        let room: &mut [Cell; Slice::AREA] =
            self.cells[self.cell_count..].first_chunk_mut().expect("the buffer holds every face");
        let (mut used, atlas_start) = (0, self.cell_count);
        for &rect in rects {
            let (mut any_bits, mut all_bits, mut end) = (0, u32::MAX, used);
            for v in rect.v()..rect.v() + rect.height() {
                let row = (rect.u()..rect.u() + rect.width())
                    .zip(reader.along(layer_start + rect.u() * u_stride + v * v_stride, u_stride));
                for (u, material) in row {
                    let cell = Cell::new(material, ao::levels(front, u, v));
                    room[end % Slice::AREA] = cell;
                    (any_bits, all_bits, end) = (any_bits | cell.0, all_bits & cell.0, end + 1);
                }
            }
            if any_bits == all_bits {
                self.firsts.push(Vertex::uniform(rect, Cell(all_bits)));
            } else {
                self.firsts.push(Vertex::in_atlas(rect, atlas_start + used));
                used = end;
            }
        }
        self.cell_count += used;
    }

    /// Caps are seen only through slits, so each takes the material of its top corner and has no AO.
    pub fn paint_cap(&mut self, chunk: &Chunk, rects: &[Rect]) {
        self.firsts.extend(
            rects
                .iter()
                .map(|&rect| Vertex::uniform(rect, Cell::new(chunk.get(rect.cells().max - 1), Cell::UNOCCLUDED))),
        );
    }

    /// Takes back those of the quads from `start` on that are not wanted. Their cells stay in the atlas, unused.
    pub fn drop_from(&mut self, start: usize, is_unwanted: impl Fn(Rect) -> bool) {
        self.firsts.extract_if(start.., |first| is_unwanted(first.rect())).count();
    }

    /// Flags the quads from `start` on that opaque cells cover completely.
    pub fn mark_buried(&mut self, start: usize, front: &Layer) {
        for first in &mut self.firsts[start..] {
            let rect = first.rect();
            let run = (u64::from(u32::MAX) >> (CHUNK - rect.width())) << (rect.u() + 1);
            if front[rect.v() + 1..][..rect.height()].iter().all(|row| row & run == run) {
                *first = first.buried();
            }
        }
    }
}
