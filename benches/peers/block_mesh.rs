//! The `block-mesh` crate, and `block-mesh-bgm`, which takes the same input.

use std::rc::Rc;

use block_mesh::ndshape::ConstShape3u32;
use block_mesh::{
    GreedyQuadsBuffer, MergeVoxel, QuadBuffer, RIGHT_HANDED_Y_UP_CONFIG, Voxel, VoxelVisibility, greedy_quads,
};
use block_mesh_bgm::{BinaryGreedyQuadsBuffer, binary_greedy_quads};

use crate::scene::{Scene, TRANSLUCENT};
use crate::{Contestant, Tally};

pub const GREEDY_QUADS: &str = "block-mesh greedy_quads";
pub const BINARY: &str = "block-mesh-bgm";

#[derive(Clone, Copy)]
struct Block(u16);

impl Voxel for Block {
    fn get_visibility(&self) -> VoxelVisibility {
        match self.0 {
            0 => VoxelVisibility::Empty,
            id if id == TRANSLUCENT.0 => VoxelVisibility::Translucent,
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

pub fn contestants(scene: &Scene) -> Vec<Contestant<'_>> {
    [at_size::<18>(scene), at_size::<34>(scene), at_size::<46>(scene), at_size::<64>(scene)]
        .into_iter()
        .flatten()
        .collect()
}

fn at_size<const PADDED: u32>(scene: &Scene) -> [Contestant<'_>; 2] {
    let padded = PADDED as usize;
    let chunks = scene.padded(padded - 2, |[x, y, z]| (z * padded + y) * padded + x);
    let chunks: Rc<[Vec<Block>]> = chunks.into_iter().map(|voxels| voxels.into_iter().map(Block).collect()).collect();
    let (shape, faces) = (ConstShape3u32::<PADDED, PADDED, PADDED>, &RIGHT_HANDED_Y_UP_CONFIG.faces);

    let (own_chunks, mut buffer) = (chunks.clone(), GreedyQuadsBuffer::new(padded.pow(3)));
    let plain = move |with_area| {
        let mut tally = Tally::default();
        for voxels in own_chunks.iter() {
            greedy_quads(voxels, &shape, [0; 3], [PADDED - 1; 3], faces, &mut buffer);
            count(&buffer.quads, with_area, &mut tally);
        }
        tally
    };
    let (shape, mut buffer) = (ConstShape3u32::<PADDED, PADDED, PADDED>, BinaryGreedyQuadsBuffer::new());
    let binary = move |with_area| {
        let mut tally = Tally::default();
        for voxels in chunks.iter() {
            binary_greedy_quads(voxels, &shape, [0; 3], [PADDED - 1; 3], faces, &mut buffer);
            count(&buffer.quads, with_area, &mut tally);
        }
        tally
    };
    [
        Contestant { name: GREEDY_QUADS, chunk_side: padded - 2, run: Box::new(plain) },
        Contestant { name: BINARY, chunk_side: padded - 2, run: Box::new(binary) },
    ]
}

fn count(quads: &QuadBuffer, with_area: bool, tally: &mut Tally) {
    tally.quads += quads.num_quads() as u64;
    if with_area {
        tally.area += quads.groups.iter().flatten().map(|quad| u64::from(quad.width * quad.height)).sum::<u64>();
    }
}
