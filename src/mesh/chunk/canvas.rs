//! Gives rectangles what they show: one cell if all their faces are alike, else a run of the face atlas.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::{Level, prelude::*, u16x8, u32x8};

use super::ao;
use super::quad::{Cell, Rect, Vertex, index_strides};
use super::slice::Slice;
use super::source::VoxelSource;
use super::strip::{FACES, Strip};
use super::voxel_view::VoxelView;
use crate::mesh::bits::front::{Front, Fronts};
use crate::mesh::bits::layers::Layer;
use crate::world::{CHUNK, CHUNK_VOLUME, MaterialId};

/// Every face of a chunk, and its skirts.
const MOST_FACES: usize = 6 * (CHUNK_VOLUME + Slice::AREA);

/// A mesh being built. Only each quad's first vertex is kept, since the other three follow from it.
pub(super) struct Canvas {
    firsts: Box<[Vertex]>,
    quad_count: usize,

    cells: Box<[Cell; CELLS + ROOM]>,
    cell_count: usize,

    /// Working memory for [`Self::paint_first_faces`].
    blocks: Box<[[u32; BLOCK]; 2]>,
}

impl Default for Canvas {
    fn default() -> Self {
        Self {
            firsts: bytemuck::zeroed_slice_box(MOST_FACES),
            quad_count: 0,
            cells: bytemuck::zeroed_box(),
            cell_count: 0,
            blocks: bytemuck::zeroed_box(),
        }
    }
}

/// Few enough rectangles to stay in the cache from one step to the next.
const BLOCK: usize = 512;
/// A power of two, so that an index is kept within it in one step.
const CELLS: usize = MOST_FACES.next_power_of_two();
/// For one rectangle's cells. A strip or a row is written whole, however few faces it has.
const ROOM: usize = Slice::AREA + CHUNK;

/// What one slice's faces are painted from.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub voxels: VoxelView<'a>,
    pub slice: Slice,
    /// Without it there is no AO.
    pub front: Option<&'a Front>,
}

impl Subject<'_> {
    #[inline(always)]
    fn index(self, u: usize, v: usize) -> usize {
        let [layer_stride, u_stride, v_stride] = index_strides(self.slice.face.axis());
        self.slice.layer * layer_stride + u * u_stride + v * v_stride
    }

    #[inline(always)]
    pub fn cell(self, u: usize, v: usize) -> Cell {
        Cell::new(
            self.voxels.at(self.index(u, v)),
            self.front.map_or(Cell::UNOCCLUDED, |front| ao::levels(front, u, v)),
        )
    }

    #[inline(always)]
    fn levels<S: Simd>(self, simd: S, u: usize, v: usize, strip: &Strip) -> u16x8<S> {
        match self.front {
            Some(front) => ao::strip_levels(simd, front, u, v, strip),
            None => u16x8::splat(simd, Cell::UNOCCLUDED.into()),
        }
    }

    #[inline(always)]
    fn materials<S: Simd>(self, simd: S, u: usize, v: usize, strip: &Strip) -> u16x8<S> {
        self.voxels.at_each(simd, self.index(u, v), &strip.offsets[self.slice.face.axis() % 3])
    }

    /// Whether any opaque cell is in front of these rows of a rectangle, or next to that.
    #[inline(always)]
    fn is_shaded(self, rect: Rect, v: usize, height: usize) -> bool {
        let Some(Front([before, own, after])) = self.front else { return false };
        (v..v + height + 2).fold(0, |near, v| near | before[v] | own[v] | after[v]) & rect.row() != 0
    }

    /// Writes the cells of a rectangle of any size. Returns the one cell that they all are, if they are.
    /// It is a function of its own so that the loop over small ones keeps its registers.
    #[inline(never)]
    fn large<S: Simd>(&self, simd: S, rect: Rect, room: &mut [Cell; ROOM]) -> Option<Cell> {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut subject = *self;
                if let Some(material) = self.voxels.only_under(simd, rect, self.slice.face.axis()) {
                    if !self.is_shaded(rect, rect.v(), rect.height()) {
                        return Some(Cell::new(material, Cell::UNOCCLUDED));
                    }
                    subject.voxels = VoxelView::One(material);
                }
                subject.in_strips(simd, rect, room)
            },
        )
    }

    #[inline(always)]
    fn in_strips<S: Simd>(self, simd: S, rect: Rect, room: &mut [Cell; ROOM]) -> Option<Cell> {
        let mut at = 0;
        let (u_end, v_end) = (rect.u() + rect.width(), rect.v() + rect.height());
        let (first, unoccluded) = (self.cell(rect.u(), rect.v()), u16x8::splat(simd, Cell::UNOCCLUDED.into()));
        let (first_material, first_levels) = (first.0 as u16, (first.0 >> 16) as u16);
        let (mut differences, mut v) = (u16x8::splat(simd, 0), rect.v());
        while v < v_end {
            let (height, mut u) = (Strip::rows_for(rect.width()).min(v_end - v), rect.u());
            let is_shaded = rect.width() <= FACES || self.is_shaded(rect, v, 1);
            let mut subject = self;
            if rect.width() > FACES
                && let Some(material) = self.voxels.only_under(simd, rect.only_row(v), self.slice.face.axis())
            {
                subject.voxels = VoxelView::One(material);
                if !is_shaded {
                    room[at % Slice::AREA..][..CHUNK].fill(Cell::new(material, Cell::UNOCCLUDED));
                    differences |= (u16x8::splat(simd, material.0) ^ first_material) | (unoccluded ^ first_levels);
                    (at, u) = (at + rect.width(), u_end);
                }
            }
            while u < u_end {
                let strip = Strip::of(FACES.min(u_end - u), height);
                let levels = if is_shaded { self.levels(simd, u, v, strip) } else { unoccluded };
                let materials = subject.materials(simd, u, v, strip);
                store(materials, levels, &mut room[at % Slice::AREA..]);
                differences |= (materials ^ first_material) | (levels ^ first_levels);
                at += strip.faces;
                u += FACES;
            }
            v += height;
        }
        differences.simd_eq(0).all_true().then_some(first)
    }
}

#[inline(always)]
fn store<S: Simd>(materials: u16x8<S>, levels: u16x8<S>, cells: &mut [Cell]) {
    let (low, high) = materials.interleave(levels);
    let (first, second) = bytemuck::cast_slice_mut(&mut cells[..FACES]).split_at_mut(FACES);
    low.store_slice(first);
    high.store_slice(second);
}

/// Writes the material of each rectangle's first face.
#[inline(always)]
fn first_materials(voxels: VoxelView, rects: &[Rect], materials: &mut [u32]) {
    if let VoxelView::One(material) = voxels {
        return materials.fill(material.0.into());
    }
    for (index, rect) in materials.iter_mut().zip(rects) {
        *index = rect.first_index_on_any_axis();
    }
    match voxels {
        VoxelView::Plain(voxels) => {
            let cells = voxels.cells();
            materials.iter_mut().for_each(|index| *index = cells[*index as usize % CHUNK_VOLUME].0.into());
        }
        _ => materials.iter_mut().for_each(|index| *index = voxels.at(*index as usize).0.into()),
    }
}

impl Canvas {
    pub fn clear(&mut self) {
        self.quad_count = 0;
        self.cell_count = 0;
    }

    pub fn firsts(&self) -> &[Vertex] {
        &self.firsts[..self.quad_count]
    }

    pub fn atlas(&self) -> &[Cell] {
        &self.cells[..self.cell_count]
    }

    /// Adds the rectangles of one slice.
    #[inline(always)]
    pub fn paint<S: Simd>(&mut self, simd: S, subject: Subject, mut rects: &[Rect]) {
        loop {
            let before = self.quad_count;
            match subject.voxels {
                VoxelView::One(material) => self.paint_small::<S, true>(simd, &subject, material, rects),
                _ => self.paint_small::<S, false>(simd, &subject, MaterialId::AIR, rects),
            }
            let Some((&rect, rest)) = rects[self.quad_count - before..].split_first() else { return };
            let area = rect.width() * rect.height();
            let room = self.cells[self.cell_count..].first_chunk_mut().expect("the buffer holds every face");
            self.firsts[self.quad_count] = match subject.large(simd, rect, room) {
                Some(cell) => Vertex::uniform(rect, cell),
                None => {
                    self.cell_count += area;
                    Vertex::in_atlas(rect, self.cell_count - area)
                }
            };
            self.quad_count += 1;
            rects = rest;
        }
    }

    /// Paints up to the first rectangle that is more than one strip. With `IS_ONE`, every cell holds `only`.
    #[inline(always)]
    fn paint_small<S: Simd, const IS_ONE: bool>(
        &mut self,
        simd: S,
        subject: &Subject,
        only: MaterialId,
        rects: &[Rect],
    ) {
        let (cells, mut cell_count) = (&mut *self.cells, self.cell_count);
        let mut painted = 0;
        for (&rect, vertex) in rects.iter().zip(&mut self.firsts[self.quad_count..]) {
            let Some(strip) = Strip::whole(rect) else { break };
            let levels = subject.levels(simd, rect.u(), rect.v(), strip);
            let materials =
                if IS_ONE { u16x8::splat(simd, only.0) } else { subject.materials(simd, rect.u(), rect.v(), strip) };
            store(materials, levels, &mut cells[cell_count % CELLS..]);
            let first = Cell::new(MaterialId(materials[0]), levels[0] as u8);
            let is_uniform = ((materials ^ materials[0]) | (levels ^ levels[0])).simd_eq(0).all_true();
            // Either is as likely as the other, so neither is a branch.
            *vertex =
                select_unpredictable(is_uniform, Vertex::uniform(rect, first), Vertex::in_atlas(rect, cell_count));
            cell_count = select_unpredictable(is_uniform, cell_count, cell_count + strip.faces);
            painted += 1;
        }
        self.quad_count += painted;
        self.cell_count = cell_count;
    }

    /// Adds rectangles whose faces all show what their first does. They may be of any slices of a batch.
    #[inline(never)]
    pub fn paint_first_faces(&mut self, level: Level, voxels: VoxelView, fronts: Option<&Fronts>, rects: &[Rect]) {
        // Each step is a loop of its own over a block of rectangles, so that all but the scattered reads are in
        // vectors.
        let [cells, windows] = &mut *self.blocks;
        fearless_simd::dispatch!(level, simd => for rects in rects.chunks(BLOCK) {
            first_materials(voxels, rects, &mut cells[..rects.len()]);
            let mut unoccluded = u32::from(Cell::UNOCCLUDED) << 16;
            if let Some(fronts) = fronts {
                for (window, &rect) in windows.iter_mut().zip(rects) {
                    *window = ao::window_of(rect);
                }
                let eights = cells.as_chunks_mut().0.iter_mut().zip(windows.as_chunks().0);
                for (cells, windows) in eights.take(rects.len().div_ceil(8)) {
                    (u32x8::load_array(simd, *cells) | ao::levels_in(simd, fronts, windows) << 16).store_array(cells);
                }
                unoccluded = 0;
            }
            for ((first, &rect), cell) in self.firsts[self.quad_count..].iter_mut().zip(rects).zip(&*cells) {
                *first = Vertex::uniform(rect, Cell(cell | unoccluded));
            }
            self.quad_count += rects.len();
        });
    }

    /// Skirts are seen only through slits, so each takes the material of its top corner and has no AO.
    pub fn paint_skirts(&mut self, source: &mut dyn VoxelSource, rects: &[Rect]) {
        for (&rect, first) in rects.iter().zip(&mut self.firsts[self.quad_count..]) {
            *first = Vertex::uniform(rect, Cell::new(source.material(rect.cells().max - 1), Cell::UNOCCLUDED));
        }
        self.quad_count += rects.len();
    }

    /// Flags the quads in a range that opaque cells cover completely.
    pub fn mark_buried(&mut self, quads: Range<usize>, front: &Layer) {
        for first in &mut self.firsts[quads] {
            let (rect, run) = (first.rect(), first.rect().row());
            if front.inner()[rect.v()..][..rect.height()].iter().all(|row| row & run == run) {
                *first = first.buried();
            }
        }
    }
}
