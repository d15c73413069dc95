//! A model reduced to what can be seen of it.

use glam::IVec3;
use rustc_hash::FxHashSet;

use crate::error::{Error, Result};
use crate::world::{CHUNK_CELLS, Chunk, Face, Material, MaterialId, Materials, Region, Voxels, World};

/// Stands for every opaque voxel that has opaque voxels on all six sides.
pub(super) const BURIED: MaterialId = MaterialId::opaque(1);

/// A bounded world with one material for each look, whatever its place in the palette, and with no look
/// for buried voxels. The walls of a sealed hollow count as visible, since a camera can go there.
pub struct Shell {
    pub(super) world: World,
}

impl Shell {
    pub fn of(model: &World) -> Result<Self> {
        let looks = no_looks();
        let mut look_ids = vec![MaterialId::AIR; Materials::MAX];
        for id in model.materials_in_use() {
            let look = look_of(&model.materials()[id]);
            look_ids[id.index()] = find_look(&looks, &look)
                .or_else(|| looks.add(look))
                .ok_or_else(|| Error::Input("the model has too many materials to keep a record of".into()))?;
        }

        let mut world = World::new(looks);
        for (pos, chunk) in model.stored_chunks() {
            let voxels = chunk.unpack();
            let neighbours = Face::ALL.map(|face| model.chunk(pos.offset(face.normal())));
            let is_covered = |cell: IVec3, face: Face| {
                let beside = cell + face.normal();
                if CHUNK_CELLS.contains(beside) {
                    voxels[beside].is_opaque()
                } else {
                    neighbours[face as usize].get(beside.rem_euclid(CHUNK_CELLS.max)).is_opaque()
                }
            };
            let mut seen = chunk.unpack();
            for cell in chunk.bounds().into_iter().flat_map(Region::points) {
                let is_buried = voxels[cell].is_opaque() && Face::ALL.iter().all(|&face| is_covered(cell, face));
                seen[cell] = if is_buried { BURIED } else { look_ids[voxels[cell].index()] };
            }
            world.set_chunk(pos, Chunk::pack(&seen));
        }
        Ok(Self { world })
    }

    /// The same as the model's own bounds, so they give the camera that framed it.
    pub fn bounds(&self) -> Region {
        self.world.bounds().unwrap_or(Region::new(IVec3::ZERO, IVec3::ONE))
    }

    /// Every material but air and [`BURIED`].
    pub(super) fn looks(&self) -> impl Iterator<Item = (MaterialId, &Material)> {
        self.world.materials().iter().skip(1)
    }
}

/// A table that holds only air and [`BURIED`], which is grey where a model is shown cut open.
pub(super) fn no_looks() -> Materials {
    let materials = Materials::default();
    materials.add(Material { name: "buried".into(), colour: [110; 3], ..Material::default() });
    materials
}

pub(super) fn find_look(looks: &Materials, look: &Material) -> Option<MaterialId> {
    looks.iter().find(|(_, known)| *known == look).map(|(id, _)| id)
}

/// What is drawn of a material. Its numbers are rounded, as their last bits can differ between platforms.
fn look_of(material: &Material) -> Material {
    let rounded = |value: f32| (value * 4096.0).round() / 4096.0;
    Material {
        colour: material.colour,
        emission: rounded(material.emission),
        // Rounding down keeps a translucent material translucent.
        opacity: (material.opacity * 4096.0).floor() / 4096.0,
        grain: rounded(material.grain),
        liquid: material.liquid,
        ..Material::default()
    }
}

/// A bounded world with every voxel moved by `offset`.
pub fn moved(world: &World, offset: IVec3) -> World {
    if offset == IVec3::ZERO {
        return world.clone();
    }
    let places: FxHashSet<_> = world
        .stored_chunks()
        .iter()
        .filter_map(|(pos, chunk)| Some(chunk.bounds()?.moved(pos.origin() + offset)))
        .flat_map(|region| region.chunks(0))
        .collect();
    let mut result = World::new(world.materials().clone());
    for pos in places {
        let source = pos.region().moved(-offset);
        let mut voxels = Voxels::default();
        for from in source.chunks(0) {
            let chunk = world.chunk(from);
            if !chunk.is_air() {
                let cells = chunk.unpack();
                for at in source.intersection(from.region()).points() {
                    voxels[at - source.min] = cells[at - from.origin()];
                }
            }
        }
        result.set_chunk(pos, Chunk::pack(&voxels));
    }
    result
}
