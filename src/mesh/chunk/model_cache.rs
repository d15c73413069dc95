//! What meshing needs of each block model, packed tight and kept by a worker from one chunk to the next.
//!
//! A model lies five pointers away from its material's id. Following those for every block, and for its neighbours,
//! took longer than all else that is done with them.

use std::ops::Range;

use crate::world::{Bearing, Face, MaterialId, Materials, Model};

/// How many baked quads are handled in one vector.
pub(super) const GROUP: usize = 16;

#[derive(Default)]
pub(super) struct ModelCache {
    /// The [`Materials::stamp`] that it was made under.
    stamp: (u64, usize),
    /// By the index of the material, where that has been met.
    shapes: Vec<Option<Shape>>,
    variants: Vec<Variant>,
    groups: Vec<BakedQuadGroup>,
    /// Recent answers to whether one block hides a side of another, each in the low bit below its question.
    verdicts: Vec<u64>,
}

/// A material's models.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    first_variant: u32,
    /// It is zero for a material that is not shaped.
    pub variant_count: u16,
    /// A bit for each side that at least one of them covers completely.
    pub may_seal: u8,
}

#[derive(Clone)]
pub(super) struct Variant {
    pub groups: Range<u32>,
    /// The place of its first baked quad among those of all of the material's variants.
    pub first_baked_quad: u32,
    /// A bit for each side on which a neighbour can hide any of its baked quads.
    pub sides_shown: u8,
}

/// The [`Bearing`]s of up to sixteen baked quads, one in each lane.
#[derive(Clone, Copy, Default)]
pub(super) struct BakedQuadGroup {
    pub layers: [u8; GROUP],
    pub hidden_by: [u8; GROUP],
    /// A bit for each baked quad that is solid or cut out, and one for each that is blended.
    pub kinds: [u16; 2],
}

impl ModelCache {
    const VERDICT_BITS: u32 = 11;

    /// Forgets all, unless it is of these materials as they are now.
    pub fn follow(&mut self, materials: &Materials) {
        if self.stamp != materials.stamp() {
            *self = Self { stamp: materials.stamp(), verdicts: vec![0; 1 << Self::VERDICT_BITS], ..Self::default() };
        }
    }

    #[inline(always)]
    pub fn shape(&mut self, materials: &Materials, id: MaterialId) -> Shape {
        match self.shapes.get(id.index()) {
            Some(&Some(shape)) => shape,
            _ => self.add(materials, id),
        }
    }

    #[inline(always)]
    pub fn variant(&self, shape: Shape, variant: usize) -> Variant {
        self.variants[shape.first_variant as usize + variant].clone()
    }

    #[inline(always)]
    pub fn groups(&self, variant: &Variant) -> &[BakedQuadGroup] {
        &self.groups[variant.groups.start as usize..variant.groups.end as usize]
    }

    /// The answer to a question, which must not be zero, if it is still known.
    #[inline(always)]
    pub fn verdict(&self, question: u64) -> Option<bool> {
        let entry = self.verdicts[Self::slot(question)];
        (entry >> 1 == question).then_some(entry & 1 == 1)
    }

    pub fn note_verdict(&mut self, question: u64, answer: bool) {
        self.verdicts[Self::slot(question)] = question << 1 | u64::from(answer);
    }

    #[inline(always)]
    fn slot(question: u64) -> usize {
        (question.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::VERDICT_BITS)) as usize
    }

    #[cold]
    fn add(&mut self, materials: &Materials, id: MaterialId) -> Shape {
        let block_model = &materials[id].block_model;
        let (mut shape, mut first_baked_quad) =
            (Shape { first_variant: self.variants.len() as u32, ..Shape::default() }, 0);
        for model in block_model.models.iter().filter(|_| block_model.is_shaped()) {
            let first_group = self.groups.len() as u32;
            self.groups.extend(model.bearings.chunks(GROUP).map(BakedQuadGroup::of));
            let sides_shown = sides(model, |model, side| model.shows[side as usize].is_some());
            self.variants.push(Variant {
                groups: first_group..self.groups.len() as u32,
                first_baked_quad,
                sides_shown,
            });
            first_baked_quad += model.baked_quads.len() as u32;
            shape.variant_count += 1;
            shape.may_seal |= sides(model, Model::seals);
        }
        self.shapes.resize(self.shapes.len().max(id.index() + 1), None);
        *self.shapes[id.index()].insert(shape)
    }
}

fn sides(model: &Model, test: impl Fn(&Model, Face) -> bool) -> u8 {
    Face::ALL.into_iter().map(|side| u8::from(test(model, side)) << side as u8).sum()
}

impl BakedQuadGroup {
    fn of(bearings: &[Bearing]) -> Self {
        let mut group = Self::default();
        for (lane, bearing) in bearings.iter().enumerate() {
            (group.layers[lane], group.hidden_by[lane]) = (bearing.layer, bearing.hidden_by);
            group.kinds[usize::from(bearing.is_blended)] |= 1 << lane;
        }
        group
    }
}
