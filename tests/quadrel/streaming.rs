//! The worker pool and the streamer, with a map of meshes in place of a GPU.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fastrand::Rng;
use glam::{DVec3, IVec3};
use quadrel::light::{Light, light_chunk};
use quadrel::mesh::{ChunkMesh, ChunkMesher, Method, Neighbourhood};
use quadrel::occlusion::Drawable;
use quadrel::pipeline::{Budget, Change, Coverage, Observer, Streamer};
use quadrel::world::*;

use crate::support::*;

const NO_WAIT: Budget = Budget { upload_bytes: 1 << 20, edit_wait: Duration::ZERO };
const PATIENT: Budget = Budget { upload_bytes: 1 << 20, edit_wait: Duration::from_secs(60) };

struct Rig {
    world: World,
    streamer: Streamer,
    eye: DVec3,
    meshes: HashMap<ChunkPos, ChunkMesh>,
    lights: HashMap<ChunkPos, Light>,
    shown: HashMap<ChunkPos, Drawable>,
}

impl Rig {
    fn new(world: World, coverage: Coverage) -> Self {
        let mut streamer = Streamer::new(3);
        streamer.configure(Method::default(), coverage);
        Self {
            world,
            streamer,
            eye: DVec3::ZERO,
            meshes: HashMap::new(),
            lights: HashMap::new(),
            shown: HashMap::new(),
        }
    }

    fn paint(&mut self, brush: Brush, material: MaterialId) {
        for region in self.world.paint(brush, material).regions() {
            self.streamer.edited(region);
        }
    }

    /// Returns the chunks that got a mesh, and the bytes of those meshes.
    fn frame(&mut self, budget: Budget) -> Vec<(ChunkPos, usize)> {
        let mut meshed = Vec::new();
        for change in
            self.streamer.update(&self.world, Observer { eye: self.eye, forward: DVec3::X, focus: None }, budget)
        {
            match change {
                Change::Mesh(pos, mesh) => {
                    meshed.push((pos, mesh.bytes()));
                    self.meshes.insert(pos, mesh);
                }
                Change::Light(pos, light) => drop(self.lights.insert(pos, light)),
                Change::Shown(chunk) => drop(self.shown.insert(chunk.pos, chunk)),
                Change::Hidden(pos) => drop(self.shown.remove(&pos)),
                Change::Gone(pos) => {
                    self.meshes.remove(&pos);
                    self.shown.remove(&pos);
                }
            }
        }
        meshed
    }

    fn settle(&mut self) {
        eventually("the streamer settles", || (0..50).any(|_| (self.frame(NO_WAIT), self.streamer.is_settled()).1));
    }

    fn fresh_mesh(&self, pos: ChunkPos, method: Method) -> ChunkMesh {
        ChunkMesher::default().mesh(&Neighbourhood::of(&self.world, pos), method, false)
    }
}

/// Stone below zero. It can be made to stall far from the origin, or to panic in one chunk.
#[derive(Default)]
struct Plain {
    is_stalled: AtomicBool,
    panics_at: Option<ChunkPos>,
}

impl Generator for Plain {
    fn chunk(&self, pos: ChunkPos) -> Chunk {
        assert!(self.panics_at != Some(pos), "the generator broke");
        while pos.region().distance_to(DVec3::ZERO) > 150.0 && self.is_stalled.load(Ordering::SeqCst) {
            std::thread::sleep(Duration::from_millis(1));
        }
        if pos.at.y == -1 { Chunk::Uniform(block("stone")) } else { Chunk::AIR }
    }

    fn heights(&self) -> std::ops::Range<i32> {
        -32..0
    }

    fn forget(&self, _: &dyn Fn(ChunkPos) -> bool) {}
}

fn within(distance: u32) -> Coverage {
    Coverage { distance: Some(distance), ..Coverage::default() }
}

#[test]
fn thousands_of_edits_racing_the_workers_end_as_a_fresh_mesh() {
    let mut rig =
        Rig::new(random_world(5, region([-24; 3], [24; 3])), Coverage { lit_chunks: 100, ..Coverage::default() });
    let mut random = Rng::with_seed(5);
    for edit in 0..4000 {
        let coordinate = |random: &mut Rng| {
            if random.bool() { random.choice([-33, -32, -1, 0, 31, 32]).unwrap() } else { random.i32(-40..40) }
        };
        let centre = BlockPos(IVec3::from([0; 3].map(|_| coordinate(&mut random))));
        rig.paint(
            if edit % 50 == 0 { Brush::Sphere { centre, radius: 4 } } else { Brush::block(centre) },
            random_material(&mut random),
        );
        // Sometimes the workers fall behind, and sometimes they catch up and remesh by slice.
        match random.u8(..20) {
            0 => drop(rig.frame(PATIENT)),
            1..=3 => drop(rig.frame(NO_WAIT)),
            _ if edit % 400 == 1 => rig.settle(),
            _ => {}
        }
    }
    rig.settle();
    let expected: HashMap<_, _> = rig
        .world
        .stored_chunks()
        .iter()
        .map(|&(pos, _)| (pos, rig.fresh_mesh(pos, Method::default())))
        .filter(|(_, mesh)| !mesh.is_empty())
        .collect();
    assert!(expected.len() > 50);
    assert_eq!(rig.shown.keys().copied().collect::<HashSet<_>>(), expected.keys().copied().collect());
    for (pos, mesh) in &expected {
        assert!(rig.meshes[pos] == *mesh, "the mesh of {pos:?} is stale");
        assert!(rig.lights[pos] == light_chunk(&rig.world, *pos), "the light of {pos:?} is stale");
    }
}

#[test]
fn a_corner_edit_shows_all_eight_quick_meshes_at_once_and_then_the_final_ones() {
    let mut rig = Rig::new(world_of(&[([-8; 3], [8; 3], "stone")]), Coverage::default());
    rig.settle();
    for material in [AIR, block("glass"), block("stone")].into_iter().cycle().take(30) {
        rig.paint(Brush::block(at(0, 0, 0)), material);
        let first = std::iter::repeat_with(|| rig.frame(NO_WAIT)).find(|meshed| !meshed.is_empty()).unwrap();
        assert_eq!(first.len(), 8);
        assert!(rig.shown.values().all(|chunk| chunk.is_quick()));
        assert!(first.iter().all(|&(pos, _)| rig.meshes[&pos] == rig.fresh_mesh(pos, Method::QUICK)));
        rig.settle();
        assert!(first.iter().all(|&(pos, _)| rig.meshes[&pos] == rig.fresh_mesh(pos, Method::default())));
    }
}

#[test]
fn an_edit_shows_in_the_next_frame_while_every_streaming_worker_is_stuck() {
    let generator = Arc::new(Plain { is_stalled: true.into(), panics_at: None });
    let mut rig = Rig::new(World::over(Materials::built_in(), generator.clone()), within(40));
    rig.settle();
    rig.streamer.configure(Method::default(), within(1200));
    rig.frame(NO_WAIT);
    rig.paint(Brush::block(at(3, 0, 3)), block("brick"));
    let meshed = rig.frame(PATIENT);
    let (is_shown, queued) = (rig.streamer.shows_edits_in(at(3, 0, 3).chunk()), rig.streamer.backlog().loading);
    generator.is_stalled.store(false, Ordering::SeqCst);
    assert!(is_shown && queued > 3000 && meshed.iter().any(|&(pos, _)| pos == at(3, 0, 3).chunk()));
}

#[test]
fn near_chunks_come_first_and_each_frame_keeps_to_its_budget() {
    let mut rig = Rig::new(World::over(Materials::built_in(), Arc::new(Plain::default())), within(700));
    let mut order = Vec::new();
    while !rig.streamer.is_settled() {
        let meshed = rig.frame(Budget { upload_bytes: 640, ..NO_WAIT });
        assert!(meshed.iter().rev().skip(1).map(|&(_, bytes)| bytes).sum::<usize>() < 640);
        order.extend(meshed.iter().map(|(pos, _)| pos.region().centre()));
    }
    let mean = |centres: &[DVec3]| {
        (
            centres.iter().map(|centre| centre.length()).sum::<f64>() / 300.0,
            centres.iter().map(|centre| centre.x).sum::<f64>() / 300.0,
        )
    };
    let (early, late) = (mean(&order[..300]), mean(&order[order.len() - 300..]));
    assert!(early.0 < late.0 / 1.5 && early.1 > 50.0 && late.1 < 0.0, "{early:?} {late:?}");
}

#[test]
fn a_worker_panic_is_reported_and_the_rest_still_loads() {
    let generator = Plain { panics_at: Some(ChunkPos::fine(IVec3::new(3, -1, 0))), ..Plain::default() };
    let mut rig = Rig::new(World::over(Materials::built_in(), Arc::new(generator)), within(150));
    rig.settle();
    let failures = rig.streamer.take_failures();
    assert!(
        failures.iter().any(|failure| failure.contains("96, -32, 0") && failure.contains("the generator broke")),
        "{failures:?}"
    );
    assert!(rig.meshes.len() > 50);
}

#[test]
fn levels_of_detail_replace_each_other_with_no_hole_or_overlap_and_far_chunks_go() {
    let mut rig = Rig::new(
        World::over(Materials::built_in(), Arc::new(Plain::default())),
        Coverage { detail: Some(2.0), ..within(4096) },
    );
    rig.settle();
    let (at_start, mut levels) = (rig.meshes.len(), HashSet::new());
    let mut random = Rng::with_seed(9);
    for frame in 0..400 {
        // Flying, with a leap now and then, and never waiting for the workers.
        rig.eye = DVec3::new(f64::from(frame) * 5.0, 10.0, if frame % 100 < 50 { 0.0 } else { 700.0 });
        rig.frame(Budget { upload_bytes: 4000, ..NO_WAIT });
        // These frames take no time, and would leave the planner far behind.
        while frame % 4 == 0 && !rig.streamer.is_planned() {
            rig.frame(Budget { upload_bytes: 0, ..NO_WAIT });
            std::thread::yield_now();
        }
        for _ in 0..20 {
            let ground = random_point(&mut random, region([-300, -1, -1500], [2500, 0, 1500]));
            let covering: Vec<_> = rig.shown.values().filter(|chunk| chunk.pos.region().contains(ground)).collect();
            assert!(
                covering.len() == 1 && rig.meshes.contains_key(&covering[0].pos),
                "frame {frame}: {ground} is in {covering:?}"
            );
            levels.insert(covering[0].pos.level);
        }
    }
    assert!(levels.len() >= 5);
    rig.eye.x = 50_000.0;
    rig.settle();
    assert!(
        rig.meshes.len() < at_start * 3 / 2 && rig.meshes.keys().all(|pos| pos.region().distance_to(rig.eye) < 4200.0)
    );
}
