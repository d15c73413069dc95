//! Selecting, copying, moving, turning and pasting.

use std::collections::BTreeMap;

use fastrand::Rng;
use glam::IVec3;
use quadrel::editor::{Action, Aim, Tool, read_clip};
use quadrel::scene::Source;
use quadrel::world::*;

use crate::support::*;

#[test]
fn a_paste_is_the_plainly_turned_and_flipped_copy_and_its_air_changes_nothing() {
    let mut random = Rng::with_seed(5);
    let mut editor = editor(random_world(6, region([-9; 3], [9; 3])));
    let start: BTreeMap<_, _> = blocks_of(&editor.scene().world).into_iter().collect();
    for _ in 0..40 {
        let selection = Region::new(
            random_point(&mut random, region([-9; 3], [-3; 3])),
            random_point(&mut random, region([3; 3], [9; 3])),
        );
        let mut copy: Vec<_> =
            start.iter().map(|(&at, &id)| (IVec3::from(at), id)).filter(|&(at, _)| selection.contains(at)).collect();
        let is_move = random.bool();
        let mut expected = start.clone();
        expected.retain(|&at, _| !(is_move && selection.contains(at.into())));

        play(&mut editor, &[Action::SetSelection(Some(selection))]);
        play(&mut editor, if is_move { &[Action::Lift] } else { &[Action::Copy, Action::Paste] });
        for _ in 0..random.u8(..5) {
            let axis = random.usize(..5);
            play(&mut editor, &[if axis < 3 { Action::Flip(axis) } else { Action::Turn }]);
            for (at, _) in &mut copy {
                *at = if axis < 3 { *at - 2 * IVec3::AXES[axis] * *at } else { IVec3::new(-at.z, at.y, at.x) };
            }
        }
        let corner = random_point(&mut random, region([-40; 3], [8; 3]));
        let lowest = copy.iter().map(|&(at, _)| at).reduce(IVec3::min).unwrap();
        expected.extend(copy.iter().map(|&(at, id)| ((at - lowest + corner).to_array(), id)));

        play(&mut editor, &[Action::Place(Aim::At(BlockPos(corner)))]);
        assert!(blocks_of(&editor.scene().world).into_iter().collect::<BTreeMap<_, _>>() == expected);
        play(&mut editor, &[Action::Undo]);
        assert!(blocks_of(&editor.scene().world).into_iter().collect::<BTreeMap<_, _>>() == start);
    }
}

#[test]
fn the_clipboard_outlasts_its_world_and_shaped_blocks_turn() {
    let mut editor = editor(world_of(&[]));
    let own =
        editor.add_material(Material { name: "teal".into(), colour: [0, 128, 128], ..Material::default() }).unwrap();
    for (id, z) in [(state_id(&editor, "oak_stairs[facing=north]"), 0), (own, 1), (block("glass"), 2)] {
        play(&mut editor, &[Action::Select(id), Action::Place(Aim::At(at(0, 0, z)))]);
    }
    play(&mut editor, &[Action::SelectAll, Action::Cut]);
    assert_eq!(editor.scene().world.voxel_count(), 0);

    editor.open(quadrel::scene::open(&Source::Empty, &Default::default()).unwrap());
    play(&mut editor, &[Action::Paste, Action::Turn, Action::Place(Aim::At(at(10, 1, 10)))]);
    assert!(name_at(&editor, at(12, 1, 10)).starts_with("minecraft:oak_stairs[facing=east"));
    assert_eq!((name_at(&editor, at(11, 1, 10)), editor.scene().world.block(at(10, 1, 10))), ("teal", block("glass")));
    let count = editor.scene().world.materials().count();
    play(&mut editor, &[Action::Paste, Action::Turn, Action::Place(Aim::At(at(20, 1, 10)))]);
    assert_eq!(editor.scene().world.materials().count(), count, "a second paste added its materials again");
}

#[test]
fn corners_on_the_ground_select_what_stands_there_and_it_turns_in_place() {
    let mut editor = editor(world_of(&[([0; 3], [20, 1, 20], "grass"), ([6, 1, 8], [13, 5, 11], "brick")]));
    play(&mut editor, &[Action::UseTool(Tool::Select)]);
    for corner in [3.5, 16.5] {
        aim(&mut editor, [corner, 9.0, corner + 1.0], [corner, 1.0, corner]);
        play(&mut editor, &[Action::Break(Aim::Crosshair)]);
    }
    assert_eq!(editor.hand.selection, Some(region([6, 1, 8], [13, 5, 11])));
    play(&mut editor, &[Action::Turn]);
    assert!(!editor.has_edits());
    play(&mut editor, &[Action::Place(Aim::Crosshair)]);
    assert_eq!(editor.hand.selection, Some(region([8, 1, 6], [11, 5, 13])));
    assert_eq!((editor.scene().world.voxel_count(), name_at(&editor, at(8, 4, 6))), (400 + 84, "brick"));
}

#[test]
fn what_cannot_be_pasted_says_why() {
    let sandbox = Sandbox::new();
    let refusal = |source: Source| read_clip(&source, &Default::default()).err().unwrap().to_string();
    let file_of = |world: World| Source::File(sandbox.write("a.vox", quadrel::vox::encode(&world).unwrap()));
    assert!(refusal(Source::Terrain(7)).contains("terrain:7: it is a whole world"));
    let far_apart = world_of(&[([0; 3], [1; 3], "stone"), ([599; 3], [600; 3], "stone")]);
    assert!(refusal(file_of(far_apart)).contains("a.vox: that is 600 × 600 × 600"));

    let mut editor = editor(world_of(&[([0; 3], [2; 3], "stone")]));
    assert!(editor.apply(Action::Paste).unwrap_err().contains("nothing has been copied"));
    play(&mut editor, &[Action::SelectAll, Action::Copy, Action::Paste]);
    assert!(editor.apply(Action::Place(Aim::At(at(i32::MAX, 0, 0)))).unwrap_err().contains("edge of the world"));
}
