//! What blocks are made of: colours, PBR parameters, block models and textures.

pub(super) mod block_model;
pub(super) mod finish;
pub(super) mod id;
pub(super) mod material;
pub(super) mod model;
pub(super) mod retouch;
pub(super) mod skin;
pub(super) mod srgb;
pub(super) mod table;
pub(super) mod texture;
pub(super) mod tint;
