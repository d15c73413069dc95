//! What is kept on the GPU: meshes, light, materials, textures and uniforms.

pub(super) mod arena;
pub(super) mod bindings;
pub(super) mod bricks;
pub(super) mod meshes;
pub(super) mod tables;
pub(super) mod tiles;
pub(super) mod uniforms;
