//! What shapes and textures cost, against the same blocks as plain cubes.

use std::hint::black_box;
use std::path::Path;

use quadrel::mesh::{ChunkMesher, Method};
use quadrel::pipeline::{Job, Product, Task};
use quadrel::scene::{EVERYWHERE, LoadOptions, Source};
use quadrel::world::{BlockModel, Material, Materials, World};

use crate::{Outcome, flight, median_times};

pub fn measure(path: &Path, pack: &Path) -> Outcome {
    let load = |packs: &[&Path]| -> Outcome<World> {
        let options = LoadOptions { packs: packs.iter().map(Into::into).collect(), ..LoadOptions::default() };
        Ok(quadrel::scene::open(&Source::File(path.into()), &options)?.part(EVERYWHERE, &mut |_| ())?)
    };
    let (built_in, textured) = (load(&[])?, load(&[pack])?);
    let worlds = [cubes_alone(&textured), textured, built_in];
    // A worker keeps its mesher from one job to the next, and serves one world.
    let (mut meshers, mut quads) = (worlds.each_ref().map(|_| ChunkMesher::default()), [[0; 2]; 3]);
    let [alone, whole, _] = median_times(101, |case| {
        quads[case] = mesh_all(&mut meshers[case], &worlds[case]);
        Ok(())
    })?;
    let untextured = mesh_all(&mut meshers[1], &untextured(&worlds[1]));
    println!("cube quads: {} with the pack, {} untextured, {} with no pack", quads[1][0], untextured[0], quads[2][0]);
    println!("baked_quads: {} with the pack, {} with none", quads[1][1], quads[2][1]);
    println!("the whole job: {whole:.2} ms against {alone:.2} ms for cubes alone, ratio {:.2}", whole / alone);
    flight(path, &["--pack".as_ref(), pack])
}

/// The app's own final job on every chunk. Returns the quads of cubes, and the baked quads.
fn mesh_all(mesher: &mut ChunkMesher, world: &World) -> [usize; 2] {
    let mut counts = [0; 2];
    for (pos, _) in world.stored_chunks() {
        let task = Task::Final { method: Method::default(), with_skirts: true, earlier: None };
        if let Product::Final(mesh, _) = black_box(Job { pos, version: 0, world: world.clone(), task }.run(mesher)) {
            counts = [counts[0] + mesh.quad_count(), counts[1] + mesh.baked_quad_counts().iter().sum::<usize>()];
        }
    }
    counts
}

/// A copy of a world whose materials have other forms.
fn reformed(world: &World, block_model: impl Fn(&BlockModel) -> BlockModel) -> World {
    let mut copy = World::new(Materials::default());
    for (_, material) in world.materials().iter() {
        copy.add_material(Material { block_model: block_model(&material.block_model), ..material.clone() });
    }
    for (pos, chunk) in world.stored_chunks() {
        // Packed anew, so that nothing worked out for the old forms comes along.
        copy.set_chunk(pos, quadrel::world::Chunk::pack(&chunk.unpack()));
    }
    copy
}

/// With no shaped block, and nothing but plain cubes.
fn cubes_alone(world: &World) -> World {
    reformed(&world.of_cubes(), |_| BlockModel::default())
}

fn untextured(world: &World) -> World {
    reformed(world, |block_model| {
        if block_model.is_shaped() {
            block_model.clone()
        } else {
            BlockModel { models: Vec::new(), skins: Vec::new(), ..block_model.clone() }
        }
    })
}
