//! Writes a world for other programs: as a mesh, a `.vox` file, a schematic or a save.

mod body;
mod coat;
mod glb;
mod limits;
mod nodes;
mod obj;
mod objects;
mod panel;
mod plane;
mod report;
mod scenery;
mod schem;
mod shade;
mod stl;
mod surface;
mod texture;

use std::path::Path;

use glam::{DVec3, IVec3};

pub use obj::obj_companions;
pub use objects::write_objects;
pub use report::Exported;

use self::body::{Bodies, FINE};
use self::limits::QuadCount;
use self::scenery::Scenery;
use crate::error::{Error, Result};
use crate::files::file::{self, Draft};
use crate::mesh::{ChunkMesher, MergeBy, Mesher, Method, Neighbourhood, WorldQuad, mesh_whole};
use crate::save::{self, Header};
use crate::vox;
use crate::words::{counted, grouped};
use crate::world::{BlockPos, Region, WORLD_LIMIT, World};

/// Further than this many voxels from the origin, a 32-bit coordinate is coarser than an eighth of one.
const EXACT_REACH: u32 = 1 << 20;
/// Within this many blocks, 32-bit coordinates keep the sixteenths of a print apart.
const MAX_SHAPED_PRINT: i32 = EXACT_REACH as i32 / FINE;
const NOTHING: &str = "there are no voxels to write";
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

    /// The format of a file that is to keep a `.vox` file's objects.
    pub fn with_objects(path: &Path) -> Result<Self> {
        match Self::of(path)? {
            format @ (Self::Glb | Self::Obj | Self::Vox) => Ok(format),
            _ => Err(Error::bad_file(path, "--objects needs a format that holds objects: .glb, .obj or .vox")),
        }
    }

    /// What `--objects` would keep of a `.vox` file, as a phrase for [`Exported::advice`].
    pub fn kept_by_objects(self) -> Option<&'static str> {
        match self {
            Self::Glb => Some("--objects keeps visible objects, names and frames"),
            Self::Obj => Some("--objects keeps visible objects and their names"),
            Self::Vox => Some("--objects keeps objects, names and frames"),
            Self::Stl | Self::Schem | Self::Quadrel => None,
        }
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
            let world = &world.mapped(|id| materials.id_at(materials.from_afar(id).index()).unwrap_or_default());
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
        Format::Stl => write_print(world, options, &mut exported, progress)?,
        Format::Glb | Format::Obj => {
            let materials = world.materials();
            let visible = world.mapped(|id| if materials[id].form.is_shaped() { id } else { materials.cube_of(id) });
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

fn collect_quads(world: &World, method: Method, progress: &mut dyn FnMut(f32)) -> Result<Vec<WorldQuad>, String> {
    let mut quads = Vec::with_capacity(estimate_quads(world, method)?);
    mesh_whole(world, method, &mut |quad| quads.push(quad), progress);
    Ok(quads)
}

/// Counts quads chunk by chunk, which is quick, keeps nothing, and can stop at the limit. Merging across chunk
/// borders starts from these quads, so they decide how much memory it takes.
fn estimate_quads(world: &World, method: Method) -> Result<usize, String> {
    let by_chunk = if plane::merges(method.mesher) { Method { mesher: Mesher::Greedy, ..method } } else { method };
    let mut mesher = ChunkMesher::default();
    let mut count = QuadCount::new(method.mesher);
    for (pos, _) in world.stored_chunks() {
        count.add(mesher.mesh(&Neighbourhood::of(world, pos), by_chunk, false).quad_count())?;
    }
    Ok(count.total())
}

/// From blocks to the file's units and axes.
#[derive(Clone, Copy)]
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

    /// The same, for points that are counted in `steps` to a block from the block `first`.
    fn in_steps(&self, first: IVec3, steps: i32) -> Self {
        let steps = f64::from(steps);
        Self { origin: (self.origin - first.as_dvec3()) * steps, scale: self.scale / steps, z_up: self.z_up }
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
