//! Frame times of the default world's opening view.

use glam::{DVec3, UVec2};
use quadrel::engine::{Engine, Options};
use quadrel::error::Result;
use quadrel::mesh::{MergeBy, Mesher, Method};
use quadrel::render::{Feature, Gpu, Look, Offscreen, Quality, TimeOfDay};

use crate::{fastest, mebibytes, terrain_engine};

const SIZE: UVec2 = UVec2::new(640, 360);

fn options(quality: Quality, method: Method, without: &[Feature]) -> Options {
    Options {
        method,
        look: Look { quality, without: without.into(), ..Look::default() },
        distance: Some(512),
        ..Options::default()
    }
}

/// Settles an engine for each case, and times their frames in turn. `change` runs before each frame.
fn frame_times(cases: &[Options], rounds: usize, change: impl Fn(&mut Engine)) -> Result<Vec<(f64, Engine)>> {
    let gpu = Gpu::headless()?;
    println!("  on {}, at {}x{} and distance 512", gpu.name(), SIZE.x, SIZE.y);
    let offscreen = Offscreen::new(&gpu, SIZE)?;
    let mut engines = cases.iter().map(|options| terrain_engine(&gpu, options.clone())).collect::<Result<Vec<_>>>()?;
    engines.iter_mut().try_for_each(|engine| engine.settle(&mut |_| ()))?;
    let times = fastest(cases.len(), rounds, |case| {
        change(&mut engines[case]);
        engines[case].draw(&offscreen.target);
        gpu.finish()
    })?;
    Ok(times.into_iter().zip(engines).collect())
}

pub fn merge_key() -> Result<()> {
    let keys = [MergeBy::Ao, MergeBy::Material, MergeBy::Shape];
    let results = frame_times(
        &keys.map(|merge_by| options(Quality::Low, Method { merge_by, ..Method::default() }, &[])),
        20,
        |_| (),
    )?;
    let (base_time, base) = (results[0].0, results[0].1.stats());
    for (key, (time, engine)) in keys.iter().zip(&results) {
        let stats = engine.stats();
        println!(
            "  {:<9}{:>8} quads ({:.2} of ao){:>7.1} MiB ({:.2}){time:>7.1} ms ({:.2})",
            format!("{key:?}"),
            stats.quads_resident,
            stats.quads_resident as f64 / base.quads_resident as f64,
            mebibytes(stats.mesh_bytes),
            stats.mesh_bytes as f64 / base.mesh_bytes as f64,
            time / base_time,
        );
    }
    Ok(())
}

pub fn culling() -> Result<()> {
    let culled = Method { mesher: Mesher::Culled, ..Method::default() };
    let frustum_alone = [Feature::DirectionCulling, Feature::SealedCulling];
    let cases = [
        ("culled, frustum alone", options(Quality::Low, culled, &frustum_alone)),
        ("greedy, frustum alone", options(Quality::Low, Method::default(), &frustum_alone)),
        ("greedy, and direction", options(Quality::Low, Method::default(), &[Feature::SealedCulling])),
        ("greedy, all culling", options(Quality::Low, Method::default(), &[])),
    ];
    let mut results = frame_times(&cases.clone().map(|(_, options)| options), 20, |_| ())?;
    let share = |engine: &Engine| 100.0 * engine.stats().quads_drawn as f64 / engine.stats().quads_resident as f64;
    for ((name, _), (time, engine)) in cases.iter().zip(&results) {
        println!(
            "  {name:<24}{:>8} drawn ({:>4.1}%){time:>7.1} ms, {:.2} times as fast",
            engine.stats().quads_drawn,
            share(engine),
            results[0].0 / time
        );
    }

    let engine = &mut results[cases.len() - 1].1;
    (engine.camera.eye, engine.camera.pitch) = (DVec3::new(4.5, 11.7, 108.5), 0.0);
    let mut shares = Vec::new();
    for heading in 0..12 {
        engine.camera.yaw = (30.0 * f64::from(heading)).to_radians();
        engine.settle(&mut |_| ())?;
        engine.capture(SIZE, |_| None)?;
        shares.push(share(engine));
    }
    println!(
        "  standing on the ground, in 12 headings: {:.1}% drawn on average, {:.1}% at most",
        shares.iter().sum::<f64>() / 12.0,
        shares.iter().copied().fold(0.0, f64::max)
    );
    Ok(())
}

/// The sun moves a minute in each frame, so that every frame draws its shadow maps.
pub fn effects() -> Result<()> {
    let features = [
        Feature::Shadows,
        Feature::AntiAliasing,
        Feature::Reflections,
        Feature::FineDetail,
        Feature::Bloom,
        Feature::FloodLight,
    ];
    let case = |without: &[Feature]| options(Quality::High, Method::default(), without);
    let cases: Vec<_> = [case(&[])].into_iter().chain(features.map(|feature| case(&[feature]))).collect();
    let results = frame_times(&cases, 8, |engine| {
        engine.options.look.time = TimeOfDay::from_minutes(engine.options.look.time.minutes() + 1)
    })?;
    println!("  a frame at high quality takes {:.0} ms; leaving out each effect saves:", results[0].0);
    for (feature, (time, _)) in features.iter().zip(&results[1..]) {
        println!("  {:<14}{:>4.0}%", format!("{feature:?}"), 100.0 * (1.0 - time / results[0].0));
    }
    Ok(())
}
