//! Each kind of culling draws fewer quads, and the same picture.

use fastrand::Rng;
use glam::{DVec2, DVec3, IVec3};
use quadrel::editor::Action;
use quadrel::engine::Engine;
use quadrel::mesh::MergeBy;
use quadrel::occlusion::HeightField;
use quadrel::render::{Feature, View};
use quadrel::scene::Camera;
use quadrel::world::{BlockPos, Brush, CHUNK_CELLS, ChunkPos, Region, World};

use crate::support::*;

const KINDS: [Feature; 4] =
    [Feature::FrustumCulling, Feature::DirectionCulling, Feature::SealedCulling, Feature::HorizonCulling];

fn stand(engine: &mut Engine, eye: DVec3, turn: DVec2) {
    engine.editor.camera = Camera { eye, ..Default::default() };
    engine.apply(Action::Look(turn)).unwrap();
}

#[test]
fn culling_and_multi_draw_leave_the_terrain_unchanged() {
    let mut engine = terrain_engine(256);
    assert!(engine.gpu().has_multi_draw(), "this adapter cannot test both ways of drawing");
    plain_view(&mut engine, View::Ao);
    let mut saved = [0; KINDS.len()];
    // On the ground, in the air, down the sinkhole, in the grotto, under water, and inside solid rock.
    for eye in [
        [4.5, 11.7, 108.5],
        [10.0, 90.0, 40.0],
        [92.0, 20.0, 98.0],
        [70.0, -56.0, 40.0],
        [0.5, -4.0, 0.5],
        [20.0, -30.0, 100.0],
    ] {
        for turn in [[0.0, 0.0], [130.0, -35.0], [250.0, -80.0]] {
            stand(&mut engine, eye.into(), turn.into());
            engine.options.look.without.clear();
            let (expected, stats) = (snap(&mut engine), engine.stats());
            for (index, feature) in KINDS.into_iter().chain([Feature::MultiDraw]).enumerate() {
                engine.options.look.without = vec![feature];
                assert!(snap(&mut engine) == expected, "{feature:?} changes the picture from {eye:?}, {turn:?}");
                match saved.get_mut(index) {
                    Some(saved) => *saved += engine.stats().quads_drawn - stats.quads_drawn,
                    None => assert!(engine.stats().draw_calls > stats.draw_calls),
                }
            }
        }
    }
    assert!(saved.iter().all(|&quads| quads > 10_000), "{saved:?}");
}

/// Blocks of all sizes around the origin, shot through with slits and shafts one voxel wide.
fn random_ruins(random: &mut Rng, within: Region) -> World {
    let mut world = world_of(&[]);
    for _ in 0..60 {
        let (corner, size) = (random_point(random, within), random_point(random, region([1; 3], [50; 3])));
        world.paint(Brush::Box(Region::new(corner, corner + size)), random_material(random));
    }
    for _ in 0..300 {
        let corner = random_point(random, within);
        let size = IVec3::ONE + IVec3::AXES[random.usize(..3)] * random.i32(0..100);
        world.paint(Brush::Box(Region::new(corner, corner + size)), random_material(random));
    }
    world
}

#[test]
fn the_horizon_hides_nothing_that_shows_in_random_worlds() {
    let (within, mut saved) = (region([-110, -50, -110], [90, 20, 90]), 0);
    for seed in 0..4 {
        let mut random = Rng::with_seed(seed);
        let mut engine = engine(random_ruins(&mut random, within));
        plain_view(&mut engine, View::Quads);
        for view in 0..40 {
            // Every other eye is on a corner of blocks, where edges line up with lines of sight.
            let offset = DVec3::new(random.f64(), random.f64(), random.f64()) * f64::from(view % 2);
            let eye = random_point(&mut random, within.grown(20)).as_dvec3() + offset;
            aim(&mut engine.editor, eye.into(), random_point(&mut random, within).as_dvec3().into());
            let [(culled, fewer), (whole, all)] = [&[][..], &[Feature::HorizonCulling]].map(|without| {
                engine.options.look.without = without.into();
                (snap(&mut engine), engine.stats().quads_drawn)
            });
            assert!(culled == whole, "seed {seed}, view {view}");
            saved += all - fewer;
        }
    }
    assert!(saved > 10_000, "{saved}");
}

#[test]
fn a_relief_says_where_columns_are_all_opaque_and_where_they_hold_anything() {
    for seed in 0..8 {
        let world = random_world(seed, CHUNK_CELLS);
        let height_field = HeightField::of(&world.chunk(ChunkPos::fine(IVec3::ZERO)), None);
        for (grid, width) in HeightField::WIDTHS.into_iter().enumerate() {
            let plain = region([0; 3], [32 / width, 1, 32 / width]).points().filter_map(|place| {
                let first = place * width;
                let blocks = |y| {
                    Region::new(first.with_y(y), first + IVec3::new(width, y + 1, width))
                        .points()
                        .map(|at| world.block(BlockPos(at)))
                };
                let solid: Vec<_> = (0..32).filter(|&y| blocks(y).all(|block| block.is_opaque())).collect();
                let used: Vec<_> = (0..32).filter(|&y| blocks(y).any(|block| !block.is_air())).collect();
                Some(([first.x, first.z], solid, [*used.first()?, used.last()? + 1]))
            });
            let fast = height_field.columns(grid).map(|(at, column)| {
                (at.to_array(), column.solid_runs().flat_map(|[bottom, top]| bottom..top).collect(), column.extent())
            });
            assert_eq!(fast.collect::<Vec<_>>(), plain.collect::<Vec<_>>(), "seed {seed}, width {width}");
        }
    }
}

#[test]
fn on_the_ground_a_fifth_of_the_quads_are_drawn_at_most_and_shape_takes_less_memory_than_ao() {
    let mut engine = terrain_engine(512);
    plain_view(&mut engine, View::Flat);
    aim(&mut engine.editor, [4.5, 11.7, 108.5], [4.5, 11.7, 0.0]);
    let [by_shape, by_ao] = [MergeBy::Shape, MergeBy::Ao].map(|merge_by| {
        engine.options.method.merge_by = merge_by;
        snap(&mut engine);
        engine.stats()
    });
    assert!(
        by_shape.quads_drawn * 5 <= by_shape.quads_resident && by_shape.mesh_bytes <= by_ao.mesh_bytes,
        "{by_shape:?} {by_ao:?}"
    );
}
