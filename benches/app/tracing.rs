//! How long the tracer keeps the device busy at a time.

use std::time::Instant;

use glam::{DVec3, UVec2};
use quadrel::capture::{Ground, ShotOptions, Studio};
use quadrel::engine::Engine;
use quadrel::error::Result;
use quadrel::render::Gpu;
use quadrel::scene::{self, Source};

/// The view suits a hall some 48 blocks wide, with sky above it. Cheap sky must not lead to a long dispatch.
pub fn dispatches(worlds: &[Source]) -> Result<()> {
    for world in worlds {
        let scene = scene::open(world, &Default::default())?;
        let mut options = ShotOptions::default();
        (options.camera.eye, options.camera.target) =
            (Some(DVec3::new(24.0, 4.0, 34.0)), Some(DVec3::new(24.0, 9.0, 0.0)));
        (options.draw.size, options.draw.ground) = (Some(UVec2::new(640, 720)), Some(Ground(None)));
        let mut studio = Studio::new(&scene, options, Default::default(), 16);
        let mut engine = Engine::new(Gpu::headless()?, 0);
        engine.open(scene);
        let mut starts = Vec::new();
        studio.render(&mut engine, 0.0, &mut |_| {
            starts.push(Instant::now());
            true
        })?;
        let mut millis: Vec<f64> = starts.windows(2).map(|pair| (pair[1] - pair[0]).as_secs_f64() * 1000.0).collect();
        // A software adapter compiles the program in the first.
        let first = if millis.is_empty() { 0.0 } else { millis.remove(0) };
        millis.sort_by(f64::total_cmp);
        let [median, most] = [millis.get(millis.len() / 2), millis.last()].map(|it| it.copied().unwrap_or_default());
        println!(
            "{}: the first took {first:.0} ms; {} more {median:.0} ms, at most {most:.0}",
            world.name(),
            millis.len()
        );
    }
    Ok(())
}
