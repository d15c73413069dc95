//! How meshing scales with workers, with chunks, and with the size of a shape.

use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::IVec3;
use quadrel::error::{Error, Result};
use quadrel::export::ground_around;
use quadrel::generate::Shape;
use quadrel::mesh::{ChunkMesher, Mesher, Method, Neighbourhood, mesh_whole, octree};
use quadrel::pipeline::{Observer, Streamer};
use quadrel::scene::Source;
use quadrel::world::{BlockPos, World};

use crate::median_times;

/// Copies of the same 256 × 256 blocks of terrain in a row, so that every chunk is as hard at any count.
fn tiled_terrain(copies: i32) -> Result<World> {
    let mut world = quadrel::scene::open(&Source::default(), &Default::default())?
        .world
        .cropped(ground_around(BlockPos::new(0, 0, 0)));
    for (pos, chunk) in world.stored_chunks() {
        (1..copies).for_each(|copy| world.set_chunk(pos.offset(IVec3::X * 9 * copy), chunk.clone()));
    }
    Ok(world)
}

/// Through the real pool, with this thread planning and taking in the results.
fn mesh_on_pool(world: &World, workers: usize) {
    let mut streamer = Streamer::new(workers);
    while !streamer.is_settled() {
        black_box(streamer.advance(world, Observer::default()));
    }
}

/// With no pool and no main thread, which shows the most that this machine gives.
fn mesh_on_bare_threads(world: &World, threads: usize) {
    let (chunks, next) = (world.stored_chunks(), AtomicUsize::new(0));
    let work = || {
        let mut mesher = ChunkMesher::default();
        while let Some(&(pos, _)) = chunks.get(next.fetch_add(1, Ordering::Relaxed)) {
            black_box(mesher.mesh(&Neighbourhood::of(world, pos), Method::default(), false));
        }
    };
    std::thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(work))));
}

pub fn workers() -> Result<()> {
    let world = tiled_terrain(10)?;
    let times = median_times(4, 41, |case| {
        match case {
            0 | 1 => mesh_on_pool(&world, case + 1),
            _ => mesh_on_bare_threads(&world, case - 1),
        }
        Ok(())
    })?;
    let count = world.stored_chunks().len();
    for (name, &[one, two]) in ["worker", "bare thread"].iter().zip(times.as_chunks().0) {
        println!("  {count} chunks: one {name} {one:.0} ms, two {two:.0} ms, {:.2} times as fast", one / two);
    }
    Ok(())
}

pub fn scaling() -> Result<()> {
    let worlds = [tiled_terrain(4)?, tiled_terrain(40)?];
    let times = median_times(2, 21, |case| {
        mesh_on_pool(&worlds[case], 1);
        Ok(())
    })?;
    let [few, many] = worlds.map(|world| world.stored_chunks().len());
    println!(
        "  {few} chunks {:.0} ms, {many} chunks {:.0} ms, {:.2} times as long",
        times[0],
        times[1],
        times[1] / times[0]
    );
    Ok(())
}

/// Grid meshers start from chunks, and octree meshers from the tree. Each side's build is timed apart.
pub fn octree() -> Result<()> {
    println!(
        "  shape:ball, in ms{:>14}{:>14}{:>14}{:>14}{:>14}{:>14}{:>14}",
        "build grid", "stupid", "culled", "greedy", "build tree", "octree-stupid", "octree-culled"
    );
    for side in [8, 16, 32, 64, 128, 256] {
        let shape: Shape = format!("ball:{side}").parse().map_err(Error::Input)?;
        let (world, tree) = (shape.world(), shape.octree().expect("a ball is an octree scene"));
        let on_grid = |mesher| {
            mesh_whole(&world, Method { mesher, ..Method::default() }, &mut |quad| _ = black_box(quad), &mut |_| ())
        };
        let on_tree = |mesher| octree::mesh(mesher, &tree, |_| None, &mut |quad, _| _ = black_box(quad));
        let times = median_times(7, 5, |case| {
            match case {
                0 => _ = black_box(shape.world()),
                1..=3 => on_grid([Mesher::Stupid, Mesher::Culled, Mesher::Greedy][case - 1]),
                4 => _ = black_box(shape.octree()),
                _ => on_tree([Mesher::OctreeStupid, Mesher::OctreeCulled][case - 5]),
            }
            Ok(())
        })?;
        println!("  {side:<17}{}", times.iter().map(|time| format!("{time:>14.3}")).collect::<String>());
    }
    Ok(())
}
