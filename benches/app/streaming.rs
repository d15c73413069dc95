//! What large edits, long views and long flights cost.

use std::time::Instant;

use glam::{DVec3, UVec2};
use quadrel::editor::{Action, Aim, Tool};
use quadrel::engine::Options;
use quadrel::error::{Error, Result};
use quadrel::render::{Gpu, Look, Quality};
use quadrel::world::BlockPos;

use crate::{mebibytes, millis, terrain_engine};

const SIZE: UVec2 = UVec2::new(320, 180);

fn process_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem as u64)
}

pub fn fill() -> Result<()> {
    let mut engine = terrain_engine(&Gpu::headless()?, Options { distance: Some(256), ..Options::default() })?;
    engine.settle(&mut |_| ())?;
    let corner = BlockPos::new(-70, -20, -70);
    let mut began = Instant::now();
    for action in
        [Action::UseTool(Tool::Box), Action::Place(Aim::At(corner)), Action::Place(Aim::At(BlockPos(corner.0 + 127)))]
    {
        engine.apply(action).map_err(Error::Input)?;
    }
    let (applied, mut longest, mut updates) = (millis(began.elapsed()), 0.0_f64, 0);
    while !engine.shows_edit_at(corner) {
        began = Instant::now();
        engine.update()?;
        (longest, updates) = (longest.max(millis(began.elapsed())), updates + 1);
    }
    println!(
        "  a 128³ fill takes the main thread {applied:.0} ms, and shows after {updates} updates of at most {longest:.0} ms"
    );
    Ok(())
}

/// The process's memory includes the GPU's when the adapter is software.
pub fn distance() -> Result<()> {
    let gpu = Gpu::headless()?;
    let mut results = [(f64::MAX, 0, 0); 2];
    for (case, distance) in [1024, 4096].into_iter().enumerate().cycle().take(4) {
        let mut engine = terrain_engine(&gpu, Options { distance: Some(distance), ..Options::default() })?;
        let (began, (time, quads, peak)) = (Instant::now(), &mut results[case]);
        let mut most = 0;
        engine.settle(&mut |_| most = most.max(process_bytes()))?;
        *time = time.min(millis(began.elapsed()));
        engine.capture(SIZE, |_| None)?;
        *quads = engine.stats().quads_resident;
        // The first time only, since the allocator keeps what the other case freed.
        if *peak == 0 {
            *peak = most.max(process_bytes());
        }
    }
    for (distance, (time, quads, peak)) in [1024, 4096].iter().zip(results) {
        println!(
            "  {distance}: {quads} quads, settled in {time:.0} ms, at most {:.0} MiB in the process",
            mebibytes(peak)
        );
    }
    println!(
        "  quads grow {:.2} times, and time {:.2} times",
        results[1].1 as f64 / results[0].1 as f64,
        results[1].0 / results[0].0
    );
    Ok(())
}

pub fn flight() -> Result<()> {
    let options =
        Options { look: Look { quality: Quality::Low, ..Look::default() }, distance: Some(512), ..Options::default() };
    let mut engine = terrain_engine(&Gpu::headless()?, options)?;
    let (home, marker) = (engine.editor.camera.eye, BlockPos::new(4, 26, 98));
    engine.apply(Action::Place(Aim::At(marker))).map_err(Error::Input)?;
    engine.settle(&mut |_| ())?;
    let before = engine.capture(SIZE, |_| None)?;
    for flown in (50..=20_000).step_by(50) {
        engine.editor.camera.eye = home + DVec3::new(0.8, 0.0, 0.6) * f64::from(flown);
        engine.settle(&mut |_| ())?;
        if flown % 2500 == 0 {
            engine.capture(SIZE, |_| None)?;
            let stats = engine.stats();
            let [process, meshes, reserved] = [process_bytes(), stats.mesh_bytes, stats.reserved_bytes].map(mebibytes);
            println!(
                "  after {flown:>5} blocks: process {process:.0} MiB, meshes {meshes:.1} MiB, GPU reserved {reserved:.0} MiB"
            );
        }
    }
    engine.editor.camera.eye = home;
    engine.settle(&mut |_| ())?;
    if engine.capture(SIZE, |_| None)? != before {
        return Err(Error::Machine("the picture of the edit left behind has changed".into()));
    }
    println!("  back at the start, the picture with its edit is the same bit for bit");
    Ok(())
}
