//! The bit-parallel light flood against a plain one.

use std::collections::HashSet;

use glam::IVec3;
use quadrel::light::{CORNERS, Light, light_chunk};
use quadrel::world::*;

use crate::support::*;

const ORIGIN: ChunkPos = ChunkPos::fine(IVec3::ZERO);

/// One channel's level at each corner of the chunk at the origin. `seed` gives the level that a cell starts at.
fn plain_flood(world: &World, seed: impl Fn(IVec3) -> u8) -> Vec<u8> {
    let cells = CHUNK_CELLS.grown(16);
    let index = |at: IVec3| (at - cells.min).dot(IVec3::new(1, 64, 4096)) as usize;
    let open: Vec<bool> = cells.points().map(|at| !world.block(BlockPos(at)).is_opaque()).collect();
    let mut levels: Vec<u8> = cells.points().map(seed).collect();
    for level in (2..=15).rev() {
        let mut front: HashSet<IVec3> = cells.points().filter(|&at| levels[index(at)] == level).collect();
        // Every third step may go along all three axes in turn.
        let rounds: &[&[Face]] =
            if level % 3 == 0 { &[&Face::ALL[..2], &Face::ALL[2..4], &Face::ALL[4..]] } else { &[&Face::ALL] };
        for faces in rounds {
            let next: Vec<_> = front
                .iter()
                .flat_map(|&at| faces.iter().map(move |face| at + face.normal()))
                .filter(|&at| cells.contains(at) && open[index(at)])
                .collect();
            front.extend(next);
        }
        front.into_iter().for_each(|at| levels[index(at)] = levels[index(at)].max(level - 1));
    }
    let corners = Region::new(IVec3::ZERO, IVec3::splat(CORNERS as i32));
    corners
        .points()
        .map(|corner| (0..8).map(|cell| levels[index(corner - octant_offset(cell))]).max().unwrap() * 17)
        .collect()
}

#[test]
fn the_flood_equals_a_plain_one() {
    for seed in 0..2 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut world = world_of(&[([-20, 50, -10], [44, 51, 40], "stone"), ([-30, 20, -30], [20, 21, 60], "stone")]);
        let white = world.add_material(Material { emission: 1.0, ..Material::default() }).unwrap();
        for index in 0..60 {
            let corner = random_point(&mut random, CHUNK_CELLS.grown(14));
            let (size, material) = if index % 8 == 0 {
                (IVec3::ONE, white)
            } else {
                (IVec3::splat(14) - IVec3::AXES[index % 3] * 13, block("stone"))
            };
            world.paint(Brush::Box(Region::new(corner, corner + size)), material);
        }
        let Light::Varied(corners) = light_chunk(&world, ORIGIN) else { panic!("the light is even") };
        let channel = |channel: usize| corners.iter().map(|corner| corner[channel]).collect::<Vec<_>>();
        let sees_sky = |at: IVec3| (0..=48).all(|rise| !world.block(BlockPos(at + IVec3::Y * rise)).is_opaque());
        assert!(channel(3) == plain_flood(&world, |at| 15 * u8::from(sees_sky(at))), "sky, seed {seed}");
        assert!(
            channel(1) == plain_flood(&world, |at| 15 * u8::from(world.block(BlockPos(at)) == white)),
            "lamps, seed {seed}"
        );
    }
}

#[test]
fn even_light_needs_no_brick() {
    assert_eq!(light_chunk(&world_of(&[([-9; 3], [41, 9, 41], "stone")]), ORIGIN), Light::Open);
    assert_eq!(light_chunk(&world_of(&[([-2; 3], [34; 3], "stone"), ([-1; 3], [33; 3], "air")]), ORIGIN), Light::Dark);
}
