//! Maps against MinedMap's, and steps of the layer slider.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use glam::IVec3;
use quadrel::editor::Action;
use quadrel::engine::Engine;
use quadrel::pipeline::default_workers;
use quadrel::render::Gpu;
use quadrel::scene::{self, Scene, Source};
use quadrel::world::{Brush, Materials, Region, World};

use crate::worlds::linked_world;
use crate::{Outcome, median_times, quadrel};

pub fn measure(world: &Path, minedmap: &Path, forget: &dyn Fn()) -> Outcome {
    let folder = tempfile::tempdir()?;
    let regions = fs::read_dir(world.join("region"))?.flatten();
    let largest = regions.max_by_key(|file| file.metadata().map_or(0, |file| file.len())).ok_or("it has no region")?;
    let [some, many] = [4, 20].map(|side| linked_world(&largest.path(), side, folder.path()));
    let (some, many) = (some?, many?);
    for linked in [&some, &many] {
        fs::copy(world.join("level.dat"), linked.join("level.dat"))?;
    }

    // This comes first, while the process has held nothing else.
    let (mut peak, now) = (0, || memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem));
    let scene = scene::open(&Source::File(many.clone()), &Default::default())?;
    std::thread::scope(|scope| {
        let drawing = scope.spawn(|| quadrel::map::draw(scene, None, None, &mut |_| ()).map(drop));
        while !drawing.is_finished() {
            peak = peak.max(now());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    });
    println!("memory for a map of 400 regions, with nothing cached: at most {} MiB", peak >> 20);

    let cores = std::thread::available_parallelism()?.to_string();
    for (name, world, rounds) in [("the world", world, 11), ("16 regions", &some, 5), ("400 regions", &many, 1)] {
        let [theirs, first, second] = median_times(rounds, |case| {
            let output = tempfile::tempdir_in(&folder)?;
            if case == 0 {
                let ran = Command::new(minedmap).args(["-j", &cores]).args([world, &output.keep()]).output()?;
                return if ran.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&ran.stderr).into()) };
            }
            if case == 1 {
                forget();
            }
            quadrel(&["map", "-o"], &[&output.keep().join("map.png"), world]).map(drop)
        })?;
        println!("a map of {name}: {first:.0} ms against MinedMap's {theirs:.0} ms, ratio {:.2}", first / theirs);
        println!("  and again: {second:.0} ms, ratio {:.3} to the first", second / first);
    }
    step_layers()
}

/// Through a tower of 256³, with rooms of 8³.
fn step_layers() -> Outcome {
    let mut world = World::new(Materials::built_in());
    for (axis, name) in ["brick", "planks", "stone"].into_iter().enumerate() {
        for place in (0..256).step_by(8).chain([255]) {
            let mut wall = Region::new(IVec3::ZERO, IVec3::splat(256));
            (wall.min[axis], wall.max[axis]) = (place, place + 1);
            world.paint(Brush::Box(wall), world.materials().named(name).ok_or("it is built in")?);
        }
    }
    let mut engine = Engine::new(Gpu::headless()?, default_workers());
    engine.open(Scene::new(Source::Empty, Default::default(), world));
    engine.editor.reset_camera(16.0 / 9.0);
    engine.settle(&mut |_| ())?;
    let (mut times, mut late) = (Vec::new(), 0);
    for by in [-1; 70].into_iter().chain([1; 70]) {
        let began = Instant::now();
        engine.apply(Action::StepLayer(by))?;
        engine.update()?;
        times.push(began.elapsed().as_secs_f64() * 1000.0);
        late += usize::from(!engine.shows_edit_at(quadrel::world::BlockPos::new(0, 0, 0)));
        engine.capture(glam::UVec2::new(320, 180), |_| None)?;
    }
    times.sort_by(f64::total_cmp);
    let [median, most] = [times[times.len() / 2], times[times.len() - 1]];
    println!(
        "a step of the layers in 256³: {late} of {} not in the next frame; {median:.0} ms, at most {most:.0}",
        times.len()
    );
    Ok(())
}
