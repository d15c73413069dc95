//! Chooses the block state that each material becomes in a `.schem` file, and the version that they are all of.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::minecraft::blocks::{BlockState, in_one_version, namesake, nearest_plain_block};
use crate::minecraft::schematic;
use crate::save::Header;
use crate::world::{Material, World, voxels_by_material};

/// Returns how many blocks it wrote.
pub fn write(world: &World, header: &Header, path: &Path, progress: &mut dyn FnMut(f32)) -> Result<u64> {
    let (used, counts): (Vec<_>, Vec<u64>) = voxels_by_material(world).into_iter().unzip();
    let states: Vec<_> = used.iter().map(|&id| state_of(&world.materials()[id])).collect();
    let (data_version, states) = in_one_version(&states, header.data_version);
    let written = states.iter().zip(counts).filter(|(state, _)| !state.is_air()).map(|(_, count)| count).sum();
    let by_index: FxHashMap<_, _> = used.iter().map(|id| id.index()).zip(states).collect();
    schematic::write(path, world, &|id| by_index[&id.index()].clone(), data_version, progress)?;
    Ok(written)
}

fn state_of(material: &Material) -> BlockState {
    match BlockState::of(material) {
        Some(state) if !is_foreign(material) => state,
        Some(_) if material.block_model.is_slight => BlockState::new("air", []),
        _ => namesake(material).unwrap_or_else(|| nearest_plain_block(material)),
    }
}

/// Whether it is a block that no Java game has: one of Bedrock's own, or a numeric id with no name.
pub fn is_foreign(material: &Material) -> bool {
    BlockState::of(material).is_some_and(|state| matches!(state.namespace(), "bedrock" | "unknown"))
}
