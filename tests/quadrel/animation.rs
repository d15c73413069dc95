//! What a `.vox` file holds besides one picture: frames, objects and finishes.

use std::collections::BTreeSet;
use std::path::Path;

use glam::{Affine3A, IVec3, Vec3};
use quadrel::vox::{self, Graph};
use quadrel::world::{Finish, Material};

use crate::support::vox_file::*;
use crate::support::*;

/// A post, and a door in a turned group. The door swings at frame 2, and grows at frame 4.
fn doorway() -> VoxFile {
    VoxFile::default()
        .model([3, 5, 2], &[[0, 0, 0, RED], [2, 4, 1, RED], [1, 0, 0, BLUE]])
        .cube(2, BLUE)
        .moved(0, 1, "0 0 0")
        .group(1, &[2, 4, 8])
        .transform(2, &[("_name", "post")], 3, 7, &[&[("_t", "20 0 0")]])
        .shape(3, 0)
        .transform(4, &[("_name", "frame")], 5, -1, &[&[("_r", "17"), ("_t", "1 2 3")]])
        .group(5, &[6])
        .transform(
            6,
            &[("_name", "porte <é>")],
            7,
            -1,
            &[&[("_f", "2"), ("_r", "40"), ("_t", "0 9 0")], &[("_f", "1"), ("_r", "20")]],
        )
        .keyed_shape(7, &[(0, 0), (4, 1)])
        .transform(8, &[], 3, 9, &[])
        .layer(7, &[("_name", "walls")])
        .layer(9, &[("_hidden", "1")])
}

/// Places a frame's voxels by the graph alone.
fn flattened(graph: &Graph, frame: u32) -> BTreeSet<([i32; 3], usize)> {
    let mut placed: Vec<Option<Affine3A>> = Vec::new();
    let mut blocks = BTreeSet::new();
    for object in &graph.objects {
        let &(_, matrix, shift) = object.transforms.iter().rfind(|key| key.0 <= frame).unwrap_or(&object.transforms[0]);
        let outer = object.parent.map_or(Some(Affine3A::from_translation(graph.offset)), |parent| placed[parent]);
        let own =
            outer.filter(|_| !object.is_hidden).map(|outer| outer * Affine3A::from_mat3_translation(matrix, shift));
        placed.push(own);
        let key = object.models.iter().rfind(|key| key.0 <= frame).or(object.models.first());
        let (Some(own), Some(&(_, model))) = (own, key) else { continue };
        for (block, id) in blocks_of(&graph.models[model]) {
            let centre: Vec3 = IVec3::from(block).as_vec3() + 0.5 - graph.pivots[model];
            blocks.insert((own.transform_point3(centre).floor().as_ivec3().into(), id.index()));
        }
    }
    blocks
}

/// Compares places only, as objects may overlap.
fn assert_graph_gives_every_frame(path: &Path) {
    let graph = vox::read_graph(path).unwrap();
    let import = vox::open(path).unwrap();
    for frame in 0..graph.frames {
        let later = import
            .animation
            .as_ref()
            .map(|animation| animation.world_at(frame, import.world.materials().clone()).unwrap());
        let expected: BTreeSet<_> =
            blocks_of(later.as_ref().unwrap_or(&import.world)).iter().map(|block| block.0).collect();
        let found: BTreeSet<_> = flattened(&graph, frame).iter().map(|block| block.0).collect();
        assert!(found == expected, "{}, frame {frame}", path.display());
    }
}

#[test]
fn the_graph_keeps_objects_and_flattens_to_each_frame() {
    let sandbox = Sandbox::new();
    let path = sandbox.write("a.vox", doorway().bytes());
    let graph = vox::read_graph(&path).unwrap();
    let outline: Vec<_> = graph
        .objects
        .iter()
        .map(|object| (object.name.as_deref(), object.parent, object.layer, object.is_hidden))
        .collect();
    assert_eq!(
        outline,
        [
            (None, None, None, false),
            (Some("post"), Some(0), Some(0), false),
            (Some("frame"), Some(0), None, false),
            (Some("porte <é>"), Some(2), None, false),
            (None, Some(0), Some(1), true),
        ]
    );
    assert_eq!((graph.frames, graph.models.len()), (5, 2));
    assert_graph_gives_every_frame(&path);
    // A key holds until the next, and the first holds before it.
    let changes: Vec<bool> = (0..4).map(|frame| flattened(&graph, frame) != flattened(&graph, frame + 1)).collect();
    assert_eq!(changes, [false, true, false, true]);

    let cycle = sandbox.write("cycle.vox", VoxFile::default().cube(1, 1).group(0, &[0]).bytes());
    assert!(vox::read_graph(&cycle).err().unwrap().to_string().contains("cycle through node 0"));
}

fn old_animation() -> Vec<u8> {
    VoxFile::default().chunk("PACK", &[ints(&[3])]).cube(4, RED).cube(4, BLUE).cube(2, RED).bytes_of_version(150)
}

#[test]
fn frame_chooses_a_frame_and_stats_counts_them() {
    let sandbox = Sandbox::new();
    assert_graph_gives_every_frame(&sandbox.write("old.vox", old_animation()));
    sandbox.write("keyed.vox", doorway().bytes());
    sandbox.write("still.vox", cube(1, RED));
    for (arguments, voxels, frames) in [
        ("old.vox", 64, 3),
        ("old.vox --frame 2", 8, 3),
        ("keyed.vox --frame 3", 6, 5),
        ("keyed.vox --frame 4", 11, 5),
        ("still.vox", 1, 1),
    ] {
        let report = sandbox.run(&format!("stats {arguments} --json")).ok().json();
        assert_eq!((&report["voxels"], &report["frames"]), (&voxels.into(), &frames.into()), "{arguments}");
        assert_eq!(report["origin"], serde_json::json!([0, 0, 0]));
    }
    sandbox.run("stats old.vox --frame 9").expect(0, &["in frame 2 of 3 frames", "frame 2 is shown in place of 9"]);
    sandbox.run("export old.vox --frame 1 -o a.stl").expect(0, &["left out 2 other frames"]);
    sandbox.run("stats empty --frame 0").ok();
    for world in ["empty", "shape:cube:2", "shape:ball:4 --mesher octree-culled"] {
        sandbox.run(&format!("stats {world} --frame 1")).expect(2, &["only a .vox file has frames"]);
    }
}

#[test]
fn a_copy_with_objects_keeps_the_scene_and_mends_oddities() {
    let sandbox = Sandbox::new();
    let odd = doorway()
        .chunk("SIZE", &[ints(&[1, 1, 1])])
        .chunk("XYZI", &[ints(&[4]), vec![0, 0, 0, 1]])
        .chunk("RGBA", &[vec![1, 2, 3, 255]])
        .material(1, &[("_type", "_metal")]);
    let source = sandbox.write("odd.vox", odd.bytes());
    let copy = sandbox.path("copy.vox");
    vox::write_with_objects(&source, &copy).unwrap();
    assert_eq!([&source, &copy].map(|path| vox::open(path).unwrap().warnings.len()), [2, 0]);
    let [before, after] = [&source, &copy].map(|path| vox::read_graph(path).unwrap());
    assert_eq!((&before.objects, &before.layers), (&after.objects, &after.layers));
    assert_eq!(flattened(&before, 4), flattened(&after, 4));

    let read = dot_vox::load_bytes(&sandbox.read("copy.vox")).unwrap();
    assert_eq!([read.models.len(), read.scenes.len(), read.layers.len(), read.materials.len()], [3, 9, 2, 1]);
    assert_eq!([read.palette[0].b, read.palette[usize::from(RED) - 1].r], [3, 238]);
}

#[test]
fn finishes_are_read_by_type_and_survive_saves_and_exports() {
    let matt = Finish::default();
    let glass = Finish { transmission: Some(0.5), index: Some(1.5), ..matt };
    let cases: [(Pairs, Finish); 6] = [
        (
            &[("_type", "_metal"), ("_weight", "0.5"), ("_rough", "0.25")],
            Finish { metal: 0.5, roughness: 0.25, ..matt },
        ),
        (&[("_type", "_glass"), ("_alpha", "0.5"), ("_ior", "0.5"), ("_metal", "1")], glass),
        (&[("_type", "_glass"), ("_trans", "1")], Finish { transmission: Some(1.0), index: Some(1.3), ..matt }),
        (&[("_type", "_blend"), ("_trans", "0.5"), ("_ri", "1.5"), ("_metal", "1")], Finish { metal: 1.0, ..glass }),
        (&[("_type", "_media"), ("_d", "0.125")], Finish { density: 0.125, ..matt }),
        (&[("_type", "_emit"), ("_emit", "1"), ("_rough", "0.5")], matt),
    ];
    let first = |world: &quadrel::world::World| world.materials()[world.materials_in_use()[0]].clone();
    for (entries, finish) in cases {
        let sandbox = Sandbox::new();
        let path = sandbox.write("a.vox", VoxFile::default().cube(1, 1).material(1, entries).bytes());
        let material = first(&vox::read(&path).unwrap());
        assert_eq!(material.finish, finish);

        let made_of = |material| {
            let mut world = world_of(&[]);
            let id = world.add_material(material).unwrap();
            world.paint(quadrel::world::Brush::Box(region([0; 3], [1; 3])), id);
            world
        };
        let without_entries = made_of(Material { file_properties: Vec::new(), ..material.clone() });
        assert_eq!(first(&vox::decode(&vox::encode(&without_entries).unwrap()).unwrap()).finish, finish);
        let as_in_format_1 = made_of(Material { finish: matt, ..material });
        for (name, world) in [("new.quadrel", without_entries), ("old.quadrel", as_in_format_1)] {
            let save = sandbox.path(name);
            quadrel::export::write(&world, &Default::default(), &save, &Default::default(), &mut |_| ()).unwrap();
            assert_eq!(first(&open_file(save).unwrap().world).finish, finish, "{name}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_window_steps_and_plays_in_one_place_until_there_is_an_edit() {
    const AIMED: (u32, u32) = (330, 229);
    // On the large cubes, and beside the small one only if that stays in their middle.
    const LOW_LEFT: (u32, u32) = (215, 312);
    let screen = xvfb::Screen::start();
    screen.sandbox.write("a.vox", old_animation());
    let window = screen.open("a.vox --view flat --eye 2.5,2.5,9 --target 2.5,2.5,0");
    window.until_pixel(AIMED, [238, 0, 0]);
    window.send("key period");
    window.until_pixel(AIMED, [0, 0, 238]);
    window.until_pixel(LOW_LEFT, [0, 0, 238]);
    window.send("key period");
    window.until_pixel(AIMED, [238, 0, 0]);
    window.until_pixel(LOW_LEFT, [150, 190, 232]);
    window.send("key slash");
    window.until_pixel(AIMED, [0, 0, 238]);
    window.send("key slash click 1 click 1 key comma");
    window.quit().expect(0, &["Edits are kept in"]);
    let saved = open_file(screen.sandbox.path("data/quadrel/edits/a.quadrel")).unwrap();
    assert!([63, 7].contains(&saved.world.voxel_count()), "the save is not one frame less one block");
}

#[test]
fn another_frame_drops_blocks_that_were_lifted_from_the_last() {
    use quadrel::editor::Action;
    let sandbox = Sandbox::new();
    let mut engine = engine(world_of(&[]));
    engine.open(open_file(sandbox.write("a.vox", old_animation())).unwrap());
    play(&mut engine.editor, &[Action::SelectAll, Action::Lift]);
    engine.editor.show_frame(1).unwrap();
    assert!(!engine.editor.hand.is_busy());
}

mod corpus {
    use super::*;

    #[test]
    #[ignore = "needs QUADREL_CORPUS"]
    fn real_graphs_flatten_to_their_frames_and_are_copied() {
        let sandbox = Sandbox::new();
        for name in
            ["scenes/deer-animated.vox", "scenes/hierarchy.vox", "scenes/glass-and-cloud.vox", "faults/parts.vox"]
        {
            assert_graph_gives_every_frame(&corpus_file(name));
            vox::write_with_objects(&corpus_file(name), &sandbox.path("a.vox")).unwrap();
            let copy = vox::read_graph(&sandbox.path("a.vox")).unwrap();
            assert_eq!(copy.objects, vox::read_graph(&corpus_file(name)).unwrap().objects);
        }
    }
}
