//! The `block-mesh` crate.

use block_mesh::ndshape::ConstShape3u32;
use block_mesh::{GreedyQuadsBuffer, MergeVoxel, RIGHT_HANDED_Y_UP_CONFIG, Voxel, VoxelVisibility, greedy_quads};

use crate::scene::{Scene, TRANSLUCENT};
use crate::{Contestant, Tally};

pub const NAME: &str = "block-mesh greedy_quads";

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
    vec![at_size::<18>(scene), at_size::<34>(scene), at_size::<64>(scene)]
}

fn at_size<const PADDED: u32>(scene: &Scene) -> Contestant<'_> {
    let padded = PADDED as usize;
    let chunks = scene.padded(padded - 2, |[x, y, z]| (z * padded + y) * padded + x);
    let chunks: Vec<Vec<Block>> = chunks.into_iter().map(|voxels| voxels.into_iter().map(Block).collect()).collect();
    let mut buffer = GreedyQuadsBuffer::new(padded.pow(3));
    let run = move |with_area| {
        let mut tally = Tally::default();
        for voxels in &chunks {
            greedy_quads(
                voxels,
                &ConstShape3u32::<PADDED, PADDED, PADDED>,
                [0; 3],
                [PADDED - 1; 3],
                &RIGHT_HANDED_Y_UP_CONFIG.faces,
                &mut buffer,
            );
            tally.quads += buffer.quads.num_quads() as u64;
            if with_area {
                tally.area +=
                    buffer.quads.groups.iter().flatten().map(|quad| u64::from(quad.width * quad.height)).sum::<u64>();
            }
        }
        tally
    };
    Contestant { name: NAME, chunk_side: padded - 2, run: Box::new(run) }
}
