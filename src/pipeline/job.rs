//! One piece of work for one chunk, and its result.

use std::sync::Arc;

use crate::light::{Light, light_chunk};
use crate::mesh::{ChunkMesh, ChunkMesher, Edited, Method, Neighbourhood};
use crate::occlusion::Occluder;
use crate::world::{ChunkPos, World};

/// Rises whenever a chunk needs new work, so that the result of older work is recognised.
pub type Version = u64;

pub struct Job {
    pub pos: ChunkPos,
    pub version: Version,
    /// A snapshot: later edits do not show in it.
    pub world: World,
    pub task: Task,
}

pub enum Task {
    /// The culled mesh that shows an edit at once. Light comes with it, or new faces would flash black.
    Quick {
        with_skirts: bool,
        with_light: bool,
    },
    /// The mesh that stays. Given an earlier one, only the dirty slices are redone.
    Final {
        method: Method,
        with_skirts: bool,
        earlier: Option<(ChunkMesh, Edited)>,
    },
    Light,
}

pub struct Done {
    pub pos: ChunkPos,
    pub version: Version,
    pub product: Product,
    /// What a panic said. The product is then empty.
    pub failure: Option<String>,
}

pub enum Product {
    Quick(ChunkMesh, Option<Light>),
    /// A mesh with no quads has no occluder.
    Final(ChunkMesh, Option<Arc<Occluder>>),
    Light(Light),
}

impl Job {
    pub fn run(&self, mesher: &mut ChunkMesher) -> Product {
        let Self { pos, world, .. } = self;
        match &self.task {
            &Task::Quick { with_skirts, with_light } => {
                let mesh = self.mesh(mesher, Method::QUICK, with_skirts, None);
                Product::Quick(mesh, with_light.then(|| light_chunk(world, *pos)))
            }
            Task::Final { method, with_skirts, earlier } => {
                let mesh = self.mesh(mesher, *method, *with_skirts, earlier.as_ref());
                let occluder = (!mesh.is_empty()).then(|| {
                    let (chunk, materials) = (world.chunk(*pos), world.materials());
                    Arc::new(Occluder::of(&chunk.cubes(materials), chunk.shaped(materials), pos.level))
                });
                Product::Final(mesh, occluder)
            }
            Task::Light => Product::Light(light_chunk(world, *pos)),
        }
    }

    /// The mesh of the cubes, with all else that the chunk shows.
    fn mesh(
        &self,
        mesher: &mut ChunkMesher,
        method: Method,
        with_skirts: bool,
        earlier: Option<&(ChunkMesh, Edited)>,
    ) -> ChunkMesh {
        let (chunk, materials) = (self.world.chunk(self.pos), self.world.materials());
        // Most chunks are air, and their neighbours need not even be generated.
        if chunk.is_air() {
            return ChunkMesh::default();
        }
        let around = Neighbourhood::of(&self.world, self.pos);
        let mut mesh = mesher.remesh(&around, method, with_skirts, earlier);
        if materials.has_block_models() {
            mesh.baked_quads = around.shapes.as_ref().map(|shapes| Arc::new(mesher.baked_quads(shapes)));
            let block_models =
                || around.centre().palette().iter().chain(chunk.palette()).map(|&id| (id, &materials[id].block_model));
            mesh.has_holes = block_models().any(|(id, block_model)| id.is_translucent() && block_model.has_holes);
            if !mesh.is_empty() && block_models().any(|(_, block_model)| block_model.tint.is_some()) {
                mesh.tints = self.world.tints(self.pos);
            }
            let generator = self.world.generator().filter(|_| self.pos.level > 0);
            mesh.water_level = generator
                .and_then(|generator| generator.water_level(self.pos))
                .map(|height| (height - self.pos.origin().y) as f32 / self.pos.cell_size() as f32);
        }
        mesh
    }

    /// What stands in for the result after a panic, so that nothing waits for it for ever.
    pub fn empty_product(&self) -> Product {
        match self.task {
            Task::Quick { with_light, .. } => Product::Quick(ChunkMesh::default(), with_light.then_some(Light::Open)),
            Task::Final { .. } => Product::Final(ChunkMesh::default(), None),
            Task::Light => Product::Light(Light::Open),
        }
    }
}
