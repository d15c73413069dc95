//! Shaped blocks: slabs, stairs, plants and the like. Nothing here merges. Each baked quad that can be seen becomes
//! eight bytes that point into its material's model, which the GPU holds once.

use bytemuck::Zeroable;
use fearless_simd::{Level, mask8x16, prelude::*, u8x16, u32x16};
use glam::IVec3;

use super::around::RowsAround;
use super::model_cache::{GROUP, ModelCache, Variant};
use super::quad::index_strides;
use super::slice::Slice;
use crate::mesh::{Neighbourhood, Rect, Vertex};
use crate::world::bits::set_bits;
use crate::world::{
    BakedQuad, Bearing, BlockPos, CHUNK, CHUNK_SIDE, Chunk, ChunkPos, Face, MaterialId, Materials, Model, World,
    cell_index, variant_at,
};

/// In the order of [`Face::ALL`]. Reading one is quicker than working it out.
static NORMALS: [IVec3; 6] = [IVec3::NEG_X, IVec3::X, IVec3::NEG_Y, IVec3::Y, IVec3::NEG_Z, IVec3::Z];

/// The visible baked quads of one chunk, as the first vertex of each.
#[derive(Debug, Default, PartialEq)]
pub struct BakedQuads {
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

/// A baked quad that shows, of the block in `cell`.
pub struct Shown<'a> {
    pub cell: IVec3,
    pub material: MaterialId,
    pub baked: &'a BakedQuad,
    /// The AO levels at the corners of the cell, as seen from the way that it faces. See [`crate::mesh::Cell`].
    pub ao: u8,
}

/// A shaped block, with all that decides which of its baked quads show, and how.
struct Block {
    cell: IVec3,
    material: MaterialId,
    variant: Variant,
    /// A bit for each side that a neighbour hides.
    hidden: u8,
    levels: [u8; Bearing::LAYERS],
}

impl Shapes {
    /// `None` if no shaped block is in the chunk or in one beside it.
    pub fn around(world: &World, pos: ChunkPos) -> Option<Self> {
        Self::of(Neighbourhood::chunks(world, pos), world.materials(), pos)
    }

    pub(super) fn of(chunks: [Chunk; 27], materials: &Materials, pos: ChunkPos) -> Option<Self> {
        if !materials.has_block_models() || pos.level > 0 {
            return None;
        }
        let shapes = Self { chunks, materials: materials.clone(), origin: pos.origin() };
        let has_any = |offset: IVec3| shapes.chunk(offset).shaped(materials).is_some();
        Face::ALL.map(Face::normal).into_iter().chain([IVec3::ZERO]).any(has_any).then_some(shapes)
    }

    #[inline(always)]
    fn chunk(&self, offset: IVec3) -> &Chunk {
        &self.chunks[(offset + 1).dot(IVec3::new(1, 3, 9)) as usize]
    }

    /// The cell may lie in a neighbour.
    #[inline(always)]
    fn material(&self, cell: IVec3) -> MaterialId {
        self.chunk(cell >> 5).get(cell & (CHUNK_SIDE - 1))
    }

    /// That of the block in a cell, if it is shaped.
    fn model(&self, cell: IVec3) -> Option<&Model> {
        let id = self.material(cell);
        let block_model = id
            .is_translucent()
            .then(|| &self.materials[id].block_model)
            .filter(|block_model| block_model.is_shaped())?;
        Some(block_model.model_at(BlockPos(self.origin + cell))?)
    }

    /// Drops those of a slice's rectangles, from `start` on, that shaped blocks cover completely. One that they cover
    /// in part stays whole, since cutting it would only make more quads.
    pub(super) fn drop_covered(
        &self,
        cache: &mut ModelCache,
        Slice { face, layer, .. }: Slice,
        rects: &mut Vec<Rect>,
        start: usize,
    ) {
        let front = layer as i32 + if face.is_positive() { 1 } else { -1 };
        let Some(shaped) = self.chunk(IVec3::AXES[face.axis()] * (front >> 5)).shaped(&self.materials) else { return };
        let [layer_stride, u_stride, v_stride] = index_strides(face.axis());
        // One bit dismisses nearly all.
        let may_be_covered = |rect: &Rect| {
            let first = front as usize % CHUNK * layer_stride + rect.u() * u_stride + rect.v() * v_stride;
            shaped.as_flattened()[first / CHUNK % (CHUNK * CHUNK)] >> (first % CHUNK) & 1 == 1
        };
        let is_covered =
            |cell: IVec3| self.model(cell + face.normal()).is_some_and(|model| model.seals(face.opposite()));
        cache.follow(&self.materials);
        let mut next = start;
        while let Some(skipped) = rects[next..].iter().position(may_be_covered) {
            next += skipped;
            let first = cache.shape(&self.materials, self.material(rects[next].first_cell() + NORMALS[face as usize]));
            if first.may_seal >> face.opposite() as u8 & 1 == 1 && rects[next].cells().points().all(is_covered) {
                rects.remove(next);
            } else {
                next += 1;
            }
        }
    }

    pub(super) fn baked_quads(&self, level: Level, cache: &mut ModelCache, lists: &mut [Vec<Vertex>; 2]) -> BakedQuads {
        let mut counts = [0; 2];
        fearless_simd::dispatch!(level, simd => self.each_block(cache, #[inline(always)] |cache, block| {
            let levels = u8x16::load_array(simd, block.levels);
            for (first, group) in (block.variant.first_baked_quad as usize..).step_by(GROUP).zip(cache.groups(&block.variant)) {
                let shown = (u8x16::load_array(simd, group.hidden_by) & block.hidden).simd_eq(0).to_bitmask();
                let ao = levels.swizzle_dyn(u8x16::load_array(simd, group.layers));
                let base = Vertex::of_baked_quad(cell_index(block.cell), 0, block.material, first);
                counts[0] = add_baked_quads(simd, base, ao, shown & u64::from(group.kinds[0]), &mut lists[0], counts[0]);
                if group.kinds[1] != 0 {
                    counts[1] = add_baked_quads(simd, base, ao, shown & u64::from(group.kinds[1]), &mut lists[1], counts[1]);
                }
            }
        }));
        BakedQuads { solid: lists[0][..counts[0]].to_vec(), blended: lists[1][..counts[1]].to_vec() }
    }

    pub fn each_shown<'a>(&'a self, mut visit: impl FnMut(Shown<'a>)) {
        self.each_block(&mut ModelCache::default(), |_, Block { cell, material, hidden, levels, .. }| {
            let Some(model) = self.model(cell) else { return };
            for (baked, bearing) in model.baked_quads.iter().zip(&model.bearings) {
                if bearing.hidden_by & hidden == 0 {
                    visit(Shown { cell, material, baked, ao: levels[usize::from(bearing.layer)] });
                }
            }
        });
    }

    #[inline(always)]
    fn each_block(&self, cache: &mut ModelCache, mut visit: impl FnMut(&ModelCache, Block)) {
        let Some(shaped) = self.chunk(IVec3::ZERO).shaped(&self.materials) else { return };
        let (reader, opaque) = (self.chunk(IVec3::ZERO).reader(), self.chunks.each_ref().map(Chunk::opaque));
        cache.follow(&self.materials);
        for (z, layer) in (0..).zip(shaped) {
            for y in set_bits((0..CHUNK).map(|y| u32::from(layer[y] != 0) << y).sum::<u32>()) {
                let (cells, y) = (layer[y % CHUNK], y as i32);
                let rows = RowsAround::of(&opaque, y, z, cells);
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
                    let (cell, around) = (IVec3::new(x as i32, y, z), rows.at(x));
                    let material = reader.at(cell_index(cell));
                    let shape = cache.shape(&self.materials, material);
                    let number = variant_at(BlockPos(self.origin + cell), shape.variant_count.into());
                    let (variant, mut hidden) = (cache.variant(shape, number), around.sides());
                    let may_touch = (0..6).map(|side| (near_shapes[side] >> x & 1) << side).sum::<u32>() as u8;
                    for side in set_bits(may_touch & variant.sides_shown & !hidden) {
                        let other = self.material(cell + NORMALS[side]);
                        let question = u64::from(material.0)
                            | u64::from(other.0) << 16
                            | (side as u64) << 32
                            | (number as u64) << 35;
                        let is_hidden =
                            cache.verdict(question).unwrap_or_else(|| self.judge(cache, question, cell, side));
                        hidden |= u8::from(is_hidden) << side;
                    }
                    visit(cache, Block { cell, material, variant, hidden, levels: around.levels() });
                }
            }
        }
    }

    /// Whether a shaped neighbour hides the baked quads on one side of a block.
    #[cold]
    fn judge(&self, cache: &mut ModelCache, question: u64, cell: IVec3, side: usize) -> bool {
        let next = cell + NORMALS[side];
        let shown = self.model(cell).and_then(|model| model.shows[side].as_ref());
        let is_hidden = self.model(next).zip(shown).is_some_and(|(beside, shown)| {
            // Like glass cubes, panes and shallow water show no face to their own kind.
            beside.blocks[side ^ 1].covers(shown)
                || (beside.shows[side ^ 1].is_some_and(|own| own.covers(shown))
                    && self.is_same_glass(self.material(cell), self.material(next)))
        });
        // A neighbour with several variants may have another at the next place.
        if cache.shape(&self.materials, self.material(next)).variant_count <= 1 {
            cache.note_verdict(question, is_hidden);
        }
        is_hidden
    }

    fn is_same_glass(&self, own: MaterialId, other: MaterialId) -> bool {
        let name = |id: MaterialId| self.materials[id].name.split('[').next();
        self.materials[own].opacity < 1.0 && name(own) == name(other)
    }
}

/// Writes the baked quads of a group whose bits are set in `shown`, from `count` on, and returns the new count. `base`
/// is the vertex of the group's first baked quad, with no AO.
#[inline(always)]
fn add_baked_quads<S: Simd>(
    simd: S,
    base: Vertex,
    ao: u8x16<S>,
    shown: u64,
    list: &mut Vec<Vertex>,
    count: usize,
) -> usize {
    if list.len() < count + GROUP {
        list.resize(2 * count + GROUP, Vertex::zeroed());
    }
    let is_shown = mask8x16::from_bitmask(simd, shown);
    let (ao, lanes) = (ao.compress(is_shown), u8x16::from_fn(simd, |lane| lane as u8).compress(is_shown));
    // Each word of a vertex has its field for these at the same place.
    let ((low, high), base) = (ao.interleave(lanes), bytemuck::cast::<_, [u32; 2]>(base));
    let words: &mut [u32] = bytemuck::cast_slice_mut(&mut list[count..count + GROUP]);
    for (bytes, words) in [low, high].into_iter().zip(words.as_chunks_mut::<GROUP>().0) {
        let ((first, second), base) = (bytes.widen(), u32x16::from_fn(simd, |lane| base[lane % 2]));
        let ((a, b), (c, d)) = (first.widen(), second.widen());
        ((a.combine(b).combine(c.combine(d)) << 15) + base).store_array(words);
    }
    count + shown.count_ones() as usize
}
