//! Each verb on each shape, the mirror, strokes, the cursor and the preview.

use std::collections::BTreeMap;

use fastrand::Rng;
use glam::{DVec2, DVec3, IVec3};
use quadrel::editor::{Action, Aim, Editor, Pointer, Tool, Verb};
use quadrel::engine::Engine;
use quadrel::render::View;
use quadrel::world::*;

use crate::support::*;

type Blocks = BTreeMap<[i32; 3], MaterialId>;

fn blocks(editor: &Editor) -> Blocks {
    blocks_of(&editor.scene().world).into_iter().collect()
}

/// The blocks that a tool covers, by its definition.
fn plainly_covered(tool: Tool, verb: Verb, [a, b]: [IVec3; 2], world: &Blocks) -> Vec<IVec3> {
    let span = Region::spanning(BlockPos(a), BlockPos(b));
    let thick: Vec<usize> = (0..3).filter(|&axis| a[axis] != b[axis]).collect();
    let is_on_shell = |p: &IVec3| thick.len() < 2 || thick.iter().any(|&axis| p[axis] == a[axis] || p[axis] == b[axis]);
    match tool {
        Tool::Block => vec![a],
        Tool::Sphere => Region::new(a - 4, a + 5).points().filter(|p| (p - a).as_dvec3().length() < 3.5).collect(),
        Tool::Box => span.points().collect(),
        Tool::Hollow => span.points().filter(is_on_shell).collect(),
        Tool::Line => {
            let steps = (b - a).abs().max_element().max(1);
            (0..=steps)
                .map(|step| a + ((b - a).as_dvec3() * f64::from(step) / f64::from(steps)).round().as_ivec3())
                .collect()
        }
        _ => {
            let id_at = |p: IVec3| world.get(&p.to_array()).copied();
            let is_bare = |p: IVec3| id_at(p + IVec3::Y).is_none_or(|id| id == block("water") && Some(id) != id_at(a));
            let (mut found, mut open) = (std::collections::HashSet::from([a]), vec![a]);
            while let Some(from) = open.pop() {
                for next in Face::ALL.map(|face| from + face.normal()) {
                    let fits = verb != Verb::Place || (next.y == a.y && is_bare(next));
                    if fits && id_at(next) == id_at(a) && found.insert(next) {
                        open.push(next);
                    }
                }
            }
            found.into_iter().map(|p| p + IVec3::Y * i32::from(verb == Verb::Place)).collect()
        }
    }
}

#[test]
fn every_verb_on_every_shape_does_what_the_plain_version_does_in_one_undo_step() {
    let mut random = Rng::with_seed(3);
    let within = region([-9; 3], [9; 3]);
    let mut editor = editor(random_world(4, within));
    let start = blocks(&editor);
    for round in 0..108 {
        let (tool, verb) = (Tool::SHAPES[round % 6], Verb::ALL[round / 6 % 3]);
        let mirror = (round / 18 % 2 == 1).then(|| Mirror { axis: random.usize(..3), halves: random.i32(-5..5) });
        let bare: Vec<_> = start.keys().filter(|&&[x, y, z]| !start.contains_key(&[x, y + 1, z])).collect();
        let first = IVec3::from(*bare[random.usize(..bare.len())]);
        let mut ends = [first, random_point(&mut random, within)];
        if random.u8(..3) == 0 {
            ends[1].y = first.y;
        }

        let mut expected = start.clone();
        for block in plainly_covered(tool, verb, ends, &start) {
            let mut image = block;
            if let Some(Mirror { axis, halves }) = mirror {
                image[axis] = (f64::from(halves) - (f64::from(block[axis]) + 0.5)).floor() as i32;
            }
            for cell in [block, image].map(|cell| cell.to_array()) {
                match verb {
                    Verb::Break => drop(expected.remove(&cell)),
                    Verb::Paint if !start.contains_key(&cell) => {}
                    _ => drop(expected.insert(cell, crate::support::block("lavender"))),
                }
            }
        }
        play(&mut editor, &[Action::Select(block("lavender")), Action::UseTool(tool), Action::SetMirror(mirror)]);
        for end in &ends[..if tool.spans() { 2 } else { 1 }] {
            play(&mut editor, &[verb.at(Aim::At(BlockPos(*end)))]);
        }
        assert!(blocks(&editor) == expected, "{verb:?} {tool:?} {ends:?} {mirror:?}");
        play(&mut editor, &[Action::Undo]);
        assert!(blocks(&editor) == start && editor.apply(Action::Undo).is_err());
    }
}

#[test]
fn an_edit_past_the_limit_is_refused_with_its_size() {
    let mut editor = editor(world_of(&[([0; 3], [300, 1, 2], "stone")]));
    play(&mut editor, &[Action::UseTool(Tool::Hollow), Action::Paint(Aim::At(at(0, 0, 0)))]);
    assert!(editor.apply(Action::Paint(Aim::At(at(299, 4, 1)))).unwrap_err().contains("300 × 5 × 2"));
    play(&mut editor, &[Action::UseTool(Tool::Connected)]);
    assert!(editor.apply(Action::Break(Aim::At(at(0, 0, 0)))).unwrap_err().contains("257 × 1 × 2"));
    play(&mut editor, &[Action::SetSelection(Some(region([0; 3], [1000, 100, 1000])))]);
    for action in [Action::Copy, Action::Delete, Action::Lift] {
        assert!(editor.apply(action).unwrap_err().contains("1000 × 100 × 1000"));
    }
    play(&mut editor, &[Action::SetSelection(Some(region([0; 3], [2_000_000, 1, 1])))]);
    assert!(editor.apply(Action::Cut).unwrap_err().contains("2000000 × 1 × 1"));
    assert!(!editor.has_edits());
}

#[test]
fn placing_air_breaks_and_a_covered_side_takes_no_layer() {
    let mut editor = editor(world_of(&[([0; 3], [4, 2, 4], "stone")]));
    play(&mut editor, &[Action::UseTool(Tool::Connected)]);
    assert!(editor.apply(Action::Place(Aim::At(at(1, 0, 1)))).unwrap_err().contains("covered"));
    aim(&mut editor, [1.5, 5.0, 1.5], [1.5, 0.0, 1.4]);
    play(&mut editor, &[Action::UseTool(Tool::Block), Action::Select(AIR), Action::Place(Aim::Crosshair)]);
    assert_eq!(editor.scene().world.voxel_count(), 31);
}

/// Points the cursor at a place in the scene.
fn point_at(editor: &mut Editor, place: [f64; 3]) {
    let seen = editor.camera.axes().transpose() * (DVec3::from(place) - editor.camera.eye);
    let spread = (editor.camera.fov.to_radians() / 2.0).tan();
    play(editor, &[Action::Point(Pointer::Cursor(DVec2::new(seen.x, seen.y) / -seen.z / spread))]);
}

#[test]
fn a_drawn_stroke_stays_on_the_surface_and_is_one_undo_step() {
    let mut editor = orbiting(world_of(&[([0; 3], [16, 1, 16], "stone")]));
    play(&mut editor, &[Action::BeginStroke]);
    for step in 0..40 {
        point_at(&mut editor, [2.1 + f64::from(step) / 4.0, 1.0, 5.5]);
        play(&mut editor, &[Action::Place(Aim::Crosshair)]);
    }
    play(&mut editor, &[Action::EndStroke]);
    let drawn: Vec<_> = blocks(&editor).into_keys().filter(|block| block[1] > 0).collect();
    assert_eq!(drawn, (2..12).map(|x| [x, 1, 5]).collect::<Vec<_>>());
    play(&mut editor, &[Action::Undo]);
    assert_eq!(editor.scene().world.voxel_count(), 256);
}

#[test]
fn zooming_keeps_what_is_under_the_cursor_there() {
    let mut editor = orbiting(world_of(&[([0; 3], [16, 1, 16], "stone")]));
    let place = DVec3::new(2.5, 1.0, 12.5);
    point_at(&mut editor, place.into());
    let distance = editor.camera.eye.distance(place);
    play(&mut editor, &[Action::Zoom(0.5)]);
    assert!(editor.target().unwrap().point.distance(place) < 1e-6);
    assert!((editor.camera.eye.distance(place) - distance / 2.0).abs() < 1e-6);
}

#[test]
fn an_empty_scene_has_a_grid_to_start_on() {
    let mut engine = drawn(orbiting(world_of(&[])));
    let with_grid = snap(&mut engine);
    point_at(&mut engine.editor, [3.5, 0.0, -2.5]);
    play(&mut engine.editor, &[Action::Place(Aim::Crosshair)]);
    assert_eq!(blocks(&engine.editor).into_keys().collect::<Vec<_>>(), [[3, 0, -3]]);
    play(&mut engine.editor, &[Action::Undo]);
    engine.editor.assists = false;
    assert!(share_off(&with_grid, &snap(&mut engine)) > 0.03);
}

#[test]
fn the_grid_stays_where_it_is_and_shaped_blocks_stand_on_it() {
    let mut editor = orbiting(world_of(&[]));
    point_at(&mut editor, [-8.5, 0.0, -2.5]);
    play(&mut editor, &[Action::UseTool(Tool::Sphere), Action::Place(Aim::Crosshair)]);
    let slab = state_id(&editor, "oak_slab");
    point_at(&mut editor, [3.5, 0.0, 2.5]);
    play(&mut editor, &[Action::UseTool(Tool::Block), Action::Select(slab), Action::Place(Aim::Crosshair)]);
    assert!(name_at(&editor, at(3, 0, 2)).contains("oak_slab"));
}

#[test]
fn a_preview_shows_in_the_next_frame_what_the_click_then_does_and_changes_nothing() {
    let mut engine = drawn(orbiting(world_of(&[([0; 3], [16, 1, 16], "stone")])));
    let bare = snap(&mut engine);
    let next_frame = |engine: &mut Engine| {
        engine.update().unwrap();
        snap(engine)
    };
    let span = |engine: &mut Engine| {
        point_at(&mut engine.editor, [2.5, 1.0, 2.5]);
        play(&mut engine.editor, &[Action::UseTool(Tool::Hollow), Action::Place(Aim::Crosshair), Action::Grow(3)]);
        point_at(&mut engine.editor, [9.5, 1.0, 7.5]);
    };
    span(&mut engine);
    let previewed = next_frame(&mut engine);
    assert_eq!(engine.editor.preview().outline, Some(Brush::Hollow(region([2, 1, 2], [10, 5, 8]))));
    assert!(previewed != bare && !engine.editor.has_edits() && engine.scene().world.voxel_count() == 256);
    play(&mut engine.editor, &[Action::Cancel]);
    assert!(next_frame(&mut engine) == bare);

    span(&mut engine);
    play(&mut engine.editor, &[Action::Place(Aim::Crosshair)]);
    assert!(next_frame(&mut engine) == previewed);
}

#[test]
fn a_stroke_of_shaped_blocks_faces_the_way_of_the_click_and_joins_up() {
    let mut editor = editor(world_of(&[([0; 3], [16, 1, 16], "stone")]));
    let stroke = |editor: &mut Editor, verb: Verb, state: &str, x: f64| {
        let id = state_id(editor, state);
        play(editor, &[Action::Select(id), Action::UseTool(Tool::Line)]);
        for z in [4.5, 8.5] {
            aim(editor, [x - 3.0, 9.0, z], [x, 1.0, z]);
            play(editor, &[verb.at(Aim::Crosshair)]);
        }
    };
    play(&mut editor, &[Action::SetMirror(Some(Mirror { axis: 0, halves: 16 }))]);
    stroke(&mut editor, Verb::Place, "oak_stairs", 2.5);
    assert!(
        name_at(&editor, at(2, 1, 6)).contains("facing=east") && name_at(&editor, at(13, 1, 6)).contains("facing=west")
    );
    stroke(&mut editor, Verb::Paint, "brick_stairs", 2.5);
    assert!(name_at(&editor, at(13, 1, 6)).starts_with("minecraft:brick_stairs[facing=west"));
    stroke(&mut editor, Verb::Place, "oak_fence", 6.5);
    assert!(name_at(&editor, at(6, 1, 6)).contains("north=true,south=true"));
}

#[test]
fn any_material_goes_in_any_slot() {
    let mut editor = editor(world_of(&[]));
    let stairs = state_id(&editor, "oak_stairs");
    play(&mut editor, &[Action::PutInSlot(2, block("lavender")), Action::PutInSlot(8, stairs), Action::SelectSlot(2)]);
    let (slots, selected) = editor.hand.hotbar();
    assert_eq!((slots[0], slots[2], slots[8], selected), (block("brick"), block("lavender"), stairs, 2));
}

#[test]
fn each_verb_shape_and_paste_is_a_suite_step() {
    let sandbox = Sandbox::new();
    let post = world_of(&[([0; 3], [1, 3, 1], "lamp"), ([1, 0, 0], [3, 1, 1], "lamp")]);
    sandbox.write("parts/pöst.vox", quadrel::vox::encode(&post).unwrap());
    let suite = |steps: &str| {
        let shot = "[[shot]]\nname = 'a'\nworld = 'empty'\nview = 'flat'\neye = [20, 14, 24]\ntarget = [8, 2, 8]";
        sandbox.write("suite.toml", format!("{shot}\nsize = '240x160'\nsteps = [{steps}]"));
    };
    suite(
        "{ place = [1, 1, 1], to = [5, 4, 5], shape = 'hollow', block = 'stone' },
         { paint = [1, 1, 1], shape = 'connected', block = 'sand' },
         { break = [3, 1, 5], to = [3, 2, 5], shape = 'line' },
         { mirror = 'x', at = 8 }, { paint = [3, 0, 9], radius = 1, block = 'snow' }, { mirror = 'off' },
         { cut = [[1, 1, 1], [5, 4, 5]] }, { paste = [8, 1, 1], turn = -1 },
         { paste = [1, 1, 12], file = 'parts\\pöst.vox', flip = 'x' }",
    );
    sandbox.run("check suite.toml --bless").ok();
    suite(
        "{ fill = [[8, 1, 1], [12, 4, 5]], block = 'sand' }, { clear = [[9, 2, 2], [11, 3, 4]] },
         { clear = [[12, 1, 3], [12, 2, 3]] },
         { fill = [[2, 0, 8], [4, 0, 10]], block = 'snow' }, { fill = [[11, 0, 8], [13, 0, 10]] },
         { fill = [[3, 1, 12], [3, 3, 12]], block = 'lamp' }, { fill = [[1, 1, 12], [2, 1, 12]] }",
    );
    sandbox.run("check suite.toml").ok();

    let mistakes = [
        ("{ place = [1, 1, 1], shape = 'line' }", "need `to`"),
        ("{ paint = [1, 1, 1], shape = 'cone' }", "cone"),
        ("{ place = [0, 0, 0], to = [0, 300, 0] }", "1 × 301 × 1"),
        ("{ mirror = 'x' }", "needs `at`"),
        ("{ undo = true, turn = 1 }", "go with paste"),
    ];
    for (step, cause) in mistakes {
        suite(step);
        sandbox.run("check suite.toml").expect(2, &["suite.toml", cause]);
    }
}

fn orbiting(world: World) -> Editor {
    let mut editor = editor(world);
    editor.assists = true;
    editor.camera.eye = DVec3::new(8.0, 14.0, 26.0);
    play(&mut editor, &[Action::ToggleOrbit]);
    editor
}

fn drawn(editor: Editor) -> Engine {
    let mut engine = engine(world_of(&[]));
    engine.editor = editor;
    plain_view(&mut engine, View::Flat);
    engine
}
