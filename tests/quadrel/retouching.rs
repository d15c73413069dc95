//! Changing how a material looks, in place.

use quadrel::editor::{Action, Aim};
use quadrel::engine::Engine;
use quadrel::render::View;
use quadrel::scene::Source;
use quadrel::world::*;

use crate::support::*;

fn colour(colour: [u8; 3]) -> Retouch {
    Retouch { colour: Some(colour), ..Retouch::default() }
}

#[test]
fn a_changed_material_looks_as_one_made_so_and_undo_brings_the_old_back() {
    let boxes = [([0; 3], [8, 1, 8], "stone"), ([2, 1, 2], [6, 4, 6], "plaster"), ([3, 1, 3], [5, 3, 5], "brick")];
    let picture = |engine: &mut Engine| {
        aim(&mut engine.editor, [11.0, 8.0, 12.0], [4.0, 2.0, 4.0]);
        snap(engine)
    };
    let changes = [
        colour([20, 60, 240]),
        Retouch { emission: Some(3.0), ..Retouch::default() },
        Retouch { opacity: Some(0.4), ..Retouch::default() },
        Retouch { metal: Some(1.0), roughness: Some(0.1), ..Retouch::default() },
    ];
    let mut changed = engine(world_of(&boxes));
    let before = picture(&mut changed);
    for change in changes {
        let mut world = world_of(&boxes);
        let id = world.add_material(change.applied_to(world.materials()[block("plaster")].clone())).unwrap();
        let expected = picture(&mut engine(world.mapped(|old| if old == block("plaster") { id } else { old })));

        play(&mut changed.editor, &[Action::Retouch(block("plaster"), change)]);
        let after = picture(&mut changed);
        assert!(after == expected && share_off(&after, &before) > 0.02, "{change:?}");
        play(&mut changed.editor, &[Action::Undo]);
        assert!(picture(&mut changed) == before, "{change:?}");
    }
}

#[test]
fn a_dragged_slider_is_one_undo_step() {
    let mut engine = engine(world_of(&[([0; 3], [2; 3], "brick")]));
    let [first, second] = [[1; 3], [2; 3]].map(|rgb| Action::Retouch(block("brick"), colour(rgb)));
    let colour_after = |engine: &mut Engine, actions: &[Action]| {
        play(&mut engine.editor, actions);
        engine.scene().world.materials()[block("brick")].colour
    };
    assert_eq!(colour_after(&mut engine, &[Action::BeginStroke, first, second, Action::EndStroke]), [2; 3]);
    assert_eq!(colour_after(&mut engine, &[Action::Undo]), [186, 62, 50]);
    assert_eq!(colour_after(&mut engine, &[Action::Redo]), [2; 3]);
}

#[test]
fn changes_to_terrain_and_to_every_state_of_a_block_are_saved() {
    let sandbox = Sandbox::new();
    let path = sandbox.path("a.quadrel");
    let (scene, mut autosave) = open_to_edit(Some(&Source::Terrain(5)), Some(&path)).unwrap();
    let mut engine = engine(world_of(&[]));
    engine.open(scene);
    let stairs = state_id(&engine.editor, "oak_stairs[facing=east]");
    play(
        &mut engine.editor,
        &[Action::Select(stairs), Action::Place(Aim::At(at(0, 200, 0))), Action::Break(Aim::At(at(0, -20, 0)))],
    );
    autosave.save_now(&mut engine.editor);
    autosave.flush().unwrap();
    let clear = Retouch { opacity: Some(0.5), ..Retouch::default() };
    play(&mut engine.editor, &[Action::Retouch(stairs, colour([10, 200, 10])), Action::Retouch(block("stone"), clear)]);
    autosave.close(&mut engine.editor).unwrap();

    assert_holds_the_changes(path);
}

/// The file was written by the third release. It must never be regenerated.
#[test]
fn a_save_of_format_3_opens_whole() {
    assert_holds_the_changes(project_file("tests/fixtures/format-3.quadrel"));
}

fn assert_holds_the_changes(save: std::path::PathBuf) {
    let scene = open_file(save).unwrap();
    assert_eq!(scene.warnings, [""; 0]);
    let stone = MaterialId::translucent(block("stone").0);
    for edited_or_not in [at(0, -20, 0), at(64, -20, 0)] {
        assert!(scene.world.chunk(edited_or_not.chunk()).palette().contains(&stone));
    }
    let mut engine = engine(scene.world.clone());
    engine.open(scene);
    let turned = state_id(&engine.editor, "oak_stairs[facing=west]");
    play(&mut engine.editor, &[Action::Select(turned), Action::Place(Aim::At(at(0, 200, 0)))]);
    plain_view(&mut engine, View::Flat);
    engine.options.distance = Some(32);
    aim(&mut engine.editor, [0.3, 200.3, 3.0], [0.3, 200.3, 0.0]);
    let [red, green, ..] = centre(&snap(&mut engine));
    assert!(red < 30 && green > 150, "{red} {green}");
}
