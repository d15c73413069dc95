//! The shapes that blocks have with no pack, or with a pack that has only textures.
//!
//! `assets/minecraft/shapes.txt` describes them. `recipe` reads it, `assemble` follows a recipe for one state,
//! `paints` colours the result, and `geometry` makes the baked quads.

mod art;
mod assemble;
mod geometry;
mod paints;
mod recipe;
mod tint;

use std::sync::Arc;

pub use paints::FindTexture;

pub use self::tint::texture_tint;

use super::{BlockState, PlainLook};
use crate::world::{Model, Skin};

/// The variants of a completed state's shape, in the packs' textures where it has any. None for a plain cube.
pub fn built_in_models(state: &BlockState, look: &PlainLook, find: FindTexture) -> Vec<Arc<Model>> {
    if look.is_invisible {
        return Vec::new();
    }
    let model = assemble::assembled(state, look, find).into_model();
    let is_bare =
        model.baked_quads.iter().all(|baked| baked.paint.texture.is_none() && baked.paint.colour == look.colour);
    if is_bare && Skin::of(&model).is_some() { Vec::new() } else { vec![Arc::new(model)] }
}
