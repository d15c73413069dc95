//! Large worlds, made by linking one region many times.

use std::fs::{self, File};
use std::hint::black_box;
use std::path::{Path, PathBuf};

use fastanvil::Chunk as _;
use quadrel::engine::{Engine, Options};
use quadrel::pipeline::default_workers;
use quadrel::render::Gpu;
use quadrel::scene::{EVERYWHERE, Source};
use quadrel::world::World;

use crate::{Outcome, flight, median_times, shot};

pub fn measure(region: &Path, forget: &dyn Fn()) -> Outcome {
    let folder = tempfile::tempdir()?;
    let world_of = |side| linked_world(region, side, folder.path());
    let (one, nine, many) = (world_of(1)?, world_of(3)?, world_of(20)?);

    let [ours, theirs] =
        median_times(7, |case| if case == 0 { read(&one).map(drop) } else { read_with_fastanvil(region) })?;
    println!("reading a region: {ours:.0} ms against fastanvil's {theirs:.0} ms, ratio {:.2}", ours / theirs);

    let [small, large] = median_times(3, |case| {
        forget();
        shot([&nine, &many][case], "256")
    })?;
    println!("a shot at 256: {large:.0} ms in 400 regions against {small:.0} ms in 9, ratio {:.2}", large / small);

    let [first, second] = median_times(3, |case| {
        if case == 0 {
            forget();
        }
        shot(&many, "2048")
    })?;
    println!("a shot at 2048: {second:.0} ms the second time against {first:.0} ms, ratio {:.2}", second / first);

    forget();
    println!("memory at 2048, with nothing cached: at most {} MiB", peak_memory(&many)? >> 20);
    forget();
    flight(&many, &["--distance", "2048"].map(Path::new))
}

/// A world of `side` × `side` links to one copy of a region.
pub fn linked_world(region: &Path, side: i32, folder: &Path) -> Outcome<PathBuf> {
    let (world, copy) = (folder.join(side.to_string()), folder.join(format!("{side}.mca")));
    fs::create_dir_all(world.join("region"))?;
    fs::copy(region, &copy)?;
    for index in 0..side * side {
        fs::hard_link(
            &copy,
            world.join(format!("region/r.{}.{}.mca", index % side - side / 2, index / side - side / 2)),
        )?;
    }
    Ok(world)
}

/// From opening the files to packed chunks, with every state given its material.
pub fn read(world: &Path) -> Outcome<World> {
    let catalogue = std::sync::Arc::new(quadrel::minecraft::blocks::Catalogue::new(Default::default()));
    let level = quadrel::minecraft::open_with(world, quadrel::minecraft::Cache::new(None, 0))?;
    let cache = quadrel::minecraft::Cache::new(None, 0);
    let land = quadrel::minecraft::land::Land::new(level.dimension(None)?.clone(), catalogue.clone(), cache);
    let mut chunks = World::new(catalogue.materials().clone());
    land.copy_into(EVERYWHERE, &mut chunks, &mut |_| ());
    Ok(black_box(chunks))
}

/// It looks up each block of the finished chunks alone, and keeps none.
fn read_with_fastanvil(region: &Path) -> Outcome {
    let mut region = fastanvil::Region::from_stream(File::open(region)?)?;
    for stored in region.iter() {
        let chunk = fastanvil::JavaChunk::from_bytes(&stored?.data)?;
        let is_finished = chunk.status().ends_with("full");
        for y in chunk.y_range().filter(|_| is_finished) {
            for place in 0..256 {
                black_box(chunk.block(place % 16, y, place / 16));
            }
        }
    }
    Ok(())
}

/// It includes the GPU's memory when the adapter is software.
pub fn peak_memory(world: &Path) -> Outcome<usize> {
    let now = || memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem);
    let scene = quadrel::scene::open(&Source::File(world.into()), &Default::default())?;
    let mut engine = Engine::new(Gpu::headless()?, default_workers());
    engine.options = Options { distance: Some(2048), ..Options::default() };
    scene.place_camera(&mut engine.editor.camera, 16.0 / 9.0);
    engine.open(scene);
    let mut peak = 0;
    engine.settle(&mut |_| peak = peak.max(now()))?;
    engine.capture(glam::UVec2::new(1280, 720), |_| None)?;
    Ok(peak.max(now()))
}
