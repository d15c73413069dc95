//! Chooses the block state that each material becomes in a `.schem` file.

use std::path::Path;

use crate::error::Result;
use crate::minecraft::blocks::{BlockState, nearest_plain_block};
use crate::minecraft::schematic;
use crate::save::Header;
use crate::world::{Material, World};

/// That of 1.21.1, for blocks that came from no version of the game. Later versions upgrade it as they load it.
const USUAL_DATA_VERSION: i32 = 3955;

pub fn write(world: &World, header: &Header, path: &Path, progress: &mut dyn FnMut(f32)) -> Result<()> {
    let state_of = |id| {
        let material = &world.materials()[id];
        own_state(material).unwrap_or_else(|| nearest_plain_block(material))
    };
    schematic::write(path, world, &state_of, header.data_version.unwrap_or(USUAL_DATA_VERSION), progress)
}

/// The state that a material was read from, if it was.
pub fn own_state(material: &Material) -> Option<BlockState> {
    material.is_block_state.then(|| material.name.parse().ok())?
}
