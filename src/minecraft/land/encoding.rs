//! A coarse stack as the cache keeps it.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::stack::{Slab, Stack, Water};
use crate::minecraft::blocks::Catalogue;
use crate::world::{CHUNK_VOLUME, MaterialId, Materials};

/// All of a file but its cells, which follow on the next line as 16-bit indices into `states`.
#[derive(serde::Serialize, serde::Deserialize)]
struct Contents {
    /// Ids differ from run to run, so materials go by name.
    states: Vec<String>,
    heights: Vec<i32>,
    patches: Vec<Option<[[f32; 3]; 3]>>,
    water: Water,
}

pub fn encode(stack: &Stack, materials: &Materials) -> Vec<u8> {
    let mut indices: FxHashMap<MaterialId, MaterialId> = FxHashMap::default();
    let mut states = Vec::new();
    for &id in stack.chunks.values().flat_map(|chunk| chunk.palette()) {
        indices.entry(id).or_insert_with(|| {
            states.push(materials[id].name.clone());
            MaterialId(states.len() as u16 - 1)
        });
    }
    let patches = stack.patches.iter().map(|shades| shades.map(|shades| shades.map(Vec3::into))).collect();
    let contents =
        Contents { states, heights: stack.chunks.keys().copied().collect(), patches, water: stack.water.clone() };
    let mut bytes = serde_json::to_vec(&contents).expect("its one map has numbers for keys");
    bytes.push(b'\n');
    let chunks = stack.chunks.iter().map(|(&height, chunk)| (height, chunk.mapped(|id| indices[&id]))).collect();
    for cells in (Stack { chunks, ..stack.clone() }).unpack().layers.values() {
        bytes.extend(cells.cells().iter().flat_map(|index| index.0.to_le_bytes()));
    }
    bytes
}

pub fn decode(bytes: &[u8], catalogue: &Catalogue) -> Option<Stack> {
    let (text, cells) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')? + 1);
    let Contents { states, heights, patches, water } = serde_json::from_slice(text).ok()?;
    let id_of = |name: &String| Some(catalogue.materials().lod_proxy(catalogue.id_of(&name.parse().ok()?)));
    let ids: Vec<MaterialId> = states.iter().map(id_of).collect::<Option<_>>()?;
    let mut slab = Slab::default();
    slab.water = water;
    for (patch, shades) in slab.patches.iter_mut().zip(patches) {
        *patch = shades.map(|shades| shades.map(Vec3::from));
    }
    for (&height, indices) in heights.iter().zip(cells.as_chunks::<2>().0.chunks_exact(CHUNK_VOLUME)) {
        for (cell, &index) in slab.layer(height).cells_mut().iter_mut().zip(indices) {
            *cell = *ids.get(usize::from(u16::from_le_bytes(index)))?;
        }
    }
    Some(slab.pack())
}
