//! Exports of shaped, textured and tinted blocks, read back by independent readers.

use std::sync::Arc;

use fastrand::Rng;
use glam::{DVec3, IVec3, Vec2, Vec3};
use gltf::material::AlphaMode;
use quadrel::export::{self, Exported, MeshOptions};
use quadrel::mesh::{Mesher, Method, WorldQuad, face_axes};
use quadrel::save::Header;
use quadrel::world::*;

use crate::support::readers::Mesh;
use crate::support::*;

const SIDE: u32 = 16;

/// Each texel says where it is. `alpha` is that of the lower half.
fn paint(name: &str, alpha: u8) -> Paint {
    let texel = |index: u32| {
        let [x, y] = [index % SIDE, index / SIDE].map(|place| place as u8);
        [16 * x + 8, 16 * y + 8, 20 * name.len() as u8, if y < 8 { 255 } else { alpha }]
    };
    let texture = Texture::still(name.into(), SIDE, SIDE, (0..SIDE * SIDE).map(texel).collect());
    Paint { texture: Some(Arc::new(texture)), colour: [255; 3], tint: None, opacity: 1.0, emission: 0.0 }
}

/// Boxes in sixteenths. `to_uv` takes a place on a side to the texture.
fn model_with(boxes: &[([i32; 3], [i32; 3])], paint: &Paint, to_uv: fn(Vec2) -> Vec2) -> Model {
    let mut baked_quads = Vec::new();
    for (&(min, max), face) in boxes.iter().flat_map(|part| Face::ALL.map(|face| (part, face))) {
        let corners = WorldQuad::on(region(min, max), face).corners().map(|corner| corner.as_vec3() / 16.0);
        let (u, v) = face_axes(face.axis());
        let uvs = corners.map(|corner| to_uv(Vec2::new(corner[u], corner[v])));
        let baked = BakedQuad { corners, uvs, paint: paint.clone(), hidden_by: None, is_shaded: true };
        baked_quads.push(BakedQuad { hidden_by: baked.is_flush().then_some(face), ..baked });
    }
    let in_blocks = |&(min, max): &([i32; 3], [i32; 3])| [min, max].map(|end| IVec3::from(end).as_vec3() / 16.0);
    Model::new(baked_quads, boxes.iter().map(in_blocks).collect())
}

fn model(boxes: &[([i32; 3], [i32; 3])], paint: &Paint) -> Model {
    model_with(boxes, paint, |place| Vec2::new(place.x, 1.0 - place.y))
}

const CUBE: &[([i32; 3], [i32; 3])] = &[([0; 3], [16; 3])];
const SLAB: &[([i32; 3], [i32; 3])] = &[([0; 3], [16, 8, 16])];
const STAIRS: &[([i32; 3], [i32; 3])] = &[([0; 3], [16, 8, 16]), ([0, 8, 0], [16, 16, 8])];
const RAIL: &[([i32; 3], [i32; 3])] = &[([0, 6, 7], [16, 9, 9])];
const CORNER: &[([i32; 3], [i32; 3])] = &[([0, 8, 0], [5, 16, 5]), ([5, 3, 5], [9, 12, 16])];

/// One slanting sheet, in a box for aiming at it.
fn plant() -> Model {
    let corners = [Vec3::ZERO, Vec3::new(1.0, 0.0, 1.0), Vec3::ONE, Vec3::Y];
    let uvs = [Vec2::Y, Vec2::ONE, Vec2::X, Vec2::ZERO];
    let baked = BakedQuad { corners, uvs, paint: paint("fern", 0), hidden_by: None, is_shaded: false };
    Model::new(vec![baked], vec![[Vec3::splat(0.1), Vec3::splat(0.9)]])
}

fn add(world: &mut World, name: &str, variants: Vec<Model>) -> MaterialId {
    let skins: Vec<Skin> = variants.iter().filter_map(Skin::of).collect();
    let Paint { opacity, emission, .. } = variants[0].baked_quads[0].paint;
    let block_model = BlockModel {
        cube: skins.is_empty().then_some(AIR),
        has_holes: skins.iter().any(|skin| skin.alpha() != Alpha::Solid),
        is_slight: name == "fern",
        models: variants.into_iter().map(Arc::new).collect(),
        skins,
        ..BlockModel::default()
    };
    world.add_material(Material { name: name.into(), opacity, emission, block_model, ..Material::default() }).unwrap()
}

fn put(world: &mut World, min: [i32; 3], max: [i32; 3], material: MaterialId) {
    world.paint(Brush::Box(region(min, max)), material);
}

/// A block for each model, with gaps between them along x.
fn shelf(models: Vec<(&str, Model)>) -> World {
    let mut world = world_of(&[]);
    for (x, (name, model)) in (0..).step_by(2).zip(models) {
        let id = add(&mut world, name, vec![model]);
        put(&mut world, [x, 0, 0], [x + 1, 1, 1], id);
    }
    world
}

fn write(world: &World, sandbox: &Sandbox, name: &str, options: &MeshOptions) -> Exported {
    export::write(world, &Header::default(), &sandbox.path(name), options, &mut |_| ()).unwrap()
}

fn exported(world: &World, name: &str) -> (Mesh, Exported) {
    let sandbox = Sandbox::new();
    let report = write(world, &sandbox, name, &MeshOptions::default());
    (Mesh::read(&sandbox.path(name)), report)
}

fn texel(paint: &Paint, uv: Vec2) -> [u8; 4] {
    let place = (uv * SIDE as f32).as_uvec2();
    paint.texture.as_ref().unwrap().texels()[(place.y * SIDE + place.x) as usize]
}

/// Blocks of every kind across chunk borders, with bounds that start at `(28, 0, 28)`.
fn jumble(seed: u64) -> World {
    let mut world = world_of(&[]);
    let wood = paint("wood", 255);
    let turned = model_with(CUBE, &wood, |place| Vec2::new(1.0 - place.y, place.x));
    let kinds = [
        add(&mut world, "planks", vec![model(CUBE, &wood), turned]),
        add(&mut world, "slab", vec![model(SLAB, &wood)]),
        add(&mut world, "stretched", vec![model_with(SLAB, &wood, |place| place / 2.0)]),
        add(&mut world, "stairs", vec![model(STAIRS, &paint("brick", 255))]),
        add(&mut world, "rail", vec![model(RAIL, &wood)]),
        add(&mut world, "corner", vec![model(CORNER, &wood)]),
        add(&mut world, "fern", vec![plant()]),
        block("stone"),
        AIR,
    ];
    let mut random = Rng::with_seed(seed);
    for _ in 0..70 {
        let min = random_point(&mut random, region([28, 0, 28], [35, 4, 35]));
        let size = random_point(&mut random, region([1; 3], [4, 2, 4]));
        put(&mut world, min.into(), (min + size).into(), kinds[random.usize(..kinds.len())]);
    }
    put(&mut world, [28, 0, 28], [29, 1, 29], kinds[0]);
    world
}

#[test]
fn rows_of_like_blocks_merge_across_chunk_borders() {
    // The stairs are two boxes, whose backs join.
    for (boxes, triangles) in [(CUBE, 12), (SLAB, 12), (RAIL, 12), (STAIRS, 22)] {
        for (first, name) in [(0, "a.glb"), (31, "a.obj"), (-20_000_001, "a.glb")] {
            let mut world = world_of(&[]);
            let id = add(&mut world, "oak", vec![model(boxes, &paint("oak", 255))]);
            put(&mut world, [first, 0, 0], [first + 3, 1, 1], id);
            assert_eq!(exported(&world, name).0.triangles.len(), triangles, "{boxes:?} from {first}");
        }
    }
}

#[test]
fn every_baked_quad_in_the_open_shows_its_own_texels() {
    let cases = [("my hüt.obj", Mesher::Optimal), ("a.glb", Mesher::Optimal), ("a.glb", Mesher::Culled)];
    for (seed, (name, mesher)) in (0..).zip(cases) {
        let (world, sandbox) = (jumble(seed), Sandbox::new());
        write(
            &world,
            &sandbox,
            name,
            &MeshOptions { method: Method { mesher, ..Method::default() }, ..MeshOptions::default() },
        );
        let mesh = Mesh::read(&sandbox.path(name));
        let mut checked = 0;
        for block in world.bounds().unwrap().points().map(BlockPos) {
            let Some(model) = world.materials()[world.block(block)].block_model.model_at(block) else { continue };
            for baked in &model.baked_quads {
                let along = Vec2::new(0.29, 0.71);
                let ([a, b, _, d], [first, second, _, last]) = (baked.corners, baked.uvs);
                let point = (block.0 - IVec3::new(28, 0, 28)).as_vec3() + a + (b - a) * along.x + (d - a) * along.y;
                let found = mesh.colour_at(point.as_dvec3(), baked.area_normal().as_dvec3());
                match baked.hidden_by.map(|side| world.block(block.beside(side))) {
                    Some(beside) if beside.is_opaque() => assert_eq!(found, None, "a hidden face at {point}"),
                    Some(beside) if !beside.is_air() => {}
                    _ => {
                        let wanted = texel(&baked.paint, first + (second - first) * along.x + (last - first) * along.y);
                        let there = |texel: [u8; 4]| (texel[3] > 0).then_some(texel);
                        assert_eq!(found.map(there), Some(there(wanted)), "seed {seed} at {point}");
                        checked += 1;
                    }
                }
            }
        }
        assert!(checked > 200, "{checked}");
    }
}

#[test]
fn a_covered_face_goes_unless_that_cuts_a_quad() {
    for (covered, triangles) in [([0, 3], 20), ([1, 2], 22)] {
        for is_textured in [false, true] {
            let mut world = world_of(&[]);
            let planks = add(&mut world, "planks", vec![model(CUBE, &paint("oak", 255))]);
            let slab = add(&mut world, "slab", vec![model(SLAB, &paint("birch", 255))]);
            put(&mut world, [0; 3], [3, 1, 3], if is_textured { planks } else { block("stone") });
            put(&mut world, [covered[0], 1, covered[0]], [covered[1], 2, covered[1]], slab);
            assert_eq!(exported(&world, "a.glb").0.triangles.len(), triangles, "{covered:?} {is_textured}");
        }
    }
}

#[test]
fn cut_outs_translucency_and_glow_are_materials_that_share_images() {
    let world = shelf(vec![
        ("leaves", model(CUBE, &paint("leaf", 0))),
        ("hedge", model(SLAB, &paint("leaf", 0))),
        ("pane", model(RAIL, &Paint { opacity: 0.5, ..paint("glass", 128) })),
        ("lamp", model(CUBE, &Paint { emission: 3.0, ..paint("lantern", 255) })),
    ]);
    let sandbox = Sandbox::new();
    let report = write(&world, &sandbox, "a.glb", &MeshOptions { bake_ao: true, ..MeshOptions::default() });
    assert_eq!(report.left_out, ["the baked AO of shaped and textured blocks"]);
    let file = gltf::Gltf::from_slice(&sandbox.read("a.glb")).unwrap();
    let describe = |material: gltf::Material| {
        let opacity = material.pbr_metallic_roughness().base_color_factor()[3];
        (material.alpha_mode(), material.double_sided(), opacity, material.emissive_strength())
    };
    let materials: Vec<_> = file.materials().map(describe).collect();
    for wanted in [
        (AlphaMode::Mask, true, 1.0, None),
        (AlphaMode::Mask, false, 1.0, None),
        (AlphaMode::Blend, false, 0.5, None),
        (AlphaMode::Opaque, false, 1.0, Some(3.0)),
    ] {
        assert!(materials.contains(&wanted), "{wanted:?} is not in {materials:?}");
    }
    // The leaf, the glass, the lantern and its glow.
    assert_eq!((materials.len(), file.images().len()), (4, 4));
}

#[test]
fn a_textures_name_cannot_leave_the_folder_or_start_a_statement() {
    let sandbox = Sandbox::new();
    let report = write(
        &shelf(vec![("odd", model(SLAB, &paint("..\\a b\nd 0", 255)))]),
        &sandbox,
        "x.obj",
        &MeshOptions::default(),
    );
    assert_eq!(report.companions, [sandbox.path("x.mtl"), sandbox.path("x-textures")]);
    assert_eq!(sandbox.picture("x-textures/___a_b_d_0-1.png").width, SIDE);
}

#[test]
fn tints_colour_textures_overlays_and_plain_cubes() {
    let grass = Paint { tint: Some(Tint::Grass), ..paint("fringe", 0) };
    let mut turf = model(CUBE, &paint("dirt", 255));
    turf.baked_quads.extend(model(CUBE, &grass).baked_quads);
    let mut world = shelf(vec![("turf", Model::new(turf.baked_quads, turf.boxes)), ("moss", model(SLAB, &grass))]);
    let block_model = BlockModel { tint: Some(Tint::Grass), ..BlockModel::default() };
    let lawn = world.add_material(Material { colour: [200; 3], block_model, ..Material::default() }).unwrap();
    put(&mut world, [4, 0, 0], [5, 1, 1], lawn);
    let shade = Vec3::new(0.5, 1.0, 0.25);
    world.set_tints(at(0, 0, 0).chunk(), Arc::new(Tints::from_corners(|_| [shade, Vec3::ONE, Vec3::ONE])));
    let tinted = |texel: [u8; 4]| {
        let [red, green, blue] =
            [0, 1, 2].map(|channel| linear_to_srgb(srgb_to_linear(texel[channel]) * shade[channel]));
        Some([red, green, blue, 255])
    };
    for name in ["a.glb", "a.obj"] {
        let (mesh, report) = exported(&world.cropped(region([0; 3], [9; 3])), name);
        let (upper, lower) = (Vec2::new(0.3, 0.2), Vec2::new(0.3, 0.8));
        assert_eq!(mesh.colour_at(DVec3::new(0.3, 0.8, 1.0), DVec3::Z), tinted(texel(&grass, upper)));
        assert_eq!(mesh.colour_at(DVec3::new(0.3, 0.2, 1.0), DVec3::Z), Some(texel(&paint("dirt", 255), lower)));
        assert_eq!(mesh.colour_at(DVec3::new(2.3, 0.5, 0.8), DVec3::Y), tinted(texel(&grass, upper)));
        assert_eq!(mesh.colour_at(DVec3::new(4.3, 1.0, 0.8), DVec3::Y), tinted([200; 4]));
        assert_eq!((mesh.triangles.len(), report.left_out), (36, Vec::new()));
    }
}

#[test]
fn a_minecraft_worlds_biomes_reach_its_mesh() {
    let sandbox = Sandbox::new();
    let column = |biome| region_file::modern_chunk(&[([8, 0, 8], "minecraft:grass_block")], biome);
    let columns = [([0, 0], column("minecraft:desert")), ([2, 0], column("minecraft:jungle"))];
    sandbox.write("r.0.0.mca", region_file::region(&columns));
    sandbox.run("export r.0.0.mca -o a.glb").ok();
    let mesh = Mesh::read(&sandbox.path("a.glb"));
    let [desert, jungle] = [0.4, 32.4].map(|x| mesh.colour_at(DVec3::new(x, 1.0, 0.3), DVec3::Y).unwrap());
    assert!(desert[0] > jungle[0] + 30 && jungle[1] > desert[1], "{desert:?} {jungle:?}");
}

#[test]
fn a_print_with_shapes_is_closed_and_says_what_was_too_thin() {
    for seed in 0..8 {
        let world = jumble(seed);
        let (mut volume, mut ferns) = (0.0, 0);
        for (_, id) in blocks_of(&world) {
            let material = &world.materials()[id];
            match material.block_model.models.first() {
                _ if material.name == "fern" => ferns += 1,
                Some(model) => {
                    volume += model.boxes.iter().map(|[min, max]| (max - min).element_product()).sum::<f32>()
                }
                None => volume += 1.0,
            }
        }
        let (mesh, report) = exported(&world, "a.stl");
        mesh.assert_printable(volume.into(), &format!("seed {seed}"));
        assert!(report.left_out.contains(&format!("{ferns} blocks too thin to print (fern)")), "{report}");
    }
    let sandbox = Sandbox::new();
    let meadow = shelf(vec![("fern", plant())]);
    let refusal =
        export::write(&meadow, &Header::default(), &sandbox.path("a.stl"), &MeshOptions::default(), &mut |_| ());
    assert!(refusal.unwrap_err().to_string().contains("nothing but 1 block too thin to print"));
}

#[test]
fn a_vox_file_takes_bulky_shapes_as_voxels() {
    let sandbox = Sandbox::new();
    let world = shelf(vec![("stairs", model(STAIRS, &paint("oak", 255))), ("fern", plant())]);
    let report = write(&world, &sandbox, "a.vox", &MeshOptions::default());
    assert_eq!(dot_vox::load_bytes(&sandbox.read("a.vox")).unwrap().models[0].voxels.len(), 1);
    let shapes = "the shapes of 1 block that became whole voxels (stairs)";
    assert_eq!(report.left_out, ["textures", shapes, "1 block too slight for a voxel (fern)"]);
}
