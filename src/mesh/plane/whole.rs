//! Meshes a bounded world as one piece, merging across chunk borders.

use std::collections::BTreeMap;

use glam::IVec3;

use crate::mesh::{ChunkMesher, Mesher, Method, Neighbourhood, Patch, Sheet, WorldQuad, octree, stupid};
use crate::world::{Face, Octree, Region, World};

/// Calls `emit` with each quad, in a fixed order, and `progress` with the share of the work done.
pub fn mesh_whole(world: &World, method: Method, emit: &mut impl FnMut(WorldQuad), progress: &mut dyn FnMut(f32)) {
    match method.mesher {
        Mesher::Stupid => stupid::mesh_world(&world.of_cubes(), emit),
        Mesher::Culled => each_chunk_quad(world, method, progress, |quad, _| emit(quad)),
        Mesher::Greedy | Mesher::Optimal => merge_planes(world, method, emit, progress),
        Mesher::OctreeStupid | Mesher::OctreeCulled => {
            octree::mesh(method.mesher, &Octree::from_world(&world.of_cubes()), |_| None, &mut |quad, _| emit(quad));
        }
    }
}

/// Visits each quad of each chunk's own mesh, with its merge key.
fn each_chunk_quad(
    world: &World,
    method: Method,
    progress: &mut dyn FnMut(f32),
    mut visit: impl FnMut(WorldQuad, u32),
) {
    let mut mesher = ChunkMesher::default();
    let chunks = world.stored_chunks();
    for (done, &(pos, _)) in chunks.iter().enumerate() {
        let mesh = mesher.mesh(&Neighbourhood::of(world, pos), method, false);
        let atlas: Vec<_> = mesh.atlas().collect();
        for quad in mesh.quads() {
            let (face, blocks) = (quad.rect().face(), quad.rect().cells().moved(pos.origin()));
            visit(WorldQuad { face, blocks }, method.merge_by.key(quad.cell(0, &atlas)));
        }
        progress(done as f32 / chunks.len() as f32);
    }
}

/// Gathers the chunks' faces by plane, and partitions each plane afresh.
fn merge_planes(world: &World, method: Method, emit: &mut impl FnMut(WorldQuad), progress: &mut dyn FnMut(f32)) {
    // The textbook order of axes, so that counts agree with published ones.
    let axes = |face: Face| ((face.axis() + 1) % 3, (face.axis() + 2) % 3);
    let mut planes: BTreeMap<(Face, i32), Vec<Patch>> = BTreeMap::new();
    let by_chunk = Method { mesher: Mesher::Greedy, ..method };
    each_chunk_quad(world, by_chunk, &mut |share| progress(share / 2.0), |WorldQuad { face, blocks }, key| {
        let (u, v) = axes(face);
        let patch = Patch { u: [blocks.min[u], blocks.max[u]], v: [blocks.min[v], blocks.max[v]], key };
        planes.entry((face, blocks.min[face.axis()])).or_default().push(patch);
    });

    let count = planes.len() as f32;
    for (done, ((face, layer), patches)) in planes.into_iter().enumerate() {
        let sheet = Sheet::new(patches);
        let (u, v) = axes(face);
        for patch in if method.mesher == Mesher::Optimal { sheet.optimal() } else { sheet.greedy() } {
            let corner = |end: usize| {
                IVec3::AXES[face.axis()] * (layer + end as i32)
                    + IVec3::AXES[u] * patch.u[end]
                    + IVec3::AXES[v] * patch.v[end]
            };
            emit(WorldQuad { face, blocks: Region::new(corner(0), corner(1)) });
        }
        progress(0.5 + done as f32 / count / 2.0);
    }
}
