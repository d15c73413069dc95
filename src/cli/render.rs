//! `quadrel render WORLD -o FILE.png`

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::progress::Progress;
use super::shot::{check_picture_name, describe_files, name_for_turn};
use super::{WORLD_HELP, print_json, warn_of, world_parser};
use crate::capture::{ShotOptions, Studio};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::render::Gpu;
use crate::scene::Source;
use crate::words::counted;

/// Options of `shot` that mean nothing to a tracer. They are hidden, and refused.
pub const NOT_TRACED: [&str; 7] = ["mesher", "merge_by", "view", "quality", "gpu_memory", "hud", "borders"];

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = WORLD_HELP, value_parser = world_parser(), default_value = "terrain")]
    world: Source,
    /// The PNG file to write
    #[arg(short, long, value_name = "FILE.png")]
    output: PathBuf,
    /// Paths for each pixel; four times as many halve the noise
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    samples: u32,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: ShotOptions,
}

#[derive(serde::Serialize)]
struct Report {
    adapter: String,
    samples: u32,
    /// False if Ctrl-C cut it short.
    finished: bool,
    seconds: f64,
    files: Vec<String>,
}

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn run(args: &Args) -> Result<()> {
    let began = Instant::now();
    check_picture_name(&args.output)?;
    let ShotOptions { camera, draw, hud, borders, .. } = &args.options;
    camera.check().map_err(Error::Input)?;
    let given = [
        draw.mesher.is_some(),
        draw.merge_by.is_some(),
        draw.view.is_some(),
        draw.quality.is_some(),
        draw.gpu_memory.is_some(),
        *hud,
        *borders,
    ];
    if let Some((name, _)) = NOT_TRACED.iter().zip(given).find(|(_, is_given)| *is_given) {
        return Err(Error::Input(format!("--{} is for `shot`; `render` draws no meshes", name.replace('_', "-"))));
    }
    let mut scene = args.world.load_with(&args.options.load)?;
    warn_of(scene.take_warnings());
    let mut studio = Studio::new(&scene, args.options.clone(), args.samples);
    let mut engine = Engine::new(Gpu::headless()?, 0);
    engine.open(scene.clone());
    // A second Ctrl-C is from someone who does not want the picture so far.
    let interrupt = || {
        if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    };
    ctrlc::set_handler(interrupt).map_err(|cause| Error::Machine(format!("cannot listen for Ctrl-C: {cause}")))?;

    let turns = args.options.turns();
    let mut progress = Progress::new("Tracing");
    let mut files = Vec::new();
    for (done, (suffix, turn)) in turns.iter().enumerate() {
        let picture = studio.render(&mut engine, *turn, &mut |share| {
            progress.set((done as f32 + share) / turns.len() as f32);
            !IS_INTERRUPTED.load(Ordering::Relaxed)
        })?;
        let path = name_for_turn(&args.output, suffix);
        picture.write(&path)?;
        files.push(path.display().to_string());
        if IS_INTERRUPTED.load(Ordering::Relaxed) {
            break;
        }
    }
    drop(progress);
    warn_of(scene.take_warnings());

    let (finished, seconds) = (!IS_INTERRUPTED.load(Ordering::Relaxed), began.elapsed().as_secs_f64());
    let report = Report { adapter: engine.gpu().name(), samples: args.samples, finished, seconds, files };
    if args.json {
        print_json(&report);
    } else {
        let paths = if finished { counted(args.samples.into(), "sample") } else { "the picture so far".into() };
        crate::say!("Wrote {}: {paths}, in {seconds:.1} s on {}", describe_files(&report.files), report.adapter);
    }
    Ok(())
}
