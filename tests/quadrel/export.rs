//! Exports, read back by independent readers.

use fastrand::Rng;
use glam::{DVec3, IVec3};
use quadrel::export::{self, MeshOptions};
use quadrel::mesh::{Mesher, Method};
use quadrel::minecraft::schematic;
use quadrel::save::Header;
use quadrel::vox;
use quadrel::world::{Brush, Chunk, Material, MaterialId, World};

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
        world.set_chunk(pos, Chunk::pack(&voxels));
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
        mesh.assert_printable(solid.voxel_count() as f64, &format!("seed {seed}"));
        assert!((areas.iter().sum::<f64>() / outer_faces as f64 - 1.0).abs() < 1e-4, "seed {seed}");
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

/// One block of each material, along x.
fn row_of(materials: impl IntoIterator<Item = Material>) -> World {
    let mut world = world_of(&[]);
    for (x, material) in (0..).zip(materials) {
        let id = world.add_material(material).unwrap();
        world.paint(Brush::block(at(x, 0, 0)), id);
    }
    world
}

fn matt(colour: [u8; 3]) -> Material {
    Material { colour, ..Material::default() }
}

#[test]
fn a_vox_export_merges_the_nearest_of_too_many_looks_and_says_so() {
    let sandbox = Sandbox::new();
    let export = |world: &World| {
        let path = sandbox.path("a.vox");
        let exported = export::write(world, &Header::default(), &path, &MeshOptions::default(), &mut |_| ()).unwrap();
        (vox::read(&path).unwrap(), exported.left_out)
    };
    let material_at = |world: &World, x: i32| world.materials()[world.block(at(x, 0, 0))].clone();

    let repeated = row_of((0..600).map(|x| matt([(x % 255) as u8, 0, 0])));
    let (reopened, left_out) = export(&repeated);
    assert!(left_out.is_empty() && (0..600).all(|x| material_at(&reopened, x).colour == [(x % 255) as u8, 0, 0]));

    let shades = (0..1000).map(|x| matt([x / 100, x / 10 % 10, x % 10].map(|step| 100 + 4 * step as u8)));
    let grey = matt([120; 3]);
    let rare = [Material { opacity: 0.5, ..grey.clone() }, Material { emission: 2.0, ..grey }, matt([255, 0, 0])];
    let mut world = row_of(shades.chain(rare));
    let common = [123, 124, 133];
    for (z, x) in (1..).zip(common) {
        world.paint(Brush::Box(region([0, 0, z], [100, 100, z + 1])), world.block(at(x, 0, 0)));
    }
    let (reopened, left_out) = export(&world);
    assert_eq!(left_out, ["748 of 1,003 looks (each is merged into the nearest of the 255 that fit)"]);
    assert_eq!(reopened.voxel_count(), world.voxel_count());
    for x in 0..1003 {
        let [before, after] = [&world, &reopened].map(|world| material_at(world, x));
        let error = (0..3).map(|channel| before.colour[channel].abs_diff(after.colour[channel])).max().unwrap();
        assert!(error <= if x >= 1000 || common.contains(&x) { 0 } else { 8 }, "{before:?} became {after:?}");
        assert_eq!([before.opacity, before.emission], [after.opacity, after.emission]);
    }
}

#[test]
fn a_schematic_keeps_block_states_and_other_formats_say_that_they_do_not() {
    let stairs = "minecraft:oak_stairs[facing=east,half=top]";
    let state = Material { name: stairs.into(), is_block_state: true, ..Material::default() };
    let paint = Material { name: "mod:only_a_name".into(), ..matt([200, 30, 30]) };
    let sandbox = Sandbox::new();
    let header = Header { data_version: Some(2586), ..Header::default() };
    let left_out = |world: &World, name: &str| {
        export::write(world, &header, &sandbox.path(name), &MeshOptions::default(), &mut |_| ()).unwrap().left_out
    };
    let states = row_of([state.clone()]);
    for name in ["a.glb", "a.obj", "a.stl", "a.vox"] {
        assert_eq!(left_out(&states, name), ["block states"]);
    }
    assert!(left_out(&states, "a.schem").is_empty() && left_out(&states, "a.quadrel").is_empty());

    assert_eq!(left_out(&row_of([state, paint.clone()]), "b.SCHEM"), ["exact colours"]);
    let seen = std::cell::RefCell::new(Vec::new());
    let reopened = schematic::read(&sandbox.path("b.SCHEM"), &|state| {
        seen.borrow_mut().push(state.to_string());
        block("stone")
    });
    assert_eq!(reopened.unwrap().data_version, Some(2586));
    assert_eq!(seen.into_inner(), [stairs, quadrel::minecraft::blocks::nearest_plain_block(&paint).as_str()]);
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let world = world_of(&[([0; 3], [1; 3], "brick"), ([70_000, 0, 0], [70_001, 1, 1], "brick")]);
    let sandbox = Sandbox::new();
    export::write(&world, &Header::default(), &sandbox.path("wide.quadrel"), &MeshOptions::default(), &mut |_| ())
        .unwrap();
    sandbox.write("out.schem", "precious");
    sandbox.run("export wide.quadrel -o out.schem").expect(2, &["out.schem", "70,001 blocks along a side", "--region"]);

    // The OBJ's material file cannot be written, after its texture could have been.
    sandbox.write("out.obj", "precious");
    sandbox.write("out.mtl/in the way", "");
    sandbox.run("export shape:cube -o out.obj").expect(3, &["out.mtl"]);
    assert_eq!([sandbox.read("out.schem"), sandbox.read("out.obj")], [b"precious"; 2]);
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 4, "something was left behind");
}

#[test]
fn voxels_that_touch_along_an_edge_are_parted_at_any_scale() {
    let meshers = [Mesher::Optimal, Mesher::Greedy, Mesher::Culled, Mesher::OctreeCulled];
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        // Bars give contacts longer than a voxel, beside quads of unequal size.
        let mut world = world_of(&[]);
        for _ in 0..random.usize(2..90) {
            let corner = random_point(&mut random, region([-3; 3], [3; 3]));
            let mut size = IVec3::ONE;
            size[random.usize(..3)] = random.choice([1, 1, 1, 2, 9]).unwrap();
            world.paint(Brush::Box(region(corner.into(), (corner + size).into())), block("stone"));
        }
        let method = Method { mesher: random.choice(meshers).unwrap(), ..Method::default() };
        let scale = random.choice([1.0, 1e-6, 0.1, 25.4, 1e6]).unwrap();
        let mesh = exported(&world, "a.stl", &MeshOptions { method, scale, ..MeshOptions::default() });
        mesh.assert_printable(world.voxel_count() as f64 * scale.powi(3), &format!("seed {seed}"));
    }
}

#[test]
fn parting_keeps_the_volume_of_the_smallest_and_the_most_broken_models() {
    let pair = |x: i32| [([x, 0, 0], [x + 1, 1, 1], "stone"), ([x + 1, 1, 0], [x + 2, 2, 1], "stone")];
    let lattice: quadrel::generate::Shape = "lattice:12".parse().unwrap();
    let far = world_of(&[pair(0), pair(500_000)].concat());
    for (name, world) in [("pair", world_of(&pair(0))), ("lattice", lattice.world()), ("far", far)] {
        let mesh = exported(&world, "a.stl", &MeshOptions::default());
        mesh.assert_printable(world.voxel_count() as f64, name);
        assert_eq!(mesh.volume(), world.voxel_count() as f64, "{name}");
    }
    let sandbox = Sandbox::new();
    sandbox.write("wide.vox", vox::encode(&world_of(&[pair(0), pair(20_000_000)].concat())).unwrap());
    sandbox.run("export wide.vox -o a.glb").expect(0, &["warning: a.glb", "32-bit coordinates"]);
}

#[test]
fn an_export_names_every_file_that_it_writes() {
    let sandbox = Sandbox::new();
    let world = world_of(&[([0; 3], [1; 3], "lamp"), ([2; 3], [3; 3], "glass")]);
    sandbox.write("in.vox", vox::encode(&world).unwrap());
    let output = sandbox.run("export in.vox -o 'out/my lamp.obj'").ok();
    let files: Vec<_> =
        std::fs::read_dir(sandbox.path("out")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(files.len(), 6);
    for file in files {
        assert!(output.out.contains(file.to_str().unwrap()), "{file:?} is not in {}", output.out);
    }
    sandbox.run("export shape:cube:1 -o one.vox").expect(0, &["one.vox: 1 voxel\n"]);
    sandbox.run("export shape:cube:1 -o one.quadrel").expect(0, &["one.quadrel: 1 stored chunk\n"]);
    sandbox.run("stats shape:cube:1").expect(0, &["1 voxel, 1 octree leaf\n"]);
}

#[test]
fn an_export_says_in_one_line_what_it_left_out() {
    let sandbox = Sandbox::new();
    let parts = VoxFile::default()
        .cube(2, 1)
        .group(0, &[1, 2])
        .transform(1, &[("_name", "door")], 3, 0, &[&[("_f", "0")], &[("_f", "1"), ("_t", "4 0 0")]])
        .transform(2, &[("_name", "spare"), ("_hidden", "1")], 3, 0, &[])
        .shape(3, 0)
        .material(1, &[("_type", "_metal"), ("_metal", "1")]);
    sandbox.write("parts.vox", parts.bytes());
    // MagicaVoxel writes numbered layers and lingering keys into every file.
    let plain = VoxFile::default().cube(2, 1).layer(0, &[("_name", "0")]);
    sandbox.write("plain.vox", plain.material(1, &[("_rough", "0.1"), ("_ior", "0.3"), ("_metal", "1")]).bytes());
    for format in ["glb", "obj", "stl", "vox", "quadrel"] {
        let end = match format {
            "glb" => " and 1 later frame; --objects keeps visible objects, names and frames",
            "obj" => " and 1 later frame; --objects keeps visible objects and their names",
            "vox" => " and 1 later frame; --objects keeps objects, names and frames",
            "stl" => ", 1 later frame and metal",
            _ => " and 1 later frame",
        };
        assert_eq!(
            sandbox.run(&format!("export parts.vox -o a.{format}")).ok().err,
            format!("warning: a.{format}: left out 2 names, 1 hidden object{end}\n")
        );
        assert_eq!(sandbox.run(&format!("export plain.vox -o b.{format}")).ok().err, "");
    }
    sandbox
        .run("export terrain -o land.stl")
        .expect(0, &["left out the endless world beyond 256 × 256 blocks, colours"]);
    assert_eq!(sandbox.run("export terrain -o land.quadrel").ok().err, "");

    let mut world = world_of(&[([0; 3], [1; 3], "brick")]);
    let neon = world.add_material(Material { emission: 2.0, opacity: 0.5, ..Material::default() }).unwrap();
    world.paint(Brush::block(at(1, 0, 0)), neon);
    let left_out = |name: &str| {
        export::write(&world, &Header::default(), &sandbox.path(name), &MeshOptions::default(), &mut |_| ())
            .unwrap()
            .left_out
    };
    assert_eq!(left_out("neon.vox"), ["the glow of translucent blocks"]);
    assert_eq!(left_out("neon.stl"), ["colours", "translucency", "glow"]);
    assert!(left_out("neon.glb").is_empty());
}

#[test]
fn a_vox_scene_is_placed_within_magicavoxels_world_when_it_can_be() {
    // The lowest and highest corner of the models' boxes, by an independent reader.
    let extent = |bytes: &[u8]| {
        let file = dot_vox::load_bytes(bytes).unwrap();
        let centres = file.scenes.iter().filter_map(|node| match node {
            dot_vox::SceneNode::Transform { frames, .. } => frames[0].position(),
            _ => None,
        });
        centres.zip(&file.models).fold([IVec3::MAX, IVec3::MIN], |[low, high], (centre, model)| {
            let size = glam::uvec3(model.size.x, model.size.y, model.size.z).as_ivec3();
            let corner = IVec3::new(centre.x, centre.y, centre.z) - size / 2;
            [low.min(corner), high.max(corner + size)]
        })
    };
    let sandbox = Sandbox::new();
    for (side, lowest) in [(900, 0), (1402, -402), (1999, -999), (2000, -1000), (2001, -1000)] {
        let world = world_of(&[
            ([0; 3], [1; 3], "brick"),
            ([side - 1; 3], [side; 3], "brick"),
            ([0, 0, side - 1], [1, 1, side], "brick"),
        ]);
        let path = sandbox.path("a.vox");
        let exported = export::write(&world, &Header::default(), &path, &MeshOptions::default(), &mut |_| ()).unwrap();
        let [low, high] = extent(&sandbox.read("a.vox"));
        let fits = low.min_element() >= -1000 && high.max_element() <= 1000;
        assert_eq!((low.z, fits, exported.warnings().is_empty()), (lowest, side <= 2000, side <= 2000), "{side}");
        assert_eq!(blocks_of(&vox::read(&path).unwrap()), blocks_of(&world));
    }
}

#[test]
fn a_region_with_no_voxels_gets_a_warning() {
    let sandbox = Sandbox::new();
    let commands =
        [("stats", 0), ("stats --json", 0), ("export -o a.quadrel", 0), ("export -o a.vox", 2), ("export -o a.stl", 2)];
    for (command, status) in commands {
        let warning = "warning: --region 9,0,0,12,1,1 holds no voxels; the world's lie in 0,0,0,8,8,8";
        sandbox.run(&format!("{command} shape:cube --region 9,0,0,12,1,1")).expect(status, &[warning]);
    }
    sandbox.run("stats terrain --region 0,900,0,1,901,1").expect(0, &["holds no voxels\n"]);
    assert_eq!(sandbox.run("stats shape:cube --region 7,0,0,12,1,1").ok().err, "");
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_memory_skirt_a_world_too_large_for_a_format_is_refused() {
    let filled = |chunk: Chunk, side: i32| {
        let mut world = world_of(&[]);
        for pos in region([0; 3], [side; 3]).chunks(0) {
            world.set_chunk(pos, chunk.clone());
        }
        world
    };
    let lattice: quadrel::generate::Shape = "lattice:32".parse().unwrap();
    let broken = filled(lattice.world().stored_chunks().remove(0).1, 160);
    let solid = filled(Chunk::Uniform(block("stone")), 800);
    let sandbox = Sandbox::new();
    for (world, names) in [(&broken, &["a.stl", "a.glb", "a.obj"][..]), (&solid, &["a.vox"])] {
        quadrel::save::write_whole(&sandbox.path("in.quadrel"), &Header::default(), world).unwrap();
        for name in names {
            sandbox.run_capped(&format!("export in.quadrel -o {name}")).expect(2, &["the limit of"]);
            assert!(!sandbox.path(name).exists());
        }
    }
}
