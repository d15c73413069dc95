//! Binary STL for printing: a closed surface with no inner faces and no T-junctions, in which every edge has
//! exactly two triangles.
//!
//! Where two voxels touch only along an edge, four faces meet. One of the two gives way: the middle of its edge
//! slides a little across the diagonal. Seen along the edge, and much enlarged:
//!
//! ```text
//!          |  B               |  B
//!     -----+-----        --.  +-----
//!       A  |                `--.
//!          |               A  /
//! ```
//!
//! That dents one face of A and swells the other by the same volume, so the whole keeps its volume however
//! many contacts it has.

use std::path::Path;

use glam::{DVec3, IVec3};
use rustc_hash::FxHashSet;

use super::placement::Placement;
use crate::error::Result;
use crate::files::file::Draft;
use crate::mesh::WorldQuad;
use crate::world::{Chunk, MaterialId, Materials, World};

/// How far the middle of a contact slides along each of two axes, in voxels.
const SLIDE: f64 = 1.0 / 256.0;
/// How far into a face the dent or swelling reaches, in voxels. Every quad's centre is further in.
const BEND_DEPTH: f64 = 0.25;

/// Anticlockwise from outside.
type Triangle = [DVec3; 3];

/// The same solid in one opaque material, so that glass leaves no face inside the print.
pub fn one_material(world: &World) -> World {
    // Chunks that already have only this material are shared.
    let material = world.materials_in_use().into_iter().find(|id| id.is_opaque()).unwrap_or(MaterialId::opaque(1));
    let mut solid = World::new(Materials::clone(world.materials()));
    for (pos, chunk) in world.stored_chunks() {
        let chunk = match chunk {
            _ if chunk.is_air() || chunk.only_material() == Some(material) => chunk,
            Chunk::Uniform(_) => Chunk::Uniform(material),
            Chunk::Mixed(_) => {
                let mut voxels = chunk.unpack();
                for id in voxels.cells_mut() {
                    *id = if id.is_air() { MaterialId::AIR } else { material };
                }
                Chunk::pack(&voxels)
            }
        };
        solid.set_chunk(pos, chunk);
    }
    solid
}

/// Writes the quads of a solid, and returns the number of triangles.
pub fn write(path: &Path, is_air: &dyn Fn(IVec3) -> bool, quads: &[WorldQuad], placement: &Placement) -> Result<usize> {
    let mut corners = FxHashSet::default();
    for quad in quads {
        corners.extend(quad.corners());
    }
    let surface = Watertight { is_air, corners, placement };
    let count: usize = quads.iter().map(|&quad| surface.triangles(quad).len()).sum();
    let write = |out: &mut dyn std::io::Write| {
        write!(out, "{:80}", "Quadrel")?;
        out.write_all(&(count as u32).to_le_bytes())?;
        for [a, b, c] in quads.iter().flat_map(|&quad| surface.triangles(quad)) {
            // Adding zero turns −0 into 0.
            let normal = placement.turn((b - a).cross(c - a).normalize() + 0.0);
            let vectors = [normal, placement.point(a), placement.point(b), placement.point(c)];
            out.write_all(vectors.map(|vector| vector.map(f32::to_le_bytes)).as_flattened().as_flattened())?;
            out.write_all(&[0, 0])?;
        }
        Ok(())
    };
    Draft::with(path, write)?.commit()?;
    Ok(count)
}

struct Watertight<'a> {
    is_air: &'a dyn Fn(IVec3) -> bool,
    /// Of every quad.
    corners: FxHashSet<IVec3>,
    placement: &'a Placement,
}

impl Watertight<'_> {
    /// Cuts a quad so that every corner on its outline, its own or another's, is a vertex of it.
    fn triangles(&self, quad: WorldQuad) -> Vec<Triangle> {
        let own = quad.corners();
        let side = |index: usize| {
            let (from, span) = (own[index], own[(index + 1) % 4] - own[index]);
            (0..span.abs().max_element()).map(move |step| from + span.signum() * step)
        };
        let outline: Vec<IVec3> = (0..4).flat_map(side).filter(|point| self.corners.contains(point)).collect();

        // A fan from the centre has no flat triangles, however the points fall on the sides.
        let centre = (own[0] + own[2]).as_dvec3() / 2.0;
        let mut fan = Vec::with_capacity(outline.len());
        for (index, &from) in outline.iter().enumerate() {
            let to = outline[(index + 1) % outline.len()];
            let [a, b] = [from, to].map(|point| point.as_dvec3());
            let Some(slide) = self.slide(quad, from, to) else {
                fan.push([centre, a, b]);
                continue;
            };
            // The two faces on this edge bend over the same area, whatever the sizes of their quads.
            let middle = a.midpoint(b);
            let distance = (centre - a).reject_from(b - a).length();
            let hinge = middle + (centre - middle) * (BEND_DEPTH / distance);
            fan.extend([
                [centre, a, hinge],
                [centre, hinge, b],
                [hinge, a, middle + slide],
                [hinge, middle + slide, b],
            ]);
        }
        if fan.len() == 4 {
            let [a, b, c, d] = own.map(|corner| corner.as_dvec3());
            return vec![[a, b, c], [a, c, d]];
        }
        fan
    }

    /// How the middle of an edge on a quad's outline moves, if the edge is a contact and this side gives way.
    ///
    /// Some quad has a corner wherever a contact starts or stops, so one block tells for the whole edge.
    fn slide(&self, quad: WorldQuad, from: IVec3, to: IVec3) -> Option<DVec3> {
        let along = (to - from).signum();
        let outwards = along.cross(quad.face.normal());
        let diagonal = outwards + quad.face.normal();
        // The other voxel sees the opposite diagonal, so exactly one of the two passes this test.
        if diagonal.dot(IVec3::new(4, 2, 1)) < 0 {
            return None;
        }
        let touching = from + (along + diagonal).min(IVec3::ZERO);
        if (self.is_air)(touching) || !(self.is_air)(touching - quad.face.normal()) {
            return None;
        }
        // Far from the origin it must slide by more than a 32-bit coordinate's last digit, at any scale.
        let reach = self.placement.reach((from + to).as_dvec3() / 2.0);
        let last_digit = f64::from((reach + 1).next_power_of_two()) * f64::from(f32::EPSILON);
        Some(along.abs().cross(diagonal).as_dvec3() * last_digit.clamp(SLIDE, BEND_DEPTH))
    }
}
