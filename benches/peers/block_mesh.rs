//! The `block-mesh-bgm` crate, with `block-mesh`'s own helpers for triangles.

use std::hint::black_box;
use std::rc::Rc;

use block_mesh::ndshape::ConstShape3u32;
use block_mesh::{MergeVoxel, QuadBuffer, RIGHT_HANDED_Y_UP_CONFIG as CONFIG, Voxel, VoxelVisibility};
use block_mesh_bgm::{BinaryGreedyQuadsBuffer, binary_greedy_quads, binary_greedy_quads_ao_safe};

use crate::scene::Scene;
use crate::voxels::{EMPTY, TRANSLUCENT};
use crate::{Contestant, Output, Tally};

#[derive(Clone, Copy)]
struct Block(u16);

impl Voxel for Block {
    fn get_visibility(&self) -> VoxelVisibility {
        match self.0 {
            EMPTY => VoxelVisibility::Empty,
            TRANSLUCENT => VoxelVisibility::Translucent,
            _ => VoxelVisibility::Opaque,
        }
    }
}

impl MergeVoxel for Block {
    type MergeValue = u16;

    fn merge_value(&self) -> u16 {
        self.0
    }
}

#[derive(Default)]
struct Triangles {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    uvs: Vec<[f32; 2]>,
    indices: Vec<u32>,
}

impl Triangles {
    fn fill(&mut self, quads: &QuadBuffer) {
        self.positions.clear();
        self.normals.clear();
        self.uvs.clear();
        self.indices.clear();
        for (group, face) in quads.groups.iter().zip(&CONFIG.faces) {
            for quad in group {
                self.indices.extend_from_slice(&face.quad_mesh_indices(self.positions.len() as u32));
                self.positions.extend_from_slice(&face.quad_mesh_positions(quad, 1.0));
                self.normals.extend_from_slice(&face.quad_mesh_normals());
                self.uvs.extend_from_slice(&face.tex_coords(CONFIG.u_flip_face, true, quad));
            }
        }
    }
}

pub fn contestants(scene: &Scene) -> impl Iterator<Item = Contestant> {
    [at_size::<18>(scene), at_size::<34>(scene), at_size::<46>(scene), at_size::<64>(scene)].into_iter().flatten()
}

fn at_size<const PADDED: u32>(scene: &Scene) -> [Contestant; 3] {
    let chunks = scene.padded(PADDED as usize - 2, [0, 1, 2]);
    let chunks: Rc<[Vec<Block>]> = chunks.into_iter().map(|voxels| voxels.into_iter().map(Block).collect()).collect();
    [Output::Quads, Output::QuadsWithAo, Output::Triangles].map(|output| contestant::<PADDED>(output, chunks.clone()))
}

fn contestant<const PADDED: u32>(output: Output, chunks: Rc<[Vec<Block>]>) -> Contestant {
    let (shape, last) = (ConstShape3u32::<PADDED, PADDED, PADDED>, [PADDED - 1; 3]);
    let (mut buffer, mut triangles) = (BinaryGreedyQuadsBuffer::new(), Triangles::default());
    let run = move |with_area| {
        let mut tally = Tally::default();
        for voxels in chunks.iter() {
            if output == Output::QuadsWithAo {
                binary_greedy_quads_ao_safe(voxels, &shape, [0; 3], last, &CONFIG.faces, &mut buffer);
            } else {
                binary_greedy_quads(voxels, &shape, [0; 3], last, &CONFIG.faces, &mut buffer);
            }
            if output == Output::Triangles {
                triangles.fill(&buffer.quads);
                black_box(&triangles);
            }
            tally.quads += black_box(&buffer.quads).num_quads() as u64;
            if with_area {
                let quads = buffer.quads.groups.iter().flatten();
                tally.area += quads.map(|quad| u64::from(quad.width * quad.height)).sum::<u64>();
            }
        }
        tally
    };
    Contestant { name: "block-mesh-bgm", output, chunk_side: PADDED as usize - 2, run: Box::new(run) }
}
