//! Chunks, ray casts, tools and undo.

use fastrand::Rng;
use glam::{DVec2, DVec3};
use quadrel::editor::{Action, Aim, Tool};
use quadrel::world::*;

use crate::support::*;

#[test]
fn chunks_pack_to_the_width_of_their_palette() {
    let mut random = Rng::with_seed(1);
    for (materials, bits) in [(1, 0), (2, 1), (3, 2), (5, 4), (16, 4), (17, 8), (300, 16)] {
        let mut voxels = Voxels::default();
        voxels.cells_mut().iter_mut().for_each(|id| *id = MaterialId::opaque(random.u16(..materials)));
        let chunk = Chunk::pack(&voxels);
        assert!(chunk.unpack() == voxels && CHUNK_CELLS.points().all(|cell| chunk.get(cell) == voxels[cell]));
        assert_eq!(chunk.solid_count() as usize, voxels.cells().iter().filter(|id| !id.is_air()).count());
        // The rest is one bit of occupancy for each cell, and the palette.
        assert!((0..5000).contains(&(chunk.heap_bytes() - CHUNK_VOLUME * bits / 8)), "{materials} materials");
    }
}

#[test]
fn a_snapshot_does_not_see_later_edits() {
    let mut world = world_of(&[([-1; 3], [1; 3], "stone")]);
    let snapshot = world.clone();
    world.paint(Brush::block(at(-1, -1, -1)), AIR);
    assert_eq!((snapshot.voxel_count(), world.voxel_count(), world.stored_chunks().len()), (8, 7, 8));
}

#[test]
fn a_ray_hits_what_small_steps_hit_however_far_from_the_origin() {
    let mut random = Rng::with_seed(2);
    let mut hits = 0;
    for offset in [0, 1_000_000, -200_000_000] {
        let mut world = world_of(&[]);
        (0..150).for_each(|_| {
            drop(world.paint(
                Brush::block(BlockPos(random_point(&mut random, region([-8; 3], [8; 3])) + offset)),
                block("stone"),
            ))
        });
        for _ in 0..100 {
            let mut vector = || DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5;
            let (from, direction) = (vector() * 8.0 + f64::from(offset), vector().normalize());
            if !world.block(BlockPos::containing(from)).is_air() {
                continue;
            }
            let mut steps = (0..60_000)
                .map(|step| BlockPos::containing(from + direction * (f64::from(step) / 3000.0)))
                .collect::<Vec<_>>();
            steps.dedup();
            let expected = steps.windows(2).find(|pair| !world.block(pair[1]).is_air()).map(|pair| (pair[1], pair[0]));
            assert_eq!(
                cast_ray(&world, from, direction, 20.0).map(|hit| (hit.block, hit.block.beside(hit.face))),
                expected
            );
            hits += usize::from(expected.is_some());
        }
    }
    assert!(hits > 50);
}

#[test]
fn a_ray_from_under_water_reaches_the_bed() {
    let world = world_of(&[([0; 3], [4, 9, 4], "water"), ([0; 3], [4, 1, 4], "sand")]);
    let hit_from = |y| cast_ray(&world, DVec3::new(1.5, y, 1.5), DVec3::NEG_Y, 30.0).unwrap().material;
    assert_eq!([hit_from(6.0), hit_from(12.0)], [block("sand"), block("water")]);
}

#[test]
fn tools_are_one_undo_step_each() {
    let mut editor = editor(world_of(&[([0; 3], [8, 1, 8], "stone")]));
    let mut count_after = |actions: &[Action]| {
        actions.iter().for_each(|&action| editor.apply(action).unwrap());
        editor.scene().world.voxel_count()
    };
    let [place, dig] = [Action::Place, Action::Break].map(|action| move |x, y, z| action(Aim::At(at(x, y, z))));
    let filled = 64 + (1 << 21);
    assert_eq!(count_after(&[Action::UseTool(Tool::Box), place(-5, 1, -5), place(122, 128, 122)]), filled);
    assert_eq!(count_after(&[dig(40, 40, 40), dig(31, 31, 31)]), filled - 1000);
    assert_eq!(count_after(&[Action::UseTool(Tool::Sphere), Action::SetRadius(1), dig(64, 64, 64)]), filled - 1019);
    assert_eq!([0; 3].map(|_| count_after(&[Action::Undo])), [filled - 1000, filled, 64]);
    assert_eq!(count_after(&[Action::Redo]), filled);
    // A new edit ends what could be redone, and an edit that changes nothing is no step.
    assert_eq!(
        count_after(&[Action::UseTool(Tool::Block), dig(0, 0, 0), dig(0, 0, 0), Action::Undo, Action::Undo]),
        64
    );
    assert!(editor.apply(Action::Undo).is_err());
}

#[test]
fn edits_that_cannot_be_made_say_why() {
    let mut editor = editor(world_of(&[([0; 3], [8, 1, 8], "stone")]));
    aim(&mut editor, [4.5, 1.5, 4.5], [4.5, 0.0, 4.4]);
    assert!(editor.apply(Action::Place(Aim::Crosshair)).unwrap_err().contains("too close"));
    assert!(editor.apply(Action::Place(Aim::At(at(i32::MAX, 0, 0)))).unwrap_err().contains("edge of the world"));
    [Action::UseTool(Tool::Box), Action::Place(Aim::At(at(0, 0, 0)))]
        .into_iter()
        .for_each(|action| editor.apply(action).unwrap());
    assert!(editor.apply(Action::Place(Aim::At(at(256, 0, 0)))).unwrap_err().contains("256"));
    assert!(!editor.has_edits());
}

#[test]
fn a_file_brings_its_own_hotbar() {
    let file = vox_file::VoxFile::default().model([2, 1, 1], &[[0, 0, 0, 9], [1, 0, 0, 200]]).bytes();
    let mut editor = editor(quadrel::vox::decode(&file).unwrap());
    assert_eq!(editor.hand.hotbar().0[..2], [MaterialId(9), MaterialId(200)]);
    aim(&mut editor, [1.5, 0.5, 5.0], [1.5, 0.5, 0.0]);
    editor.apply(Action::Pick).unwrap();
    assert_eq!(editor.hand.material(), MaterialId(200));
}

#[test]
fn orbiting_keeps_the_scene_in_the_middle() {
    let mut editor = editor(world_of(&[([0; 3], [8; 3], "stone")]));
    aim(&mut editor, [4.0, 4.0, 34.0], [0.0; 3]);
    [Action::ToggleOrbit, Action::Look(DVec2::new(70.0, -30.0)), Action::Move(DVec3::Z * 10.0)]
        .into_iter()
        .for_each(|action| editor.apply(action).unwrap());
    assert!((editor.camera.eye + editor.camera.forward() * 20.0).distance(DVec3::splat(4.0)) < 1e-9);
}
