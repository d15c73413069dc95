//! Writes a world for other programs: as a mesh, a `.vox` file, a schematic or a save.

mod glb;
mod memory;
mod obj;
mod report;
mod schem;
mod stl;
mod texture;

use std::path::Path;

use glam::{DVec3, IVec3};

pub use report::Exported;

use super::file::{self, Draft};
use super::save::{self, Header};
use super::vox;
use crate::error::{Error, Result};
use crate::mesh::{ChunkMesher, MergeBy, Mesher, Method, Neighbourhood, WorldQuad, mesh_whole};
use crate::words::{counted, grouped};
use crate::world::{BlockPos, Region, WORLD_LIMIT, World};

/// More than any program opens comfortably. They are counted in chunks, before they merge across borders.
const MAX_QUADS: usize = 20_000_000;
/// This many fit in 2 GiB. For more, the system is asked first for [`BYTES_PER_QUAD`] each.
const QUADS_IN_2_GIB: usize = 5_000_000;
const BYTES_PER_QUAD: u64 = 400;
/// Further than this many voxels from the origin, a 32-bit coordinate is coarser than an eighth of one.
const EXACT_REACH: u32 = 1 << 20;
/// Blocks along each side of [`ground_around`].
const GROUND_SIDE: i32 = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Glb,
    Obj,
    Stl,
    Vox,
    Schem,
    Quadrel,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        Ok(match file::extension(path).as_str() {
            "glb" => Self::Glb,
            "obj" => Self::Obj,
            "stl" => Self::Stl,
            "vox" => Self::Vox,
            "schem" => Self::Schem,
            "quadrel" => Self::Quadrel,
            _ => return Err(Error::bad_file(path, "the name must end in .glb, .obj, .stl, .vox, .schem or .quadrel")),
        })
    }

    /// Whether it holds voxels and not a mesh, so that a scale and an origin mean nothing to it.
    pub fn holds_voxels(self) -> bool {
        matches!(self, Self::Vox | Self::Schem | Self::Quadrel)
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
    let mut exported = Exported {
        path: path.into(),
        companions: Vec::new(),
        summary: String::new(),
        kept: None,
        left_out: report::lost_looks(world, format),
        caveat: None,
    };
    match format {
        Format::Quadrel => {
            let header =
                Header { terrain: header.terrain.filter(|_| world.is_endless()), minecraft: None, ..header.clone() };
            exported.kept = save::write_whole(path, &header, world)?;
            exported.summary = counted(world.stored_chunks().len() as u64, "stored chunk");
        }
        Format::Vox => {
            let world = &world.of_cubes();
            let encoder = vox::Encoder::new(world).map_err(|cause| Error::bad_file(path, cause))?;
            Draft::with(path, |out| encoder.write(out))?.commit()?;
            exported.summary = counted(world.voxel_count(), "voxel");
            exported.left_out.extend(encoder.left_out());
            exported.caveat = encoder.warning();
        }
        Format::Schem => {
            schem::write(world, header, path, progress)?;
            exported.summary = counted(world.voxel_count(), "block");
        }
        Format::Glb | Format::Obj | Format::Stl => {
            let world = &world.of_cubes();
            let bounds = world.bounds().ok_or_else(|| Error::bad_file(path, "there are no voxels to write"))?;
            let placement = Placement::new(bounds, options, format == Format::Stl);
            let triangles = if format == Format::Stl {
                write_print(world, path, options.method.mesher, &placement, progress)?
            } else {
                let parts = paint(world, options, progress).map_err(|cause| Error::bad_file(path, cause))?;
                if format == Format::Glb {
                    glb::write(path, &parts, &placement)?;
                } else {
                    exported.companions = obj::write(path, &parts, &placement)?;
                }
                parts.iter().map(|part| 2 * part.quads.len()).sum()
            };
            exported.summary = counted(triangles as u64, "triangle");
            exported.caveat = placement.warning(bounds);
        }
    }
    Ok(exported)
}

/// Returns the number of triangles.
fn write_print(
    world: &World,
    path: &Path,
    mesher: Mesher,
    placement: &Placement,
    progress: &mut dyn FnMut(f32),
) -> Result<usize> {
    // A print has no colour, and no use for hidden faces.
    let mesher = match mesher {
        Mesher::Stupid => Mesher::Culled,
        Mesher::OctreeStupid => Mesher::OctreeCulled,
        mesher => mesher,
    };
    let solid = stl::one_material(world);
    let quads = collect_quads(&solid, Method { mesher, merge_by: MergeBy::Shape }, progress)
        .map_err(|cause| Error::bad_file(path, cause))?;
    stl::write(path, &solid, &quads, placement)
}

fn paint(world: &World, options: &MeshOptions, progress: &mut dyn FnMut(f32)) -> Result<Vec<texture::Part>, String> {
    let quads = collect_quads(world, options.method, &mut |share| progress(0.7 * share))?;
    texture::paint(world, quads, options.bake_ao, &mut |share| progress(0.7 + 0.3 * share))
}

fn collect_quads(world: &World, method: Method, progress: &mut dyn FnMut(f32)) -> Result<Vec<WorldQuad>, String> {
    let mut quads = Vec::with_capacity(estimate_quads(world, method)?);
    mesh_whole(world, method, &mut |quad| quads.push(quad), progress);
    Ok(quads)
}

/// Counts quads chunk by chunk, which is quick, keeps nothing, and can stop at the limit. Merging across chunk
/// borders starts from these quads, so they decide how much memory it takes.
fn estimate_quads(world: &World, method: Method) -> Result<usize, String> {
    let is_merging = matches!(method.mesher, Mesher::Greedy | Mesher::Optimal);
    let by_chunk = if is_merging { Method { mesher: Mesher::Greedy, ..method } } else { method };
    let mut mesher = ChunkMesher::default();
    let mut count = 0;
    for (pos, _) in world.stored_chunks() {
        count += mesher.mesh(&Neighbourhood::of(world, pos), by_chunk, false).quad_count();
        let (limit, reason) = match count {
            _ if count > MAX_QUADS => (MAX_QUADS, ""),
            _ if count > QUADS_IN_2_GIB && !memory::can_spare(count as u64 * BYTES_PER_QUAD) => {
                (count - 1, " for this machine's memory")
            }
            _ => continue,
        };
        return Err(format!(
            "the mesh has more than the limit of {} quads{reason}; choose {}a smaller --region",
            grouped((limit - limit % 100_000) as u64),
            if is_merging { "" } else { "a merging mesher or " }
        ));
    }
    Ok(count)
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

    /// How many voxels a point lies from the file's origin, along the axis where that is most.
    fn reach(&self, point: DVec3) -> u32 {
        (point - self.origin).abs().max_element().ceil() as u32
    }

    fn warning(&self, bounds: Region) -> Option<String> {
        let reach = self.reach(bounds.min.as_dvec3()).max(self.reach(bounds.max.as_dvec3()));
        (reach > EXACT_REACH).then(|| {
            format!(
                "the mesh reaches {} voxels from its origin, and past {} its 32-bit coordinates may distort them",
                grouped(reach.into()),
                grouped(EXACT_REACH.into())
            )
        })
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
