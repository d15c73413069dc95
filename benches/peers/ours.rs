//! Quadrel's side, as `docs/library.md` tells an engine to call it.

use std::hint::black_box;
use std::rc::Rc;

use quadrel::{Algorithm, MergeBy, Mesh, Mesher, Triangles, Volume, Voxel};

use crate::scene::Scene;
use crate::voxels::{EMPTY, TRANSLUCENT};
use crate::{Contestant, Output, Tally};

pub const NAME: &str = "quadrel";
const SIDE: usize = 32;

fn rule(&id: &u16) -> Voxel {
    match id {
        EMPTY => Voxel::Empty,
        TRANSLUCENT => Voxel::Translucent(id),
        _ => Voxel::Opaque(id),
    }
}

pub fn contestants(scene: &Scene) -> Vec<Contestant> {
    let chunks = Rc::new(scene.padded(SIDE, [0, 1, 2]));
    [Output::Quads, Output::QuadsWithAo, Output::Triangles].map(|output| contestant(output, chunks.clone())).into()
}

fn contestant(output: Output, chunks: Rc<Vec<Vec<u16>>>) -> Contestant {
    let mut mesher = match output {
        Output::QuadsWithAo => Mesher::new(Algorithm::Greedy, MergeBy::Ao),
        Output::Quads | Output::Triangles => Mesher::new(Algorithm::Greedy, MergeBy::Material).without_ao(),
    };
    let (mut mesh, mut triangles) = (Mesh::new(), Triangles::plain());
    let run = move |with_area| {
        let mut tally = Tally::default();
        for voxels in chunks.iter() {
            let volume = Volume::padded(voxels, [SIDE as u32 + 2; 3]).expect("the size is right");
            mesher.mesh(&volume, rule, &mut mesh).expect("the materials are in range");
            if output == Output::Triangles {
                triangles.fill(&mesh);
                black_box(&triangles);
            }
            tally.quads += black_box(&mesh).quad_count() as u64;
            if with_area {
                tally.area += mesh.quads().map(|quad| u64::from(quad.size[0] * quad.size[1])).sum::<u64>();
            }
        }
        tally
    };
    Contestant { name: NAME, output, chunk_side: SIDE, run: Box::new(run) }
}
