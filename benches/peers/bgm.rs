//! The `binary-greedy-meshing` crate.

use std::collections::BTreeSet;
use std::rc::Rc;

use binary_greedy_meshing::{Mesher, compute_opaque_mask, compute_transparent_mask};

use crate::scene::{Scene, TRANSLUCENT};
use crate::{Contestant, Tally};

pub const FAST_MESH: &str = "bgm fast_mesh";
pub const MESH: &str = "bgm mesh";

pub fn contestants(scene: &Scene) -> Vec<Contestant<'_>> {
    [at_size::<16>(scene), at_size::<32>(scene), at_size::<44>(scene), at_size::<62>(scene)]
        .into_iter()
        .flatten()
        .collect()
}

fn at_size<const SIDE: usize>(scene: &Scene) -> [Contestant<'_>; 2] {
    let chunks = Rc::new(scene.padded(SIDE, |[x, y, z]| (y * (SIDE + 2) + x) * (SIDE + 2) + z));
    // An empty set is quicker to search, so it gets one where the scene allows.
    let translucent: BTreeSet<u16> =
        chunks.iter().any(|voxels| voxels.contains(&TRANSLUCENT.0)).then_some(TRANSLUCENT.0).into_iter().collect();
    let masks: Vec<_> = chunks
        .iter()
        .map(|voxels| {
            (compute_opaque_mask::<SIDE>(voxels, &translucent), compute_transparent_mask::<SIDE>(voxels, &translucent))
        })
        .collect();
    [
        contestant(FAST_MESH, chunks.clone(), move |mesher: &mut Mesher<SIDE>, index, voxels| {
            mesher.fast_mesh(voxels, &masks[index].0, &masks[index].1)
        }),
        contestant(MESH, chunks, move |mesher: &mut Mesher<SIDE>, _, voxels| mesher.mesh(voxels, &translucent)),
    ]
}

fn contestant<const SIDE: usize>(
    name: &'static str,
    chunks: Rc<Vec<Vec<u16>>>,
    mesh: impl Fn(&mut Mesher<SIDE>, usize, &[u16]) + 'static,
) -> Contestant<'static> {
    let mut mesher = Mesher::<SIDE>::new();
    let run = move |with_area| {
        let mut tally = Tally::default();
        for (index, voxels) in chunks.iter().enumerate() {
            mesher.clear();
            mesh(&mut mesher, index, voxels);
            tally.quads += mesher.quads.iter().map(|quads| quads.len() as u64).sum::<u64>();
            if with_area {
                tally.area += mesher.quads.iter().flatten().map(|quad| quad.width() * quad.height()).sum::<u64>();
            }
        }
        tally
    };
    Contestant { name, chunk_side: SIDE, run: Box::new(run) }
}
