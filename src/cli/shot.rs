//! `quadrel shot WORLD -o FILE.png`

use std::path::{Path, PathBuf};

use super::progress::Progress;
use super::{WORLD_HELP, print_json, warn_of, world_parser};
use crate::capture::{ShotFigures, ShotOptions, Stage, take_shot};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::files::file;
use crate::pipeline::default_workers;
use crate::render::Gpu;
use crate::scene::Source;
use crate::words::{counted, grouped};

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = WORLD_HELP, value_parser = world_parser(), default_value = "terrain")]
    world: Source,
    /// The PNG file to write
    #[arg(short, long, value_name = "FILE.png")]
    output: PathBuf,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: ShotOptions,
}

#[derive(serde::Serialize)]
struct Report {
    #[serde(flatten)]
    figures: ShotFigures,
    files: Vec<String>,
}

pub fn run(args: &Args) -> Result<()> {
    check_picture_name(&args.output)?;
    args.options.camera.check().map_err(Error::Input)?;
    let scene = args.world.load_with(&args.options.load)?;
    let mut engine = Engine::new(Gpu::headless()?, default_workers());
    engine.open(scene);

    let turns = args.options.turns();
    let mut progress = Progress::new("Drawing");
    let mut files = Vec::new();
    for (done, (suffix, turn)) in turns.iter().enumerate() {
        let mut report = |share: f32| progress.set((done as f32 + share) / turns.len() as f32);
        let picture = take_shot(&mut engine, &args.options, *turn, &[], Stage::Final, &mut report);
        progress.suspend(|| warn_of(engine.take_notices()));
        let path = name_for_turn(&args.output, suffix);
        picture?.write(&path)?;
        files.push(path.display().to_string());
    }
    drop(progress);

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

pub fn check_picture_name(path: &Path) -> Result<()> {
    // This also keeps a slip of the hand from replacing a model or a save with a picture.
    if file::extension(path) != "png" {
        return Err(Error::bad_file(path, "pictures are written as PNG, so the name must end in .png"));
    }
    Ok(())
}

pub fn name_for_turn(path: &Path, suffix: &str) -> PathBuf {
    if suffix.is_empty() { path.into() } else { file::with_suffix(&path.with_extension(""), &format!("{suffix}.png")) }
}

pub fn describe_files(files: &[String]) -> String {
    if let [first, .., last] = files { format!("{first} to {last}") } else { files.concat() }
}
