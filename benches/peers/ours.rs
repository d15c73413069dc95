//! Quadrel's side, through the functions that its workers call.

use std::collections::HashMap;
use std::hint::black_box;

use fearless_simd::Level;
use glam::IVec3;
use quadrel::mesh::{
    Bits, Choice, ChunkMesh, ChunkMesher, Contents, DirtySlices, Input, MergeBy, Mesher, Method, Neighbourhood, Rect,
};
use quadrel::world::bits::Occupancy;
use quadrel::world::{BlockPos, Brush, CHUNK, CHUNK_CELLS, Chunk, ChunkPos, MaterialId, Region, Voxels};
use quadrel::{Algorithm, Mesh, Volume, Voxel};

use crate::scene::{Scene, TRANSLUCENT};
use crate::{Contestant, Run, Tally};

pub const FROM_PLANES: &str = "ours, from bit planes";
pub const FROM_VOXELS: &str = "ours, from voxels";
pub const WHOLE_JOB: &str = "ours, with AO and vertices";

pub const LIBRARY: &str = "ours, the library, with AO";

const BY_MATERIAL: Method = Method { mesher: Mesher::Greedy, merge_by: MergeBy::Material };
const EDITS: usize = 200;

fn chunks(scene: &Scene) -> Vec<ChunkPos> {
    scene.corners(CHUNK).into_iter().map(|corner| BlockPos(corner).chunk()).collect()
}

pub fn contestants(scene: &Scene, level: Level) -> Vec<Contestant<'_>> {
    [
        (FROM_PLANES, from_planes(scene, level)),
        (FROM_VOXELS, from_voxels(scene, level)),
        (WHOLE_JOB, whole_job(scene, level)),
        (LIBRARY, library(scene)),
    ]
    .map(|(name, run)| Contestant { name, chunk_side: CHUNK, run })
    .into()
}

fn count(rects: &[Rect], materials: &[MaterialId], with_area: bool, tally: &mut Tally) {
    tally.quads += black_box(materials).len() as u64;
    if with_area {
        tally.area += rects.iter().map(|rect| (rect.width() * rect.height()) as u64).sum::<u64>();
    }
}

/// Each quad gets its material, as the peers' do.
fn from_planes(scene: &Scene, level: Level) -> Run<'_> {
    let prepare = |pos| {
        let (around, mut bits) = (Neighbourhood::of(&scene.world, pos), Bits::default());
        let voxels = around.centre().unpack();
        bits.planes.load(level, &around.input(), DirtySlices::ALL);
        bits.merge_masks.scan(level, &voxels, &bits.planes);
        (bits, voxels, around.centre().only_material())
    };
    let prepared: Vec<_> = chunks(scene).into_iter().map(prepare).collect();
    let (mut choice, mut materials) = (Choice::default(), Vec::new());
    Box::new(move |with_area| {
        let mut tally = Tally::default();
        for (bits, voxels, only_material) in &prepared {
            choice.make(level, bits, BY_MATERIAL.simplified(*only_material), DirtySlices::ALL);
            choice.list_materials(voxels, *only_material, &mut materials);
            count(choice.rects(), &materials, with_area, &mut tally);
        }
        tally
    })
}

/// The peers are handed their borders. We read ours from the neighbours, whose bits we make in the timed run.
fn from_voxels(scene: &Scene, level: Level) -> Run<'_> {
    let (mut plain, mut places) = (Vec::new(), HashMap::new());
    // For each chunk, where its 27 neighbours are in `plain`, unless they are uniform and need no scan.
    let mut place = |pos: ChunkPos, is_centre: bool| match scene.world.chunk(pos) {
        chunk @ Chunk::Uniform(_) if !is_centre => Err(chunk),
        chunk => Ok(*places.entry(pos).or_insert_with(|| {
            plain.push(chunk.unpack());
            plain.len() - 1
        })),
    };
    let neighbours: Vec<Vec<_>> = chunks(scene)
        .into_iter()
        .map(|pos| {
            Neighbourhood::OFFSETS.points().map(|offset| place(pos.offset(offset), offset == IVec3::ZERO)).collect()
        })
        .collect();

    let mut occupancies = vec![Occupancy::default(); plain.len()];
    let mut mesher = ChunkMesher::new(level);
    Box::new(move |with_area| {
        // Chunks are numbered in order of first use, so each is scanned just before it is needed.
        let (mut scanned, mut tally) = (0, Tally::default());
        for around in &neighbours {
            let needed = around.iter().flatten().fold(scanned, |needed, index| needed.max(index + 1));
            for index in scanned..needed {
                occupancies[index].scan(level, &plain[index]);
            }
            scanned = needed;

            let chunks = std::array::from_fn(|index| match &around[index] {
                Ok(place) => Contents::Plain(&plain[*place], &occupancies[*place]),
                Err(uniform) => Contents::Packed(uniform),
            });
            let input = Input { chunks, mixes_translucents: false, extent: CHUNK_CELLS.max, shapes: None };
            let (rects, materials) = mesher.rectangles(&input);
            count(rects, materials, with_area, &mut tally);
        }
        tally
    })
}

fn whole_job(scene: &Scene, level: Level) -> Run<'_> {
    let (chunks, mut mesher) = (chunks(scene), ChunkMesher::new(level));
    Box::new(move |with_area| {
        let mut tally = Tally::default();
        for &pos in &chunks {
            // Caps cover hidden faces, so they are left out of the run that checks the area.
            let mesh = black_box(mesher.mesh(
                &Neighbourhood::of(&scene.world, pos),
                Method::default(),
                scene.has_caps && !with_area,
            ));
            tally.quads += mesh.quad_count() as u64;
            if with_area {
                tally.area += mesh.quads().map(|quad| (quad.rect().width() * quad.rect().height()) as u64).sum::<u64>();
            }
        }
        tally
    })
}

/// As its users call it, on the arrays that `block-mesh` gets. It always takes the best instruction set.
fn library(scene: &Scene) -> Run<'_> {
    const PADDED: usize = CHUNK + 2;
    let chunks = scene.padded(CHUNK, |[x, y, z]| (z * PADDED + y) * PADDED + x);
    let rule = |&id: &u16| match id {
        0 => Voxel::Empty,
        _ if id == TRANSLUCENT.0 => Voxel::Translucent(0),
        _ => Voxel::Opaque(id),
    };
    let mut mesher = quadrel::Mesher::new(Algorithm::Greedy, quadrel::MergeBy::Ao);
    let mut mesh = Mesh::new();
    Box::new(move |with_area| {
        let mut tally = Tally::default();
        for voxels in &chunks {
            let volume = Volume::padded(voxels, [PADDED as u32; 3]).expect("the size is right");
            mesher.mesh(&volume, rule, &mut mesh).expect("the materials are in range");
            tally.quads += mesh.quad_count() as u64;
            if with_area {
                tally.area += mesh.quads().map(|quad| u64::from(quad.size[0] * quad.size[1])).sum::<u64>();
            }
        }
        tally
    })
}

/// The least that any mesher must do: read each voxel once, and write eight bytes for each quad.
pub fn plain_read_and_write(scene: &Scene, quads: u64) -> impl FnMut() -> u16 {
    let chunks: Vec<Voxels> = chunks(scene).into_iter().map(|pos| scene.world.chunk(pos).unpack()).collect();
    let mut output = vec![0_u64; (quads as usize).div_ceil(chunks.len())];
    move || {
        chunks.iter().fold(0, |all, voxels| {
            let bits = voxels.cells().iter().fold(all, |bits, id| bits ^ id.0);
            black_box(&mut output).fill(bits.into());
            bits
        })
    }
}

/// One-voxel edits spread over the surface: half break a block, and half change its material.
pub struct Edits {
    cases: Vec<(Neighbourhood, ChunkMesh, DirtySlices)>,
    mesher: ChunkMesher,
    has_caps: bool,
}

impl Edits {
    pub fn new(scene: &Scene, level: Level) -> Self {
        let (mut mesher, mut random) = (ChunkMesher::new(level), fastrand::Rng::with_seed(1));
        let case = |index: usize| {
            let block = BlockPos(scene.surface[random.usize(..scene.surface.len())]);
            let before =
                mesher.mesh(&Neighbourhood::of(&scene.world, block.chunk()), Method::default(), scene.has_caps);
            let (mut world, mut dirty) = (scene.world.clone(), DirtySlices::default());
            world.paint(Brush::block(block), MaterialId::opaque(index as u16 % 2 * 999));
            dirty.add(Region::new(block.cell(), block.cell() + 1));
            (Neighbourhood::of(&world, block.chunk()), before, dirty)
        };
        Self { cases: (0..EDITS).map(case).collect(), mesher, has_caps: scene.has_caps }
    }

    pub fn count(&self) -> usize {
        self.cases.len()
    }

    pub fn run(&mut self, by_slice: bool) {
        for (around, before, dirty) in &self.cases {
            black_box(match by_slice {
                true => self.mesher.remesh(around, Method::default(), self.has_caps, before, *dirty),
                false => self.mesher.mesh(around, Method::default(), self.has_caps),
            });
        }
    }
}
