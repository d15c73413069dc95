//! The terrain generator, which saves depend on.

use std::collections::HashSet;

use glam::IVec3;
use quadrel::export::ground_around;
use quadrel::generate::{OPENING_VIEW, Terrain};
use quadrel::world::*;

use crate::support::*;

pub fn terrain(seed: u64) -> World {
    Terrain::world(seed, Materials::built_in())
}

/// A failure here means that unedited ground in people's saves has changed. Do not update the numbers:
/// add a new version of the generator, and keep this one.
#[test]
fn version_1_never_changes() {
    assert_eq!(Terrain::VERSION, 1);
    let hash_of = |seed| {
        let world = terrain(seed);
        let mut hasher = crc32fast::Hasher::new();
        let home = Region::new(IVec3::new(-64, -96, -32), IVec3::new(128, 64, 128)).chunks(0);
        // A spiral out to two million blocks, through every kind of country.
        let wild = (1..64).flat_map(|step: i32| {
            (-3..8).map(move |y| {
                ChunkPos::fine(IVec3::new([1, -1][step as usize % 2] * step.pow(3) / 4, y, (step % 7 - 3) * step * 9))
            })
        });
        for pos in home.chain(wild) {
            hasher.update(
                &world.chunk(pos).unpack().cells().iter().flat_map(|id| id.0.to_le_bytes()).collect::<Vec<_>>(),
            );
        }
        hasher.finalize()
    };
    assert_eq!([0, 7, u64::MAX].map(hash_of), [110_800_395, 3_202_510_256, 2_163_711_763]);
}

#[test]
fn the_home_bay_has_everything_for_any_seed() {
    for seed in [0, 1, 99] {
        let world = terrain(seed);
        let home = world.cropped(ground_around(at(0, 0, 0)));
        let found: HashSet<_> = home.materials_in_use().into_iter().collect();
        for name in [
            "grass",
            "dirt",
            "stone",
            "sand",
            "wood",
            "leaves",
            "water",
            "glass",
            "lamp",
            "lava",
            "blue crystal",
            "blossom",
        ] {
            assert!(found.contains(&block(name)), "seed {seed} has no {name}");
        }
        let (eye, target) = OPENING_VIEW;
        assert!(
            world.block(BlockPos::containing(eye)).is_air()
                && cast_ray(&world, eye, (target - eye).normalize(), 100.0).is_none()
        );
        assert!(world.block(at(70, -56, 40)).is_air(), "seed {seed} has no grotto");
    }
}

#[test]
fn coarse_levels_follow_the_same_ground() {
    let world = terrain(0);
    let solid_share = |level: u8| {
        let part = region([256, -32, -512], [512, 224, -256]);
        let solid = |pos: ChunkPos| {
            let chunk = world.chunk(pos);
            CHUNK_CELLS
                .points()
                .filter(|&cell| part.contains(pos.origin() + cell * pos.cell_size()) && !chunk.get(cell).is_air())
                .count()
        };
        (part.chunks(level).map(solid).sum::<usize>() << (3 * level)) as f64 / 256.0_f64.powi(3)
    };
    let shares = [1, 3, 5].map(solid_share);
    assert!(
        (0.2..0.9).contains(&shares[0]) && shares.iter().all(|share| (share - shares[0]).abs() < 0.02),
        "{shares:?}"
    );
}

#[test]
fn a_large_edit_shows_at_coarse_levels_and_a_small_one_does_not_swell() {
    let mut world = terrain(0);
    let coarse = at(0, 200, 0).chunk().ancestor(4);
    let before = world.chunk(coarse);
    world.paint(Brush::block(at(5, 250, 5)), block("brick"));
    assert!(world.chunk(coarse).unpack() == before.unpack());
    world.paint(Brush::Box(region([0, 192, 0], [64, 256, 64])), block("brick"));
    assert_eq!(world.chunk(coarse).solid_count(), before.solid_count() + 64);
    assert_eq!(world.chunk(coarse).get(IVec3::new(1, 13, 2)), block("brick"));
}
