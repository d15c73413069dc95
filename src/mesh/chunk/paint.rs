//! Gives rectangles what they show: one cell if all their faces are alike, else a run of the face atlas.

use std::hint::select_unpredictable;

use fearless_simd::{i16x32, prelude::*, u16x8};

use super::ao;
use super::input::Contents;
use super::quad::{Cell, Rect, Vertex, index_strides};
use super::slice::Slice;
use super::strip::{FACES, Strip};
use crate::mesh::bits::fronts::Front;
use crate::world::bits::{load_row, same_cells};
use crate::world::{CHUNK, CHUNK_VOLUME, Indexed, MaterialId, Voxels};

/// Every face of a chunk, and its caps.
const MOST_FACES: usize = 6 * (CHUNK_VOLUME + Slice::AREA);

/// A chunk's materials, in whichever form is the quickest to come by.
#[derive(Clone, Copy)]
pub(super) enum Palette<'a> {
    One(MaterialId),
    Indexed(&'a Indexed),
    Plain(&'a Voxels),
}

impl Palette<'_> {
    #[inline(always)]
    pub fn at(self, index: usize) -> MaterialId {
        match self {
            Self::One(material) => material,
            Self::Indexed(cells) => cells.at(index),
            Self::Plain(voxels) => voxels.cells()[index % CHUNK_VOLUME],
        }
    }

    #[inline(always)]
    fn at_each<S: Simd>(self, simd: S, first: usize, offsets: &[u16; FACES]) -> u16x8<S> {
        let index = |lane: usize| first + usize::from(offsets[lane]);
        // A match for each lane would be eight branches.
        match self {
            Self::One(material) => u16x8::splat(simd, material.0),
            Self::Indexed(cells) => u16x8::from_fn(simd, |lane| cells.at(index(lane)).0),
            Self::Plain(voxels) => u16x8::from_fn(simd, |lane| voxels.cells()[index(lane) % CHUNK_VOLUME].0),
        }
    }

    /// The material of all the cells behind a rectangle, if they have the same.
    #[inline(always)]
    fn only_under<S: Simd>(self, simd: S, rect: Rect, axis: usize) -> Option<MaterialId> {
        let (first, [_, u_stride, v_stride]) = (rect.first_index(axis), index_strides(axis));
        let (material, mut rows) = (self.at(first), (0..rect.height()).map(|v| first + v * v_stride));
        let is_alike = match self {
            Self::One(_) => true,
            _ if u_stride > 1 => rows.all(|row| (0..rect.width()).all(|u| self.at(row + u * u_stride) == material)),
            Self::Indexed(cells) => rows.all(|row| !cells.same_in_row(simd, row / CHUNK, first) & row_of(rect) == 0),
            Self::Plain(voxels) => {
                let all = i16x32::splat(simd, material.0.cast_signed());
                rows.all(|row| !same_cells(load_row(simd, &voxels.rows()[row / CHUNK]), all) & row_of(rect) == 0)
            }
        };
        is_alike.then_some(material)
    }
}

/// A mesh being built. Only each quad's first vertex is kept, since the other three follow from it.
pub(super) struct Canvas {
    firsts: Box<[Vertex]>,
    quad_count: usize,

    cells: Box<[Cell; CELLS + ROOM]>,
    cell_count: usize,
}

impl Default for Canvas {
    fn default() -> Self {
        Self {
            firsts: bytemuck::zeroed_slice_box(MOST_FACES),
            quad_count: 0,
            cells: bytemuck::zeroed_box(),
            cell_count: 0,
        }
    }
}

/// A power of two, so that an index is kept within it in one step.
const CELLS: usize = MOST_FACES.next_power_of_two();
/// For one rectangle's cells. A strip is written whole, however few faces it has.
const ROOM: usize = Slice::AREA + FACES;

/// What one slice's faces are painted from.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub palette: Palette<'a>,
    pub slice: Slice,
    pub front: &'a Front,
}

impl Subject<'_> {
    #[inline(always)]
    fn index(self, u: usize, v: usize) -> usize {
        let [layer_stride, u_stride, v_stride] = index_strides(self.slice.face.axis());
        self.slice.layer * layer_stride + u * u_stride + v * v_stride
    }

    #[inline(always)]
    pub fn cell(self, u: usize, v: usize) -> Cell {
        Cell::new(self.palette.at(self.index(u, v)), ao::levels(self.front, u, v))
    }

    #[inline(always)]
    fn materials<S: Simd>(self, simd: S, u: usize, v: usize, strip: &Strip) -> u16x8<S> {
        self.palette.at_each(simd, self.index(u, v), &strip.offsets[self.slice.face.axis() % 3])
    }

    /// Whether any opaque cell is in front of these rows of a rectangle, or next to that.
    #[inline(always)]
    fn is_shaded(self, rect: Rect, v: usize, height: usize) -> bool {
        let [before, own, after] = &self.front.0;
        (v..v + height + 2).fold(0, |near, v| near | before[v] | own[v] | after[v]) & row_of(rect) != 0
    }

    /// Writes the cells of a rectangle of any size. Returns the one cell that they all are, if they are.
    /// It is a function of its own so that the loop over small ones keeps its registers.
    #[inline(never)]
    fn large<S: Simd>(&self, simd: S, rect: Rect, room: &mut [Cell; ROOM]) -> Option<Cell> {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut subject = *self;
                if let Some(material) = self.palette.only_under(simd, rect, self.slice.face.axis()) {
                    if !self.is_shaded(rect, rect.v(), rect.height()) {
                        return Some(Cell::new(material, Cell::UNOCCLUDED));
                    }
                    subject.palette = Palette::One(material);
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
            while u < u_end {
                let strip = Strip::of(FACES.min(u_end - u), height);
                let levels = if is_shaded { ao::strip_levels(simd, self.front, u, v, strip) } else { unoccluded };
                let materials = self.materials(simd, u, v, strip);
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

/// A bit for each face of one of its rows.
#[inline(always)]
fn row_of(rect: Rect) -> u32 {
    u32::MAX >> (CHUNK - rect.width()) << rect.u()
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

    /// Adds the rectangles of one slice, and returns how many faces they cover.
    #[inline(always)]
    pub fn paint<S: Simd>(&mut self, simd: S, subject: Subject, mut rects: &[Rect]) -> usize {
        let mut faces = 0;
        loop {
            let before = self.quad_count;
            faces += match subject.palette {
                Palette::One(material) => self.paint_small::<S, true>(simd, &subject, material, rects),
                _ => self.paint_small::<S, false>(simd, &subject, MaterialId::AIR, rects),
            };
            let Some((&rect, rest)) = rects[self.quad_count - before..].split_first() else { return faces };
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
            faces += area;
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
    ) -> usize {
        let (cells, mut cell_count) = (&mut *self.cells, self.cell_count);
        let (mut painted, mut faces) = (0, 0);
        for (&rect, vertex) in rects.iter().zip(&mut self.firsts[self.quad_count..]) {
            let Some(strip) = Strip::whole(rect) else { break };
            let levels = ao::strip_levels(simd, subject.front, rect.u(), rect.v(), strip);
            let materials =
                if IS_ONE { u16x8::splat(simd, only.0) } else { subject.materials(simd, rect.u(), rect.v(), strip) };
            store(materials, levels, &mut cells[cell_count % CELLS..]);
            let first = Cell::new(MaterialId(materials[0]), levels[0] as u8);
            let is_uniform = ((materials ^ materials[0]) | (levels ^ levels[0])).simd_eq(0).all_true();
            // Either is as likely as the other, so neither is a branch.
            *vertex =
                select_unpredictable(is_uniform, Vertex::uniform(rect, first), Vertex::in_atlas(rect, cell_count));
            cell_count = select_unpredictable(is_uniform, cell_count, cell_count + strip.faces);
            faces += strip.faces;
            painted += 1;
        }
        self.quad_count += painted;
        self.cell_count = cell_count;
        faces
    }

    /// For rectangles whose faces all show what their first does.
    #[inline(always)]
    pub fn paint_first_faces(&mut self, subject: Subject, rects: &[Rect]) {
        match subject.palette {
            Palette::One(material) => {
                self.paint_uniform(rects, |rect| Cell::new(material, ao::levels(subject.front, rect.u(), rect.v())))
            }
            _ => self.paint_uniform(rects, |rect| subject.cell(rect.u(), rect.v())),
        }
    }

    #[inline(always)]
    fn paint_uniform(&mut self, rects: &[Rect], cell_of: impl Fn(Rect) -> Cell) {
        for (&rect, vertex) in rects.iter().zip(&mut self.firsts[self.quad_count..]) {
            *vertex = Vertex::uniform(rect, cell_of(rect));
        }
        self.quad_count += rects.len();
    }

    /// Caps are seen only through slits, so each takes the material of its top corner and has no AO.
    pub fn paint_cap(&mut self, chunk: Contents, rects: &[Rect]) {
        self.paint_uniform(rects, |rect| Cell::new(chunk.get(rect.cells().max - 1), Cell::UNOCCLUDED));
    }

    /// Takes back those of the quads from `start` on that are not wanted. Their cells stay in the atlas, unused.
    pub fn drop_from(&mut self, start: usize, is_unwanted: impl Fn(Rect) -> bool) {
        for index in start..std::mem::replace(&mut self.quad_count, start) {
            if !is_unwanted(self.firsts[index].rect()) {
                self.firsts[self.quad_count] = self.firsts[index];
                self.quad_count += 1;
            }
        }
    }

    /// Flags the quads from `start` on that opaque cells cover completely.
    pub fn mark_buried(&mut self, start: usize, front: &Front) {
        for first in &mut self.firsts[start..self.quad_count] {
            let (rect, run) = (first.rect(), row_of(first.rect()));
            if front.0[1][rect.v() + 1..][..rect.height()].iter().all(|row| row & run == run) {
                *first = first.buried();
            }
        }
    }
}
