//! The voxels that every contestant gets, and the one rule for which chunks are skipped.

use std::collections::BTreeSet;

use glam::IVec3;

use quadrel::mesh::{Mesher, Method, mesh_whole};
use quadrel::world::{Chunk, MaterialId, Materials, Region, World};

/// The peers disagree about faces between two translucent materials, so all of those become this one.
pub const TRANSLUCENT: MaterialId = MaterialId::translucent(1);

pub struct Scene {
    pub world: World,
    /// The app gives an endless world's chunks caps.
    pub has_caps: bool,
    pub faces: u64,
    /// The block behind each visible face.
    pub surface: Vec<IVec3>,
    origin: IVec3,
}

impl Scene {
    pub fn load(name: &str) -> Result<Self, String> {
        let (loaded, has_caps) = crate::load::cubes_of(name)?;
        // With no table, no material is more than a cube.
        let mut world = World::new(Materials::default());
        for (pos, chunk) in loaded.stored_chunks() {
            let mut voxels = chunk.unpack();
            for id in voxels.cells_mut().iter_mut().filter(|id| id.is_translucent()) {
                *id = TRANSLUCENT;
            }
            world.set_chunk(pos, Chunk::pack(&voxels));
        }
        let mut surface = Vec::new();
        mesh_whole(
            &world,
            Method { mesher: Mesher::Culled, ..Method::default() },
            &mut |quad| surface.push(quad.blocks.min),
            &mut |_| (),
        );
        let origin = world.bounds().ok_or(format!("{name} has no voxels"))?.min & !31;
        Ok(Self { world, has_caps, faces: surface.len() as u64, surface, origin })
    }

    /// The corners of the chunks of this size that have a visible face. Empty and buried ones are skipped.
    pub fn corners(&self, side: usize) -> Vec<IVec3> {
        let side = side as i32;
        let chunks: BTreeSet<[i32; 3]> =
            self.surface.iter().map(|&block| ((block - self.origin) / side).into()).collect();
        chunks.into_iter().map(|chunk| self.origin + IVec3::from(chunk) * side).collect()
    }

    /// Each such chunk with a border of one voxel. `index` lays it out.
    pub fn padded(&self, side: usize, index: impl Fn([usize; 3]) -> usize) -> Vec<Vec<u16>> {
        let fill = |corner: IVec3| {
            let mut voxels = vec![0; (side + 2).pow(3)];
            let region = Region::new(corner, corner + side as i32).grown(1);
            for pos in region.chunks(0) {
                let chunk = self.world.chunk(pos);
                for block in region.intersection(pos.region()).points() {
                    voxels[index((block - region.min).to_array().map(|c| c as usize))] =
                        chunk.get(block - pos.origin()).0;
                }
            }
            voxels
        };
        self.corners(side).into_iter().map(fill).collect()
    }
}
