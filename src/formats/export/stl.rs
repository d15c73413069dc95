//! Binary STL for printing: a closed surface with no inner faces and no T-junctions.

use std::path::Path;

use glam::{DVec3, IVec3};
use rustc_hash::FxHashSet;

use super::Placement;
use crate::error::Result;
use crate::formats::file::Draft;
use crate::mesh::WorldQuad;
use crate::world::{Chunk, MaterialId, Materials, World};

/// The same solid in one opaque material, so that glass leaves no face inside the print.
pub fn one_material(world: &World) -> World {
    let mut solid = World::new(Materials::built_in());
    for (pos, chunk) in world.stored_chunks() {
        let mut voxels = chunk.unpack();
        voxels.cells_mut().iter_mut().for_each(|id| *id = MaterialId::opaque((!id.is_air()).into()));
        solid.set_chunk(pos, Chunk::pack(&voxels));
    }
    solid
}

/// Returns the number of triangles.
pub fn write(path: &Path, quads: &[WorldQuad], placement: &Placement) -> Result<usize> {
    let corners: FxHashSet<IVec3> = quads.iter().flat_map(|quad| quad.corners()).collect();
    let count: usize = quads.iter().map(|&quad| triangles(quad, &corners).len()).sum();
    let write = |out: &mut dyn std::io::Write| {
        write!(out, "{:80}", "Quadrel")?;
        out.write_all(&(count as u32).to_le_bytes())?;
        for &quad in quads {
            for triangle in triangles(quad, &corners) {
                let [a, b, c] = triangle.map(|point| placement.point(point));
                for number in [placement.normal(quad.face.normal()), a, b, c].as_flattened() {
                    out.write_all(&number.to_le_bytes())?;
                }
                out.write_all(&[0, 0])?;
            }
        }
        Ok(())
    };
    Draft::with(path, write)?.commit()?;
    Ok(count)
}

/// Cuts a quad so that every corner on its outline, its own or another's, is a vertex of it.
fn triangles(quad: WorldQuad, corners: &FxHashSet<IVec3>) -> Vec<[DVec3; 3]> {
    let own = quad.corners();
    let side = |index: usize| {
        let (from, span) = (own[index], own[(index + 1) % 4] - own[index]);
        (0..span.abs().max_element()).map(move |step| from + span.signum() * step)
    };
    let outline: Vec<DVec3> =
        (0..4).flat_map(side).filter(|point| corners.contains(point)).map(|point| point.as_dvec3()).collect();
    if let [a, b, c, d] = outline[..] {
        return vec![[a, b, c], [a, c, d]];
    }
    // A fan from the centre has no flat triangles, however the points fall on the sides.
    let centre = (own[0] + own[2]).as_dvec3() / 2.0;
    (0..outline.len()).map(|index| [centre, outline[index], outline[(index + 1) % outline.len()]]).collect()
}
