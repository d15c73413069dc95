//! Gives rectangles what they show: one cell if all their faces are alike, else a run of the face atlas.

use super::ao;
use super::planes::{Layer, Slice};
use super::quad::{Cell, Rect, Vertex, index_strides};
use crate::world::{CHUNK, Chunk};

/// A mesh being built. Only each quad's first vertex is kept, since the other three follow from it.
#[derive(Default)]
pub(super) struct Canvas {
    pub firsts: Vec<Vertex>,
    pub atlas: Vec<Cell>,
}

impl Canvas {
    /// Adds the rectangles of one slice. `all_uniform` promises that each covers equal cells.
    #[inline(always)]
    pub fn paint(&mut self, chunk: &Chunk, slice: Slice, front: &Layer, rects: &[Rect], all_uniform: bool) {
        let [layer_stride, u_stride, v_stride] = index_strides(slice.face.axis());
        let layer_start = slice.layer * layer_stride;
        let cell_at = |u: usize, v: usize| {
            Cell::new(chunk.at_index(layer_start + u * u_stride + v * v_stride), ao::levels(front, u, v))
        };

        for &rect in rects {
            let first = cell_at(rect.u(), rect.v());
            if all_uniform || rect.is_one_face() {
                self.firsts.push(Vertex::uniform(rect, first));
                continue;
            }
            let start = self.atlas.len();
            let mut differences = 0;
            for v in rect.v()..rect.v() + rect.height() {
                for u in rect.u()..rect.u() + rect.width() {
                    let cell = cell_at(u, v);
                    differences |= cell.0 ^ first.0;
                    self.atlas.push(cell);
                }
            }
            if differences == 0 {
                self.atlas.truncate(start);
                self.firsts.push(Vertex::uniform(rect, first));
            } else {
                self.firsts.push(Vertex::in_atlas(rect, start));
            }
        }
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
