//! The shapes that blocks have with no pack, or with a pack that has only textures.
//!
//! `assets/minecraft/shapes.txt` describes them. `recipe` reads it, `assemble` follows a recipe for one state,
//! `paints` dresses the result, and `geometry` makes the facets.

mod art;
mod assemble;
mod geometry;
mod paints;
mod recipe;
mod tint;

use std::sync::Arc;

pub use self::tint::texture_tint;
use super::{BlockState, PlainLook};
use crate::world::{Model, Skin, Texture};

/// Finds a texture of the packs by a name such as `minecraft:block/oak_planks`.
pub type FindTexture<'a> = &'a dyn Fn(&str) -> Option<Arc<Texture>>;

/// The variants of a completed state's shape, in the packs' textures where it has any. None for a plain cube.
pub fn built_in_models(state: &BlockState, look: &PlainLook, find: FindTexture) -> Vec<Arc<Model>> {
    if look.is_invisible {
        return Vec::new();
    }
    let model = assemble::assembled(state, look, find).into_model();
    let is_bare = model.facets.iter().all(|facet| facet.paint.texture.is_none() && facet.paint.colour == look.colour);
    if is_bare && Skin::of(&model).is_some() { Vec::new() } else { vec![Arc::new(model)] }
}
