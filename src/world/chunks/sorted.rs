//! A chunk's cells sorted by kind, for worlds whose materials are not all plain cubes.
//!
//! The meshers know only air, opaque and translucent cubes. They are given a view of each chunk in which a
//! shaped block is air, or the water that it stands in. The view shares the chunk's cells, is worked out once,
//! and stays with the chunk.

use crate::world::bits::{ALL_CELLS, BitPlane};
use crate::world::{Chunk, MaterialId, Materials};

#[derive(Debug)]
pub(crate) struct Sorted {
    /// `None` if it is the chunk itself.
    cubes: Option<Chunk>,
    shaped: Option<Box<BitPlane>>,
    shading: Option<Box<BitPlane>>,
}

impl Sorted {
    fn of(chunk: &Chunk, materials: &Materials) -> Option<Box<Self>> {
        let cubes = chunk.with_palette(chunk.palette().iter().map(|&id| materials.cube_of(id)).collect());
        let plane_of = |test: fn(&Materials, MaterialId) -> bool| {
            chunk
                .palette()
                .iter()
                .any(|&id| test(materials, id))
                .then(|| Box::new(chunk.cells_where(|id| test(materials, id))))
        };
        let (shaped, shading) = (plane_of(is_shaped), plane_of(gives_shade));
        (cubes.is_some() || shaped.is_some() || shading.is_some()).then(|| Box::new(Self { cubes, shaped, shading }))
    }
}

/// A shaped material flagged as opaque is its stand-in at a coarse level, and is a cube.
fn is_shaped(materials: &Materials, id: MaterialId) -> bool {
    id.is_translucent() && materials[id].block_model.is_shaped()
}

fn gives_shade(materials: &Materials, id: MaterialId) -> bool {
    id.is_translucent() && materials[id].opacity >= 1.0 && materials[id].block_model.gives_shade()
}

impl Chunk {
    fn sorted(&self, materials: &Materials) -> Option<&Sorted> {
        match self {
            Self::Mixed(packed) if materials.has_block_models() => {
                packed.sorted.get_or_init(|| Sorted::of(self, materials)).as_deref()
            }
            _ => None,
        }
    }

    /// The chunk as the meshers see it, with each material replaced by [`Materials::cube_of`] it.
    pub fn cubes(&self, materials: &Materials) -> Self {
        match self {
            Self::Uniform(id) if materials.has_block_models() => Self::Uniform(materials.cube_of(*id)),
            _ => self.sorted(materials).and_then(|sorted| sorted.cubes.as_ref()).unwrap_or(self).clone(),
        }
    }

    /// The cells that are drawn as a model's baked quads, if there are any.
    pub fn shaped(&self, materials: &Materials) -> Option<&BitPlane> {
        match self {
            Self::Uniform(id) => is_shaped(materials, *id).then_some(&ALL_CELLS),
            Self::Mixed(_) => self.sorted(materials)?.shaped.as_deref(),
        }
    }

    /// The cells that are not opaque and yet make a roof, if there are any.
    pub fn shading(&self, materials: &Materials) -> Option<&BitPlane> {
        match self {
            Self::Uniform(id) => gives_shade(materials, *id).then_some(&ALL_CELLS),
            Self::Mixed(_) => self.sorted(materials)?.shading.as_deref(),
        }
    }
}
