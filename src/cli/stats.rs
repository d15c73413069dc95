//! `quadrel stats WORLD`

use std::time::Instant;

use clap::ValueEnum;
use serde::Serialize;

use super::progress::Progress;
use super::region::{parse_region, part_of};
use super::{WORLD_HELP, print_json, warn_of, world_parser};
use crate::engine::Source;
use crate::error::Result;
use crate::generate::Shape;
use crate::mesh::{ChunkMesher, MergeBy, Mesher, Method, Neighbourhood, Quad, mesh_whole, octree};
use crate::words::{counted, grouped, name_of, size_in_bytes};
use crate::world::{Octree, Region, World};

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = WORLD_HELP, value_parser = world_parser(), default_value = "terrain")]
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
    /// Only this half-open box [default for an endless world: 256 × 256 around the origin]
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", allow_hyphen_values = true, value_parser = parse_region)]
    region: Option<Region>,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    size: [i32; 3],
    voxels: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    octree_leaves: Option<u64>,
    meshers: serde_json::Map<String, serde_json::Value>,
}

#[derive(Serialize)]
struct Row {
    quads: u64,
    vertices: u64,
    /// Vertices, and in chunks the face atlas too.
    bytes: u64,
    millis: f64,
}

/// What is measured. Each form is made only if a mesher needs it, so that a huge octree scene never
/// becomes voxels.
struct Subject {
    world: Option<World>,
    /// An octree scene, whose tree is built top-down.
    shape: Option<Shape>,
}

impl Subject {
    fn new(args: &Args, meshers: &[Mesher]) -> Result<Self> {
        let shape = match args.world {
            Source::Shape(shape, _) if args.region.is_none() && shape.frame().is_some() => Some(shape),
            _ => None,
        };
        if shape.is_some() && args.whole && meshers.iter().all(|mesher| mesher.uses_octree()) {
            return Ok(Self { world: None, shape });
        }
        let scene = args.world.load()?;
        warn_of(scene.warnings);
        Ok(Self { world: Some(part_of(&scene.world, args.region)?), shape })
    }

    fn octree(&self) -> Octree {
        self.shape
            .and_then(Shape::octree)
            .or(self.world.as_ref().filter(|_| self.shape.is_none()).map(Octree::from_world))
            .expect("a subject has one form or the other")
    }

    /// Counts quads as they are made, and keeps none. An octree mesher's time includes building the tree.
    fn measure(&self, method: Method, whole: bool, progress: &mut dyn FnMut(f32)) -> Row {
        let began = Instant::now();
        let (mut quads, mut chunk_bytes) = (0, 0);
        match &self.world {
            Some(world) if !whole => {
                let (mut mesher, chunks) = (ChunkMesher::default(), world.stored_chunks());
                for (done, &(pos, _)) in chunks.iter().enumerate() {
                    let mesh = mesher.mesh(&Neighbourhood::of(world, pos), method, false);
                    quads += mesh.quad_count() as u64;
                    chunk_bytes += mesh.bytes() as u64;
                    progress(done as f32 / chunks.len() as f32);
                }
            }
            Some(world) if !method.mesher.uses_octree() => mesh_whole(world, method, &mut |_| quads += 1, progress),
            _ => octree::mesh(method.mesher, &self.octree(), |_| None, &mut |_, _| quads += 1),
        }
        Row {
            quads,
            vertices: 4 * quads,
            bytes: if whole { quads * Quad::BYTES as u64 } else { chunk_bytes },
            millis: began.elapsed().as_micros() as f64 / 1000.0,
        }
    }

    /// What `culled` gives, whether or not it was asked for.
    fn visible_faces(&self) -> u64 {
        if self.world.is_some() {
            return self.measure(Method::QUICK, false, &mut |_| ()).quads;
        }
        let mut faces = 0;
        octree::mesh(Mesher::OctreeCulled, &self.octree(), |_| None, &mut |quad, _| {
            faces += quad.blocks.size().as_u64vec3().element_product()
        });
        faces
    }
}

pub fn run(args: &Args) -> Result<()> {
    let meshers: Vec<Mesher> = Mesher::value_variants()
        .iter()
        .copied()
        .filter(|mesher| args.mesher.is_empty() || args.mesher.contains(mesher))
        .collect();
    let subject = Subject::new(args, &meshers)?;
    let mut progress = Progress::new("Meshing");
    let measure = |(done, &mesher): (usize, &Mesher)| {
        let mut report = |share: f32| progress.set((done as f32 + share) / meshers.len() as f32);
        (name_of(&mesher), subject.measure(Method { mesher, merge_by: args.merge_by }, args.whole, &mut report))
    };
    let rows: Vec<_> = meshers.iter().enumerate().map(measure).collect();
    drop(progress);

    let tree = meshers.iter().any(|mesher| mesher.uses_octree()).then(|| subject.octree());
    let bounds = subject.shape.and_then(Shape::frame).or_else(|| subject.world.as_ref()?.bounds());
    let report = Report {
        size: bounds.map_or([0; 3], |bounds| bounds.size().into()),
        voxels: subject
            .world
            .as_ref()
            .map(World::voxel_count)
            .or_else(|| tree.as_ref().map(Octree::voxel_count))
            .unwrap_or(0),
        octree_leaves: tree.map(|tree| tree.leaf_count()),
        meshers: rows.iter().map(|(name, row)| (name.clone(), serde_json::json!(row))).collect(),
    };
    if args.json {
        print_json(&report);
    } else {
        print_table(args, &report, &rows, subject.visible_faces());
    }
    Ok(())
}

fn print_table(args: &Args, report: &Report, rows: &[(String, Row)], culled: u64) {
    let [x, y, z] = report.size;
    let leaves = match report.octree_leaves {
        None => String::new(),
        Some(1) => ", 1 octree leaf".into(),
        Some(leaves) => format!(", {} octree leaves", grouped(leaves)),
    };
    crate::say!("{}: {x} × {y} × {z}, {}{leaves}", args.world.name(), counted(report.voxels, "voxel"));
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
    for (name, row) in rows {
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
