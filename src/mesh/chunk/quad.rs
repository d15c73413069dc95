//! What meshers make, and how it is packed for the GPU. `shaders/quad.wgsl` reads the same bits.

use bytemuck::{Pod, Zeroable};
use glam::IVec3;

use crate::world::{Face, MaterialId, Region};

/// The world axes that a face's `u` and `v` run along. Bit rows run along `u`.
#[inline(always)]
pub const fn face_axes(axis: usize) -> (usize, usize) {
    [(2, 1), (0, 2), (0, 1)][axis]
}

/// A rectangle of faces within a chunk.
///
/// | Bits | 0–4 | 5–9 | 10–14 | 15–19 | 20–24 | 25–27 | 28–31 |
/// |---|---|---|---|---|---|---|---|
/// | | u | v | width − 1 | height − 1 | layer | face | lane, until it is painted |
#[derive(Debug, Clone, Copy, PartialEq, Eq, Zeroable)]
pub struct Rect(u32);

impl Rect {
    /// Where each field starts.
    pub const V: u32 = 5;
    pub const WIDTH: u32 = 10;
    pub const HEIGHT: u32 = 15;
    pub const LAYER: u32 = 20;
    pub(in crate::mesh) const LANE: u32 = 28;

    #[inline(always)]
    pub fn bits(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(in crate::mesh) fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// Its slice's place in the batch that it was chosen in.
    #[inline(always)]
    pub(in crate::mesh) fn lane(self) -> usize {
        (self.0 >> Self::LANE) as usize
    }

    #[inline(always)]
    pub(in crate::mesh) fn in_lane(self, lane: usize) -> Self {
        Self(self.0 % (1 << Self::LANE) + ((lane as u32) << Self::LANE))
    }

    /// The first face of a slice, from which [`Rect::at`] makes the others.
    #[inline(always)]
    pub fn slice(face: Face, layer: usize) -> Self {
        Self((layer as u32) << Self::LAYER | (face as u32) << 25)
    }

    #[inline(always)]
    pub fn at(self, u: u32, v: u32, width: u32, height: u32) -> Self {
        Self(self.0 + u + (v << Self::V) + ((width - 1) << Self::WIDTH) + ((height - 1) << Self::HEIGHT))
    }

    /// The faces on one side of a box of cells.
    pub fn on(cells: Region, face: Face) -> Self {
        let (axis, (u, v)) = (face.axis(), face_axes(face.axis()));
        let layer = if face.is_positive() { cells.max[axis] - 1 } else { cells.min[axis] };
        let (min, size) = (cells.min.as_uvec3(), cells.size().as_uvec3());
        Self::slice(face, layer as usize).at(min[u], min[v], size[u], size[v])
    }

    #[inline(always)]
    fn field(self, shift: u32) -> usize {
        (self.0 >> shift & 31) as usize
    }

    #[inline(always)]
    pub fn u(self) -> usize {
        self.field(0)
    }

    #[inline(always)]
    pub fn v(self) -> usize {
        self.field(Self::V)
    }

    #[inline(always)]
    pub fn width(self) -> usize {
        self.field(Self::WIDTH) + 1
    }

    #[inline(always)]
    pub fn height(self) -> usize {
        self.field(Self::HEIGHT) + 1
    }

    /// A number below 32² for its width and height together.
    #[inline(always)]
    pub(in crate::mesh) fn size_index(self) -> usize {
        (self.0 >> Self::WIDTH) as usize % (32 * 32)
    }

    #[inline(always)]
    pub fn layer(self) -> usize {
        self.field(Self::LAYER)
    }

    #[inline]
    pub fn face(self) -> Face {
        Face::ALL[(self.0 >> 25 & 7) as usize]
    }

    /// The [`cell_index`](crate::world::cell_index) of the cell behind its first face. `axis` is that of its
    /// direction: callers know it for many rectangles at once.
    #[inline(always)]
    pub fn first_index(self, axis: usize) -> usize {
        let [layer, u, v] = index_strides(axis);
        self.layer() * layer + self.u() * u + self.v() * v
    }

    /// The same where the axis is not known. It has no branch, so that a loop of these is done in vectors.
    #[inline(always)]
    pub(in crate::mesh) fn first_index_on_any_axis(self) -> u32 {
        let (u, v, layer, axis) = (self.0 & 31, self.0 >> Self::V & 31, self.0 >> Self::LAYER & 31, self.0 >> 26 & 3);
        let (x, y) = (if axis == 0 { layer } else { u }, if axis == 1 { layer } else { v });
        let z = u ^ v ^ layer ^ x ^ y;
        x | y << 5 | z << 10
    }

    /// The cell behind its first face.
    #[inline(always)]
    pub fn first_cell(self) -> IVec3 {
        let index = self.first_index_on_any_axis().cast_signed();
        IVec3::new(index & 31, index >> 5 & 31, index >> 10)
    }

    /// The part of it that is in one row of its slice.
    #[inline(always)]
    pub(in crate::mesh) fn only_row(self, v: usize) -> Self {
        Self(self.0 & !(31 << Self::V | 31 << Self::HEIGHT) | (v as u32) << Self::V)
    }

    /// A bit for each face of one of its rows.
    #[inline(always)]
    pub(in crate::mesh) fn row(self) -> u32 {
        u32::MAX >> (32 - self.width()) << self.u()
    }

    /// The cells whose faces it covers.
    pub fn cells(self) -> Region {
        let min = self.first_cell();
        Region::new(min, min + slice_cell(self.face().axis(), 1, self.width(), self.height()))
    }
}

pub(in crate::mesh) fn slice_cell(axis: usize, layer: usize, u: usize, v: usize) -> IVec3 {
    let (u_axis, v_axis) = face_axes(axis);
    IVec3::AXES[axis] * layer as i32 + IVec3::AXES[u_axis] * u as i32 + IVec3::AXES[v_axis] * v as i32
}

/// How a cell index changes with a step in layer, `u` and `v`.
#[inline(always)]
pub(in crate::mesh) const fn index_strides(axis: usize) -> [usize; 3] {
    // A table on the stack would be written afresh for each call.
    let table: &'static [[usize; 3]; 3] = &[[1, 1024, 32], [32, 1, 1024], [1024, 1, 32]];
    table[axis]
}

/// What one unit face shows: the material in bits 0–15, and from bit 16 two bits of AO level for each
/// of the corners (0, 0), (1, 0), (0, 1) and (1, 1) in `u` and `v`. The face atlas is a list of these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Cell(pub u32);

impl Cell {
    /// Level 3 at every corner.
    pub const UNOCCLUDED: u8 = 0xff;

    #[inline(always)]
    pub fn new(material: MaterialId, ao: u8) -> Self {
        Self(u32::from(material.0) | u32::from(ao) << 16)
    }

    pub fn material(self) -> MaterialId {
        MaterialId(self.0 as u16)
    }

    /// From 0, darkest, to 3.
    #[inline]
    pub fn ao_levels(self) -> [u8; 4] {
        [16, 18, 20, 22].map(|shift| (self.0 >> shift & 3) as u8)
    }
}

/// One corner of a quad.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// A [`Rect`], then the corner in bits 28 (along `u`) and 29 (along `v`), then two flags.
    shape: u32,
    /// The [`Cell`] of a uniform quad, or where its cells start in the chunk's atlas.
    paint: u32,
}

impl Vertex {
    const IN_ATLAS: u32 = 1 << 30;
    /// Between two opaque voxels. Such a quad is shrunk a little, so that it never pokes through.
    const BURIED: u32 = 1 << 31;

    #[inline(always)]
    pub(in crate::mesh) fn uniform(rect: Rect, cell: Cell) -> Self {
        Self { shape: rect.in_lane(0).0, paint: cell.0 }
    }

    #[inline(always)]
    pub(in crate::mesh) fn in_atlas(rect: Rect, start: usize) -> Self {
        Self { shape: rect.in_lane(0).0 | Self::IN_ATLAS, paint: start as u32 }
    }

    /// A shaped block's baked quad, which `shaders/baked_quad.wgsl` reads.
    ///
    /// | | Bits 0–14 | From bit 15 |
    /// |---|---|---|
    /// | `shape` | the block's cell | four AO levels; from bit 28 the corner, as for a quad |
    /// | `paint` | its material | the baked quad's place among those of the material |
    #[inline(always)]
    pub(in crate::mesh) fn of_baked_quad(cell: usize, ao: u8, material: MaterialId, baked: usize) -> Self {
        Self { shape: cell as u32 | u32::from(ao) << 15, paint: material.index() as u32 | (baked as u32) << 15 }
    }

    pub(in crate::mesh) fn buried(self) -> Self {
        Self { shape: self.shape | Self::BURIED, ..self }
    }

    #[inline(always)]
    pub fn rect(self) -> Rect {
        Rect(self.shape).in_lane(0)
    }

    /// `None` if its quad's faces are all alike.
    #[inline(always)]
    pub fn atlas_start(self) -> Option<u32> {
        (self.shape & Self::IN_ATLAS != 0).then_some(self.paint)
    }

    /// What its quad's faces show, if they are all alike.
    #[inline(always)]
    pub fn cell(self) -> Option<Cell> {
        (self.shape & Self::IN_ATLAS == 0).then_some(Cell(self.paint))
    }

    /// What its quad's `index`th face shows, counting along `u` first, as the fragment shader finds it.
    #[inline]
    pub fn cell_in(self, index: usize, atlas: &[Cell]) -> Cell {
        self.cell().unwrap_or_else(|| atlas[self.paint as usize + index])
    }

    /// The same vertex after its part of the atlas has moved by a wrapping offset.
    #[inline(always)]
    pub fn with_atlas_moved(self, by: u32) -> Self {
        Self { paint: self.paint.wrapping_add(if self.shape & Self::IN_ATLAS == 0 { 0 } else { by }), ..self }
    }
}

/// Four vertices, ordered so that triangles (0, 1, 2) and (0, 2, 3) are anticlockwise from outside.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Quad(pub [Vertex; 4]);

impl Quad {
    pub const BYTES: usize = size_of::<Self>();
    pub const INDICES: [u32; 6] = [0, 1, 2, 0, 2, 3];

    /// Makes the other three corners from the one at (0, 0).
    #[inline(always)]
    pub fn from_first(first: Vertex) -> Self {
        let ([a, b, c, d], first) = (Self::corner_bits(first), bytemuck::cast::<_, u64>(first));
        bytemuck::cast([a | first, b | first, c | first, d | first])
    }

    #[inline(always)]
    fn corner_bits(first: Vertex) -> [u64; 4] {
        const fn corners([a, b, c, d]: [u32; 4]) -> [u32; 8] {
            [a << 28, 0, b << 28, 0, c << 28, 0, d << 28, 0]
        }
        const U_FIRST: [u32; 8] = corners([0, 1, 3, 2]);
        // For the faces whose u × v points inwards: +X, +Y and −Z.
        const V_FIRST: [u32; 8] = corners([0, 2, 3, 1]);
        static BY_FACE: [[u32; 8]; 8] = [U_FIRST, V_FIRST, U_FIRST, V_FIRST, V_FIRST, U_FIRST, U_FIRST, U_FIRST];
        bytemuck::cast(BY_FACE[(first.shape >> 25 & 7) as usize])
    }

    pub fn rect(self) -> Rect {
        self.0[0].rect()
    }

    /// The corners in cells, as the vertex shader works them out.
    pub fn corners(self) -> [IVec3; 4] {
        let rect = self.rect();
        let plane = rect.layer() + usize::from(rect.face().is_positive());
        self.0.map(|vertex| {
            let (along_u, along_v) = (vertex.shape as usize >> 28 & 1, vertex.shape as usize >> 29 & 1);
            slice_cell(rect.face().axis(), plane, rect.u() + along_u * rect.width(), rect.v() + along_v * rect.height())
        })
    }

    /// See [`Vertex::cell_in`].
    pub fn cell(self, index: usize, atlas: &[Cell]) -> Cell {
        self.0[0].cell_in(index, atlas)
    }
}

/// A rectangle of faces anywhere in a world: one side of a box of blocks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WorldQuad {
    pub face: Face,
    /// The blocks behind it, one layer thick.
    pub blocks: Region,
}

impl WorldQuad {
    pub fn on(mut blocks: Region, face: Face) -> Self {
        let axis = face.axis();
        if face.is_positive() {
            blocks.min[axis] = blocks.max[axis] - 1;
        } else {
            blocks.max[axis] = blocks.min[axis] + 1;
        }
        Self { face, blocks }
    }

    /// Anticlockwise from outside.
    pub fn corners(self) -> [IVec3; 4] {
        let axis = self.face.axis();
        let side = |axis: usize| IVec3::AXES[axis % 3] * self.blocks.size()[axis % 3];
        let (first, second) = (side(axis + 1), side(axis + 2));
        if self.face.is_positive() {
            [IVec3::ZERO, first, first + second, second].map(|step| self.blocks.min + IVec3::AXES[axis] + step)
        } else {
            [IVec3::ZERO, second, first + second, first].map(|step| self.blocks.min + step)
        }
    }
}
