//! Collision, held to a plain version, and walking.

use fastrand::Rng;
use glam::{DVec2, DVec3};
use quadrel::editor::{Action, Aim, Editor, Gait, Steering, Tool};
use quadrel::engine::Engine;
use quadrel::world::*;

use crate::support::*;

const EYE_HEIGHT: f64 = 1.62;

/// Cubes, shapes and water, scattered around a point.
fn clutter(random: &mut Rng, middle: i32) -> World {
    let editor = editor(world_of(&[]));
    let states =
        ["stone", "oak_stairs[facing=east]", "oak_slab[type=top]", "glass_pane[north=true]", "oak_fence", "water"];
    let ids = states.map(|state| state_id(&editor, state));
    let blocks: Vec<_> = (0..260)
        .map(|_| (BlockPos(random_point(random, region([-5; 3], [5; 3])) + middle), ids[random.usize(..ids.len())]))
        .collect();
    let mut world = editor.scene().world.clone();
    world.set_blocks(&blocks);
    world
}

/// Every box of every block that is not water.
fn plain_obstacles(world: &World) -> Vec<Aabb> {
    let solid = blocks_of(world).into_iter().filter(|&(_, id)| !world.materials()[id].liquid);
    let boxes_of = |([x, y, z], id): ([i32; 3], MaterialId)| {
        let corner = at(x, y, z).0.as_dvec3();
        let boxes = world.materials()[id].block_model.boxes_at(at(x, y, z));
        boxes.into_iter().map(move |[min, max]| Aabb { min: min + corner, max: max + corner })
    };
    solid.flat_map(boxes_of).collect()
}

fn is_inside(body: Aabb, obstacles: &[Aabb]) -> bool {
    obstacles.iter().any(|other| (body.min + 1e-5).cmplt(other.max).all() && (other.min + 1e-5).cmplt(body.max).all())
}

/// Creeps along in steps far thinner than any block's part, and refuses each that would end inside one.
fn creep(mut body: Aabb, by: DVec3, obstacles: &[Aabb]) -> Aabb {
    let near: Vec<_> = obstacles.iter().copied().filter(|it| it.min.distance(body.min) < by.length() + 4.0).collect();
    let steps = (by.length() / 0.002).ceil();
    for _ in 0..steps as u32 {
        for axis in [1, 0, 2] {
            let moved = body.moved(DVec3::AXES[axis] * by / steps);
            body = if is_inside(moved, &near) { body } else { moved };
        }
    }
    body
}

fn random_vector(random: &mut Rng) -> DVec3 {
    DVec3::new(random.f64(), random.f64(), random.f64()) * 2.0 - 1.0
}

#[test]
fn a_slide_ends_where_creeping_does_and_never_inside_a_block() {
    let mut random = Rng::with_seed(1);
    let (mut stopped, mut oblique, mut alike) = (0, 0, 0);
    for middle in [0, 200_000_000] {
        let world = clutter(&mut random, middle);
        let obstacles = plain_obstacles(&world);
        for _ in 0..500 {
            let min = random_vector(&mut random) * 5.0 + f64::from(middle);
            let body = Aabb { min, max: min + 0.05 + random_vector(&mut random).abs() * 0.7 };
            assert_eq!(world.has_room_for(body), !is_inside(body, &obstacles));
            if !world.has_room_for(body) {
                continue;
            }
            // Along one axis there is one right answer.
            let by = DVec3::AXES[random.usize(..3)] * random_vector(&mut random) * 5.0;
            let slide = world.slide(body, by);
            assert!(creep(body, by, &obstacles).min.distance(min + slide.by) < 0.003, "{body:?} by {by}");
            stopped += usize::from(slide.blocked.any());

            // Obliquely, the two may round a corner on different sides.
            let by = random_vector(&mut random) * 3.0;
            let end = body.moved(world.slide(body, by).by);
            assert!(!is_inside(end, &obstacles), "{body:?} by {by}");
            oblique += 1;
            alike += usize::from(creep(body, by, &obstacles).min.distance(end.min) < 0.3);
        }
    }
    assert!(stopped > 100 && alike * 10 > oblique * 8, "{stopped} stopped, and {alike} of {oblique} were alike");
}

fn steer(editor: &mut Editor, heading: [f64; 3], seconds: f64, frame: f64) {
    for _ in 0..(seconds / frame).round() as u32 {
        play(editor, &[Action::Steer(Steering { heading: heading.into(), is_fast: false, seconds: frame })]);
    }
}

#[test]
fn no_path_leaves_a_room_of_thin_walls_at_any_speed_or_frame_rate() {
    let mut editor = editor(world_of(&[([0; 3], [9, 1, 9], "stone"), ([0, 6, 0], [9, 7, 9], "glass")]));
    let pane = state_id(&editor, "glass_pane[north=true,south=true,east=true,west=true]");
    play(&mut editor, &[Action::Select(pane), Action::UseTool(Tool::Hollow)]);
    for y in 1..6 {
        play(&mut editor, &[Action::Place(Aim::At(at(0, y, 0))), Action::Place(Aim::At(at(8, y, 8)))]);
    }
    let obstacles = plain_obstacles(&editor.scene().world);
    let mut random = Rng::with_seed(2);
    editor.camera.eye = DVec3::splat(4.5);
    let mut walked = 0;
    for _ in 0..1500 {
        if random.u8(..40) == 0 {
            play(&mut editor, &[Action::ToggleWalking]);
        }
        let is_walking = editor.gait() == Gait::Walking;
        walked += usize::from(is_walking);
        let seconds = 10_f64.powf(random.f64() * if is_walking { 3.0 } else { 6.0 } - 3.0);
        let steering = Steering { heading: random_vector(&mut random), is_fast: random.bool(), seconds };
        play(&mut editor, &[Action::Look(DVec2::X * random.f64() * 90.0), Action::Steer(steering)]);
        let eye = editor.camera.eye;
        assert!(eye.cmpgt(DVec3::new(0.5, 1.0, 0.5)).all() && eye.cmplt(DVec3::new(8.5, 6.0, 8.5)).all(), "{eye}");
        assert!(!is_inside(editor.body(), &obstacles), "{eye}");
    }
    assert!((300..1200).contains(&walked));
}

#[test]
fn flight_slides_along_a_floor_and_only_passing_and_suites_go_through() {
    let mut editor = editor(world_of(&[([0; 3], [64, 5, 64], "stone")]));
    editor.camera.eye = DVec3::new(30.0, 7.0, 60.0);
    steer(&mut editor, [0.0, -1.0, 1.0], 1.0, 0.1);
    assert!(editor.camera.eye.abs_diff_eq(DVec3::new(30.0, 5.2, 60.0 - 18.0 / 2_f64.sqrt()), 1e-6));

    // Exactly on the floor, over a seam between blocks.
    editor.camera.eye = DVec3::new(30.0, 5.0, 30.0);
    steer(&mut editor, [0.0, -1.0, 0.0], 1.0, 0.1);
    assert!((editor.camera.eye.y - 5.0).abs() < 0.01);

    play(&mut editor, &[Action::Move(DVec3::NEG_Y * 3.5)]);
    assert!(editor.camera.eye.y < 2.0);
    steer(&mut editor, [0.0, 1.0, 0.0], 0.5, 0.01);
    assert!(editor.camera.eye.y > 9.0, "an eye inside the ground could not leave it");
    play(&mut editor, &[Action::TogglePassing]);
    steer(&mut editor, [0.0, -1.0, 0.0], 1.0, 0.1);
    assert!(editor.camera.eye.y < 0.0);
}

/// A floor whose top is at 1, with the player on it at z = 20.5, facing −z.
fn walker(boxes: &[([i32; 3], [i32; 3], &str)], states: &[([i32; 3], &str)]) -> Editor {
    let mut editor = editor(world_of(&[&[([0, -8, 0], [8, 1, 24], "stone")], boxes].concat()));
    for &([x, y, z], state) in states {
        let id = state_id(&editor, state);
        play(&mut editor, &[Action::Select(id), Action::Place(Aim::At(at(x, y, z)))]);
    }
    editor.camera.eye = DVec3::new(4.5, 1.3, 20.5);
    play(&mut editor, &[Action::ToggleWalking]);
    steer(&mut editor, [0.0; 3], 0.5, 0.1);
    editor
}

fn feet(editor: &Editor) -> DVec3 {
    editor.camera.eye - DVec3::Y * EYE_HEIGHT
}

#[test]
fn a_jump_clears_one_block_and_not_two_at_any_frame_rate() {
    for frame in [1.0 / 240.0, 1.0 / 30.0, 0.25] {
        let mut editor = walker(&[([0, 1, 0], [8, 2, 18], "brick"), ([0, 2, 0], [8, 4, 12], "brick")], &[]);
        steer(&mut editor, [0.0, 0.0, 1.0], 2.0, frame);
        assert!(feet(&editor).abs_diff_eq(DVec3::new(4.5, 1.0, 18.3), 1e-4), "{}", feet(&editor));
        steer(&mut editor, [0.0, 1.0, 1.0], 4.0, frame);
        steer(&mut editor, [0.0; 3], 1.0, frame);
        assert!(feet(&editor).abs_diff_eq(DVec3::new(4.5, 2.0, 12.3), 1e-4), "{}", feet(&editor));
    }
}

#[test]
fn slabs_and_stairs_are_walked_up_and_plants_walked_through() {
    let states =
        [([4, 1, 19], "poppy"), ([4, 1, 17], "oak_slab[type=bottom]"), ([4, 2, 15], "oak_stairs[facing=north]")];
    let mut editor = walker(&[([0, 1, 0], [8, 2, 17], "brick"), ([0, 2, 0], [8, 3, 15], "brick")], &states);
    steer(&mut editor, [0.0, 0.0, 1.0], 2.0, 0.02);
    assert!((feet(&editor).y - 3.0).abs() < 1e-4 && feet(&editor).z < 13.0, "{}", feet(&editor));
}

#[test]
fn a_swimmer_sinks_slowly_and_climbs_out() {
    let mut editor = walker(&[([0, -7, 8], [8, 1, 19], "water")], &[]);
    steer(&mut editor, [0.0, 0.0, 1.0], 1.0, 0.02);
    steer(&mut editor, [0.0; 3], 2.0, 0.02);
    assert!((-3.0..-0.5).contains(&feet(&editor).y), "{}", feet(&editor));
    steer(&mut editor, [0.0, 1.0, 1.0], 4.5, 0.02);
    steer(&mut editor, [0.0; 3], 1.0, 0.02);
    assert!((feet(&editor).y - 1.0).abs() < 1e-4 && feet(&editor).z < 8.0, "{}", feet(&editor));
}

#[test]
fn ground_that_has_not_loaded_holds_the_player_up() {
    let wait = |engine: &mut Engine, tenths: u32| {
        (0..tenths).for_each(|_| engine.apply(Action::Steer(Steering { seconds: 0.1, ..Default::default() })).unwrap())
    };
    let mut engine = terrain_engine(64);
    engine.editor.camera.eye = DVec3::new(4.5, 40.0, 108.5);
    play(&mut engine.editor, &[Action::ToggleWalking]);
    wait(&mut engine, 20);
    assert_eq!(engine.editor.camera.eye.y, 40.0);
    engine.settle(&mut |_| ()).unwrap();
    wait(&mut engine, 30);
    assert!(
        feet(&engine.editor).y < 16.0
            && !engine.scene().world.has_room_for(engine.editor.body().moved(DVec3::NEG_Y * 0.01))
    );
}

#[test]
fn no_tool_puts_a_block_inside_the_player() {
    let mut editor = walker(&[], &[]);
    let place = Action::Place(Aim::Crosshair);
    aim(&mut editor, [4.5, 1.0 + EYE_HEIGHT, 20.5], [4.5, 0.0, 20.4]);
    assert!(editor.apply(place).unwrap_err().contains("inside you"));
    play(&mut editor, &[Action::UseTool(Tool::Box), Action::Place(Aim::At(at(0, 1, 23)))]);
    assert!(editor.apply(place).unwrap_err().contains("inside you"));
    assert!(!editor.has_edits());

    let poppy = state_id(&editor, "poppy");
    play(&mut editor, &[Action::UseTool(Tool::Block), Action::Select(poppy), place]);
    assert_eq!(name_at(&editor, at(4, 1, 20)), "minecraft:poppy");
}
