//! Remeshing after a one-voxel edit, against meshing that chunk whole.

use std::hint::black_box;

use quadrel::error::{Error, Result};
use quadrel::export::ground_around;
use quadrel::mesh::{ChunkMesh, ChunkMesher, Edited, Method, Neighbourhood, mesh_whole};
use quadrel::scene::{EVERYWHERE, Source};
use quadrel::world::{BlockPos, Brush, MaterialId, Region, World};

use crate::median_times;

const EDITS: usize = 200;

pub fn edit(worlds: &[Source]) -> Result<()> {
    let mut logs = 0.0;
    for source in worlds {
        let scene = quadrel::scene::open(source, &Default::default())?;
        let part = if scene.is_generated() { ground_around(BlockPos::new(0, 0, 0)) } else { EVERYWHERE };
        // The app gives an endless world's chunks skirts.
        let (mut mesher, with_skirts) = (ChunkMesher::default(), scene.world.is_endless());
        let cases = edits_of(&scene.part(part, &mut |_| ())?.of_cubes(), with_skirts)?;
        let times = median_times(2, 21, |case| {
            for (around, earlier) in &cases {
                black_box(mesher.remesh(around, Method::default(), with_skirts, (case == 0).then_some(earlier)));
            }
            Ok(())
        })?;
        let [edit, whole] = [times[0], times[1]].map(|millis| millis * 1000.0 / EDITS as f64);
        println!("  {}: {edit:.1} µs against {whole:.1} µs, {:.2} times as fast", source.name(), whole / edit);
        logs += (whole / edit).ln();
    }
    println!("  ratio edit {:.2}", (logs / worlds.len() as f64).exp());
    Ok(())
}

/// Edits spread over the visible faces: half break a block, and half change its material.
fn edits_of(world: &World, with_skirts: bool) -> Result<Vec<(Neighbourhood, (ChunkMesh, Edited))>> {
    let mut surface = Vec::new();
    mesh_whole(world, Method::QUICK, &mut |quad| surface.push(BlockPos(quad.blocks.min)), &mut |_| ());
    let (mut mesher, mut random) = (ChunkMesher::default(), fastrand::Rng::with_seed(1));
    let case = |index: usize| {
        let &block = random.choice(&surface).ok_or(Error::Input("it has no blocks".into()))?;
        let before = mesher.mesh(&Neighbourhood::of(world, block.chunk()), Method::default(), with_skirts);
        let (mut world, mut edited) = (world.clone(), Edited::default());
        let other = MaterialId::opaque(1 + u16::from(world.block(block).index() == 1));
        world.paint(Brush::block(block), if index.is_multiple_of(2) { MaterialId::AIR } else { other });
        edited.add(Region::new(block.cell(), block.cell() + 1));
        Ok((Neighbourhood::of(&world, block.chunk()), (before, edited)))
    };
    (0..EDITS).map(case).collect()
}
