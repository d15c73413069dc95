//! Layers and the cutting box, and other changes of look that must leave the world alone.

use fastrand::Rng;
use glam::{DVec3, IVec3};
use quadrel::editor::{Action, Aim, Cutaway, Editor, Steering, Tool};
use quadrel::render::View;
use quadrel::scene::{Repacking, Source};
use quadrel::world::{BlockPos, Cut, Region};

use crate::support::region_file::{self, modern_chunk, row_of};
use crate::support::*;

/// A floor of sand, brick walls and a slate roof.
fn hut() -> quadrel::world::World {
    world_of(&[
        ([0; 3], [9, 1, 9], "sand"),
        ([0, 1, 0], [9, 5, 9], "brick"),
        ([1; 3], [8, 5, 8], "air"),
        ([0, 5, 0], [9, 6, 9], "slate"),
    ])
}

fn up_to(layer: i32) -> Action {
    Action::SetCutaway(Cutaway { layer: Some(layer), ..Cutaway::default() })
}

fn random_box(random: &mut Rng, within: Region) -> Region {
    Region::spanning(BlockPos(random_point(random, within)), BlockPos(random_point(random, within)))
}

#[test]
fn a_view_has_the_blocks_in_its_box_and_a_difference_of_boxes_has_each_cell_once() {
    let (mut random, within) = (Rng::with_seed(1), region([-20; 3], [20; 3]));
    for seed in 0..10 {
        let (world, [first, second]) = (random_world(seed, within), [(); 2].map(|()| random_box(&mut random, within)));
        let (view, parts) = (world.seen_through(Some(&Cut::new(first))), first.without(second));
        for at in (0..3000).map(|_| random_point(&mut random, within)) {
            assert_eq!(view.block(BlockPos(at)), if first.contains(at) { world.block(BlockPos(at)) } else { AIR });
            let holders = parts.iter().filter(|part| part.contains(at)).count();
            assert_eq!(holders, usize::from(first.contains(at) && !second.contains(at)));
        }
    }
}

#[test]
fn any_run_of_cuts_is_drawn_and_lit_as_what_is_left_would_be() {
    let (mut random, within) = (Rng::with_seed(2), region([-20; 3], [44; 3]));
    let world = random_world(5, within);
    let mut engines = [engine(world.clone()), engine(world.clone())];
    for engine in &mut engines {
        engine.options.look.quality = quadrel::render::Quality::Low;
    }
    for step in 0..6 {
        let region = (step % 2 == 1).then(|| random_box(&mut random, within).grown(9));
        let cutaway = Cutaway { region, layer: Some(random.i32(0..40)), is_one_layer: false };
        engines[0].apply(Action::SetCutaway(cutaway)).unwrap();
        let left = world.cropped(engines[0].editor.cutaway().shown().unwrap());
        engines[1].open(quadrel::scene::Scene::new(Source::Empty, Default::default(), left));
        let [cut, cropped] = engines.each_mut().map(|engine| {
            aim(&mut engine.editor, [70.0, 80.0, 90.0], [12.0; 3]);
            snap(engine)
        });
        assert!(share_off(&cut, &cropped) < 0.002, "step {step}: {}", share_off(&cut, &cropped));
    }
    assert!(!engines[0].editor.has_edits() && blocks_of(&engines[0].scene().world) == blocks_of(&world));
}

#[test]
fn a_step_shows_in_the_next_frame_and_the_layer_below_a_single_one_is_faint() {
    let mut engine = engine(hut());
    plain_view(&mut engine, View::Flat);
    aim(&mut engine.editor, [4.5, 20.0, 4.6], [4.5, 0.0, 4.5]);
    let roof = centre(&snap(&mut engine));
    engine.apply(Action::StepLayer(-1)).unwrap();
    // On a busy machine a frame may stop waiting, so this asks only that no other work is needed first.
    eventually("the quick meshes", || engine.update().is_ok() && engine.shows_edit_at(at(4, 0, 4)));
    let floor = centre(&engine.capture(glam::UVec2::new(320, 180), |_| None).unwrap());
    assert!(floor != roof && floor == [228, 208, 156, 255], "{floor:?}");

    play(&mut engine.editor, &[up_to(1), Action::ToggleOneLayer]);
    let picture = snap(&mut engine);
    assert!(centre(&picture)[2] > floor[2] + 30 && picture.pixels.contains(&[186, 62, 50, 255]));
    play(&mut engine.editor, &[Action::StepLayer(1)]);
    assert_eq!(centre(&snap(&mut engine)), MAGENTA);
}

#[test]
fn aiming_tools_and_collision_go_by_what_is_shown() {
    let mut editor = editor(hut());
    aim(&mut editor, [4.5, 12.0, 4.6], [4.5, 0.0, 4.5]);
    play(&mut editor, &[up_to(2)]);
    assert_eq!(editor.target().unwrap().block, at(4, 0, 4));
    assert!(editor.apply(Action::Place(Aim::At(at(0, 3, 0)))).unwrap_err().contains("cut away"));
    play(&mut editor, &[Action::Steer(Steering { heading: DVec3::NEG_Y, is_fast: false, seconds: 2.0 })]);
    assert!((editor.camera.eye.y - 1.2).abs() < 0.01, "{}", editor.camera.eye);

    let count = |editor: &Editor| editor.scene().world.voxel_count();
    let all = count(&editor);
    play(&mut editor, &[Action::UseTool(Tool::Connected), Action::Break(Aim::At(at(0, 1, 0)))]);
    assert_eq!(all - count(&editor), 2 * 32);
    play(&mut editor, &[Action::Undo, Action::UseTool(Tool::Sphere), Action::Break(Aim::At(at(0, 3, 0)))]);
    assert_eq!([at(0, 2, 0), at(0, 3, 0)].map(|block| name_at(&editor, block)), ["air", "brick"]);
    play(&mut editor, &[Action::Undo, Action::SetSelection(Some(region([0; 3], [9; 3]))), Action::Cut]);
    assert_eq!(all - count(&editor), 81 + 2 * 32);
    play(&mut editor, &[Action::Paste]);
    assert!(editor.apply(Action::Place(Aim::At(at(20, 1, 0)))).unwrap_err().contains("cut away"));
    play(&mut editor, &[Action::Place(Aim::At(at(20, 0, 0)))]);
    assert_eq!(count(&editor), all);
}

#[test]
fn a_region_is_framed_and_drawn_as_its_export_is_by_every_command() {
    let sandbox = Sandbox::new();
    sandbox.write("hut.vox", quadrel::vox::encode(&hut()).unwrap());
    for (world, part) in [("hut.vox", "0,0,2,99,3,99"), ("terrain", "-20,-9,0,30,12,50")] {
        sandbox.run(&format!("export {world} -o {}.quadrel --region {part}", &world[..3])).ok();
        for command in ["shot --quality low", "render --samples 1"] {
            sandbox.run(&format!("{command} {world} --region {part} -o a.png --size 96x54")).ok();
            sandbox.run(&format!("{command} {}.quadrel -o b.png --size 96x54", &world[..3])).ok();
            assert_eq!(sandbox.picture("a.png"), sandbox.picture("b.png"), "{command} {world}");
        }
    }
    let shot =
        |name: &str, more: &str| format!("[[shot]]\nname = '{name}'\nworld = 'hut.vox'\nsize = '96x54'\n{more}\n");
    sandbox.write("suite.toml", shot("cut", "region = [0, 0, 2, 99, 3, 99]") + &shot("whole", ""));
    sandbox.run("check suite.toml --bless").ok();
    sandbox.run("shot hut.vox --region 0,0,2,99,3,99 -o a.png --size 96x54").ok();
    assert!(
        sandbox.picture("golden/cut.png") == sandbox.picture("a.png")
            && sandbox.picture("golden/whole.png") != sandbox.picture("a.png")
    );
    sandbox.run("shot hut.vox --region 50,0,0,60,9,9 -o a.png --size 96x54").expect(0, &["holds no voxels"]);

    let below = "--region -99999,-99,-99999,99999,-40,99999 --eye 0,0,0 --target 0,-50,1 --distance 64 --view flat";
    sandbox.run(&format!("shot terrain {below} -o a.png --size 96x54")).ok();
    let [red, green, blue, _] = centre(&sandbox.picture("a.png"));
    assert!(red.abs_diff(green) < 20 && red.abs_diff(blue) < 20, "it is not rock");
}

#[test]
fn other_packs_keep_the_edits_and_their_undo_even_those_made_meanwhile() {
    let sandbox = Sandbox::new();
    let path = sandbox.write("a.schem", row_of(&["stone", "dirt", "clay"], Some(3700)).gzipped());
    let slab = r##"{"textures": {"a": "x"}, "elements": [{"from": [0, 0, 0], "to": [16, 8, 16], "faces": {"up": {"texture": "#a"}}}]}"##;
    sandbox.write("p/assets/minecraft/blockstates/stone.json", r#"{"variants": {"": {"model": "m"}}}"#);
    sandbox.write("p/assets/minecraft/models/m.json", slab);
    sandbox.write("p/assets/minecraft/textures/x.png", quadrel::files::Picture::filled(1, 1, [255; 4]).to_png());
    let mut editor = editor_of(open_file(path).unwrap());
    play(&mut editor, &[Action::Break(Aim::At(at(0, 0, 0)))]);
    let repacking = Repacking::of(editor.scene().clone(), vec![sandbox.path("p")]).unwrap();
    let gold = state_id(&editor, "gold_block");
    play(&mut editor, &[Action::Select(gold), Action::Place(Aim::At(at(0, 0, 1)))]);
    assert!(editor.take_packs(repacking));
    assert_eq!([0, 1].map(|z| name_at(&editor, at(0, 0, z))), ["air", "minecraft:gold_block"]);
    play(&mut editor, &[Action::Undo, Action::Undo]);
    assert_eq!([0, 1].map(|z| name_at(&editor, at(0, 0, z))), ["minecraft:stone", "minecraft:dirt"]);
    assert!(editor.scene().world.block(at(0, 0, 0)).is_translucent(), "the stone is still a whole cube");

    let repacking = Repacking::of(editor.scene().clone(), Vec::new()).unwrap();
    play(&mut editor, &[Action::Retouch(gold, quadrel::world::Retouch { opacity: Some(0.5), ..Default::default() })]);
    assert!(!editor.take_packs(repacking));
}

#[test]
fn a_pick_changes_one_slot_and_a_stance_outlasts_its_editor() {
    let mut world = hut();
    world.paint(quadrel::world::Brush::block(at(4, 5, 4)), block("lavender"));
    let mut first = editor(world.clone());
    aim(&mut first, [4.5, 9.0, 4.6], [4.5, 0.0, 4.5]);
    let mut expected = first.hand.hotbar().0.to_vec();
    expected[2] = block("lavender");
    play(
        &mut first,
        &[Action::SelectSlot(2), Action::Pick, Action::SelectSlot(5), Action::Pick, Action::ToggleWalking],
    );
    assert_eq!(first.hand.hotbar(), (&expected[..], 2));
    let mut second = editor(world);
    second.take_stance(&serde_json::from_str(&serde_json::to_string(&first.stance()).unwrap()).unwrap(), false);
    assert_eq!(
        (second.hand.hotbar(), second.gait(), second.camera.eye),
        (first.hand.hotbar(), first.gait(), first.camera.eye)
    );
}

#[test]
fn stairs_turn_in_hand_and_a_hollow_box_of_them_is_the_rim_of_a_roof() {
    let mut editor = editor(world_of(&[([0; 3], [9, 1, 9], "sand")]));
    let stairs = state_id(&editor, "oak_stairs");
    let click = |editor: &mut Editor, x: f64, z: f64| {
        aim(editor, [x + 0.5, 7.0, z + 2.5], [x + 0.5, 1.0, z + 0.5]);
        play(editor, &[Action::Place(Aim::Crosshair)]);
    };
    assert!(editor.apply(Action::Turn).unwrap_err().contains("no facing"));
    play(&mut editor, &[Action::Select(stairs), Action::Turn]);
    click(&mut editor, 8.0, 8.0);
    assert_state(editor.scene(), [8, 1, 8], "oak_stairs[facing=east]");
    aim(&mut editor, [4.5, 7.0, 6.5], [4.5, 1.0, 4.5]);
    editor.assists = true;
    editor.refresh_preview();
    assert!(editor.scene().world.materials()[editor.preview().block.unwrap().1].name.contains("facing=east"));

    for (turns, north_side, corner) in [(3, "facing=south", "outer_left"), (1, "facing=north", "inner_left")] {
        (0..turns).for_each(|_| play(&mut editor, &[Action::Turn]));
        play(&mut editor, &[Action::UseTool(Tool::Hollow)]);
        click(&mut editor, 1.0, 1.0);
        click(&mut editor, 5.0, 4.0);
        assert_state(editor.scene(), [3, 1, 1], &format!("oak_stairs[{north_side},shape=straight]"));
        assert_state(editor.scene(), [1, 1, 1], &format!("oak_stairs[{north_side},shape={corner}]"));
        assert_state(
            editor.scene(),
            [5, 1, 2],
            &format!("oak_stairs[facing={}]", if turns == 3 { "west" } else { "east" }),
        );
        assert_eq!(name_at(&editor, at(3, 1, 2)), "air");
        play(&mut editor, &[Action::Undo]);
    }
}

#[test]
fn the_sea_has_no_seam_and_the_nether_and_the_end_no_blue_sky() {
    let sandbox = Sandbox::new();
    let sea = region([0, 55, 0], [16, 63, 16])
        .points()
        .map(|at: IVec3| (at.into(), if at.y == 55 { "red_wool" } else { "water" }));
    let chunk = modern_chunk(&sea.collect::<Vec<_>>(), "plains");
    let bytes =
        region_file::region(&Vec::from_iter((0..24 * 6).map(|index| ([index % 24, index / 24], chunk.clone()))));
    for folder in ["", "DIM-1/", "DIM1/"] {
        sandbox.write(&format!("w/{folder}region/r.0.0.mca"), &bytes);
    }
    sandbox
        .run("shot w -o a.png --size 160x160 --view flat --quality low --eye 2,90,48 --target 150,63,48 --fov 16")
        .ok();
    assert!(sandbox.picture("a.png").pixels.iter().all(|pixel| pixel[2] > pixel[0]), "the sea's bed shows");
    for dimension in ["nether", "end"] {
        for command in ["shot", "render --samples 1"] {
            sandbox.run(&format!("{command} w --dimension {dimension} -o a.png --size 32x32 --distance 32 --eye 9,70,9 --target 19,99,9")).ok();
            assert!(centre(&sandbox.picture("a.png"))[2] < 60, "{command} {dimension}");
        }
    }
}

#[test]
fn aimed_at_the_sky_the_first_step_down_still_cuts_the_land() {
    let mut editor = editor_of(quadrel::scene::open(&Source::default(), &Default::default()).unwrap());
    aim(&mut editor, [0.0, 300.0, 100.0], [0.0, 300.0, 0.0]);
    play(&mut editor, &[Action::StepLayer(-1)]);
    let layer = editor.cutaway().layer.unwrap();
    let above = editor.scene().world.cropped(region([-64, layer + 1, 36], [65, 300, 165]));
    assert!(above.bounds().is_some_and(|cut_off| cut_off.size().y == 1), "{layer}");
}
