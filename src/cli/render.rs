//! `quadrel render WORLD -o FILE.png`

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::common::{print_json, warn_of};
use super::pictures::{self, describe_files};
use crate::capture::{DrawOptions, ShotOptions, Studio};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::render::{Gpu, Lighting, Optics, Sky};
use crate::scene;
use crate::words::counted;

/// Options of `shot` that mean nothing to a tracer. They are hidden, and refused.
pub const NOT_TRACED: [&str; 7] = ["mesher", "merge_by", "view", "quality", "gpu_memory", "hud", "borders"];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pictures: pictures::Args,
    /// Paths for each pixel; four times as many halve the noise
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    samples: u32,
    #[command(flatten)]
    optics: OpticsArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Photography")]
struct OpticsArgs {
    /// The radius of the lens in blocks, for depth of field; try a fiftieth of the distance
    #[arg(long, value_name = "R", value_parser = |text: &str| parse_length(text, 0.0))]
    aperture: Option<f64>,
    /// How many blocks along the view it is sharp [default: at what is in the middle of the picture]
    #[arg(long, value_name = "D", value_parser = |text: &str| parse_length(text, 0.01))]
    focus: Option<f64>,
    /// An equirectangular .hdr or .exr, as the backdrop and the only light besides lamps
    #[arg(long, value_name = "FILE")]
    sky: Option<PathBuf>,
    /// Haze that scatters half the light in so many blocks
    #[arg(long, value_name = "D", value_parser = |text: &str| parse_length(text, 0.01))]
    fog: Option<f64>,
}

fn parse_length(text: &str, least: f64) -> Result<f64, String> {
    let length = text.trim().parse().ok().filter(|length| (least..=1e6).contains(length));
    length.ok_or(format!("expected a number of blocks, from {least} to 1000000"))
}

impl OpticsArgs {
    fn read(&self, draw: &DrawOptions) -> Result<Optics> {
        let &Self { aperture, focus, ref sky, fog } = self;
        let is_lit =
            draw.lighting.is_some_and(|it| it != Lighting::Overcast) || draw.time.is_some() || draw.sun.is_some();
        let idle = [
            (focus.is_some() && aperture.is_none(), "with no --aperture everything is sharp, so --focus does nothing"),
            (sky.is_some() && is_lit, "--sky is the only light, so --lighting, --time and --sun do nothing"),
        ];
        warn_of(idle.into_iter().filter(|(is_so, _)| *is_so).map(|(_, warning)| warning.to_owned()));
        Ok(Optics { aperture: aperture.unwrap_or(0.0), focus, fog, sky: sky.as_deref().map(Sky::read).transpose()? })
    }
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

pub fn run(&Args { pictures: ref args, samples, ref optics }: &Args) -> Result<()> {
    let began = Instant::now();
    args.check()?;
    let ShotOptions { draw, hud, borders, .. } = &args.options;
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
    let optics = optics.read(draw)?;
    let mut scene = scene::open(&args.world, &args.options.load)?.reduced_to(args.options.draw.region)?;
    warn_of(scene.take_warnings());
    let mut studio = Studio::new(&scene, args.options.clone(), optics, samples);
    let mut engine = Engine::new(Gpu::headless()?, 0);
    engine.open(scene.clone());
    // A second Ctrl-C is from someone who does not want the picture so far.
    let interrupt = || {
        if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    };
    ctrlc::set_handler(interrupt).map_err(|cause| Error::Machine(format!("cannot listen for Ctrl-C: {cause}")))?;

    let mut is_first = true;
    let files = args.write_turns("Tracing", |turn, progress| {
        let mut goes_on = |share| {
            progress(share);
            !IS_INTERRUPTED.load(Ordering::Relaxed)
        };
        (std::mem::take(&mut is_first) || goes_on(0.0))
            .then(|| studio.render(&mut engine, turn, &mut goes_on))
            .transpose()
    })?;
    warn_of(scene.take_warnings());

    let (finished, seconds) = (!IS_INTERRUPTED.load(Ordering::Relaxed), began.elapsed().as_secs_f64());
    let report = Report { adapter: engine.gpu().name(), samples, finished, seconds, files };
    if args.json {
        print_json(&report);
    } else {
        let paths = if finished { counted(samples.into(), "sample") } else { "the picture so far".into() };
        crate::say!("Wrote {}: {paths}, in {seconds:.1} s on {}", describe_files(&report.files), report.adapter);
    }
    Ok(())
}
