//! `quadrel map WORLD -o FILE.png`

use std::path::PathBuf;

use super::common::{print_json, warn_of, world_help, world_parser};
use super::pictures::check_png_name;
use super::progress::Progress;
use crate::capture::parse_region;
use crate::error::Result;
use crate::files::file;
use crate::map::{self, Legend, MAX_SCALE};
use crate::scene::{self, LoadOptions, Source};
use crate::words::counted;
use crate::world::Region;

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = world_help(), value_parser = world_parser(), default_value = "terrain")]
    world: Source,
    /// The PNG file to write
    #[arg(short, long, value_name = "FILE.png")]
    output: PathBuf,
    /// Blocks for each pixel: 1, 2, 4 and so on [default: the least that fits in 8192 a side]
    #[arg(long, value_name = "N", value_parser = parse_scale)]
    scale: Option<i32>,
    /// Only this half-open box [default: all; of terrain, 1024 × 1024 around the origin]
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", allow_hyphen_values = true, value_parser = parse_region)]
    region: Option<Region>,
    /// Print the map's origin, scale, size and places as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    load: LoadOptions,
}

#[derive(serde::Serialize)]
struct Report {
    #[serde(flatten)]
    legend: Legend,
    files: [String; 1],
}

fn parse_scale(text: &str) -> Result<i32, String> {
    let scale =
        text.trim().parse().ok().filter(|scale| (1..=MAX_SCALE).contains(scale) && i32::count_ones(*scale) == 1);
    scale.ok_or(format!("expected 1, 2, 4 or another power of two, up to {MAX_SCALE}"))
}

pub fn run(args: &Args) -> Result<()> {
    check_png_name(&args.output)?;
    let scene = scene::open(&args.world, &args.load)?;
    let mut progress = Progress::new("Mapping");
    let map::Map { legend, png, warnings } =
        map::draw(scene, args.region, args.scale, &mut |share| progress.set(share))?;
    drop(progress);
    warn_of(warnings);
    file::write(&args.output, &png)?;

    let files = [args.output.display().to_string()];
    if args.json {
        print_json(&Report { legend, files });
        return Ok(());
    }
    let Legend { origin: [x, z], size: [width, height], scale, places } = legend;
    let scale = counted(scale as u64, "block");
    crate::say!("Wrote {}: {width} × {height} pixels of {scale} each, with x {x}, z {z} at the top left", files[0]);
    for map::Place { name, at: [x, y, z], .. } in places {
        crate::say!("  {name:<28} {x} {y} {z}");
    }
    Ok(())
}
