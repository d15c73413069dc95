//! `quadrel export WORLD -o FILE`

use std::path::{Path, PathBuf};

use super::common::{warn_of, world_help, world_parser};
use super::progress::Progress;
use super::region::{check_size, warn_if_chosen};
use crate::capture::parse_region;
use crate::error::{Error, Result};
use crate::export::{self, Exported, Format, MeshOptions, Origin};
use crate::files::file;
use crate::mesh::{MergeBy, Mesher, Method};
use crate::scene::{self, LoadOptions, Source};
use crate::world::{BlockPos, Region};

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = world_help(), value_parser = world_parser(), default_value = "terrain")]
    world: Source,
    /// The file to write; its extension chooses the format: .glb, .obj, .stl, .vox, .schem or .quadrel
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Only this half-open box [default: all; of terrain, 256 × 256 around the origin, or all for .quadrel]
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", allow_hyphen_values = true, value_parser = parse_region)]
    region: Option<Region>,
    /// Keep a .vox file's objects, names and hierarchy in a .glb, .obj or .vox, and share instanced meshes
    #[arg(long, conflicts_with = "region")]
    objects: bool,
    /// How voxels become quads
    #[arg(long, value_name = "NAME", default_value = "optimal", help_heading = "Meshes")]
    mesher: Mesher,
    /// What faces must share to merge
    #[arg(long, value_name = "KEY", default_value = "shape", help_heading = "Meshes")]
    merge_by: MergeBy,
    /// Units for each voxel
    #[arg(long, value_name = "N", default_value = "1", value_parser = parse_scale, allow_negative_numbers = true, help_heading = "Meshes")]
    scale: f64,
    /// The point of the bounding box that lands at 0,0,0
    #[arg(long, value_name = "POINT", default_value = "corner", help_heading = "Meshes")]
    origin: Origin,
    /// Bake ambient occlusion into the texture of a .glb or .obj
    #[arg(long, alias = "ao", help_heading = "Meshes")]
    bake_ao: bool,
    #[command(flatten)]
    load: LoadOptions,
}

fn parse_scale(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|scale| (1e-6..=1e6).contains(scale))
        .ok_or("expected a number from 0.000001 to 1000000")
}

pub fn run(args: &Args) -> Result<()> {
    let format = Format::of(&args.output)?;
    if format.holds_voxels() && (args.scale != 1.0 || args.origin != Origin::Corner) {
        return Err(Error::bad_file(&args.output, "--scale and --origin are for meshes, and this format holds voxels"));
    }
    if args.bake_ao && !matches!(format, Format::Glb | Format::Obj) {
        return Err(Error::bad_file(&args.output, "--bake-ao needs a format with a texture: .glb or .obj"));
    }
    let objects_of = if args.objects { Some(source_of_objects(args)?) } else { None };
    let mut scene = scene::open(&args.world, &args.load)?;
    // It would lose what Quadrel does not read, such as a model's hidden layers or a save's damaged chunks.
    if matches!(&args.world, Source::File(path) if file::is_same(path, &args.output)) {
        return Err(Error::bad_file(&args.output, "a file cannot be exported onto itself; choose another name"));
    }
    let options = MeshOptions {
        method: Method { mesher: args.mesher, merge_by: args.merge_by },
        scale: args.scale,
        origin: args.origin,
        bake_ao: args.bake_ao,
    };
    if let Some(source) = objects_of {
        warn_of(scene.take_warnings());
        drop(scene);
        let frame = args.load.frame.unwrap_or(0);
        return report(|progress| export::write_objects(source, &args.output, frame, &options, progress));
    }
    check_size(&scene, args.region)?;
    let (centre, mut progress) = (scene.is_generated().then_some(BlockPos::new(0, 0, 0)), Progress::new("Reading"));
    let extract = scene.extract(format, args.region, centre, &mut |share| progress.set(share))?;
    drop(progress);
    if args.region.is_some() && extract.world.bounds().is_none() {
        warn_if_chosen(&scene, args.region);
    }
    warn_of(scene.take_warnings());
    let advice = format.kept_by_objects().filter(|_| vox_file(&args.world).is_some() && !scene.left_out.is_empty());
    // What lies outside the region is no longer needed, and a large export needs the room.
    drop(scene);
    report(|progress| Ok(Exported { advice, ..extract.write(&args.output, &options, progress)? }))
}

fn vox_file(world: &Source) -> Option<&Path> {
    match world {
        Source::File(path) if file::extension(path) == "vox" => Some(path),
        _ => None,
    }
}

/// The file that `--objects` reads, if the other arguments allow it.
fn source_of_objects(args: &Args) -> Result<&Path> {
    if Format::with_objects(&args.output)? == Format::Vox && args.load.frame.is_some() {
        return Err(Error::bad_file(&args.output, "with --objects a .vox file keeps every frame; leave out --frame"));
    }
    vox_file(&args.world).ok_or_else(|| {
        Error::bad_file(&args.output, "--objects needs a .vox file to export, as no other world has objects")
    })
}

/// Runs an export under a progress bar, and says what came of it.
fn report(export: impl FnOnce(&mut dyn FnMut(f32)) -> Result<Exported>) -> Result<()> {
    let mut progress = Progress::new("Exporting");
    let exported = export(&mut |share| progress.set(share))?;
    drop(progress);
    crate::say!("{}", exported.message());
    warn_of(exported.warnings());
    Ok(())
}
