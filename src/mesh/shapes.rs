//! Shaped blocks: slabs, stairs, plants and the like. Nothing here merges. Each facet that can be seen becomes
//! eight bytes that point into its material's model, which the GPU holds once.

use glam::IVec3;

use super::{Neighbourhood, Rect, Vertex, face_axes};
use crate::world::bits::set_bits;
use crate::world::{
    Alpha, BlockPos, CHUNK, CHUNK_SIDE, Chunk, ChunkPos, Face, Facet, MaterialId, Materials, Model, World, cell_index,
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
    /// Its place among the facets of all of the material's variants.
    pub index: usize,
    /// The AO levels at the corners of the cell, as seen from the way that it faces. See [`super::Cell`].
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

    /// Whether a shaped block that seals one of its sides is in the chunk or in one beside it.
    pub fn may_hide_faces(&self) -> bool {
        let seals = |&id: &MaterialId| {
            let form = &self.materials[id].form;
            id.is_translucent() && form.is_shaped() && Face::ALL.iter().any(|&side| form.models[0].seals(side))
        };
        Face::ALL
            .map(Face::normal)
            .into_iter()
            .chain([IVec3::ZERO])
            .flat_map(|offset| self.chunk(offset).palette())
            .any(seals)
    }

    /// Whether shaped blocks cover all of a rectangle of cubes' faces. One that they cover in part stays whole,
    /// since cutting it would only make more quads.
    #[inline]
    pub fn hide(&self, rect: Rect) -> bool {
        let (face, cells) = (rect.face(), rect.cells());
        let is_covered =
            |cell: IVec3| self.block(cell + face.normal()).is_some_and(|(_, model)| model.seals(face.opposite()));
        is_covered(cells.min) && cells.points().all(is_covered)
    }

    pub fn facets(&self) -> Facets {
        let mut facets = Facets::default();
        self.each_shown(|Shown { cell, material, facet, index, ao }| {
            let list = if facet.paint.alpha() == Alpha::Blended { &mut facets.blended } else { &mut facets.solid };
            list.push(Vertex::of_facet(cell_index(cell), ao, material, index));
        });
        facets
    }

    #[inline]
    pub fn each_shown<'a>(&'a self, mut visit: impl FnMut(Shown<'a>)) {
        let Some(shaped) = self.chunk(IVec3::ZERO).shaped(&self.materials) else { return };
        let reader = self.chunk(IVec3::ZERO).reader();
        for (row, &cells) in shaped.as_flattened().iter().enumerate().filter(|&(_, &cells)| cells != 0) {
            let (y, z) = ((row % CHUNK) as i32, (row / CHUNK) as i32);
            let rows: [u64; 9] =
                std::array::from_fn(|near| self.opaque_row(y + near as i32 % 3 - 1, z + near as i32 / 3 - 1));
            for x in set_bits(cells) {
                let around = Around((0..9).map(|near| (rows[near] >> x & 7) << (3 * near)).sum::<u64>() as u32);
                self.show_block(IVec3::new(x as i32, y, z), reader.at(row * CHUNK + x), around, &mut visit);
            }
        }
    }

    /// Bit `x + 1` is set where the cell is opaque, from one before the chunk to one after it.
    #[inline(always)]
    fn opaque_row(&self, y: i32, z: i32) -> u64 {
        let part = |x: i32| {
            u64::from(self.chunk(IVec3::new(x, y >> 5, z >> 5)).opaque()[z as usize % CHUNK][y as usize % CHUNK])
        };
        part(-1) >> (CHUNK - 1) | part(0) << 1 | (part(1) & 1) << (CHUNK + 1)
    }

    #[inline(always)]
    fn show_block<'a>(&'a self, cell: IVec3, material: MaterialId, around: Around, visit: &mut impl FnMut(Shown<'a>)) {
        let models = &self.materials[material].form.models;
        let variant = variant_at(BlockPos(self.origin + cell), models.len());
        let (model, first) =
            (&models[variant], models[..variant].iter().map(|model| model.facets.len()).sum::<usize>());
        let mut hidden = [false; 6];
        for (side, shown) in Face::ALL.into_iter().zip(&model.shows) {
            let Some(shown) = shown else { continue };
            hidden[side as usize] = around.has(side.normal())
                || self.block(cell + side.normal()).is_some_and(|(other, beside)| {
                    let facing = side.opposite() as usize;
                    // Like glass cubes, panes and shallow water show no face to their own kind.
                    beside.blocks[facing].covers(shown)
                        || (self.is_same_glass(material, other)
                            && beside.shows[facing].is_some_and(|own| own.covers(shown)))
                });
        }
        for (index, (facet, &(face, is_flush))) in model.facets.iter().zip(&model.bearings).enumerate() {
            if facet.hidden_by.is_none_or(|side| !hidden[side as usize]) {
                let ao = if facet.is_shaded { around.ao(face, is_flush) } else { super::Cell::UNOCCLUDED };
                visit(Shown { cell, material, facet, index: first + index, ao });
            }
        }
    }

    fn is_same_glass(&self, own: MaterialId, other: MaterialId) -> bool {
        let [own, other] = [own, other].map(|id| &self.materials[id]);
        own.opacity < 1.0 && own.name.split('[').next() == other.name.split('[').next()
    }
}

/// Which of the 27 cells around a block are opaque: a bit for each, x fastest.
#[derive(Clone, Copy)]
struct Around(u32);

impl Around {
    const STRIDES: [i32; 3] = [1, 3, 9];
    const CENTRE: i32 = 13;

    #[inline(always)]
    fn has(self, offset: IVec3) -> bool {
        self.0 >> (Self::CENTRE + offset.dot(Self::STRIDES.into())) & 1 == 1
    }

    /// As for a cube's face, from the layer in front of the cell. A facet that lies further in is occluded by
    /// the cell's own layer.
    #[inline(always)]
    fn ao(self, face: Face, is_flush: bool) -> u8 {
        let (u, v) = face_axes(face.axis());
        let step = Self::STRIDES[face.axis()] * if face.is_positive() { 1 } else { -1 };
        let middle = Self::CENTRE + step * i32::from(is_flush);
        let opaque = |step: i32| (self.0 >> (middle + step) & 1) as u8;
        let level = |along_u: i32, along_v: i32| {
            let (u, v) = (Self::STRIDES[u] * along_u, Self::STRIDES[v] * along_v);
            3 - opaque(u) - opaque(v) - (opaque(u + v) | opaque(u) & opaque(v))
        };
        level(-1, -1) | level(1, -1) << 2 | level(-1, 1) << 4 | level(1, 1) << 6
    }
}
