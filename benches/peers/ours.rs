//! Quadrel's side, through the functions that its workers call.

use std::collections::HashMap;
use std::hint::black_box;

use glam::IVec3;
use quadrel::mesh::{
    Choice, ChunkMesh, ChunkMesher, DirtySlices, MergeBy, MergeMasks, Mesher, Method, Neighbourhood, Planes,
};
use quadrel::world::bits::{Occupancy, best_instruction_set};
use quadrel::world::{BlockPos, Brush, CHUNK, Chunk, ChunkPos, MaterialId, Region, Voxels};

use crate::scene::Scene;
use crate::{Contestant, Run, Tally};

pub const FROM_PLANES: &str = "ours, from bit planes";
pub const FROM_VOXELS: &str = "ours, from voxels";
pub const WHOLE_JOB: &str = "ours, with AO and vertices";

const BY_MATERIAL: Method = Method { mesher: Mesher::Greedy, merge_by: MergeBy::Material };
const EDITS: usize = 200;

fn chunks(scene: &Scene) -> Vec<ChunkPos> {
    scene.corners(CHUNK).into_iter().map(|corner| BlockPos(corner).chunk()).collect()
}

pub fn contestants(scene: &Scene) -> Vec<Contestant<'_>> {
    [(FROM_PLANES, from_planes(scene)), (FROM_VOXELS, from_voxels(scene)), (WHOLE_JOB, whole_job(scene))]
        .map(|(name, run)| Contestant { name, chunk_side: CHUNK, run })
        .into()
}

/// Reused buffers, and the count so far. Each quad gets its material, as the peers' do.
#[derive(Default)]
struct Output {
    choice: Choice,
    materials: Vec<MaterialId>,
    tally: Tally,
}

impl Output {
    fn merge(
        &mut self,
        planes: &Planes,
        merge_masks: &MergeMasks,
        voxels: &Voxels,
        only_material: Option<MaterialId>,
        with_area: bool,
    ) {
        self.materials.clear();
        self.choice.make(
            best_instruction_set(),
            planes,
            merge_masks,
            BY_MATERIAL.simplified(only_material),
            DirtySlices::ALL,
        );
        let cells = voxels.cells();
        for (axis, rects) in self.choice.by_axis() {
            // An arm for each axis, so that its strides are constants.
            match (only_material, axis) {
                (Some(material), _) => self.materials.extend(std::iter::repeat_n(material, rects.len())),
                (_, 0) => self.materials.extend(rects.iter().map(|rect| cells[rect.first_index(0)])),
                (_, 1) => self.materials.extend(rects.iter().map(|rect| cells[rect.first_index(1)])),
                _ => self.materials.extend(rects.iter().map(|rect| cells[rect.first_index(2)])),
            }
        }
        self.tally.quads += black_box(&self.materials).len() as u64;
        if with_area {
            self.tally.area +=
                self.choice.rects().iter().map(|rect| (rect.width() * rect.height()) as u64).sum::<u64>();
        }
    }
}

fn from_planes(scene: &Scene) -> Run<'_> {
    let level = best_instruction_set();
    let prepare = |pos| {
        let (around, mut planes, mut merge_masks) =
            (Neighbourhood::of(&scene.world, pos), Planes::new(), MergeMasks::new());
        let voxels = around.centre().unpack();
        planes.load_bits(level, |index| around.chunks()[index].opaque(), |index| around.chunks()[index].translucent());
        merge_masks.scan(level, &voxels, &planes);
        (planes, merge_masks, voxels, around.centre().only_material())
    };
    let prepared: Vec<_> = chunks(scene).into_iter().map(prepare).collect();
    let mut output = Output::default();
    Box::new(move |with_area| {
        for (planes, merge_masks, voxels, only_material) in &prepared {
            output.merge(planes, merge_masks, voxels, *only_material, with_area);
        }
        std::mem::take(&mut output.tally)
    })
}

/// The peers are handed their borders. We read ours from the neighbours, whose bits we make in the timed run.
fn from_voxels(scene: &Scene) -> Run<'_> {
    let level = best_instruction_set();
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
    let (mut planes, mut merge_masks, mut output) = (Planes::new(), MergeMasks::new(), Output::default());
    Box::new(move |with_area| {
        // Chunks are numbered in order of first use, so each is scanned just before it is needed.
        let mut scanned = 0;
        for around in &neighbours {
            let needed = around.iter().flatten().fold(scanned, |needed, index| needed.max(index + 1));
            (scanned..needed).for_each(|index| occupancies[index].scan(level, &plain[index]));
            scanned = needed;

            let at = |index: usize| around[index].as_ref().map(|&place| &occupancies[place]);
            planes.load_bits(
                level,
                |index| at(index).map_or_else(Chunk::opaque, Occupancy::opaque),
                |index| at(index).map_or_else(Chunk::translucent, Occupancy::translucent),
            );
            let centre = *around[Neighbourhood::CENTRE].as_ref().expect("the centre is always plain");
            let (voxels, only_material) = (&plain[centre], occupancies[centre].only_material());
            if BY_MATERIAL.simplified(only_material).compares_cells() {
                merge_masks.scan(level, voxels, &planes);
            }
            output.merge(&planes, &merge_masks, voxels, only_material, with_area);
        }
        std::mem::take(&mut output.tally)
    })
}

fn whole_job(scene: &Scene) -> Run<'_> {
    let (chunks, mut mesher) = (chunks(scene), ChunkMesher::default());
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
    pub fn new(scene: &Scene) -> Self {
        let (mut mesher, mut random) = (ChunkMesher::default(), fastrand::Rng::with_seed(1));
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
