//! The `binary-greedy-meshing` crate.

use std::collections::BTreeSet;
use std::hint::black_box;

use binary_greedy_meshing::Mesher;

use crate::scene::Scene;
use crate::voxels::TRANSLUCENT;
use crate::{Contestant, Output, Tally};

pub fn contestants(scene: &Scene) -> [Contestant; 4] {
    [at_size::<16>(scene), at_size::<32>(scene), at_size::<44>(scene), at_size::<62>(scene)]
}

fn at_size<const SIDE: usize>(scene: &Scene) -> Contestant {
    let chunks = scene.padded(SIDE, [2, 0, 1]);
    // An empty set is quicker to search, so it gets one where the scene allows.
    let translucent: BTreeSet<u16> =
        chunks.iter().any(|voxels| voxels.contains(&TRANSLUCENT)).then_some(TRANSLUCENT).into_iter().collect();
    let mut mesher = Mesher::<SIDE>::new();
    let run = move |with_area| {
        let mut tally = Tally::default();
        for voxels in &chunks {
            mesher.clear();
            mesher.mesh(voxels, &translucent);
            tally.quads += black_box(&mesher.quads).iter().map(|quads| quads.len() as u64).sum::<u64>();
            if with_area {
                tally.area += mesher.quads.iter().flatten().map(|quad| quad.width() * quad.height()).sum::<u64>();
            }
        }
        tally
    };
    Contestant { name: "binary-greedy-meshing", output: Output::Quads, chunk_side: SIDE, run: Box::new(run) }
}
