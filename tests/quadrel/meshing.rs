//! Property tests: the bit-parallel meshers against the plain definitions.

use std::collections::{HashMap, HashSet};

use clap::ValueEnum;
use fastrand::Rng;
use glam::IVec3;
use quadrel::mesh::reference::{face_cell, shows_through};
use quadrel::mesh::*;
use quadrel::occlusion::VisibilityGraph;
use quadrel::world::bits::{Occupancy, instruction_sets};
use quadrel::world::*;

use crate::support::*;

const ORIGIN: ChunkPos = ChunkPos::fine(IVec3::ZERO);

type Faces = HashMap<(IVec3, Face), Cell>;

fn methods() -> impl Iterator<Item = Method> {
    Mesher::value_variants()
        .iter()
        .flat_map(|&mesher| MergeBy::value_variants().iter().map(move |&merge_by| Method { mesher, merge_by }))
}

/// The chunk at the origin, with some of each of its 26 neighbours.
fn random_neighbourhood(seed: u64) -> (World, Neighbourhood) {
    let world = random_world(seed, CHUNK_CELLS.grown(3));
    let around = Neighbourhood::of(&world, ORIGIN);
    (world, around)
}

fn reference_faces(material: impl Fn(IVec3) -> MaterialId, cells: Region, with_hidden: bool) -> Faces {
    let counts = |&(at, face): &(IVec3, Face)| {
        shows_through(material(at), if with_hidden { AIR } else { material(at + face.normal()) })
    };
    let sides = cells.points().flat_map(|at| Face::ALL.map(|face| (at, face)));
    sides.filter(counts).map(|(at, face)| ((at, face), face_cell(&material, at, face))).collect()
}

/// What the GPU would draw, asserting that no face is covered twice and that each quad is wound outwards.
fn drawn_faces(mesh: &ChunkMesh, groups: &[Group]) -> Faces {
    let mut faces = Faces::new();
    let (quads, atlas, layout): (Vec<_>, Vec<_>, _) = (mesh.quads().collect(), mesh.atlas().collect(), mesh.layout());
    for (&group, face) in groups.iter().flat_map(|group| Face::ALL.map(|face| (group, face))) {
        for quad in layout.range(group, face, 0..CHUNK).map(|index| quads[index as usize]) {
            let (rect, [a, b, c, d]) = (quad.rect(), quad.corners());
            assert_eq!(rect.face(), face);
            for cross in [(b - a).cross(c - a), (c - a).cross(d - a)] {
                assert_eq!(cross, face.normal() * (rect.width() * rect.height()) as i32);
            }
            assert_eq!(HashSet::from([a, b, c, d]), HashSet::from(WorldQuad::on(rect.cells(), face).corners()));
            let (u, v) = face_axes(face.axis());
            for at in rect.cells().points() {
                let step = at - rect.cells().min;
                let cell = quad.cell(step[v] as usize * rect.width() + step[u] as usize, &atlas);
                assert_eq!(cell.material().is_translucent(), group == Group::Translucent);
                assert_eq!(faces.insert((at, face), cell), None, "{at} {face:?} is covered twice");
            }
        }
    }
    faces
}

#[test]
fn every_mesher_covers_exactly_its_faces_on_every_instruction_set() {
    let mut meshers: Vec<_> = instruction_sets().into_iter().map(ChunkMesher::new).collect();
    for seed in 0..10 {
        let (_, around) = random_neighbourhood(seed);
        let [visible, all] =
            [false, true].map(|with_hidden| reference_faces(|at| around.material(at), CHUNK_CELLS, with_hidden));
        for method in methods().filter(|method| {
            method.merge_by == MergeBy::Shape || matches!(method.mesher, Mesher::Greedy | Mesher::Optimal)
        }) {
            let meshes: Vec<_> = meshers.iter_mut().map(|mesher| mesher.mesh(&around, method, false)).collect();
            assert!(meshes.iter().all(|mesh| *mesh == meshes[0]), "instruction sets differ: seed {seed}, {method:?}");
            assert_eq!(meshes[0].visible_faces() as usize, visible.len());
            let drawn = drawn_faces(&meshes[0], &[Group::Opaque, Group::Translucent]);
            let is_right = match method.mesher {
                Mesher::Stupid => drawn == all,
                Mesher::OctreeStupid => {
                    visible.keys().all(|key| drawn.contains_key(key))
                        && drawn.iter().all(|(key, cell)| all[key] == *cell)
                }
                _ => drawn == visible,
            };
            assert!(is_right, "seed {seed}, {method:?}");
        }
    }
}

/// Greedy as the textbook has it, on a grid of keys.
fn textbook_greedy(mut grid: Vec<Vec<Option<u32>>>) -> HashSet<[usize; 4]> {
    let mut rects = HashSet::new();
    for (v, u) in (0..grid.len()).flat_map(|v| (0..CHUNK).map(move |u| (v, u))) {
        let key @ Some(_) = grid[v][u] else { continue };
        let width = grid[v][u..].iter().take_while(|&&other| other == key).count();
        let height = grid[v..].iter().take_while(|row| row[u..u + width].iter().all(|&other| other == key)).count();
        grid[v..v + height].iter_mut().for_each(|row| row[u..u + width].fill(None));
        rects.insert([u, v, width, height]);
    }
    rects
}

#[test]
fn greedy_chooses_the_textbook_rectangles() {
    for (seed, &merge_by) in (20..38).zip(MergeBy::value_variants().iter().cycle()) {
        let (mut world, _) = random_neighbourhood(seed);
        // A chunk of one material takes a shorter way.
        if seed >= 32 {
            let (mut voxels, only) = (world.chunk(ORIGIN).unpack(), block(["stone", "glass"][seed as usize % 2]));
            voxels.cells_mut().iter_mut().filter(|cell| !cell.is_air()).for_each(|cell| *cell = only);
            world.set_chunk(ORIGIN, Chunk::pack(&voxels));
        }
        let around = Neighbourhood::of(&world, ORIGIN);
        let mut slices = HashMap::new();
        for ((at, face), cell) in reference_faces(|at| around.material(at), CHUNK_CELLS, false) {
            let (u, v) = face_axes(face.axis());
            let grid = slices.entry((face, at[face.axis()] as usize)).or_insert_with(|| vec![vec![None; CHUNK]; CHUNK]);
            grid[at[v] as usize][at[u] as usize] = Some(merge_by.key(cell));
        }
        let expected: HashSet<_> = slices
            .into_iter()
            .flat_map(|(slice, grid)| textbook_greedy(grid).into_iter().map(move |rect| (slice, rect)))
            .collect();
        let mesh = ChunkMesher::default().mesh(&around, Method { mesher: Mesher::Greedy, merge_by }, false);
        let rects = mesh.quads().map(|quad| quad.rect());
        let chosen: HashSet<_> = rects
            .map(|rect| ((rect.face(), rect.layer()), [rect.u(), rect.v(), rect.width(), rect.height()]))
            .collect();
        assert!(chosen == expected, "seed {seed}, {merge_by:?}");
    }
}

#[test]
fn one_odd_cell_anywhere_means_more_than_one_material() {
    let mut random = Rng::with_seed(1);
    for level in instruction_sets().into_iter().cycle().take(80) {
        let [usual, odd] = [(); 2].map(|()| random_material(&mut random));
        let (mut voxels, mut occupancy) = (Voxels::default(), Occupancy::default());
        voxels.cells_mut().iter_mut().filter(|_| random.bool()).for_each(|cell| *cell = usual);
        voxels[random_point(&mut random, CHUNK_CELLS)] = odd;
        occupancy.scan(level, &voxels);
        let materials: HashSet<_> = [usual, odd].into_iter().filter(|id| !id.is_air()).collect();
        assert!(
            materials.is_empty()
                || occupancy.only_material() == materials.iter().copied().find(|_| materials.len() == 1)
        );
    }
}

#[test]
fn skirts_are_the_hidden_faces_on_the_sides() {
    for seed in 0..6 {
        let (_, around) = random_neighbourhood(seed);
        let is_skirt = |&(at, face): &(IVec3, Face)| {
            !CHUNK_CELLS.contains(at + face.normal())
                && around.material(at).is_opaque()
                && around.material(at + face.normal()).is_opaque()
        };
        let expected: HashSet<_> =
            CHUNK_CELLS.points().flat_map(|at| Face::ALL.map(|face| (at, face))).filter(is_skirt).collect();
        let mesh = ChunkMesher::default().mesh(&around, Method::default(), true);
        assert!(drawn_faces(&mesh, &[Group::Skirt]).into_keys().collect::<HashSet<_>>() == expected, "seed {seed}");
    }
}

#[test]
fn remeshing_the_dirty_slices_equals_a_full_remesh() {
    let (mut fresh, mut random) = (ChunkMesher::default(), Rng::with_seed(7));
    for (seed, (method, level)) in
        (40..).zip(methods().chain([Method::default(); 9]).zip(instruction_sets().into_iter().cycle()))
    {
        let (mut world, around) = random_neighbourhood(seed);
        let (mut mesher, with_skirts) = (ChunkMesher::new(level), seed % 2 == 0);
        let mut mesh = fresh.mesh(&around, method, with_skirts);
        for _ in 0..if method == Method::default() { 40 } else { 5 } {
            let mut dirty = Edited::default();
            for _ in 0..random.usize(1..3) {
                // Often on a border or a corner, or just outside.
                let corner =
                    IVec3::from([0; 3].map(|_| {
                        if random.bool() { random.choice([-1, 0, 31, 32]).unwrap() } else { random.i32(0..32) }
                    }));
                let cells = Region::new(corner, corner + random.choice([1, 1, 1, 3, 9]).unwrap());
                world.paint(Brush::Box(cells), random_material(&mut random));
                dirty.add(cells);
            }
            // Another chunk in between, so that nothing can rest on what the buffers last held.
            mesher.mesh(&around, Method::default(), false);
            let edited = Neighbourhood::of(&world, ORIGIN);
            mesh = mesher.remesh(&edited, method, with_skirts, Some(&(mesh, dirty)));
            assert!(mesh == fresh.mesh(&edited, method, with_skirts), "seed {seed}, {method:?}");
        }
    }
}

#[test]
fn remeshing_after_single_voxels_equals_a_full_remesh_however_the_chunk_is_packed() {
    let mut random = Rng::with_seed(9);
    for (materials, level) in [1, 2, 3, 9, 40, 400].into_iter().zip(instruction_sets().into_iter().cycle()) {
        // A block of walls and floors, whose large quads are read straight from the packed cells.
        let mut world = world_of(&[([1, -2, 0], [32, 20, 34], "stone"), ([4, 9, 5], [27, 21, 30], "air")]);
        for index in 1..materials {
            world.paint(Brush::block(at(2 + index % 25, 3, 2 + index / 25)), MaterialId::opaque(100 + index as u16));
        }
        let (mut mesher, method) = (ChunkMesher::new(level), Method::default());
        let mut mesh = mesher.mesh(&Neighbourhood::of(&world, ORIGIN), method, true);
        for _ in 0..150 {
            let quad = mesh.quads().nth(random.usize(..mesh.quad_count())).unwrap().rect();
            let cell = random_point(&mut random, quad.cells()) + quad.face().normal() * random.i32(0..2);
            let material =
                if materials == 1 { [AIR, block("stone")][random.usize(..2)] } else { random_material(&mut random) };
            world.paint(Brush::block(BlockPos(cell)), material);
            let (around, mut edited) = (Neighbourhood::of(&world, ORIGIN), Edited::default());
            edited.add(Region::new(cell, cell + 1));
            mesh = mesher.remesh(&around, method, true, Some(&(mesh, edited)));
            assert!(mesh == mesher.mesh(&around, method, true), "{materials} materials, {cell}");
        }
    }
}

#[test]
fn whole_meshes_cover_the_visible_faces_across_chunk_borders() {
    let within = region([-9, 25, -40], [8, 38, 3]);
    for (seed, method) in (0..).zip(methods().filter(|method| !method.mesher.keeps_hidden_faces())) {
        let world = random_world(seed, within);
        let mut expected = reference_faces(|at| world.block(BlockPos(at)), within, false);
        let mut cover = |quad: WorldQuad| {
            let keys: HashSet<_> = quad
                .blocks
                .points()
                .map(|at| {
                    method
                        .merge_by
                        .key(expected.remove(&(at, quad.face)).expect("the face is visible and not yet covered"))
                })
                .collect();
            assert!(keys.len() == 1 || method.mesher.uses_octree());
            let [a, b, c, _] = quad.corners();
            assert_eq!((b - a).cross(c - a).signum(), quad.face.normal());
        };
        mesh_whole(&world, method, &mut cover, &mut |_| ());
        assert!(expected.is_empty(), "seed {seed}, {method:?}");
    }
}

/// The fewest rectangles that partition a mask 6 cells wide, by trying every one at the first free cell.
fn fewest_by_search(mask: u64, known: &mut HashMap<u64, usize>) -> usize {
    if mask == 0 {
        return 0;
    }
    if let Some(&fewest) = known.get(&mask) {
        return fewest;
    }
    let first = mask.trailing_zeros();
    let rects = (1..=6 - first % 6).flat_map(|width| {
        (1..=6 - first / 6)
            .map(move |height| (0..height).map(|row| ((1 << width) - 1) << (first + 6 * row)).sum::<u64>())
    });
    let fewest =
        1 + rects.filter(|rect| mask & rect == *rect).map(|rect| fewest_by_search(mask ^ rect, known)).min().unwrap();
    known.insert(mask, fewest);
    fewest
}

#[test]
fn optimal_equals_exhaustive_search() {
    let picture =
        |rows: &str| rows.bytes().filter(|cell| *cell != b' ').map(|cell| u32::from(cell == b'#')).collect::<Vec<_>>();
    let ring = picture("###### #....# #.##.# #.##.# #....# ######");
    let holes_touching_at_a_corner = picture("###### ##.### ###.## ##.#.# ###### .####.");
    let mut random = Rng::with_seed(3);
    let seeded = (0..1500).map(|case| {
        (0..36)
            .map(|_| {
                if random.f32() < [0.1, 0.2, 0.4][case % 3] {
                    0
                } else {
                    1 + u32::from(case % 5 == 0 && random.f32() < 0.2)
                }
            })
            .collect()
    });
    let mut beats_greedy = 0;
    for keys in [ring, holes_touching_at_a_corner].into_iter().chain(seeded) {
        let cells = (0..36).filter(|&index| keys[index as usize] != 0);
        let sheet = Sheet::new(cells.map(|index: i32| Patch {
            u: [index % 6, index % 6 + 1],
            v: [index / 6, index / 6 + 1],
            key: keys[index as usize],
        }));
        let optimal = sheet.optimal();
        let mut covered = vec![0; 36];
        for Patch { u, v, key } in &optimal {
            (v[0]..v[1])
                .flat_map(|v| (u[0]..u[1]).map(move |u| 6 * v + u))
                .for_each(|index| covered[index as usize] += key);
        }
        assert_eq!(covered, keys);
        let mask_of = |key| (0..36).map(|index| u64::from(keys[index] == key) << index).sum();
        assert_eq!(
            optimal.len(),
            [1, 2].map(|key| fewest_by_search(mask_of(key), &mut HashMap::new())).iter().sum::<usize>(),
            "{keys:?}"
        );
        beats_greedy += usize::from(optimal.len() < sheet.greedy().len());
    }
    assert!(beats_greedy > 100, "the cases are too easy to tell optimal from greedy");
}

#[test]
fn visibility_join_the_sides_that_a_plain_flood_joins() {
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        let mut world = world_of(&[([0; 3], [32; 3], "stone")]);
        for _ in 0..random.usize(1..14) {
            let corner = random_point(&mut random, CHUNK_CELLS.grown(2)) - 4;
            world.paint(
                Brush::Box(Region::new(corner, corner + 5 + IVec3::AXES[random.usize(..3)] * 26)),
                [AIR, block("glass")][random.usize(..2)],
            );
        }
        let chunk = world.chunk(ORIGIN);
        for entry in Face::ALL {
            let is_open = |at: &IVec3| CHUNK_CELLS.contains(*at) && !chunk.get(*at).is_opaque();
            let mut stack: Vec<_> = WorldQuad::on(CHUNK_CELLS, entry).blocks.points().filter(is_open).collect();
            let mut reached: HashSet<_> = stack.iter().copied().collect();
            while let Some(at) = stack.pop() {
                stack.extend(
                    Face::ALL
                        .map(|face| at + face.normal())
                        .into_iter()
                        .filter(is_open)
                        .filter(|&next| reached.insert(next)),
                );
            }
            let expected = quadrel::world::Faces::matching(|exit| {
                reached.iter().any(|&at| !CHUNK_CELLS.contains(at + exit.normal()))
            });
            assert_eq!(
                VisibilityGraph::through(&chunk).exits(quadrel::world::Faces::only(entry)),
                expected,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_worst_chunk_fits_the_buffers() {
    // Two translucent materials in a chequer show every face of every cell.
    let mut voxels = Voxels::default();
    CHUNK_CELLS.points().for_each(|at| voxels[at] = block(["water", "glass"][(at.element_sum() % 2) as usize]));
    let mut world = World::new(Materials::built_in());
    world.set_chunk(ORIGIN, Chunk::pack(&voxels));
    let [culled, merged] = [Method::QUICK, Method::default()]
        .map(|method| ChunkMesher::default().mesh(&Neighbourhood::of(&world, ORIGIN), method, true));
    assert_eq!(
        (culled.quad_count(), merged.quad_count(), merged.atlas().count()),
        (6 * CHUNK_VOLUME, 6 * CHUNK, 6 * CHUNK_VOLUME)
    );
}

#[test]
fn a_warm_mesher_allocates_only_its_output() {
    let (_, around) = random_neighbourhood(1);
    let mut mesher = ChunkMesher::default();
    for method in methods().filter(|method| matches!(method.mesher, Mesher::Stupid | Mesher::Culled | Mesher::Greedy)) {
        mesher.mesh(&around, method, true);
        let (mesh, meshing) = allocations::during(|| mesher.mesh(&around, method, true));
        assert!(mesh.bytes() > 0);
        let ((), dropping) = allocations::during(|| drop(mesh));
        assert_eq!(meshing.allocated, dropping.freed, "{method:?}");
    }
}

#[test]
fn a_vertex_is_eight_bytes() {
    assert_eq!((size_of::<Vertex>(), Quad::BYTES, size_of::<Cell>()), (8, 32, 4));
}
