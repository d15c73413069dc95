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
        with_caps: bool,
        with_light: bool,
    },
    /// The mesh that stays. Given an earlier one, only the dirty slices are redone.
    Final {
        method: Method,
        with_caps: bool,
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
            &Task::Quick { with_caps, with_light } => {
                let mesh = self.mesh(mesher, Method::QUICK, with_caps, None);
                Product::Quick(mesh, with_light.then(|| light_chunk(world, *pos)))
            }
            Task::Final { method, with_caps, earlier } => {
                let mesh = self.mesh(mesher, *method, *with_caps, earlier.as_ref());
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
        with_caps: bool,
        earlier: Option<&(ChunkMesh, Edited)>,
    ) -> ChunkMesh {
        let (chunk, materials) = (self.world.chunk(self.pos), self.world.materials());
        // Most chunks are air, and their neighbours need not even be generated.
        if chunk.is_air() {
            return ChunkMesh::default();
        }
        let around = Neighbourhood::of(&self.world, self.pos);
        let mut mesh = mesher.remesh(&around, method, with_caps, earlier);
        if materials.has_forms() {
            mesh.facets = around.shapes.as_ref().map(|shapes| Arc::new(mesher.facets(shapes)));
            let forms = || around.centre().palette().iter().chain(chunk.palette()).map(|&id| (id, &materials[id].form));
            mesh.has_holes = forms().any(|(id, form)| id.is_translucent() && form.has_holes);
            if !mesh.is_empty() && forms().any(|(_, form)| form.tint.is_some()) {
                mesh.tints = self.world.tints(self.pos);
            }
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
