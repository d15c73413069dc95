//! Writes a world for other programs: as a mesh, a `.vox` file, a schematic or a save.

mod body;
mod format;
mod glb;
mod limits;
mod material;
mod models;
mod nodes;
mod obj;
mod objects;
mod panel;
mod placement;
mod plane;
mod report;
mod scenery;
mod schem;
mod shade;
mod stl;
mod surface;
mod texture;

use std::path::Path;

use glam::IVec3;

pub use format::{Format, MeshOptions, Origin};
pub use obj::obj_companions;
pub use objects::write_objects;
pub use report::Exported;

use self::body::{Bodies, FINE};
use self::format::NOTHING;
use self::limits::collect_quads;
use self::placement::{EXACT_REACH, Placement};
use self::scenery::Scenery;
use crate::error::{Error, Result};
use crate::files::file::Draft;
use crate::mesh::{MergeBy, Mesher, Method};
use crate::save::{self, Header};
use crate::vox;
use crate::words::{counted, grouped};
use crate::world::{BlockPos, Region, WORLD_LIMIT, World};

/// Within this many blocks, 32-bit coordinates keep the sixteenths of a print apart.
const MAX_SHAPED_PRINT: i32 = EXACT_REACH as i32 / FINE;
/// Blocks along each side of [`ground_around`].
const GROUND_SIDE: i32 = 256;

/// The part of an endless world that is taken when no region is given: 256 × 256 blocks, at every height.
pub fn ground_around(centre: BlockPos) -> Region {
    let reach = IVec3::new(GROUND_SIDE / 2, WORLD_LIMIT, GROUND_SIDE / 2);
    Region::new(centre.0.with_y(0) - reach, centre.0.with_y(0) + reach)
}

/// What [`ground_around`] leaves out, as a phrase for [`Exported::also_without`].
pub fn beyond_the_ground() -> String {
    format!("the endless world beyond {GROUND_SIDE} × {GROUND_SIDE} blocks")
}

/// Writes the format that the extension names. Only a save can take an endless world. `progress` hears the
/// share of the work done.
pub fn write(
    world: &World,
    header: &Header,
    path: &Path,
    options: &MeshOptions,
    progress: &mut dyn FnMut(f32),
) -> Result<Exported> {
    let format = Format::of(path)?;
    let mut exported = Exported { left_out: report::lost_looks(world, format), ..Exported::of(path) };
    match format {
        Format::Quadrel => {
            let header =
                Header { terrain: header.terrain.filter(|_| world.is_endless()), minecraft: None, ..header.clone() };
            exported.kept = save::write_whole(path, &header, world)?;
            exported.summary = counted(world.stored_chunks().len() as u64, "stored chunk");
        }
        Format::Vox => {
            exported.left_out.extend(report::lost_shapes(world));
            // From afar a shape is flagged as opaque, and the palette knows only a material's own id.
            let materials = world.materials();
            let world = &world.mapped(|id| materials.id_at(materials.lod_proxy(id).index()).unwrap_or_default());
            let encoder = vox::Encoder::new(world).map_err(|cause| Error::bad_file(path, cause))?;
            Draft::with(path, |out| encoder.write(out))?.commit()?;
            exported.summary = counted(world.voxel_count(), "voxel");
            exported.left_out.extend(encoder.left_out());
            exported.caveat = encoder.warning();
        }
        Format::Schem => {
            exported.summary = counted(schem::write(world, header, path, progress)?, "block");
            exported.left_out.extend(report::lost_to_java(world));
        }
        Format::Stl => write_print(world, options, &mut exported, progress)?,
        Format::Glb | Format::Obj => {
            let materials = world.materials();
            let visible =
                world.mapped(|id| if materials[id].block_model.is_shaped() { id } else { materials.cube_of(id) });
            let bounds = visible.bounds().ok_or_else(|| Error::bad_file(path, NOTHING))?;
            let placement = Placement::new(bounds, options, false);
            let scenery = Scenery::of(world, options, progress).map_err(|cause| Error::bad_file(path, cause))?;
            if scenery.triangles() == 0 {
                return Err(Error::bad_file(path, NOTHING));
            }
            if format == Format::Glb {
                glb::write(path, &scenery, placement)?;
            } else {
                exported.companions = obj::write(path, &scenery, &placement)?;
            }
            if options.bake_ao && !scenery.batches.is_empty() {
                exported.left_out.push("the baked AO of shaped and textured blocks".into());
            }
            exported.summary = counted(scenery.triangles() as u64, "triangle");
            exported.caveat = placement.warning(bounds);
        }
    }
    Ok(exported)
}

fn write_print(
    world: &World,
    options: &MeshOptions,
    exported: &mut Exported,
    progress: &mut dyn FnMut(f32),
) -> Result<()> {
    let path = &exported.path;
    let refusal = |cause: String| Error::bad_file(path, cause);
    // A print has no colour, and no use for hidden faces.
    let mesher = match options.method.mesher {
        Mesher::Stupid => Mesher::Culled,
        Mesher::OctreeStupid => Mesher::OctreeCulled,
        mesher => mesher,
    };
    let solid = stl::one_material(&world.of_cubes());
    let bodies = Bodies::of(world, &solid);
    let too_thin = bodies.too_thin.phrase("too thin to print");
    let Some(bounds) = bodies.bounds() else {
        return Err(refusal(too_thin.map_or(NOTHING.into(), |blocks| format!("there is nothing but {blocks}"))));
    };
    let placement = Placement::new(bounds, options, true);
    let quads = collect_quads(&solid, Method { mesher, merge_by: MergeBy::Shape }, progress).map_err(refusal)?;
    let triangles = if bodies.is_empty() {
        stl::write(path, &|block| solid.block(BlockPos(block)).is_air(), &quads, &placement)?
    } else if bounds.size().max_element() > MAX_SHAPED_PRINT {
        return Err(refusal(format!(
            "a print with shaped blocks is past the limit of {} blocks a side; choose a smaller --region",
            grouped(MAX_SHAPED_PRINT as u64)
        )));
    } else {
        let quads = bodies.quads(bounds.min, &quads, mesher).map_err(refusal)?;
        stl::write(path, &|point| bodies.is_air(bounds.min, point), &quads, &placement.in_steps(bounds.min, FINE))?
    };
    exported.summary = counted(triangles as u64, "triangle");
    exported.caveat = placement.warning(bounds);
    exported.left_out.extend(too_thin);
    exported.left_out.extend(bodies.partly_thin.phrase("").map(|blocks| format!("the thinnest parts of {blocks}")));
    Ok(())
}
