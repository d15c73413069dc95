//! `quadrel export WORLD -o FILE`

use std::path::{Path, PathBuf};

use super::progress::Progress;
use super::region::{parse_region, part_of};
use super::{WORLD_HELP, warn_of, world_parser};
use crate::error::{Error, Result};
use crate::export::{self, Exported, Format, MeshOptions, Origin};
use crate::files::file;
use crate::mesh::{MergeBy, Mesher, Method};
use crate::scene::{LoadOptions, Source};
use crate::world::Region;

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = WORLD_HELP, value_parser = world_parser(), default_value = "terrain")]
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
    let mut scene = args.world.load_with(&args.load)?;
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
    // A save can hold endless terrain as it is.
    let is_terrain = scene.header.terrain.is_some();
    let is_whole = format == Format::Quadrel && args.region.is_none() && is_terrain;
    let world = if is_whole { scene.world.clone() } else { part_of(&scene, args.region)? };
    warn_of(scene.take_warnings());
    let mut left_out = scene.all_left_out();
    let advice = format.kept_by_objects().filter(|_| vox_file(&args.world).is_some() && !left_out.is_empty());
    if is_terrain && args.region.is_none() && !is_whole {
        left_out.push(export::beyond_the_ground());
    }
    let header = scene.present_header();
    // What lies outside the region is no longer needed, and a large export needs the room.
    drop(scene);

    report(|progress| {
        let exported = export::write(&world, &header, &args.output, &options, progress)?;
        Ok(Exported { advice, ..exported.also_without(left_out) })
    })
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
