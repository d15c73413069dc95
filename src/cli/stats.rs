//! `quadrel stats WORLD`

use std::collections::BTreeMap;

use clap::ValueEnum;
use serde::Serialize;

use super::census::{Census, Row, Subject};
use super::common::{print_json, warn_of, world_help, world_parser};
use super::progress::Progress;
use super::region::{to_count, warn_if_chosen};
use crate::capture::parse_region;
use crate::error::Result;
use crate::mesh::{MergeBy, Mesher};
use crate::scene::{self, EVERYWHERE, LoadOptions, Source};
use crate::words::{counted, grouped, name_of, size_in_bytes};
use crate::world::Region;

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = world_help(), value_parser = world_parser(), default_value = "terrain")]
    world: Source,
    /// A mesher to run; give it again for more [default: all]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    mesher: Vec<Mesher>,
    /// What faces must share to merge
    #[arg(long, value_name = "KEY", default_value = "shape")]
    merge_by: MergeBy,
    /// Merge across chunk borders, as an export does
    #[arg(long)]
    whole: bool,
    /// Only this half-open box [default: all; of terrain, 256 × 256 around the origin]
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", allow_hyphen_values = true, value_parser = parse_region)]
    region: Option<Region>,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    load: LoadOptions,
}

pub fn run(args: &Args) -> Result<()> {
    let meshers =
        Mesher::value_variants().iter().filter(|mesher| args.mesher.is_empty() || args.mesher.contains(mesher));
    let mut census = Census::new(meshers.copied(), args.merge_by, args.whole, !args.json);
    let mut progress = Progress::new("Counting");
    let mut frames = None;
    let shape = match args.world {
        Source::Shape(shape, _) if args.region.is_none() && shape.frame().is_some() => Some(shape),
        _ => None,
    };
    if let Some(shape) = shape.filter(|_| census.needs_only_a_tree() && args.load.frame.is_none_or(|frame| frame == 0))
    {
        census.add(&Subject { world: None, shape: Some(shape), within: EVERYWHERE }, &mut |share| progress.set(share));
    } else {
        let mut scene = scene::open(&args.world, &args.load)?;
        frames = scene.frames();
        let region = to_count(&scene, args.region)?;
        // Each piece has a rim, so that its borders are meshed as they are drawn.
        let pieces = scene.pieces(region).filter(|_| !args.whole).unwrap_or(vec![EVERYWHERE]);
        for (done, &within) in pieces.iter().enumerate() {
            let mut report = |share: f32| progress.set((done as f32 + share) / pieces.len() as f32);
            let world = scene.part(within.grown(1).intersection(region), &mut |share| report(share / 2.0))?;
            census.add(&Subject { world: Some(world), shape, within }, &mut |share| report(0.5 + share / 2.0));
        }
        if census.bounds.is_none() {
            progress.suspend(|| warn_if_chosen(&scene, args.region));
        }
        progress.suspend(|| warn_of(scene.take_warnings()));
        census.is_of_block_states |= scene.dimension().is_some();
    }
    drop(progress);

    let report = Report {
        size: census.bounds.map_or([0; 3], |bounds| bounds.size().into()),
        origin: census.bounds.map_or([0; 3], |bounds| bounds.min.into()),
        voxels: census.voxels,
        frames,
        blocks: census.is_of_block_states.then_some(&census.blocks),
        octree_leaves: census.octree_leaves,
        meshers: census.rows.iter().map(|(mesher, row)| (name_of(mesher), serde_json::json!(row))).collect(),
    };
    if args.json {
        print_json(&report);
    } else {
        print_table(args, &report, &census.rows, census.visible_faces.unwrap_or(0));
    }
    Ok(())
}

#[derive(Serialize)]
struct Report<'a> {
    size: [i32; 3],
    origin: [i32; 3],
    voxels: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    frames: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocks: Option<&'a BTreeMap<String, u64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    octree_leaves: Option<u64>,
    meshers: serde_json::Map<String, serde_json::Value>,
}

fn print_table(args: &Args, report: &Report, rows: &[(Mesher, Row)], culled: u64) {
    let [x, y, z] = report.size;
    let leaves = match report.octree_leaves {
        None => String::new(),
        Some(1) => ", 1 octree leaf".into(),
        Some(leaves) => format!(", {} octree leaves", grouped(leaves)),
    };
    let frames = match report.frames {
        Some(frames @ 2..) => format!(
            ", in frame {} of {}",
            args.load.frame.unwrap_or(0).min(frames - 1),
            counted(frames.into(), "frame")
        ),
        _ => String::new(),
    };
    crate::say!("{}: {x} × {y} × {z}, {}{leaves}{frames}", args.world.name(), counted(report.voxels, "voxel"));
    crate::say!(
        "Merged by {}, {}\n",
        name_of(&args.merge_by),
        if args.whole { "across chunk borders" } else { "in chunks of 32³" }
    );
    crate::say!(
        "{:<14}{:>14}{:>15}{:>12}{:>12}{:>18}",
        "mesher",
        "quads",
        "vertices",
        "bytes",
        "time",
        "against culled"
    );
    for (mesher, row) in rows {
        let name = name_of(mesher);
        let factor = match row.quads.cmp(&culled) {
            std::cmp::Ordering::Less => format!("{:.2}× fewer", culled as f64 / row.quads as f64),
            std::cmp::Ordering::Equal => "the same".into(),
            std::cmp::Ordering::Greater => format!("{:.2}× more ", row.quads as f64 / culled as f64),
        };
        crate::say!(
            "{name:<14}{:>14}{:>15}{:>12}{:>9.1} ms{factor:>18}",
            grouped(row.quads),
            grouped(row.vertices),
            size_in_bytes(row.bytes),
            row.millis
        );
    }
}
