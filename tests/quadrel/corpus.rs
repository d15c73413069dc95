//! Real files against counts and pictures from a separate implementation.
//!
//! `QUADREL_CORPUS` names a folder that holds `corpus/` (models and `expected.json`) and `reference/`
//! (pictures and `shots.json`). Run these with `scripts/test --ignored corpus`.

use quadrel::files::Picture;
use quadrel::vox;
use serde_json::Value;

use crate::support::readers::Mesh;
use crate::support::*;

fn json(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(corpus_file(name)).unwrap()).unwrap()
}

fn model(name: &str) -> String {
    quoted(&corpus_file(&format!("corpus/{name}")))
}

#[test]
#[ignore = "needs QUADREL_CORPUS"]
fn every_count_is_as_expected() {
    let expected = json("corpus/expected.json");
    assert!(expected.as_object().unwrap().len() >= 13);
    for (name, fields) in expected.as_object().unwrap() {
        for (field, value) in fields.as_object().unwrap() {
            let (mesher, key) = field.split_once('_').unwrap_or((field, "material"));
            let is_count = !matches!(mesher, "size" | "voxels");
            let stats = Sandbox::new()
                .run(&format!(
                    "stats {} --whole --json --merge-by {key} --mesher {}",
                    model(name),
                    if is_count { mesher } else { "culled" }
                ))
                .ok()
                .json();
            assert_eq!(
                if is_count { &stats["meshers"][mesher]["quads"] } else { &stats[field] },
                value,
                "{field} of {name}"
            );
        }
    }
}

#[test]
#[ignore = "needs QUADREL_CORPUS"]
fn every_reference_picture_matches_on_vulkan_and_on_gl() {
    let (sandbox, shots) = (Sandbox::new(), json("reference/shots.json"));
    assert!(shots.as_array().unwrap().len() >= 8);
    for shot in shots.as_array().unwrap() {
        let options = ["view", "eye", "target", "fov", "size", "background"]
            .map(|key| format!("--{key} {}", shot[key].to_string().replace(['[', ']'], "")))
            .join(" ");
        let reference = Picture::read(&corpus_file(&format!("reference/{}", shot["image"].as_str().unwrap()))).unwrap();
        for (backend, method) in
            [("vulkan", ""), ("gl", ""), ("vulkan", "--merge-by ao"), ("vulkan", "--mesher octree-culled")]
        {
            Output::of(
                sandbox
                    .command(&format!("shot {} -o a.png {options} {method}", model(shot["world"].as_str().unwrap())))
                    .env("WGPU_BACKEND", backend),
            )
            .ok();
            let off = share_off(&sandbox.picture("a.png"), &reference);
            assert!(off <= 0.005, "{} on {backend} {method}: {off}", shot["image"]);
        }
    }
}

#[test]
#[ignore = "needs QUADREL_CORPUS"]
fn shape_gives_half_the_quads_of_ao_in_chunks() {
    let worlds = ["monu7", "monu10", "dragon", "nature", "menger"].map(|name| model(&format!("{name}.vox")));
    let quads = |world: &str, key: &str| {
        Sandbox::new().run(&format!("stats {world} --mesher greedy --merge-by {key} --json")).ok().json()["meshers"]["greedy"]["quads"].as_f64().unwrap()
    };
    let product: f64 = worlds
        .iter()
        .map(String::as_str)
        .chain(["terrain"])
        .map(|world| quads(world, "ao") / quads(world, "shape"))
        .product();
    assert!(product.powf(1.0 / 6.0) >= 1.9, "{}", product.powf(1.0 / 6.0));
}

#[test]
#[ignore = "needs QUADREL_CORPUS"]
fn every_file_exports_exactly() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("export {} -o a.glb", model("monu10.vox"))).expect(0, &[" 6,108 triangles"]);
    sandbox.run(&format!("export {} -o a.glb", model("doom.vox"))).expect(0, &[" 1,608 triangles"]);
    for name in json("corpus/expected.json").as_object().unwrap().keys() {
        let world = vox::read(&corpus_file(&format!("corpus/{name}"))).unwrap();
        for output in ["a.glb", "a.obj", "a.stl", "a.vox"] {
            sandbox.run(&format!("export {} -o {output}", model(name))).ok();
        }
        let reopened = vox::read(&sandbox.path("a.vox")).unwrap();
        assert!(blocks_of(&reopened) == blocks_of(&world) && reopened.materials() == world.materials(), "{name}");
        let [glb, obj, stl] = ["a.glb", "a.obj", "a.stl"].map(|output| Mesh::read(&sandbox.path(output)));
        stl.assert_printable(world.voxel_count() as f64, name);
        for mesh in [glb, obj] {
            mesh.assert_colours_of(&world);
            assert!(
                mesh.volume() == world.voxel_count() as f64
                    || world.materials_in_use().iter().any(|id| id.is_translucent()),
                "{name}"
            );
        }
    }
}
