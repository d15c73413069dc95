//! Shaped blocks: slabs, stairs, plants and the like. Nothing here merges. Each facet that can be seen becomes
//! eight bytes that point into its material's model, which the GPU holds once.

use glam::IVec3;

use super::quad::index_strides;
use super::slice::Slice;
use crate::mesh::{Neighbourhood, Rect, Vertex};
use crate::world::bits::{BitPlane, set_bits};
use crate::world::{
    BlockPos, CHUNK, CHUNK_SIDE, Chunk, ChunkPos, Face, Facet, MaterialId, Materials, Model, World, cell_index,
    variant_at,
};

/// The visible facets of one chunk, as the first vertex of each.
#[derive(Debug, Default, PartialEq)]
pub struct Facets {
    /// Those that are solid or cut out.
    pub solid: Vec<Vertex>,
    pub blended: Vec<Vertex>,
}

/// A chunk and its neighbours as they are, where a [`Neighbourhood`] has only their cubes.
pub struct Shapes {
    chunks: [Chunk; 27],
    materials: Materials,
    origin: IVec3,
}

/// A facet that shows, of the block in `cell`.
pub struct Shown<'a> {
    pub cell: IVec3,
    pub material: MaterialId,
    pub facet: &'a Facet,
    pub is_blended: bool,
    /// Its place among the facets of all of the material's variants.
    pub index: usize,
    /// The AO levels at the corners of the cell, as seen from the way that it faces. See [`crate::mesh::Cell`].
    pub ao: u8,
}

impl Shapes {
    /// `None` if no shaped block is in the chunk or in one beside it.
    pub fn around(world: &World, pos: ChunkPos) -> Option<Self> {
        let materials = world.materials();
        if !materials.has_forms() || pos.level > 0 {
            return None;
        }
        let mut chunks = Neighbourhood::OFFSETS.points().map(|offset| world.chunk(pos.offset(offset)));
        let chunks = std::array::from_fn(|_| chunks.next().expect("there are 27 offsets"));
        let shapes = Self { chunks, materials: materials.clone(), origin: pos.origin() };
        let has_any = |offset: IVec3| shapes.chunk(offset).shaped(materials).is_some();
        Face::ALL.map(Face::normal).into_iter().chain([IVec3::ZERO]).any(has_any).then_some(shapes)
    }

    #[inline(always)]
    fn chunk(&self, offset: IVec3) -> &Chunk {
        &self.chunks[(offset + 1).dot(IVec3::new(1, 3, 9)) as usize]
    }

    /// The material at a cell, which may lie in a neighbour, with its model if it is shaped.
    #[inline(always)]
    fn block(&self, cell: IVec3) -> Option<(MaterialId, &Model)> {
        let id = self.chunk(cell >> 5).get(cell & (CHUNK_SIDE - 1));
        let form = id.is_translucent().then(|| &self.materials[id].form).filter(|form| form.is_shaped())?;
        Some((id, form.model_at(BlockPos(self.origin + cell))?))
    }

    /// A test of whether shaped blocks cover all of a rectangle of a slice's faces, or `None` if they can cover
    /// none. One that they cover in part stays whole, since cutting it would only make more quads.
    #[inline]
    pub(in crate::mesh) fn covering(&self, Slice { face, layer, .. }: Slice) -> Option<impl Fn(Rect) -> bool> {
        let front = layer as i32 + if face.is_positive() { 1 } else { -1 };
        let shaped = self.chunk(IVec3::AXES[face.axis()] * (front >> 5)).shaped(&self.materials)?.as_flattened();
        let [layer_stride, u_stride, v_stride] = index_strides(face.axis());
        let is_covered =
            move |cell: IVec3| self.block(cell + face.normal()).is_some_and(|(_, model)| model.seals(face.opposite()));
        Some(move |rect: Rect| {
            // One bit dismisses nearly all.
            let first = front as usize % CHUNK * layer_stride + rect.u() * u_stride + rect.v() * v_stride;
            shaped[first / CHUNK] >> (first % CHUNK) & 1 == 1 && rect.cells().points().all(is_covered)
        })
    }

    pub fn facets(&self) -> Facets {
        let blocks: u32 = self
            .chunk(IVec3::ZERO)
            .shaped(&self.materials)
            .map_or(0, |cells| cells.as_flattened().iter().map(|row| row.count_ones()).sum());
        let mut facets = Facets { solid: Vec::with_capacity(6 * blocks as usize), blended: Vec::new() };
        self.each_shown(
            #[inline(always)]
            |Shown { cell, material, is_blended, index, ao, .. }| {
                let list = if is_blended { &mut facets.blended } else { &mut facets.solid };
                list.push(Vertex::of_facet(cell_index(cell), ao, material, index));
            },
        );
        facets
    }

    #[inline]
    pub fn each_shown<'a>(&'a self, mut visit: impl FnMut(Shown<'a>)) {
        let Some(shaped) = self.chunk(IVec3::ZERO).shaped(&self.materials) else { return };
        let (reader, opaque) = (self.chunk(IVec3::ZERO).reader(), self.chunks.each_ref().map(Chunk::opaque));
        for (row, &cells) in shaped.as_flattened().iter().enumerate().filter(|&(_, &cells)| cells != 0) {
            let (y, z) = ((row % CHUNK) as i32, (row / CHUNK) as i32);
            let rows: [u64; 9] =
                std::array::from_fn(|near| opaque_row(&opaque, y + near as i32 % 3 - 1, z + near as i32 / 3 - 1));
            // The cells whose neighbour on each side may be shaped. Past the chunk's edge, any may be.
            let beside = |y: i32, z: i32| {
                shaped.get(z as usize).and_then(|layer| layer.get(y as usize)).map_or(u32::MAX, |&row| row)
            };
            let near_shapes = [
                cells << 1 | 1,
                cells >> 1 | 1 << 31,
                beside(y - 1, z),
                beside(y + 1, z),
                beside(y, z - 1),
                beside(y, z + 1),
            ];
            for x in set_bits(cells) {
                let around = Around((0..9).map(|near| (rows[near] >> x & 7) << (3 * near)).sum::<u64>() as u32);
                let may_touch = (0..6).map(|side| (near_shapes[side] >> x & 1) << side).sum::<u32>() as u8;
                self.show_block(IVec3::new(x as i32, y, z), reader.at(row * CHUNK + x), around, may_touch, &mut visit);
            }
        }
    }

    #[inline(always)]
    fn show_block<'a>(
        &'a self,
        cell: IVec3,
        material: MaterialId,
        around: Around,
        may_touch: u8,
        visit: &mut impl FnMut(Shown<'a>),
    ) {
        let models = &self.materials[material].form.models;
        let variant = variant_at(BlockPos(self.origin + cell), models.len());
        let (model, first) =
            (&models[variant], models[..variant].iter().map(|model| model.facets.len()).sum::<usize>());
        let mut hidden = around.sides();
        for side in set_bits(may_touch & !hidden) {
            let Some(shown) = &model.shows[side] else { continue };
            let Some((other, beside)) = self.block(cell + Face::ALL[side].normal()) else { continue };
            // Like glass cubes, panes and shallow water show no face to their own kind.
            let is_hidden = beside.blocks[side ^ 1].covers(shown)
                || (self.is_same_glass(material, other) && beside.shows[side ^ 1].is_some_and(|own| own.covers(shown)));
            hidden |= u8::from(is_hidden) << side;
        }
        for (index, (facet, bearing)) in model.facets.iter().zip(&model.bearings).enumerate() {
            if bearing.hidden_by & hidden == 0 {
                let ao = if bearing.is_shaded {
                    around.ao(bearing.facing, bearing.is_flush)
                } else {
                    crate::mesh::Cell::UNOCCLUDED
                };
                visit(Shown { cell, material, facet, is_blended: bearing.is_blended, index: first + index, ao });
            }
        }
    }

    fn is_same_glass(&self, own: MaterialId, other: MaterialId) -> bool {
        let name = |id: MaterialId| self.materials[id].name.split('[').next();
        self.materials[own].opacity < 1.0 && name(own) == name(other)
    }
}

/// Bit `x + 1` is set where the cell is opaque, from one before the chunk to one after it.
#[inline(always)]
fn opaque_row(chunks: &[&BitPlane; 27], y: i32, z: i32) -> u64 {
    let first = (3 * ((y >> 5) + 1) + 9 * ((z >> 5) + 1)) as usize;
    let part = |x: usize| u64::from(chunks[first + x][z as usize % CHUNK][y as usize % CHUNK]);
    part(0) >> (CHUNK - 1) | part(1) << 1 | (part(2) & 1) << (CHUNK + 1)
}

/// Which of the 27 cells around a block are opaque: a bit for each, x fastest.
#[derive(Clone, Copy)]
struct Around(u32);

/// The four AO levels for each way that the 3 × 3 cells of a layer can be opaque, with `u` fastest.
static LEVELS: [u8; 512] = {
    const fn level(layer: usize, beside_u: usize, beside_v: usize, diagonal: usize) -> u8 {
        let (u, v) = (layer >> beside_u & 1, layer >> beside_v & 1);
        (3 - u - v - (layer >> diagonal & 1 | u & v)) as u8
    }
    let (mut levels, mut layer) = ([0; 512], 0);
    while layer < 512 {
        levels[layer] = level(layer, 3, 1, 0)
            | level(layer, 5, 1, 2) << 2
            | level(layer, 3, 7, 6) << 4
            | level(layer, 5, 7, 8) << 6;
        layer += 1;
    }
    levels
};

impl Around {
    /// A bit for each side with an opaque neighbour, in the order of [`Face::ALL`].
    #[inline(always)]
    fn sides(self) -> u8 {
        [12, 14, 10, 16, 4, 22].iter().enumerate().map(|(side, bit)| (self.0 >> bit & 1) << side).sum::<u32>() as u8
    }

    /// As for a cube's face, from the layer in front of the cell. A facet that lies further in is occluded by
    /// the cell's own layer.
    #[inline(always)]
    fn ao(self, face: Face, is_flush: bool) -> u8 {
        let layer = if is_flush { 2 * u32::from(face.is_positive()) } else { 1 };
        // Across x, `u` is z and `v` is y, so those bits change places as they are gathered.
        let across_x = self.0 >> layer & 0o111_111_111;
        let across_x = (across_x | across_x >> 8 | across_x >> 16) & 0o777;
        let across_y = self.0 >> (3 * layer) & 0o007_007_007;
        let across_y = (across_y | across_y >> 6 | across_y >> 12) & 0o777;
        LEVELS[[across_x, across_y, self.0 >> (9 * layer) & 0o777][face.axis()] as usize]
    }
}
