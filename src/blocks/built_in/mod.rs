//! The shapes that blocks have with no pack.

mod tint;

use std::sync::Arc;

pub use self::tint::texture_tint;
use super::{BlockState, PlainLook};
use crate::world::{Model, Texture};

/// Finds a texture of the packs by a name such as `minecraft:block/oak_planks`.
pub type FindTexture<'a> = &'a dyn Fn(&str) -> Option<Arc<Texture>>;

/// The variants of a completed state's shape, in the packs' textures where it has any. None for a plain cube.
pub fn built_in_models(_state: &BlockState, _look: &PlainLook, _find: FindTexture) -> Vec<Arc<Model>> {
    Vec::new()
}
