//! `quadrel bench [WORLD]`

use std::time::Instant;

use super::common::{print_json, warn_of, world_help, world_parser};
use super::progress::Progress;
use crate::capture::DrawOptions;
use crate::editor::Autosave;
use crate::engine::{Engine, Flight, FlightReport};
use crate::error::Result;
use crate::pipeline::default_workers;
use crate::render::{Gpu, Offscreen};
use crate::scene::{self, LoadOptions, Scene, Source};
use crate::window::{self, Launch, suited_to};
use crate::words::{counted, grouped, size_in_bytes};

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = world_help(), value_parser = world_parser(), default_value = "terrain")]
    world: Source,
    /// Fly in a window, with vsync off, in place of off screen
    #[arg(long)]
    window: bool,
    /// The length of the flight
    #[arg(long, value_name = "N", default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    draw: DrawOptions,
    #[command(flatten)]
    load: LoadOptions,
}

pub fn run(args: Args) -> Result<()> {
    let scene = scene::open(&args.world, &args.load)?;
    let report = if args.window {
        window::run(Launch {
            scene,
            autosave: Autosave::default(),
            draw: args.draw,
            camera: Default::default(),
            is_first_screen: false,
            flight_frames: Some(args.frames),
        })?
    } else {
        Some(fly_off_screen(scene, &args)?)
    };
    match report {
        Some(report) if args.json => print_json(&report),
        Some(report) => print_table(&report),
        None => {}
    }
    Ok(())
}

fn fly_off_screen(scene: Scene, args: &Args) -> Result<FlightReport> {
    let size = args.draw.size.unwrap_or(DrawOptions::DEFAULT_SIZE);
    let gpu = Gpu::headless()?;
    let offscreen = Offscreen::new(&gpu, size)?;
    let mut engine = Engine::new(gpu.clone(), default_workers());
    engine.options = args.draw.over(suited_to(&gpu, args.draw.quality, scene.world.is_endless()));
    // A size that was asked for is the size that is measured.
    engine.options.look.pixel_limit.take_if(|_| args.draw.size.is_some());
    engine.open(scene);
    engine.cut_to(args.draw.region);

    let mut flight = Flight::prepare(&mut engine, args.frames, f64::from(size.x) / f64::from(size.y))?;
    engine.draw(&offscreen.target);
    gpu.finish()?;
    let mut progress = Progress::new("Flying");
    for frame in 0..args.frames {
        let began = Instant::now();
        flight.begin_frame(&mut engine);
        engine.update()?;
        engine.draw(&offscreen.target);
        let main_thread = began.elapsed();
        gpu.finish()?;
        flight.end_frame(&engine, main_thread);
        progress.set(frame as f32 / args.frames as f32);
    }
    drop(progress);
    warn_of(engine.take_notices());
    Ok(flight.report(&engine))
}

fn print_table(report: &FlightReport) {
    crate::say!(
        "{} and {} on {}\n",
        counted(report.frames as u64, "frame"),
        counted(report.edits as u64, "edit"),
        report.adapter
    );
    crate::say!("{:<22}{:>9}{:>9}{:>9}{:>9}", "", "p50", "p90", "p99", "max");
    for (name, spread) in [
        ("frame, ms", report.frame_ms),
        ("main thread, ms", report.main_thread_ms),
        ("edit to screen, ms", report.edit_ms),
    ] {
        crate::say!("{name:<22}{:>9.1}{:>9.1}{:>9.1}{:>9.1}", spread.p50, spread.p90, spread.p99, spread.max);
    }
    let edits = report.edit_frames;
    crate::say!("{:<22}{:>9}{:>9}{:>9}{:>9}\n", "edit to screen, frames", edits.p50, edits.p90, edits.p99, edits.max);
    crate::say!(
        "chunks   {} meshed a second, up to {} queued",
        report.chunks_per_second,
        grouped(report.most_chunks_queued as u64)
    );
    crate::say!(
        "quads    {} drawn of {} in the last frame, in {}",
        grouped(report.quads_drawn),
        grouped(report.quads_resident),
        counted(report.draw_calls, "draw call")
    );
    crate::say!(
        "memory   {} of meshes on the GPU, {} in the process",
        size_in_bytes(report.gpu_bytes),
        size_in_bytes(report.memory_bytes)
    );
}
