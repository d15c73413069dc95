//! The stable library, held to the definitions in its documentation. Of what is hidden, it uses only the choice of
//! instruction set.

use std::collections::BTreeMap;

use fastrand::Rng;
use glam::{IVec3, UVec3, Vec2, Vec3};
use quadrel::world::bits::instruction_sets;
use quadrel::{Algorithm, Error, MergeBy, Mesh, Mesher, Quad, Surface, Triangles, Volume, Voxel};

use crate::support::allocations;

const ALGORITHMS: [Algorithm; 6] = [
    Algorithm::Stupid,
    Algorithm::Culled,
    Algorithm::Greedy,
    Algorithm::Optimal,
    Algorithm::OctreeStupid,
    Algorithm::OctreeCulled,
];
const KEYS: [MergeBy; 3] = [MergeBy::Ao, MergeBy::Material, MergeBy::Shape];
const KINDS: [Voxel; 6] = [
    Voxel::Empty,
    Voxel::Empty,
    Voxel::Opaque(0),
    Voxel::Opaque(Voxel::MAX_MATERIAL),
    Voxel::Translucent(0),
    Voxel::Translucent(5),
];

/// Random boxes in and around a volume.
struct Sample {
    size: IVec3,
    padded: Vec<Voxel>,
}

fn points(min: IVec3, max: IVec3) -> impl Iterator<Item = IVec3> {
    (min.z..max.z).flat_map(move |z| (min.y..max.y).flat_map(move |y| (min.x..max.x).map(move |x| IVec3::new(x, y, z))))
}

impl Sample {
    fn new(random: &mut Rng) -> Self {
        let mut sides = [[1, 3, 6], [2, 16, 32], [31, 33, 66]].map(|choices| choices[random.usize(..3)]);
        random.shuffle(&mut sides);
        Self::of_size(random, sides.into())
    }

    fn of_size(random: &mut Rng, size: IVec3) -> Self {
        let mut sample = Self { size, padded: vec![Voxel::Empty; (size + 2).element_product() as usize] };
        let kinds = random.usize(3..=KINDS.len());
        // Some are mostly air, which is skipped in ways of its own.
        let (large, all) = random.choice([(10, 60), (10, 60), (1, 20), (0, 6)]).unwrap();
        for round in 0..all {
            sample.scribble(random, if round < large { 40 } else { 3 }, kinds);
        }
        sample
    }

    /// Returns the first and last voxel that it set.
    fn scribble(&mut self, random: &mut Rng, longest: i32, kinds: usize) -> [IVec3; 2] {
        let first = IVec3::from(self.size.to_array().map(|side| random.i32(-1..=side)));
        let last = (first + IVec3::from([0; 3].map(|_| random.i32(0..longest)))).min(self.size);
        let kind = KINDS[random.usize(..kinds)];
        for at in points(first, last + 1) {
            let index = self.index(at);
            self.padded[index] = kind;
        }
        [first, last]
    }

    fn index(&self, at: IVec3) -> usize {
        (((at.z + 1) * (self.size.y + 2) + at.y + 1) * (self.size.x + 2) + at.x + 1) as usize
    }

    fn at(&self, at: IVec3) -> Voxel {
        if at.min_element() < -1 || at.cmpgt(self.size).any() { Voxel::Empty } else { self.padded[self.index(at)] }
    }

    fn volume(&self) -> Volume<'_, Voxel> {
        Volume::padded(&self.padded, (self.size + 2).as_uvec3().into()).unwrap()
    }

    fn shows(&self, at: IVec3, normal: IVec3) -> bool {
        let (own, front) = (self.at(at), self.at(at + normal));
        own != Voxel::Empty && !matches!(front, Voxel::Opaque(_)) && front != own
    }

    fn ao(&self, front: IVec3, [u, v]: [usize; 2]) -> [u8; 4] {
        [(-1, -1), (1, -1), (-1, 1), (1, 1)].map(|(along_u, along_v)| {
            let (u, v) = (IVec3::AXES[u] * along_u, IVec3::AXES[v] * along_v);
            let [a, b, diagonal] =
                [u, v, u + v].map(|step| u8::from(matches!(self.at(front + step), Voxel::Opaque(_))));
            if a + b == 2 { 0 } else { 3 - a - b - diagonal }
        })
    }
}

fn mesher(algorithm: Algorithm, key: MergeBy, has_ao: bool) -> Mesher {
    if has_ao { Mesher::new(algorithm, key) } else { Mesher::new(algorithm, key).without_ao() }
}

fn meshed(mesher: &mut Mesher, volume: &Volume<Voxel>) -> Mesh {
    let mut mesh = Mesh::new();
    mesher.mesh(volume, |&voxel| voxel, &mut mesh).unwrap();
    mesh
}

fn contents(mesh: &Mesh) -> (Vec<Quad>, Vec<quadrel::Face>) {
    (mesh.quads().collect(), mesh.atlas().collect())
}

#[test]
fn every_algorithm_and_key_covers_each_visible_face_once_with_its_material_and_ao() {
    let mut random = Rng::with_seed(1);
    let methods = ALGORITHMS.into_iter().flat_map(|algorithm| KEYS.map(|key| (algorithm, key)));
    for ((algorithm, key), has_ao) in methods.flat_map(|method| [(method, true), (method, false)]) {
        // All are reused, so whatever one sample leaves in them would show in the next.
        let on = |level| mesher(algorithm, key, has_ao).on_instruction_set(level);
        let (mut meshers, mut mesh): (Vec<_>, _) = (instruction_sets().into_iter().map(on).collect(), Mesh::new());
        for round in 0..7 {
            let sample =
                if round == 3 { Sample::of_size(&mut random, IVec3::splat(32)) } else { Sample::new(&mut random) };
            let mut results = Vec::new();
            for mesher in &mut meshers {
                mesher.mesh(&sample.volume(), |&voxel| voxel, &mut mesh).unwrap();
                results.push(contents(&mesh));
            }
            assert!(results.iter().all(|result| *result == results[0]), "instruction sets differ: {algorithm:?}");
            let (quads, atlas) = contents(&mesh);
            assert!(has_ao || key == MergeBy::Shape || atlas.is_empty());
            assert_eq!(quads.len(), mesh.quad_count());
            let mut covered = BTreeMap::new();
            for quad in quads {
                let (normal, [u, v]) = (IVec3::from(quad.direction.normal()), quad.direction.axes());
                for index in 0..quad.size[0] * quad.size[1] {
                    let offset = UVec3::AXES[u] * (index % quad.size[0]) + UVec3::AXES[v] * (index / quad.size[0]);
                    let at = (UVec3::from(quad.voxel) + offset).as_ivec3();
                    let face = match quad.surface {
                        Surface::Uniform(face) => face,
                        Surface::Atlas(start) => atlas[(start + index) as usize],
                    };
                    assert!(at.cmplt(sample.size).all(), "{algorithm:?} meshed the padding");
                    if sample.shows(at, normal) {
                        let kind = if quad.is_translucent { Voxel::Translucent } else { Voxel::Opaque };
                        let ao = if has_ao { sample.ao(at + normal, [u, v]) } else { [3; 4] };
                        assert_eq!((kind(face.material()), face.ao()), (sample.at(at), ao));
                        *covered.entry((at.to_array(), normal.to_array())).or_insert(0) += 1;
                    } else {
                        assert!(matches!(algorithm, Algorithm::Stupid | Algorithm::OctreeStupid), "{algorithm:?}");
                    }
                }
            }
            let faces =
                points(IVec3::ZERO, sample.size).flat_map(|at| IVec3::AXES.map(|axis| [(at, axis), (at, -axis)]));
            let visible = faces.flatten().filter(|&(at, normal)| sample.shows(at, normal)).count();
            assert!(covered.len() == visible && covered.values().all(|&times| times == 1), "{algorithm:?} {key:?}");
        }
    }
}

#[test]
fn without_ao_the_rectangles_are_those_of_the_material_key() {
    let mut random = Rng::with_seed(6);
    let rectangles = |mut mesher: Mesher, sample: &Sample| -> Vec<_> {
        meshed(&mut mesher, &sample.volume()).quads().map(|quad| (quad.direction, quad.voxel, quad.size)).collect()
    };
    for sample in (0..10).map(|_| Sample::new(&mut random)) {
        for (key, like) in KEYS.into_iter().zip([MergeBy::Material, MergeBy::Material, MergeBy::Shape]) {
            let expected = rectangles(mesher(Algorithm::Greedy, like, true), &sample);
            assert!(rectangles(mesher(Algorithm::Greedy, key, false), &sample) == expected, "{key:?}");
        }
    }
}

#[test]
fn a_chunk_with_its_neighbours_is_meshed_as_its_padded_array_is() {
    let mut random = Rng::with_seed(2);
    for (round, level) in (0..36).zip(instruction_sets().into_iter().flat_map(|level| [level; 3]).cycle()) {
        let mut mesher = Mesher::new(Algorithm::Greedy, KEYS[round % 3]).on_instruction_set(level);
        let sample = Sample::new(&mut random);
        let offsets: Vec<_> = points(IVec3::NEG_ONE, IVec3::splat(2)).collect();
        let chunk_at =
            |offset: &IVec3| points(offset * sample.size, (offset + 1) * sample.size).map(|at| sample.at(at)).collect();
        let chunks: Vec<Vec<Voxel>> = offsets.iter().map(chunk_at).collect();
        let mut volume = Volume::new(&chunks[13], sample.size.as_uvec3().into()).unwrap();
        for (offset, chunk) in offsets.iter().zip(&chunks) {
            if *offset != IVec3::ZERO && chunk.iter().any(|&voxel| voxel != Voxel::Empty) {
                volume = volume.with_neighbour(offset.to_array(), chunk).unwrap();
            }
        }
        assert!(contents(&meshed(&mut mesher, &volume)) == contents(&meshed(&mut mesher, &sample.volume())));
    }
}

#[test]
fn a_remesh_gives_what_meshing_afresh_does() {
    let mut random = Rng::with_seed(3);
    let methods = ALGORITHMS.into_iter().zip(KEYS.into_iter().cycle()).chain(KEYS.map(|key| (Algorithm::Greedy, key)));
    for ((algorithm, key), has_ao) in methods.flat_map(|method| [(method, true), (method, false)]) {
        let level = random.choice(instruction_sets()).unwrap();
        let mut mesher = mesher(algorithm, key, has_ao).on_instruction_set(level);
        let mut sample = Sample::new(&mut random);
        let mut mesh = meshed(&mut mesher, &sample.volume());
        for _ in 0..if algorithm == Algorithm::Greedy { 60 } else { 12 } {
            let [first, last] = sample.scribble(&mut random, 3, KINDS.len()).map(Into::into);
            let before = (mesh.clone(), contents(&mesh));
            mesher.remesh(&sample.volume(), |&voxel| voxel, first, last, &mut mesh).unwrap();
            assert!(contents(&mesh) == contents(&meshed(&mut mesher, &sample.volume())), "{algorithm:?} {key:?}");
            assert!(contents(&before.0) == before.1, "a clone changed with its original");
        }
    }
}

#[test]
fn triangles_face_outwards_cover_their_quads_and_keep_dark_corners_apart() {
    let (mut random, mut triangles, mut turned) = (Rng::with_seed(4), Triangles::new(), 0);
    for key in [KEYS; 3].concat() {
        let mesh = meshed(&mut Mesher::new(Algorithm::Greedy, key), &Sample::new(&mut random).volume());
        triangles.fill(&mesh);
        let Triangles { positions, normals, uvs, ao, .. } = &triangles;
        assert!(
            [normals.len(), uvs.len(), ao.len(), triangles.materials.len(), positions.len()]
                == [4 * mesh.quad_count(); 5]
        );
        let mut lists = [&triangles.indices, &triangles.translucent_indices].map(|indices| indices.chunks(6));
        for quad in mesh.quads() {
            assert!(key != MergeBy::Ao || matches!(quad.surface, Surface::Uniform(_)));
            let indices: Vec<_> =
                lists[usize::from(quad.is_translucent)].next().unwrap().iter().map(|&it| it as usize).collect();
            for corners in indices.chunks(3) {
                let [a, b, c] = [0, 1, 2].map(|corner| Vec3::from(positions[corners[corner]]));
                let area = (quad.size[0] * quad.size[1]) as f32;
                assert_eq!((b - a).cross(c - a), Vec3::from(normals[corners[0]]) * area);
                // With v downwards, a picture that is not mirrored winds the other way.
                let [a, b, c] = [0, 1, 2].map(|corner| Vec2::from(uvs[corners[corner]]));
                assert_eq!((b - a).perp_dot(c - a), -area);
            }
            let shared: Vec<_> = indices[..3].iter().filter(|index| indices[3..].contains(index)).collect();
            let (diagonal, all) = (
                shared.iter().map(|&&index| ao[index]).sum::<f32>(),
                ao[indices[0] / 4 * 4..][..4].iter().sum::<f32>(),
            );
            assert!(shared[0] % 4 + shared[1] % 4 == 3 && diagonal >= all / 2.0 - 1e-5);
            turned += usize::from(shared[0] % 4 % 3 != 0);
        }
    }
    assert!(turned > 10);
}

/// What the documentation of each field says, worked out a quad at a time.
fn plainly(mesh: &Mesh) -> Triangles {
    let mut all = Triangles::new();
    all.atlas = mesh.atlas().map(quadrel::Face::to_bits).collect();
    for quad in mesh.quads() {
        let first = all.positions.len() as u32;
        let indices = if quad.is_translucent { &mut all.translucent_indices } else { &mut all.indices };
        indices.extend(quad.indices().map(|index| first + index));
        let (corners, normal) = (
            quad.corners().map(|corner| UVec3::from(corner).as_vec3()),
            IVec3::from(quad.direction.normal()).as_vec3(),
        );
        all.positions.extend(corners.map(|corner| corner.to_array()));
        all.normals.extend([normal.to_array(); 4]);
        // Seen from above, north is at the top, and from below it is at the bottom.
        let down = if normal.y == 0.0 { Vec3::NEG_Y } else { Vec3::Z * normal.y };
        let on_screen = corners.map(|corner| Vec2::new(corner.dot(normal.cross(down)), corner.dot(down)));
        let top_left = on_screen.into_iter().reduce(Vec2::min).unwrap();
        all.uvs.extend(on_screen.map(|place| (place - top_left).to_array()));
        let [width, height] = quad.size;
        all.atlas_places
            .extend([[0, 0], [width, 0], [0, height], [width, height]].map(|place| place.map(|faces| faces as f32)));
        let (bits, levels, run) = match quad.surface {
            Surface::Uniform(face) => (face.to_bits(), face.ao(), [face.to_bits(), 0, 0]),
            Surface::Atlas(start) => (all.atlas[start as usize], [3; 4], [start, width, height]),
        };
        all.ao.extend(levels.map(|level| f32::from(level) / 3.0));
        all.materials.extend([bits & 0x7fff; 4]);
        all.atlas_runs.extend([run; 4]);
    }
    all
}

#[test]
fn triangles_have_exactly_the_attributes_asked_for_on_every_instruction_set() {
    let mut random = Rng::with_seed(7);
    let plain = Triangles::plain;
    let mut choices = [Triangles::new(), plain(), plain().with_ao(), plain().with_materials(), plain().with_atlas()];
    for (round, level) in instruction_sets().into_iter().flat_map(|level| (0..6).map(move |round| (round, level))) {
        let mut mesher = mesher(Algorithm::Greedy, KEYS[round % 3], round < 3).on_instruction_set(level);
        let mut sample = Sample::new(&mut random);
        let mut mesh = meshed(&mut mesher, &sample.volume());
        // An edited mesh lies in several pieces.
        for _ in 0..2 {
            let expected = plainly(&mesh);
            for (choice, triangles) in choices.iter_mut().enumerate() {
                triangles.fill(&mesh);
                let is_as = |own: bool, asked_by: usize, is_empty: bool| {
                    if [0, asked_by].contains(&choice) { own } else { is_empty }
                };
                let Triangles { positions, normals, uvs, ao, materials, atlas, atlas_places, atlas_runs, .. } =
                    &*triangles;
                assert!((positions, normals, uvs) == (&expected.positions, &expected.normals, &expected.uvs));
                assert!(
                    triangles.indices == expected.indices
                        && triangles.translucent_indices == expected.translucent_indices
                );
                assert!(is_as(*ao == expected.ao, 2, ao.is_empty()));
                assert!(is_as(*materials == expected.materials, 3, materials.is_empty()));
                let has_atlas = (atlas, atlas_places, atlas_runs)
                    == (&expected.atlas, &expected.atlas_places, &expected.atlas_runs);
                assert!(is_as(has_atlas, 4, atlas.is_empty() && atlas_places.is_empty() && atlas_runs.is_empty()));
            }
            let [first, last] = sample.scribble(&mut random, 3, KINDS.len()).map(Into::into);
            mesher.remesh(&sample.volume(), |&voxel| voxel, first, last, &mut mesh).unwrap();
        }
    }
}

#[test]
fn too_large_a_material_is_found_wherever_it_touches_the_volume_and_nowhere_else() {
    let (mut random, mut mesh) = (Rng::with_seed(8), Mesh::new());
    let mut mesher = Mesher::new(Algorithm::Greedy, MergeBy::Material).without_ao();
    for round in 0..40 {
        let mut sample = Sample::new(&mut random);
        let index = random.usize(..sample.padded.len());
        sample.padded[index] = [Voxel::Opaque, Voxel::Translucent][round % 2](random.u16(Voxel::MAX_MATERIAL + 1..));
        assert_eq!(mesher.mesh(&sample.volume(), |&voxel| voxel, &mut mesh), Err(Error::MaterialTooLarge));
    }
    // Only the last row of each layer of the chunk below touches the volume.
    let below: Vec<_> = (0..512).map(|index| Voxel::Opaque(if index / 8 % 8 == 7 { 0 } else { u16::MAX })).collect();
    let volume = Volume::new(&[Voxel::Opaque(0); 512], [8; 3]).unwrap().with_neighbour([0, -1, 0], &below).unwrap();
    assert_eq!(meshed(&mut mesher, &volume).quad_count(), 5);
}

#[test]
fn warm_buffers_allocate_nothing() {
    let sample = Sample::new(&mut Rng::with_seed(5));
    let (mut mesher, mut mesh, mut triangles) =
        (Mesher::new(Algorithm::Greedy, MergeBy::Shape), Mesh::new(), Triangles::new());
    let mut run = || {
        mesher.mesh(&sample.volume(), |&voxel| voxel, &mut mesh).unwrap();
        triangles.fill(&mesh);
    };
    assert!(allocations::during(&mut run).1.allocated > 0);
    assert_eq!(allocations::during(&mut run).1.allocated, 0);
}

#[test]
fn a_mistake_is_an_error_and_not_a_panic() {
    let voxels = [Voxel::Opaque(1); 8];
    let cube = || Volume::new(&voxels, [2; 3]).unwrap();
    let error = Volume::new(&voxels, [2, 2, 3]).unwrap_err();
    assert_eq!(error.to_string(), "a size of 2 × 2 × 3 needs 12 voxels, but there are 8");
    assert!(matches!(Volume::new(&voxels, [u32::MAX; 3]), Err(Error::WrongLength { .. })));
    assert!(matches!(Volume::new(&voxels[..0], [u32::MAX, 0, 1]), Err(Error::TooLarge(_))));
    assert!(matches!(Volume::padded(&voxels, [8, 1, 1]), Err(Error::TooSmallToPad(_))));
    assert!(matches!(cube().with_neighbour([1, 0, 0], &voxels[1..]), Err(Error::WrongLength { .. })));
    for offset in [[0; 3], [2, 0, 0], [i32::MIN; 3]] {
        assert_eq!(cube().with_neighbour(offset, &voxels).unwrap_err(), Error::NotANeighbour(offset));
    }

    let mut mesher = Mesher::new(Algorithm::Greedy, MergeBy::Ao);
    let mut mesh = meshed(&mut mesher, &cube());
    let long = Volume::new(&voxels, [8, 1, 1]).unwrap();
    assert_eq!(mesher.remesh(&long, |&voxel| voxel, [0; 3], [0; 3], &mut mesh), Err(Error::NotThisMesh));
    let mut unlit = Mesher::new(Algorithm::Greedy, MergeBy::Ao).without_ao();
    assert_eq!(unlit.remesh(&cube(), |&voxel| voxel, [0; 3], [0; 3], &mut mesh), Err(Error::NotThisMesh));
    mesher.remesh(&cube(), |&voxel| voxel, [i32::MAX; 3], [i32::MIN; 3], &mut mesh).unwrap();
    assert_eq!(mesh.quad_count(), 6);
    for material in [Voxel::MAX_MATERIAL + 1, u16::MAX] {
        assert_eq!(mesher.mesh(&cube(), |_| Voxel::Opaque(material), &mut mesh), Err(Error::MaterialTooLarge));
        assert_eq!(mesh.quad_count(), 0);
    }
    for nothing in [Volume::new(&voxels[..0], [5, 0, 5]).unwrap(), Volume::padded(&voxels, [2; 3]).unwrap()] {
        assert_eq!(meshed(&mut mesher, &nothing).quads().count(), 0);
    }
}
