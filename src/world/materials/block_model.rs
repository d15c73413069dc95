//! How a material differs from a plain cube of one colour.

use std::sync::Arc;

use crate::world::{BlockPos, Face, MaterialId, Model, Skin, Tint, variant_at};

#[derive(Debug, Clone, PartialEq, Default)]
pub struct BlockModel {
    /// What the meshers take it for, if not itself: air for a shaped or an invisible block, water for one that
    /// stands in it, or the first of several materials that look the same.
    pub cube: Option<MaterialId>,
    /// The variants of its shape, with repeats for those that are likelier. A plain cube has none.
    pub models: Vec<Arc<Model>>,
    /// If those are all whole cubes, the skin of each.
    pub skins: Vec<Skin>,
    /// A cube that can be seen through in places, as leaves can.
    pub has_holes: bool,
    /// Too small to show at coarser levels of detail.
    pub is_slight: bool,
    /// The player goes through it, as through grass.
    pub is_passable: bool,
    /// The water that it stands in, or air.
    pub waterlogging: MaterialId,
    /// Of the material's own colour. Each paint of a model has its own.
    pub tint: Option<Tint>,
}

impl BlockModel {
    /// Whether it is drawn as its model's baked quads, and not as faces of a cube.
    #[inline]
    pub fn is_shaped(&self) -> bool {
        self.skins.is_empty() && !self.models.is_empty()
    }

    pub fn model_at(&self, block: BlockPos) -> Option<&Arc<Model>> {
        self.models.get(variant_at(block, self.models.len()))
    }

    /// Whether it keeps the sky's light from what is under it, though it is not opaque.
    pub fn gives_shade(&self) -> bool {
        let is_roof = |model: &Arc<Model>| !self.is_slight && (model.seals(Face::PosY) || model.seals(Face::NegY));
        self.has_holes || self.models.first().is_some_and(is_roof)
    }
}
