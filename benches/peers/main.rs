//! Quadrel's mesher beside the `binary-greedy-meshing`, `block-mesh` and `block-mesh-bgm` crates, on one thread and
//! the same voxels: `cargo bench --bench peers [-- [--avx2] WORLD…]`. `docs/performance.md` has the method.

mod bgm;
mod block_mesh;
mod load;
mod ours;
mod scene;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use fearless_simd::Level;
use quadrel::world::bits::{best_instruction_set, instruction_sets};
use scene::Scene;

/// Every contestant runs once in each round, so that a slow spell of the machine falls on all alike.
const ROUNDS: usize = 7;

/// What a mesh of the whole scene came to.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tally {
    pub quads: u64,
    /// Unit faces covered. Only counted when asked for, outside the timing.
    pub area: u64,
}

/// Meshes a whole scene. The argument says whether to add up the area.
pub type Run<'a> = Box<dyn FnMut(bool) -> Tally + 'a>;

pub struct Contestant<'a> {
    pub name: &'static str,
    pub chunk_side: usize,
    pub run: Run<'a>,
}

fn main() -> ExitCode {
    let mut names: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    if names.is_empty() {
        names = ["terrain", "shape:sphere:128", "shape:hill:256", "shape:cave:128", "shape:noise:64"]
            .map(String::from)
            .into();
    }
    let Some(level) = instruction_set() else {
        eprintln!("error: this processor has no AVX2");
        return ExitCode::from(2);
    };
    println!("ours runs on {}\n", name_of(level));
    let mut ratios = Vec::new();
    for name in &names {
        match Scene::load(name).and_then(|scene| race(name, &scene, level)) {
            Ok(row) => ratios.push(row),
            Err(cause) => {
                eprintln!("error: {cause}");
                return ExitCode::from(2);
            }
        }
    }
    let mean = |column: usize| (ratios.iter().map(|row| row[column].ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("lowest merge ratio: {:.2}", ratios.iter().map(|row| row[0]).fold(f64::MAX, f64::min));
    println!("ours from voxels takes {:.2} times a plain read and write", mean(RATIOS.len()));
    println!("the library, with AO, is {:.2} times as fast as the best peer without", mean(RATIOS.len() + 1));
    for (column, name) in RATIOS.iter().enumerate() {
        println!("ratio {name} {:.2}", mean(column));
    }
    ExitCode::SUCCESS
}

fn name_of(level: Level) -> String {
    format!("{level:?}").split('(').next().unwrap_or_default().to_uppercase()
}

/// The processor's best, unless `--avx2` holds it to that.
fn instruction_set() -> Option<Level> {
    if std::env::args().any(|argument| argument == "--avx2") {
        return instruction_sets().into_iter().find(|&level| name_of(level) == "AVX2");
    }
    Some(best_instruction_set())
}

const RATIOS: [&str; 7] = ["merge", "raw", "block-mesh", "with-ao", "edit", "best-peer", "job-vs-fast"];

/// Returns the ratios, then our time over the plain read and write, and the best peer's over the library's.
fn race(name: &str, scene: &Scene, level: Level) -> Result<[f64; RATIOS.len() + 2], String> {
    let mut contestants: Vec<_> =
        [ours::contestants(scene, level), bgm::contestants(scene), block_mesh::contestants(scene)]
            .into_iter()
            .flatten()
            .collect();
    let tallies: Vec<Tally> = contestants.iter_mut().map(|contestant| (contestant.run)(true)).collect();
    if let Some((wrong, tally)) = contestants.iter().zip(&tallies).find(|(_, tally)| tally.area != scene.faces) {
        return Err(format!("{name}: {} covers {} faces of {}", wrong.name, tally.area, scene.faces));
    }
    let mut floor = ours::plain_read_and_write(scene, tallies[0].quads);
    let mut edits = ours::Edits::new(scene, level);

    let mut best = vec![Duration::MAX; contestants.len()];
    let [mut plain, mut remesh, mut full] = [Duration::MAX; 3];
    for _ in 0..ROUNDS {
        for (contestant, best) in contestants.iter_mut().zip(&mut best) {
            keep_best(best, || (contestant.run)(false));
        }
        keep_best(&mut plain, &mut floor);
        keep_best(&mut remesh, || edits.run(true));
        keep_best(&mut full, || edits.run(false));
    }

    println!("{name}: {} visible faces, covered by all", scene.faces);
    let fastest = |name: &str| {
        let index = (0..best.len())
            .filter(|&index| contestants[index].name == name)
            .min_by_key(|&index| best[index])
            .expect("it is a contestant");
        let millis = best[index].as_secs_f64() * 1000.0;
        println!(
            "  {name:<28}{millis:>9.3} ms{:>9} quads   in chunks of {}",
            tallies[index].quads, contestants[index].chunk_side
        );
        millis
    };
    let [planes, voxels, whole_job, library] =
        [ours::FROM_PLANES, ours::FROM_VOXELS, ours::WHOLE_JOB, ours::LIBRARY].map(fastest);
    let [fast_mesh, mesh, greedy_quads, binary] =
        [bgm::FAST_MESH, bgm::MESH, block_mesh::GREEDY_QUADS, block_mesh::BINARY].map(fastest);
    let each = |time: Duration| time.as_secs_f64() * 1e6 / edits.count() as f64;
    println!("  one edit {:.1} µs, against {:.1} µs for its whole chunk", each(remesh), each(full));
    let row = [
        fast_mesh / planes,
        mesh / voxels,
        greedy_quads / voxels,
        mesh / whole_job,
        full.div_duration_f64(remesh),
        mesh.min(binary) / voxels,
        fast_mesh / whole_job,
        voxels / (plain.as_secs_f64() * 1000.0),
        mesh.min(binary) / library,
    ];
    println!(
        "  {}\n",
        RATIOS.iter().zip(row).map(|(name, ratio)| format!("{name} {ratio:.2}")).collect::<Vec<_>>().join(", ")
    );
    Ok(row)
}

/// Times a second run, so that each contestant has the caches as warm as they can be for it.
fn keep_best<T>(best: &mut Duration, mut run: impl FnMut() -> T) {
    std::hint::black_box(run());
    let began = Instant::now();
    std::hint::black_box(run());
    *best = (*best).min(began.elapsed());
}
