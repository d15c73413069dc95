//! Models and textures in the mesher and the renderer, apart from any block's name or pack.

use std::sync::Arc;

use fastrand::Rng;
use glam::{IVec3, Vec2, Vec3};
use quadrel::mesh::{ChunkMesher, Method, Neighbourhood, Shapes, WorldQuad, reference};
use quadrel::render::{Quality, View};
use quadrel::world::*;

use crate::support::*;

fn paint(colour: [u8; 3], texture: Option<Arc<Texture>>) -> Paint {
    Paint { texture, colour, tint: None, opacity: 1.0, emission: 0.0 }
}

/// A box from the cell's corner to `top`, with the whole texture on each side.
fn box_model(top: Vec3, paint: &Paint) -> Arc<Model> {
    let baked = |face: Face| {
        let corners = WorldQuad::on(region([0; 3], [1; 3]), face).corners().map(|corner| corner.as_vec3());
        let uvs = corners
            .map(|at| [Vec2::new(at.z, 1.0 - at.y), Vec2::new(at.x, at.z), Vec2::new(at.x, 1.0 - at.y)][face.axis()]);
        let hidden_by = (!face.is_positive() || top[face.axis()] == 1.0).then_some(face);
        BakedQuad { corners: corners.map(|corner| corner * top), uvs, paint: paint.clone(), hidden_by, is_shaded: true }
    };
    Arc::new(Model::new(Face::ALL.map(baked).into(), vec![[Vec3::ZERO, top]]))
}

fn add(world: &mut World, models: Vec<Arc<Model>>) -> MaterialId {
    let skins: Vec<Skin> = models.iter().filter_map(|model| Skin::of(model)).collect();
    let has_holes = skins.iter().any(|skin| skin.alpha() != Alpha::Solid);
    let block_model =
        BlockModel { cube: skins.is_empty().then_some(AIR), models, skins, has_holes, ..BlockModel::default() };
    world.add_material(Material { block_model, ..Material::default() }).unwrap()
}

fn slab(world: &mut World) -> MaterialId {
    add(world, vec![box_model(Vec3::new(1.0, 0.5, 1.0), &paint([200, 40, 40], None))])
}

fn cube_of(world: &mut World, texture: Texture) -> MaterialId {
    add(world, vec![box_model(Vec3::ONE, &paint([255; 3], Some(Arc::new(texture))))])
}

fn texture(side: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Texture {
    Texture::still("test".into(), side, side, (0..side * side).map(|index| texel(index % side, index / side)).collect())
}

#[test]
fn baked_quads_are_hidden_and_occluded_as_a_plain_walk_says() {
    for seed in 0..6 {
        let (mut world, mut random) = (world_of(&[]), Rng::with_seed(seed));
        let kinds = [slab(&mut world), block("stone"), block("glass")];
        let within = region([27, 27, -4], [37, 37, 4]);
        for _ in 0..500 {
            world.paint(Brush::block(BlockPos(random_point(&mut random, within))), kinds[random.usize(..3)]);
        }
        let material = |at: IVec3| world.block(BlockPos(at));
        let mut expected = Vec::new();
        for (at, face) in
            within.points().filter(|&at| material(at) == kinds[0]).flat_map(|at| Face::ALL.map(|face| (at, face)))
        {
            let beside = material(at + face.normal());
            if face == Face::PosY {
                // The top lies inside the cell, so it is occluded as the top of the block below would be.
                expected.push((at.to_array(), face, reference::face_cell(material, at - IVec3::Y, face).0 >> 16));
            } else if !beside.is_opaque() && (beside != kinds[0] || face == Face::NegY) {
                expected.push((at.to_array(), face, reference::face_cell(material, at, face).0 >> 16));
            }
        }
        let mut found = Vec::new();
        for (pos, _) in world.stored_chunks() {
            if let Some(shapes) = Shapes::around(&world, pos) {
                shapes.each_shown(|it| {
                    found.push(((pos.origin() + it.cell).to_array(), it.baked.facing(), u32::from(it.ao)))
                });
            }
        }
        expected.sort();
        found.sort();
        assert!(found == expected && found.len() > 100, "seed {seed}");
    }
}

/// The words of each visible baked quad's first vertex, solid and then blended, worked out a block at a time.
fn plain_baked_quads(world: &World) -> [Vec<[u32; 2]>; 2] {
    let material = |at: IVec3| world.block(BlockPos(at));
    let model = |at: IVec3| world.materials()[material(at)].block_model.model_at(BlockPos(at));
    let mut lists = [Vec::new(), Vec::new()];
    for (at, own) in CHUNK_CELLS.points().filter_map(|at| Some((at, model(at)?))) {
        let models = &world.materials()[material(at)].block_model.models;
        let first: usize =
            models[..variant_at(BlockPos(at), models.len())].iter().map(|model| model.baked_quads.len()).sum();
        for (index, baked) in (first as u32..).zip(&own.baked_quads) {
            let is_hidden = baked.hidden_by.is_some_and(|side| {
                let (next, shown) = (at + side.normal(), own.shows[side as usize].unwrap());
                material(next).is_opaque()
                    || model(next).is_some_and(|other| other.blocks[side.opposite() as usize].covers(&shown))
            });
            let behind = if baked.is_flush() { at } else { at - baked.facing().normal() };
            let ao =
                if baked.is_shaded { reference::face_cell(material, behind, baked.facing()).0 >> 16 } else { 0xff };
            let words = [cell_index(at) as u32 | ao << 15, material(at).index() as u32 | index << 15];
            lists[usize::from(baked.paint.alpha() == Alpha::Blended)].extend((!is_hidden).then_some(words));
        }
    }
    lists
}

#[test]
fn baked_quads_are_packed_as_a_plain_walk_says_on_every_instruction_set() {
    // The meshers go on from one world to the next, where the same ids have other models.
    let mut meshers: Vec<_> = bits::instruction_sets().into_iter().map(ChunkMesher::new).collect();
    let mut random = Rng::with_seed(2);
    let mut random_model = move || {
        let mut baked_quads = Vec::new();
        for _ in 0..random.usize(1..8) {
            let top = Vec3::new(random.choice([0.5, 1.0]).unwrap(), random.choice([0.25, 0.5]).unwrap(), 1.0);
            let paint = Paint { opacity: random.choice([1.0, 1.0, 0.5]).unwrap(), ..paint([9; 3], None) };
            let is_shaded = random.usize(..4) > 0;
            baked_quads.extend(
                box_model(top, &paint).baked_quads.iter().map(|baked| BakedQuad { is_shaded, ..baked.clone() }),
            );
        }
        Arc::new(Model::new(baked_quads, Vec::new()))
    };
    for seed in 0..4 {
        let (mut world, mut random) = (world_of(&[]), Rng::with_seed(seed));
        let mut kinds =
            [1, 1, 1, 2, 3].map(|count| add(&mut world, (0..count).map(|_| random_model()).collect())).to_vec();
        kinds.push(block("stone"));
        for within in [region([-2; 3], [7; 3]), region([26; 3], [34; 3])] {
            for _ in 0..400 {
                world.paint(Brush::block(BlockPos(random_point(&mut random, within))), kinds[random.usize(..6)]);
            }
        }
        for _ in 0..2 {
            let (shapes, expected) =
                (Shapes::around(&world, ChunkPos::fine(IVec3::ZERO)).unwrap(), plain_baked_quads(&world));
            assert!(expected.iter().all(|list| list.len() > 100));
            for mesher in &mut meshers {
                let baked_quads = mesher.baked_quads(&shapes);
                assert!(
                    [baked_quads.solid, baked_quads.blended].map(bytemuck::cast_vec::<_, [u32; 2]>) == expected,
                    "seed {seed}"
                );
            }
            let mut changed = world.materials()[kinds[0]].clone();
            changed.block_model.models = vec![random_model()];
            world.materials().replace(kinds[0], changed).unwrap();
        }
    }
}

#[test]
fn a_face_that_shapes_cover_goes_but_no_quad_is_cut_for_them() {
    let mut world = world_of(&[([0, 31, 0], [3, 32, 1], "stone")]);
    let slab = slab(&mut world);
    let quads = |world: &World, method| {
        ChunkMesher::default().mesh(&Neighbourhood::of(world, ChunkPos::fine(IVec3::ZERO)), method, false).quad_count()
    };
    world.paint(Brush::block(at(1, 32, 0)), slab);
    assert_eq!([quads(&world, Method::QUICK), quads(&world, Method::default())], [13, 6]);
    world.paint(Brush::Box(region([0, 32, 0], [3, 33, 1])), slab);
    assert_eq!([quads(&world, Method::QUICK), quads(&world, Method::default())], [11, 5]);
}

#[test]
fn textured_cubes_merge_as_plain_ones_and_each_block_has_its_own_variant() {
    let mut world = world_of(&[]);
    let colours = [[250, 10, 10, 255], [10, 10, 250, 255], [10, 250, 10, 255]];
    let models =
        colours.map(|colour| box_model(Vec3::ONE, &paint([255; 3], Some(Arc::new(texture(2, |_, _| colour))))));
    let id = add(&mut world, models.into());
    world.paint(Brush::Box(region([-8, 0, -8], [0, 1, 0])), id);
    let mut engine = engine(world);
    plain_view(&mut engine, View::Flat);
    for x in -8..0 {
        aim(&mut engine.editor, [f64::from(x) + 0.5, 3.0, -2.5], [f64::from(x) + 0.5, 0.0, -2.51]);
        assert_eq!(centre(&snap(&mut engine)), colours[variant_at(at(x, 0, -3), 3)]);
    }
    assert_eq!(engine.stats().quads_resident, 6);
}

#[test]
fn a_texture_is_sharp_nearby_and_far_away_is_even_and_takes_nothing_from_its_neighbours() {
    let mut world = world_of(&[]);
    let chequer =
        cube_of(&mut world, texture(16, |x, y| if (x + y) % 2 == 0 { [200, 200, 200, 255] } else { [0, 0, 0, 255] }));
    cube_of(&mut world, texture(16, |_, _| [255, 0, 0, 255]));
    world.paint(Brush::Box(region([0; 3], [64, 64, 1])), chequer);
    let mut engine = engine(world);
    engine.options.look.quality = Quality::Low;
    let mut middle_row = |distance: f64| {
        aim(&mut engine.editor, [32.0, 32.0, 1.0 + distance], [32.0, 32.0, 0.0]);
        let picture = snap(&mut engine);
        (140..180).map(|x| picture.get(x, 87)).collect::<Vec<_>>()
    };
    let near = middle_row(1.0);
    let brightest = near.iter().map(|pixel| pixel[1]).max().unwrap();
    assert!(near.iter().filter(|pixel| (10..brightest - 10).contains(&pixel[1])).count() <= 6, "{near:?}");
    let far = middle_row(90.0);
    assert!(far.iter().all(|pixel| (0..3).all(|channel| pixel[channel].abs_diff(far[0][channel]) <= 2)), "{far:?}");
    assert!(far[0][0] <= far[0][1] + 3 && far[0][1] > 40);
}

#[test]
fn a_cut_out_keeps_its_cover_far_away_and_its_shadow_has_its_holes() {
    let mut world = world_of(&[([-40, -1, -40], [40, 0, 40], "plaster")]);
    let sparse = cube_of(&mut world, texture(16, |x, y| [0, 90, 0, if (x + 2 * y) % 3 == 0 { 255 } else { 0 }]));
    let [whole, clear] = [255, 0].map(|alpha| cube_of(&mut world, texture(2, |_, _| [0, 90, 0, alpha])));
    let look = |material, eye, target| {
        let mut world = world.clone();
        world.paint(Brush::Box(region([-8, 12, -8], [8, 13, 8])), material);
        let mut engine = engine(world);
        engine.options.look.time = "12:00".parse().unwrap();
        engine.options.look.without = vec![quadrel::render::Feature::FloodLight];
        aim(&mut engine.editor, eye, target);
        centre(&snap(&mut engine))
    };
    assert!(look(sparse, [0.0, 200.0, 0.1], [0.0; 3])[0] < 60);
    let [shaded, sunlit] = [whole, clear].map(|material| look(material, [0.0, 3.0, -7.0], [0.0, 0.0, -7.5])[0]);
    assert!(sunlit > shaded + 40, "{sunlit} {shaded}");
}

#[test]
fn a_texture_moves_with_time_and_a_roof_of_slabs_keeps_the_sky_out() {
    let mut world = world_of(&[([0; 3], [9, 4, 9], "stone"), ([1, 1, 1], [8, 4, 8], "air")]);
    let frames = [[255, 0, 0, 255], [0, 0, 255, 255]];
    let blinking =
        Texture::animated("test".into(), 1, 1, frames.map(|texel| [texel].into()).into(), vec![(0, 10), (1, 10)]);
    let (blinking, slab) = (cube_of(&mut world, blinking), slab(&mut world));
    world.paint(Brush::block(at(20, 0, 0)), blinking);
    world.paint(Brush::Box(region([0, 4, 0], [9, 5, 9])), slab);
    let mut engine = engine(world);
    engine.options.look.quality = Quality::Low;
    aim(&mut engine.editor, [4.5, 3.0, 4.5], [4.5, 0.0, 4.0]);
    assert!(centre(&snap(&mut engine))[1] < 40);
    aim(&mut engine.editor, [4.5, 9.0, 4.5], [4.5, 0.0, 4.0]);
    assert!(centre(&snap(&mut engine))[0] > 150);

    plain_view(&mut engine, View::Flat);
    aim(&mut engine.editor, [20.5, 0.5, 4.0], [20.5, 0.5, 0.0]);
    for (seconds, frame) in [(0.0, 0), (0.6, 1), (1.1, 0)] {
        engine.options.look.seconds = seconds;
        assert_eq!(centre(&snap(&mut engine)), frames[frame]);
    }
}
