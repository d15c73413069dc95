//! What can be seen of a bounded scene, reduced to the few corners that can be on its outline.

use std::collections::BTreeMap;

use glam::{DVec3, I64Vec2, IVec3};
use rustc_hash::FxHashSet;

use crate::world::{CHUNK, Chunk, ChunkPos, MaterialId, World};

/// The chunks of a bounded world that hold something visible, with air in place of invisible blocks.
pub(super) fn visible_chunks(world: &World) -> impl Iterator<Item = (ChunkPos, Chunk)> {
    let generated = world.generator().and_then(|generator| generator.bounds());
    let mut places: Vec<_> = generated.into_iter().flat_map(|bounds| bounds.chunks(0)).collect();
    places.retain(|&pos| world.may_hold_blocks(pos));
    places.extend(world.stored_chunks().into_iter().map(|(pos, _)| pos));
    let mut known = FxHashSet::default();
    places.retain(|&pos| known.insert(pos));

    let materials = world.materials();
    let is_hidden =
        |id: MaterialId| !id.is_air() && materials.cube_of(id).is_air() && !materials[id].block_model.is_shaped();
    let visible = move |chunk: Chunk| {
        if chunk.palette().iter().copied().any(is_hidden) {
            chunk.mapped(|id| if is_hidden(id) { MaterialId::AIR } else { id })
        } else {
            chunk
        }
    };
    places.into_iter().map(move |pos| (pos, visible(world.chunk(pos)))).filter(|(_, chunk)| !chunk.is_air())
}

/// Corners of blocks that have the same convex hull as all that is visible, and so its extent in any view.
pub(super) fn outline(world: &World) -> Vec<DVec3> {
    // For each row of chunks along x, where each of its rows of blocks starts and ends.
    let mut spans: BTreeMap<[i32; 2], Vec<Option<[i32; 2]>>> = BTreeMap::new();
    for (pos, chunk) in visible_chunks(world) {
        let origin = pos.origin();
        let rows = spans.entry([origin.y, origin.z]).or_insert_with(|| vec![None; CHUNK * CHUNK]);
        for (span, bits) in rows.iter_mut().zip(chunk.solid_rows()).filter(|(_, bits)| *bits != 0) {
            let start = origin.x + bits.trailing_zeros() as i32;
            let end = origin.x + (u32::BITS - bits.leading_zeros()) as i32;
            *span = Some(span.map_or([start, end], |[first, last]| [first.min(start), last.max(end)]));
        }
    }

    let mut layers: BTreeMap<i32, Vec<I64Vec2>> = BTreeMap::new();
    for ([y, z], rows) in spans {
        for (index, span) in rows.into_iter().enumerate() {
            let Some(ends) = span else { continue };
            let z = i64::from(z) + (index / CHUNK) as i64;
            let corners = [z, z + 1].map(|z| ends.map(|x| I64Vec2::new(z, x.into())));
            layers.entry(y + (index % CHUNK) as i32).or_default().extend(corners.as_flattened());
        }
    }
    let mut points = Vec::new();
    for (y, corners) in layers {
        for corner in convex_hull(corners) {
            points.extend([y, y + 1].map(|y| IVec3::new(corner.y as i32, y, corner.x as i32).as_dvec3()));
        }
    }
    points
}

/// By Andrew's monotone chain.
fn convex_hull(mut points: Vec<I64Vec2>) -> Vec<I64Vec2> {
    points.sort_unstable_by_key(|point| point.to_array());
    let mut hull = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<I64Vec2> = Vec::new();
        for &point in &points {
            while matches!(chain[..], [.., a, b] if (b - a).perp_dot(point - b) <= 0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        hull.append(&mut chain);
        points.reverse();
    }
    hull
}
