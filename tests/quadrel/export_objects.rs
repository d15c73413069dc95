//! `export --objects`, and metal and glass in meshes, read back by independent readers.

use std::collections::HashSet;

use glam::{Mat4, Quat, Vec3};
use gltf::animation::util::ReadOutputs;
use quadrel::files::Picture;
use serde_json::{Value, json};

use crate::support::readers::{Mesh, Triangle};
use crate::support::vox_file::*;
use crate::support::*;

fn document(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_slice(&gltf::Glb::from_slice(&sandbox.read(name)).unwrap().json).unwrap()
}

/// What a viewer shows: at rest, or that many seconds into the animation.
fn assembled(sandbox: &Sandbox, name: &str, seconds: Option<f32>) -> Mesh {
    let file = gltf::Gltf::from_slice(&sandbox.read(name)).unwrap();
    let mut poses: Vec<_> = file.nodes().map(|node| node.transform().decomposed()).collect();
    for channel in file.animations().flat_map(|animation| animation.channels()) {
        let Some(seconds) = seconds else { break };
        assert_eq!(channel.sampler().interpolation(), gltf::animation::Interpolation::Step);
        let reader = channel.reader(|_| file.blob.as_deref());
        let key = reader.read_inputs().unwrap().filter(|&time| time <= seconds).count() - 1;
        let pose = &mut poses[channel.target().node().index()];
        match reader.read_outputs().unwrap() {
            ReadOutputs::Translations(mut keys) => pose.0 = keys.nth(key).unwrap(),
            ReadOutputs::Rotations(keys) => pose.1 = keys.into_f32().nth(key).unwrap(),
            ReadOutputs::Scales(mut keys) => pose.2 = keys.nth(key).unwrap(),
            ReadOutputs::MorphTargetWeights(_) => panic!("nothing morphs"),
        }
    }
    // It has a texture for each primitive, in the file's order.
    let stored = Mesh::read(&sandbox.path(name));
    let mut triangles = Vec::new();
    let mut pending: Vec<_> = file.default_scene().unwrap().nodes().map(|node| (node, Mat4::IDENTITY)).collect();
    while let Some((node, above)) = pending.pop() {
        let (shift, turn, scale) = poses[node.index()];
        let space = above * Mat4::from_scale_rotation_translation(scale.into(), Quat::from_array(turn), shift.into());
        pending.extend(node.children().map(|child| (child, space)));
        let Some(mesh) = node.mesh().filter(|_| space.determinant() != 0.0) else { continue };
        let first: usize = file.meshes().take(mesh.index()).map(|mesh| mesh.primitives().len()).sum();
        let primitives = first..first + mesh.primitives().len();
        for triangle in stored.triangles.iter().filter(|triangle| primitives.contains(&triangle.texture)) {
            let moved = |point: Vec3| ((space.transform_point3(point) * 4.0).round() / 4.0).as_dvec3();
            let mut triangle = Triangle { points: triangle.points.map(|point| moved(point.as_vec3())), ..*triangle };
            if space.determinant() < 0.0 {
                triangle.points.reverse();
                triangle.coordinates.reverse();
            }
            triangles.push(triangle);
        }
    }
    Mesh { triangles, ..stored }
}

/// A model with no symmetry, and sides both odd and even.
fn hook() -> VoxFile {
    VoxFile::default().model([3, 4, 5], &[[0, 0, 0, RED], [1, 0, 0, BLUE], [1, 1, 0, 9], [2, 3, 4, 40]])
}

#[test]
fn every_rotation_and_mirror_assembles_to_the_flat_export_from_one_mesh() {
    let turns = (0..128).filter(|bits| bits & 3 != 3 && bits >> 2 & 3 != 3 && bits & 3 != bits >> 2 & 3);
    let mut file = hook().transform(0, &[("_name", "all")], 1, -1, &[&[("_r", "17"), ("_t", "3 -7 2")]]).shape(2, 0);
    let mut children = Vec::new();
    for (id, turn) in (3..).zip(turns) {
        let shift = format!("{} {} 1", id % 7 * 9, id / 7 * 9);
        file = file.transform(id, &[], 2, -1, &[&[("_r", &turn.to_string()), ("_t", &shift)]]);
        children.push(id);
    }
    let sandbox = Sandbox::new();
    sandbox.write("in.vox", file.group(1, &children).bytes());
    for options in ["", "--scale 2 --origin centre", "--origin base"] {
        for output in ["flat.glb", "a.glb --objects", "a.obj --objects"] {
            sandbox.run(&format!("export in.vox -o {output} {options}")).ok();
        }
        let flat = Mesh::read(&sandbox.path("flat.glb"));
        for mesh in [assembled(&sandbox, "a.glb", None), Mesh::read(&sandbox.path("a.obj"))] {
            assert_eq!(mesh.bounds(), flat.bounds(), "{options}");
            assert!((mesh.volume() - flat.volume()).abs() < 1e-6, "{options}");
            assert!(!options.is_empty() || mesh.face_colours() == flat.face_colours());
        }
    }
    let document = document(&sandbox, "a.glb");
    assert_eq!(document["meshes"].as_array().unwrap().len(), 1);
    assert_eq!(document["nodes"][0]["name"], "all");
    assert_eq!(document["nodes"][0]["children"].as_array().unwrap().len(), 48);
}

#[test]
fn faces_between_objects_stay_and_hidden_objects_are_reported() {
    let file = VoxFile::default().cube(2, RED).group(0, &[1, 2, 3]).moved(1, 4, "0 0 0").moved(2, 4, "2 0 0");
    let file = file.transform(3, &[], 4, 0, &[&[("_t", "9 0 0")]]).shape(4, 0).layer(0, &[("_hidden", "1")]);
    let sandbox = Sandbox::new();
    sandbox.write("in.vox", file.bytes());
    sandbox.run("export in.vox -o a.glb --objects").expect(0, &["left out 1 hidden object"]);
    assert_eq!(assembled(&sandbox, "a.glb", None).triangles.len(), 24);
    assert_eq!(sandbox.run("export in.vox -o a.vox --objects").ok().err, "");
    sandbox.run("export a.vox -o b.obj --objects").expect(0, &["left out 1 hidden object"]);
    assert_eq!(Mesh::read(&sandbox.path("b.obj")).triangles.len(), 24);
}

#[test]
fn the_animation_shows_each_frame_of_keyed_transforms_and_models() {
    let from_frame = |frame: &str| [ints(&[1, 2]), b"_f".into(), ints(&[1]), frame.into()].concat();
    let file = hook()
        .cube(2, BLUE)
        .model([1, 1, 1], &[[0, 0, 0, RED]])
        .group(0, &[1, 2])
        .transform(1, &[], 3, -1, &[&[("_f", "0")], &[("_f", "2"), ("_t", "5 1 0"), ("_r", "20")]])
        .chunk(
            "nSHP",
            &[ints(&[3, 0, 3, 0]), from_frame("0"), ints(&[1]), from_frame("1"), ints(&[0]), from_frame("3")],
        )
        // This one holds the lowest corner still.
        .moved(2, 4, "-20 20 -20")
        .shape(4, 2);
    let sandbox = Sandbox::new();
    sandbox.write("in.vox", file.bytes());
    sandbox.run("export in.vox -o a.glb --objects").ok();
    for frame in 0..4 {
        sandbox.run(&format!("export in.vox -o flat.glb --frame {frame}")).ok();
        sandbox.run(&format!("export in.vox -o a.obj --objects --frame {frame}")).ok();
        let flat = Mesh::read(&sandbox.path("flat.glb")).face_colours();
        assert_eq!(assembled(&sandbox, "a.glb", Some(0.1 * frame as f32 + 0.05)).face_colours(), flat, "{frame}");
        assert_eq!(Mesh::read(&sandbox.path("a.obj")).face_colours(), flat, "{frame}");
    }
}

#[test]
fn names_stay_text() {
    let names = ["say \"hi\"", "a\nv 9 9 9\r", "#1", "back\\", "twin", "twin", "twin.2", "", "tür", "bad~"];
    let mut file = VoxFile::default().cube(1, RED).shape(1, 0).group(0, &Vec::from_iter(2..12));
    for (id, name) in (2..).zip(names) {
        file = file.transform(id, &[("_name", name)], 1, -1, &[&[("_t", &format!("{id} 0 0"))]]);
    }
    let mut bytes = file.bytes();
    let tilde = bytes.windows(4).position(|window| window == b"bad~").unwrap() + 3;
    bytes[tilde] = 0xff;
    let sandbox = Sandbox::new();
    sandbox.write("in.vox", bytes);
    sandbox.run("export in.vox -o a.glb --objects").ok();
    let document = document(&sandbox, "a.glb");
    let nodes = document["nodes"].as_array().unwrap().iter().filter(|node| node.get("mesh").is_some());
    let written: Vec<&str> = nodes.map(|node| node["name"].as_str().unwrap()).collect();
    assert_eq!(written[..7], names[..7]);
    assert_eq!(written[8..], ["tür", "bad\u{fffd}"]);

    sandbox.run("export in.vox -o a.obj --objects").ok();
    let (objects, _) = tobj::load_obj(sandbox.path("a.obj"), &tobj::GPU_LOAD_OPTIONS).unwrap();
    let written: Vec<&str> = objects.iter().map(|object| object.name.as_str()).collect();
    assert_eq!(written[..7], ["say \"hi\"", "a_v 9 9 9", "_1", "back_", "twin", "twin.2", "twin.2.2"]);
    assert_eq!(written.iter().collect::<HashSet<_>>().len(), names.len());
    assert_eq!(Mesh::read(&sandbox.path("a.obj")).volume(), 10.0);
}

#[test]
fn objects_need_a_whole_vox_file_and_a_format_that_holds_them() {
    let sandbox = Sandbox::new();
    sandbox.write("in.vox", cube(2, RED));
    sandbox.run("export terrain -o a.glb --objects").expect(2, &["needs a .vox file"]);
    sandbox.run("export in.vox -o a.glb --objects --region 0,0,0,1,1,1").expect(2, &["--region"]);
    sandbox.run("export in.vox -o in.vox --objects").expect(2, &["onto itself"]);
    for format in ["stl", "schem", "quadrel"] {
        sandbox.run(&format!("export in.vox -o a.{format} --objects")).expect(2, &[".glb, .obj or .vox"]);
    }
}

#[test]
fn metal_and_glass_reach_meshes() {
    let file = VoxFile::default()
        .model([5, 1, 1], &[0, 1, 2, 3, 4].map(|x| [x, 0, 0, x + 1]))
        .material(2, &[("_type", "_metal"), ("_metal", "1"), ("_rough", "0.2")])
        .material(3, &[("_type", "_glass"), ("_trans", "0.75"), ("_rough", "0"), ("_ior", "0.25")])
        .material(4, &[("_type", "_glass"), ("_trans", "0.5"), ("_rough", "0.5"), ("_ior", "0.75")])
        .material(5, &[("_type", "_media"), ("_d", "0.05")]);
    let sandbox = Sandbox::new();
    sandbox.write("in.vox", file.bytes());
    for option in ["", "--objects"] {
        let output = sandbox.run(&format!("export in.vox -o a.glb {option}")).ok();
        assert_eq!(output.err, "warning: a.glb: left out the scattering of light in clouds\n");
        let materials = &document(&sandbox, "a.glb")["materials"];
        assert_eq!(materials[1]["alphaMode"], "BLEND");
        for (material, transmission, index) in [(2, 0.75, 1.25), (3, 0.5, 1.75)] {
            let expected = json!({ "KHR_materials_transmission": { "transmissionFactor": transmission }, "KHR_materials_ior": { "ior": index } });
            assert_eq!(materials[material]["extensions"], expected);
        }
        let file = gltf::Gltf::from_slice(&sandbox.read("a.glb")).unwrap();
        let texture = file.materials().next().unwrap().pbr_metallic_roughness().metallic_roughness_texture().unwrap();
        let gltf::image::Source::View { view, .. } = texture.texture().source().source() else {
            panic!("not embedded")
        };
        let mut mesh = Mesh::read(&sandbox.path("a.glb"));
        mesh.textures[0] = Picture::decode(&file.blob.as_ref().unwrap()[view.offset()..][..view.length()]).unwrap();
        let lowest = mesh.bounds()[0];
        let on_top = |x: f64| mesh.colour_at(lowest + glam::dvec3(x, 1.0, 0.4), glam::DVec3::Y);
        assert_eq!([on_top(0.5), on_top(1.5)], [Some([0, 255, 0, 255]), Some([0, 51, 255, 255])]);

        sandbox.run(&format!("export in.vox -o a.obj {option}")).ok();
        let library = String::from_utf8(sandbox.read("a.mtl")).unwrap();
        for statements in ["map_Pm a-metal.png\nmap_Pr a-roughness.png\n", "Pm 0\nPr 0.5\nNi 1.75\n"] {
            assert!(library.contains(statements), "{library}");
        }
    }
}
