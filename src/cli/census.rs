//! Counts blocks, and what each mesher makes of them. It adds up part by part, so that a world need not fit in
//! memory.

use std::collections::BTreeMap;
use std::time::Instant;

use serde::Serialize;

use crate::generate::Shape;
use crate::mesh::{ChunkMesher, MergeBy, Mesher, Method, Neighbourhood, Quad, mesh_whole, octree};
use crate::world::{Octree, Region, World, voxels_by_material};

#[derive(Default, Serialize)]
pub struct Row {
    pub quads: u64,
    pub vertices: u64,
    /// Vertices, and in chunks the face atlas too.
    pub bytes: u64,
    pub millis: f64,
}

/// One part to count. A huge octree scene need never become voxels.
pub struct Subject {
    pub world: Option<World>,
    /// An octree scene, whose tree is built top-down.
    pub shape: Option<Shape>,
    /// What lies outside this is there only as a neighbour. It must not cut through a chunk that has blocks.
    pub within: Region,
}

pub struct Census {
    pub bounds: Option<Region>,
    pub voxels: u64,
    /// By name.
    pub blocks: BTreeMap<String, u64>,
    pub is_of_block_states: bool,
    pub octree_leaves: Option<u64>,
    pub rows: Vec<(Mesher, Row)>,
    /// What `culled` gives, if that is wanted whether or not it runs.
    pub visible_faces: Option<u64>,
    merge_by: MergeBy,
    is_whole: bool,
}

impl Census {
    pub fn new(meshers: impl Iterator<Item = Mesher>, merge_by: MergeBy, is_whole: bool, counts_faces: bool) -> Self {
        let rows: Vec<_> = meshers.map(|mesher| (mesher, Row::default())).collect();
        Self {
            bounds: None,
            voxels: 0,
            blocks: BTreeMap::new(),
            is_of_block_states: false,
            octree_leaves: rows.iter().any(|(mesher, _)| mesher.uses_octree()).then_some(0),
            rows,
            visible_faces: counts_faces.then_some(0),
            merge_by,
            is_whole,
        }
    }

    pub fn needs_only_a_tree(&self) -> bool {
        self.is_whole && self.rows.iter().all(|(mesher, _)| mesher.uses_octree())
    }

    pub fn add(&mut self, subject: &Subject, progress: &mut dyn FnMut(f32)) {
        let count = self.rows.len() as f32;
        for (done, (mesher, row)) in self.rows.iter_mut().enumerate() {
            let method = Method { mesher: *mesher, merge_by: self.merge_by };
            subject.measure(method, self.is_whole, row, &mut |share| progress((done as f32 + share) / count));
        }
        if let Some(faces) = &mut self.visible_faces {
            *faces += subject.visible_faces();
        }

        let own = subject.own_blocks();
        let tree = self.octree_leaves.map(|_| subject.octree());
        self.octree_leaves = self.octree_leaves.zip(tree.as_ref()).map(|(leaves, tree)| leaves + tree.leaf_count());
        let bounds = subject.shape.and_then(Shape::frame).or_else(|| own.as_ref()?.bounds());
        self.bounds = self.bounds.into_iter().chain(bounds).reduce(Region::union);
        self.voxels += own.as_ref().map(World::voxel_count).or(tree.map(|tree| tree.voxel_count())).unwrap_or(0);
        if let Some(world) = own.filter(|world| world.materials().iter().any(|(_, material)| material.is_block_state)) {
            self.count_by_name(&world);
        }
    }

    fn count_by_name(&mut self, world: &World) {
        for (id, count) in voxels_by_material(world) {
            let material = &world.materials()[id];
            let name = material.name.split('[').next().filter(|_| material.is_block_state).unwrap_or(&material.name);
            *self.blocks.entry(name.into()).or_default() += count;
            self.is_of_block_states |= material.is_block_state;
        }
    }
}

impl Subject {
    fn own_blocks(&self) -> Option<World> {
        self.world.as_ref().map(|world| world.cropped(self.within))
    }

    fn octree(&self) -> Octree {
        let of_blocks = || self.own_blocks().map(|world| Octree::from_world(&world.of_cubes()));
        self.shape.and_then(Shape::octree).or_else(of_blocks).expect("a subject has blocks or a shape")
    }

    /// Counts quads as they are made, and keeps none. An octree mesher's time includes building the tree.
    fn measure(&self, method: Method, is_whole: bool, row: &mut Row, progress: &mut dyn FnMut(f32)) {
        let began = Instant::now();
        let (mut quads, mut chunk_bytes) = (0, 0);
        match &self.world {
            Some(world) if !is_whole => {
                let (mut mesher, chunks) = (ChunkMesher::default(), world.stored_chunks());
                for (done, &(pos, _)) in
                    chunks.iter().enumerate().filter(|(_, (pos, _))| pos.region().overlaps(self.within))
                {
                    let mesh = mesher.mesh(&Neighbourhood::of(world, pos), method, false);
                    quads += mesh.quad_count() as u64;
                    chunk_bytes += mesh.bytes() as u64;
                    progress(done as f32 / chunks.len() as f32);
                }
            }
            Some(world) if !method.mesher.uses_octree() => mesh_whole(world, method, &mut |_| quads += 1, progress),
            _ => octree::mesh(method.mesher, &self.octree(), |_| None, &mut |_, _| quads += 1),
        }
        row.quads += quads;
        row.vertices += 4 * quads;
        row.bytes += if is_whole { quads * Quad::BYTES as u64 } else { chunk_bytes };
        row.millis = (row.millis * 1000.0 + began.elapsed().as_micros() as f64).round() / 1000.0;
    }

    fn visible_faces(&self) -> u64 {
        let mut row = Row::default();
        if self.world.is_some() {
            self.measure(Method::QUICK, false, &mut row, &mut |_| ());
        } else {
            octree::mesh(Mesher::OctreeCulled, &self.octree(), |_| None, &mut |quad, _| {
                row.quads += quad.blocks.size().as_u64vec3().element_product()
            });
        }
        row.quads
    }
}
