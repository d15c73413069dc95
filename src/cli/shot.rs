//! `quadrel shot WORLD -o FILE.png`

use super::common::{print_json, warn_of};
use super::pictures::{Args, describe_files};
use crate::capture::{ShotFigures, Stage, take_shot};
use crate::engine::Engine;
use crate::error::Result;
use crate::pipeline::default_workers;
use crate::render::Gpu;
use crate::scene;
use crate::words::{counted, grouped};

#[derive(serde::Serialize)]
struct Report {
    #[serde(flatten)]
    figures: ShotFigures,
    files: Vec<String>,
}

pub fn run(args: &Args) -> Result<()> {
    args.check()?;
    let scene = scene::open(&args.world, &args.options.load)?.reduced_to(args.options.draw.region)?;
    let mut engine = Engine::new(Gpu::headless()?, default_workers());
    engine.open(scene);
    let files = args.write_turns("Drawing", |turn, progress| {
        take_shot(&mut engine, &args.options, turn, &[], Stage::Final, progress).map(Some)
    });
    warn_of(engine.take_notices());
    let files = files?;

    let figures = ShotFigures::of(&engine);
    if args.json {
        print_json(&Report { figures, files });
    } else {
        let written = describe_files(&files);
        crate::say!(
            "Wrote {written}: {}, {} drawn, on {}",
            counted(figures.quads_resident, "quad"),
            grouped(figures.quads_drawn),
            figures.adapter
        );
    }
    Ok(())
}
