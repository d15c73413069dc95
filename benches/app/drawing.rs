//! Frame times of the default world, from its opening view unless said otherwise.

use glam::{DVec3, UVec2};
use quadrel::engine::{Engine, Options};
use quadrel::error::Result;
use quadrel::mesh::{MergeBy, Mesher, Method};
use quadrel::render::{Feature, Gpu, Look, Offscreen, Quality, TimeOfDay};
use quadrel::world::{BlockPos, cast_ray};

use crate::{mebibytes, median_times, terrain_engine};

const SIZE: UVec2 = UVec2::new(640, 360);
const EYE_HEIGHT: f64 = 1.7;

fn options(quality: Quality, method: Method, without: &[Feature]) -> Options {
    Options {
        method,
        look: Look { quality, without: without.into(), ..Look::default() },
        distance: Some(512),
        ..Options::default()
    }
}

/// An engine for each case, all on one device.
struct Stage {
    gpu: Gpu,
    offscreen: Offscreen,
    engines: Vec<Engine>,
}

impl Stage {
    fn new(cases: &[Options]) -> Result<Self> {
        let gpu = Gpu::headless()?;
        println!("  on {}, at {}x{} and distance 512", gpu.name(), SIZE.x, SIZE.y);
        let engines = cases.iter().map(|options| terrain_engine(&gpu, options.clone())).collect::<Result<_>>()?;
        Ok(Self { offscreen: Offscreen::new(&gpu, SIZE)?, gpu, engines })
    }

    /// Settles the engines, and times their frames in turn. `change` runs before each frame.
    fn frame_times(&mut self, rounds: usize, change: impl Fn(&mut Engine)) -> Result<Vec<f64>> {
        self.engines.iter_mut().try_for_each(|engine| engine.settle(&mut |_| ()))?;
        median_times(self.engines.len(), rounds, |case| {
            change(&mut self.engines[case]);
            self.engines[case].draw(&self.offscreen.target);
            self.gpu.finish()
        })
    }
}

pub fn merge_key() -> Result<()> {
    let keys = [MergeBy::Ao, MergeBy::Material, MergeBy::Shape];
    let mut stage =
        Stage::new(&keys.map(|merge_by| options(Quality::Low, Method { merge_by, ..Method::default() }, &[])))?;
    let times = stage.frame_times(30, |_| ())?;
    let (base_time, base) = (times[0], stage.engines[0].stats());
    for (key, (time, engine)) in keys.iter().zip(times.iter().zip(&stage.engines)) {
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
    let kinds = [Feature::DirectionCulling, Feature::SealedCulling, Feature::HorizonCulling];
    let greedy_with = |count: usize| options(Quality::Low, Method::default(), &kinds[count..]);
    let cases = [
        ("culled, frustum alone", options(Quality::Low, culled, &kinds)),
        ("greedy, frustum alone", greedy_with(0)),
        ("and direction", greedy_with(1)),
        ("and sealed chunks", greedy_with(2)),
        ("and the horizon", greedy_with(3)),
    ];
    let mut stage = Stage::new(&cases.clone().map(|(_, options)| options))?;
    let times = stage.frame_times(30, |_| ())?;
    for (((name, _), time), engine) in cases.iter().zip(&times).zip(&stage.engines) {
        println!(
            "  {name:<24}{:>8} drawn ({:>4.1}%){time:>7.1} ms, {:.2} times as fast",
            engine.stats().quads_drawn,
            percent_drawn(engine),
            times[0] / time
        );
    }
    stage.engines.drain(1..cases.len() - 1);
    culling_on_the_ground(&mut stage)
}

/// The first engine against the second, at the corners of a square and facing four ways from each.
fn culling_on_the_ground(stage: &mut Stage) -> Result<()> {
    let (mut shares, mut ratios) = (Vec::new(), Vec::new());
    for (x, z) in [(4, 108), (504, 108), (4, 608), (504, 608)] {
        let sky = BlockPos::new(x, 400, z).0.as_dvec3() + 0.5;
        let ground = cast_ray(&stage.engines[0].scene().world, sky, DVec3::NEG_Y, 500.0).expect("terrain has ground");
        for heading in [0.0_f64, 90.0, 180.0, 270.0] {
            for camera in stage.engines.iter_mut().map(|engine| &mut engine.editor.camera) {
                camera.eye = sky.with_y(f64::from(ground.block.0.y + 1) + EYE_HEIGHT);
                (camera.yaw, camera.pitch) = (heading.to_radians(), 0.0);
            }
            let times = stage.frame_times(15, |_| ())?;
            shares.push(percent_drawn(&stage.engines[1]));
            ratios.push(times[0] / times[1]);
        }
    }
    println!("  standing on the ground, in {} views (geometric mean, least, most):", ratios.len());
    for (name, mut values) in [("% of quads drawn", shares), ("times as fast", ratios)] {
        values.sort_by(f64::total_cmp);
        let mean = (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp();
        println!("  {name:<24}{mean:>8.2}{:>8.2}{:>8.2}", values[0], values[values.len() - 1]);
    }
    Ok(())
}

fn percent_drawn(engine: &Engine) -> f64 {
    100.0 * engine.stats().quads_drawn as f64 / engine.stats().quads_resident as f64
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
    let times = Stage::new(&cases)?.frame_times(25, |engine| {
        engine.options.look.time = TimeOfDay::from_minutes(engine.options.look.time.minutes() + 1)
    })?;
    println!("  a frame at high quality takes {:.0} ms; leaving out each effect saves:", times[0]);
    for (feature, time) in features.iter().zip(&times[1..]) {
        println!("  {:<14}{:>4.0}%", format!("{feature:?}"), 100.0 * (1.0 - time / times[0]));
    }
    Ok(())
}
