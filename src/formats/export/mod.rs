//! Writes a world for other programs: as a mesh, a `.vox` file or a save.

mod glb;
mod obj;
mod stl;
mod texture;

use std::path::Path;

use glam::{DVec3, IVec3};

use super::save::{self, Header};
use super::{file, vox};
use crate::error::{Error, Result};
use crate::mesh::{MergeBy, Mesher, Method, WorldQuad, mesh_whole};
use crate::world::{BlockPos, Region, WORLD_LIMIT, World};

/// More than any program opens comfortably. It keeps an export within a few GiB of memory.
const MAX_QUADS: usize = 10_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Glb,
    Obj,
    Stl,
    Vox,
    Quadrel,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        Ok(match file::extension(path).as_str() {
            "glb" => Self::Glb,
            "obj" => Self::Obj,
            "stl" => Self::Stl,
            "vox" => Self::Vox,
            "quadrel" => Self::Quadrel,
            _ => return Err(Error::bad_file(path, "the name must end in .glb, .obj, .stl, .vox or .quadrel")),
        })
    }
}

/// The point of the bounding box that lands at (0, 0, 0).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
pub enum Origin {
    /// Its lowest corner
    #[default]
    Corner,
    /// Its centre
    #[value(alias = "center")]
    Centre,
    /// The middle of its underside
    Base,
}

#[derive(Debug, Clone, Copy)]
pub struct MeshOptions {
    pub method: Method,
    /// Units for each voxel.
    pub scale: f64,
    pub origin: Origin,
    pub bake_ao: bool,
}

impl Default for MeshOptions {
    fn default() -> Self {
        Self {
            method: Method { mesher: Mesher::Optimal, merge_by: MergeBy::Shape },
            scale: 1.0,
            origin: Origin::Corner,
            bake_ao: false,
        }
    }
}

/// The part of an endless world that is taken when no region is given: 256 × 256 blocks, at every height.
pub fn ground_around(centre: BlockPos) -> Region {
    let reach = IVec3::new(128, WORLD_LIMIT, 128);
    Region::new(centre.0.with_y(0) - reach, centre.0.with_y(0) + reach)
}

/// Writes the format that the extension names, and returns a few words on what the file holds. Only a
/// save can take an endless world. `progress` hears the share of the work done.
pub fn write(
    world: &World,
    header: &Header,
    path: &Path,
    options: &MeshOptions,
    progress: &mut dyn FnMut(f32),
) -> Result<String> {
    match Format::of(path)? {
        Format::Quadrel => {
            save::write_whole(
                path,
                &Header { terrain: header.terrain.filter(|_| world.is_endless()), ..header.clone() },
                world,
            )?;
            Ok(format!("{} stored chunks", world.stored_chunks().len()))
        }
        Format::Vox => {
            file::write(path, &vox::encode(world).map_err(|cause| Error::bad_file(path, cause))?)?;
            Ok(format!("{} voxels", world.voxel_count()))
        }
        format => write_mesh(world, path, format, options, progress).map(|triangles| format!("{triangles} triangles")),
    }
}

/// Returns the number of triangles.
fn write_mesh(
    world: &World,
    path: &Path,
    format: Format,
    options: &MeshOptions,
    progress: &mut dyn FnMut(f32),
) -> Result<usize> {
    let refuse = |cause: String| Error::bad_file(path, cause);
    let bounds = world.bounds().ok_or_else(|| refuse("there are no voxels to write".into()))?;
    let placement = Placement::new(bounds, options, format == Format::Stl);
    if format == Format::Stl {
        // A print has no colour, and no use for hidden faces.
        let mesher = match options.method.mesher {
            Mesher::Stupid => Mesher::Culled,
            Mesher::OctreeStupid => Mesher::OctreeCulled,
            mesher => mesher,
        };
        let quads = collect_quads(&stl::one_material(world), Method { mesher, merge_by: MergeBy::Shape }, progress)
            .map_err(refuse)?;
        return stl::write(path, &quads, &placement);
    }
    let quads = collect_quads(world, options.method, &mut |share| progress(0.7 * share)).map_err(refuse)?;
    let parts = texture::paint(world, quads, options.bake_ao, &mut |share| progress(0.7 + 0.3 * share));
    if format == Format::Glb { glb::write(path, &parts, &placement) } else { obj::write(path, &parts, &placement) }?;
    Ok(parts.iter().map(|part| 2 * part.quads.len()).sum())
}

fn collect_quads(world: &World, method: Method, progress: &mut dyn FnMut(f32)) -> Result<Vec<WorldQuad>, String> {
    let mut quads = Vec::new();
    let mut keep = |quad| {
        if quads.len() <= MAX_QUADS {
            quads.push(quad);
        }
    };
    mesh_whole(world, method, &mut keep, progress);
    if quads.len() > MAX_QUADS {
        return Err(format!(
            "the mesh has more than the limit of {MAX_QUADS} quads; choose a merging mesher or a smaller --region"
        ));
    }
    Ok(quads)
}

/// From blocks to the file's units and axes.
struct Placement {
    origin: DVec3,
    scale: f64,
    z_up: bool,
}

impl Placement {
    fn new(bounds: Region, options: &MeshOptions, z_up: bool) -> Self {
        let low = bounds.min.as_dvec3();
        let origin = match options.origin {
            // With Z up our z runs backwards, so the lowest corner is at its far end.
            Origin::Corner if z_up => low.with_z(bounds.max.z.into()),
            Origin::Corner => low,
            Origin::Centre => bounds.centre(),
            Origin::Base => bounds.centre().with_y(low.y),
        };
        Self { origin, scale: options.scale, z_up }
    }

    fn point(&self, point: DVec3) -> [f32; 3] {
        self.turn((point - self.origin) * self.scale)
    }

    fn normal(&self, normal: IVec3) -> [f32; 3] {
        self.turn(normal.as_dvec3())
    }

    fn turn(&self, DVec3 { x, y, z }: DVec3) -> [f32; 3] {
        // Subtracting from zero never gives −0, which readers that weld by bits take for another point.
        (if self.z_up { [x, 0.0 - z, y] } else { [x, y, z] }).map(|c| c as f32)
    }
}
