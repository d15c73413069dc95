//! Exports, read back by independent readers.

use glam::DVec3;
use quadrel::formats::export::{self, MeshOptions};
use quadrel::formats::save::Header;
use quadrel::formats::vox;
use quadrel::world::{Brush, Material, MaterialId, World};

use crate::support::readers::Mesh;
use crate::support::vox_file::*;
use crate::support::*;

/// Random blocks across chunk borders, with a block at the origin so that the bounds start there.
fn sample(seed: u64, keep_translucent: bool) -> World {
    let mut world = random_world(seed, region([0; 3], [40, 12, 37]));
    world.paint(Brush::block(at(0, 0, 0)), block("stone"));
    for (pos, chunk) in world.stored_chunks().into_iter().filter(|_| !keep_translucent) {
        let mut voxels = chunk.unpack();
        voxels.cells_mut().iter_mut().filter(|id| id.is_translucent()).for_each(|id| *id = block("sand"));
        world.set_chunk(pos, quadrel::world::Chunk::pack(&voxels));
    }
    world
}

fn exported(world: &World, name: &str, options: &MeshOptions) -> Mesh {
    let sandbox = Sandbox::new();
    export::write(world, &Header::default(), &sandbox.path(name), options, &mut |_| ()).unwrap();
    Mesh::read(&sandbox.path(name))
}

#[test]
fn textured_meshes_have_the_exact_volume_and_colours() {
    for (seed, name) in (0..8).zip(["my model.glb", "my #1 modèl.obj"].into_iter().cycle()) {
        let world = sample(seed, seed >= 4);
        let mesh = exported(&world, name, &MeshOptions::default());
        mesh.assert_colours_of(&world);
        // Glass has no face where it meets stone, so only a solid without it is closed.
        assert!(seed >= 4 || mesh.volume() == world.voxel_count() as f64, "seed {seed}");
    }
}

#[test]
fn an_stl_is_closed_and_has_no_inner_faces() {
    for seed in 0..6 {
        let mesh = exported(&sample(seed, true), "print.stl", &MeshOptions::default());
        let solid = sample(seed, false);
        let areas: Vec<f64> = mesh
            .triangles
            .iter()
            .map(|triangle| triangle.points)
            .map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0)
            .collect();
        let outer_faces = exported(&solid, "faces.glb", &MeshOptions::default()).face_colours().len();
        assert!(mesh.is_watertight() && !areas.contains(&0.0), "seed {seed}");
        assert_eq!((mesh.volume(), areas.iter().sum()), (solid.voxel_count() as f64, outer_faces as f64));
    }
    assert!(
        !exported(&sample(0, false), "merged.glb", &MeshOptions::default()).is_watertight(),
        "the check cannot see a T-junction"
    );
}

#[test]
fn scale_origin_and_the_up_axis() {
    let sandbox = Sandbox::new();
    sandbox.write("in.vox", vox::encode(&world_of(&[([0; 3], [2, 8, 4], "brick")])).unwrap());
    let cases = [
        ("a.glb", "", [[0.0; 3], [2.0, 8.0, 4.0]]),
        ("b.obj", "--scale 0.5 --origin base", [[-0.5, 0.0, -1.0], [0.5, 4.0, 1.0]]),
        ("c.glb", "--origin centre", [[-1.0, -4.0, -2.0], [1.0, 4.0, 2.0]]),
        ("d.stl", "", [[0.0; 3], [2.0, 4.0, 8.0]]),
        ("e.stl", "--origin base --region 0,0,0,2,3,9", [[-1.0, -2.0, 0.0], [1.0, 2.0, 3.0]]),
    ];
    for (name, options, bounds) in cases {
        sandbox.run(&format!("export in.vox -o {name} {options}")).expect(0, &["12 triangles"]);
        assert_eq!(Mesh::read(&sandbox.path(name)).bounds(), bounds.map(DVec3::from), "{name}");
    }
}

#[test]
fn emission_and_translucency_are_materials_and_ao_can_be_baked() {
    let world =
        world_of(&[([0; 3], [9, 1, 9], "plaster"), ([4, 1, 4], [5, 2, 5], "lamp"), ([0, 1, 0], [1, 2, 1], "glass")]);
    let sandbox = Sandbox::new();
    export::write(&world, &Header::default(), &sandbox.path("a.glb"), &MeshOptions::default(), &mut |_| ()).unwrap();
    let file = gltf::Gltf::from_slice(&sandbox.read("a.glb")).unwrap();
    let materials: Vec<_> = file
        .materials()
        .map(|material| (material.alpha_mode(), material.emissive_texture().is_some(), material.emissive_strength()))
        .collect();
    assert_eq!(
        materials,
        [(gltf::material::AlphaMode::Opaque, true, Some(4.0)), (gltf::material::AlphaMode::Blend, false, None)]
    );

    let baked = exported(&world, "b.glb", &MeshOptions { bake_ao: true, ..MeshOptions::default() }).face_colours();
    let [beside_lamp, in_the_open] = [[3, 0, 4], [7, 0, 7]].map(|floor| baked[&(floor, [0, 1, 0])][0]);
    assert!(in_the_open == 238 && beside_lamp < 234, "{in_the_open} {beside_lamp}");
}

#[test]
fn a_quad_longer_than_a_texture_is_cut() {
    let mut world = world_of(&[]);
    (0..25).for_each(|part| {
        drop(world.paint(
            Brush::Box(region([200 * part, 0, 0], [200 * part + 200, 1, 1])),
            MaterialId::opaque(1 + part as u16 % 5),
        ))
    });
    exported(&world, "long.glb", &MeshOptions::default()).assert_colours_of(&world);
}

#[test]
fn a_vox_export_changes_no_voxel_and_splits_past_256() {
    let file = VoxFile::default()
        .cube(3, 7)
        .model([256, 1, 2], &[[0, 0, 0, 255], [255, 0, 1, 1]])
        .group(0, &[1, 2, 4])
        .shape(1, 0)
        .moved(2, 3, "301 -280 257")
        .shape(3, 1)
        .moved(4, 1, "253 0 0");
    let original = vox::decode(
        &file
            .material(7, &[("_type", "_metal"), ("_rough", "0.3")])
            .material(1, &[("_type", "_glass"), ("_trans", "0.4")])
            .bytes(),
    )
    .unwrap();
    let bytes = vox::encode(&original).unwrap();
    let reopened = vox::decode(&bytes).unwrap();
    assert_eq!(blocks_of(&reopened), blocks_of(&original));
    assert_eq!(reopened.materials(), original.materials());

    let independent = dot_vox::load_bytes(&bytes).unwrap();
    assert!(
        independent.models.len() > 2
            && independent.models.iter().all(|model| model.size.x.max(model.size.y).max(model.size.z) <= 256)
    );
    assert_eq!(independent.models.iter().map(|model| model.voxels.len()).sum::<usize>(), 56);
    assert_eq!(independent.materials.iter().find(|material| material.id == 7).unwrap().properties["_rough"], "0.3");
}

#[test]
fn blocks_added_to_a_model_take_spare_palette_entries() {
    let mut world = vox::decode(&cube(2, 255)).unwrap();
    for (x, name) in [(2, "lamp"), (3, "glass")] {
        world.paint(Brush::block(at(x, 0, 0)), world.materials().named(name).unwrap());
    }
    let looks = |world: &World| {
        blocks_of(world)
            .iter()
            .map(|(at, id)| (*at, &world.materials()[*id]))
            .map(|(at, material)| (at, material.colour, material.emission, (material.opacity * 100.0).round()))
            .collect::<Vec<_>>()
    };
    assert_eq!(looks(&vox::decode(&vox::encode(&world).unwrap()).unwrap()), looks(&world));
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let mut world = world_of(&[]);
    for x in 0..256 {
        let id = world.add_material(Material { colour: [x as u8, 0, 0], ..Material::default() }).unwrap();
        world.paint(Brush::block(at(x, 0, 0)), id);
    }
    let sandbox = Sandbox::new();
    export::write(&world, &Header::default(), &sandbox.path("many.quadrel"), &MeshOptions::default(), &mut |_| ())
        .unwrap();
    sandbox.write("out.vox", "precious");
    sandbox.run("export many.quadrel -o out.vox").expect(2, &["out.vox", "255 materials", "uses 256"]);

    // The OBJ's material file cannot be written, after its texture could have been.
    sandbox.write("out.obj", "precious");
    sandbox.write("out.mtl/in the way", "");
    sandbox.run("export shape:cube -o out.obj").expect(3, &["out.mtl"]);
    assert_eq!([sandbox.read("out.vox"), sandbox.read("out.obj")], [b"precious"; 2]);
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 4, "something was left behind");
}
