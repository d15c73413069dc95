//! Winding tunnels, and caverns with lava and crystals. Only full-detail chunks have them.

use glam::{DVec2, DVec3, IVec3};

use super::blocks::*;
use super::home;
use super::land::{HEIGHTS, Landscape, Stream};
use crate::generate::noise::{lerp, ramp};
use crate::world::{CHUNK_SIDE, ChunkPos, MaterialId, Region, Voxels, octant_offset};

const LAVA_LEVEL: i32 = -66;
const HIGHEST: i32 = 64;
/// The fields are smooth, so they are worked out this many blocks apart and blended between.
const STEP: i32 = 4;
const SAMPLES: i32 = CHUNK_SIDE / STEP + 1;

const TUNNEL_WIDTH: f64 = 0.062;

/// Two fields whose zeros cross along the tunnels, and one that is positive in caverns.
fn fields(land: &Landscape, block: IVec3) -> DVec3 {
    let at = block.as_dvec3();
    // Stretching y makes caves wider than they are tall.
    let squat = at * DVec3::new(1.0, 1.9, 1.0);
    let [first, second] = [0, 1].map(|which| land.stream(Stream::Tunnels).fork(which).space(squat, 130.0));
    let closing = ramp(40.0, HIGHEST.into(), at.y) + ramp(-60.0, -76.0, at.y);
    let rough = land.stream(Stream::Caverns).fork(1).space(at, 11.0) * 0.17;
    let wild =
        land.stream(Stream::Caverns).space(squat, 90.0) - 0.36 - ramp(-44.0, -16.0, at.y) - ramp(-68.0, -90.0, at.y);
    DVec3::new(first.abs().max(closing).copysign(first), second, wild.max(home::grotto(at)) + rough)
}

fn in_tunnel(fields: DVec3) -> bool {
    fields.x * fields.x + fields.y * fields.y < TUNNEL_WIDTH * TUNNEL_WIDTH
}

/// Whether a tunnel may have taken the ground from under this block.
pub fn opens_at(land: &Landscape, block: IVec3) -> bool {
    block.y < HIGHEST && in_tunnel(fields(land, block) * 0.7)
}

pub fn carve(land: &Landscape, ground_height: impl Fn(i32, i32) -> i32, pos: ChunkPos, voxels: &mut Voxels) {
    let origin = pos.origin();
    if origin.y >= HIGHEST {
        return;
    }
    let lattice = Region::new(IVec3::ZERO, IVec3::splat(SAMPLES));
    let samples: Vec<DVec3> = lattice.points().map(|point| fields(land, origin + point * STEP)).collect();
    for low in Region::new(IVec3::ZERO, lattice.max - 1).points() {
        let corners: [DVec3; 8] = std::array::from_fn(|corner| {
            samples[(low + octant_offset(corner)).dot(IVec3::new(1, SAMPLES, SAMPLES * SAMPLES)) as usize]
        });
        let (least, most) = corners
            .iter()
            .fold((corners[0], corners[0]), |(least, most), &corner| (least.min(corner), most.max(corner)));
        if most.z <= 0.0 && !in_tunnel(DVec3::ZERO.clamp(least, most)) {
            continue;
        }
        for step in Region::new(IVec3::ZERO, IVec3::splat(STEP)).points() {
            let cell = low * STEP + step;
            let block = origin + cell;
            if may_carve(block, ground_height(cell.x, cell.z)) {
                let here = blend(&corners, step.as_dvec3() / f64::from(STEP));
                if here.z > 0.0 || in_tunnel(here) {
                    voxels[cell] = filling(land, block, here.z);
                }
            }
        }
    }
}

fn blend(corners: &[DVec3; 8], t: DVec3) -> DVec3 {
    let mix = |a: DVec3, b: DVec3, t: f64| a + (b - a) * t;
    let along_x = |first: usize| mix(corners[first], corners[first + 1], t.x);
    mix(mix(along_x(0), along_x(2), t.y), mix(along_x(4), along_x(6), t.y), t.z)
}

/// Tunnels come to the surface on high ground, but keep well under the sea, the shore and the home bay.
fn may_carve(block: IVec3, ground_height: i32) -> bool {
    let sheltered = ground_height < 12 || home::clearing(DVec2::new(block.x.into(), block.z.into())) > 0.0;
    let roof = if sheltered { ground_height.min(0) - 10 } else { ground_height };
    (HEIGHTS.start + 4..roof).contains(&block.y)
}

/// What is in a cave. `depth` grows from zero at a cavern's wall, so a limit on it makes spikes that
/// stand on the floor and hang from the roof.
fn filling(land: &Landscape, block: IVec3, depth: f64) -> MaterialId {
    let crystals = land.stream(Stream::Crystals);
    let plan = DVec2::new(block.x.into(), block.z.into());
    let (bed, luck) = (crystals.plane(plan, 17.0), crystals.chance(block.with_y(0)));
    let odds = 0.2 * ramp(0.28, 0.5, bed.abs());
    match () {
        () if block.y < LAVA_LEVEL => LAVA,
        () if depth > 0.0 && luck < odds && depth < lerp(0.02, 0.13, luck / odds) => {
            if bed > 0.0 {
                BLUE_CRYSTAL
            } else {
                VIOLET_CRYSTAL
            }
        }
        () => MaterialId::AIR,
    }
}
