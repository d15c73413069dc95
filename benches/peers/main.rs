//! Quadrel's mesher beside `block-mesh-bgm` and `binary-greedy-meshing`, on one thread and the same voxels.
//!
//!     RUSTFLAGS='-C target-cpu=native' cargo bench --no-default-features --bench peers -- [WORLD…]
//!
//! It uses only the stable library, as any other crate would. `docs/performance.md` has the method and the results.

mod binary_greedy_meshing;
mod block_mesh;
mod ours;
mod scene;
mod voxels;

use std::hint::black_box;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use scene::Scene;

/// Every contestant is timed once in each round, so that a slow spell of the machine falls on all alike.
const ROUNDS: usize = 21;
/// A small scene is meshed again and again for about this long, since one pass is too short for the clock.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(2);

/// What a caller wants from a mesher. Each has a ratio.
#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    Quads,
    QuadsWithAo,
    Triangles,
}

const RATIOS: [(Output, &str); 3] =
    [(Output::Quads, "quads"), (Output::QuadsWithAo, "quads-with-ao"), (Output::Triangles, "triangles")];

/// What the mesh of a whole scene came to.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tally {
    pub quads: u64,
    /// Unit faces covered. It is counted only in a run that is not timed.
    pub area: u64,
}

pub struct Contestant {
    pub name: &'static str,
    pub output: Output,
    pub chunk_side: usize,
    /// Meshes the whole scene. The argument says whether to add up the area.
    pub run: Box<dyn FnMut(bool) -> Tally>,
}

fn main() -> ExitCode {
    let mut names: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    if names.is_empty() {
        names = voxels::BUILT_IN.map(|(name, _)| name.to_owned()).into();
    }
    let races = names.iter().map(|name| race(name).map_err(|cause| format!("{name}: {cause}")));
    let rows: Vec<_> = match races.collect() {
        Ok(rows) => rows,
        Err(cause) => {
            eprintln!("error: {cause}");
            return ExitCode::from(2);
        }
    };
    for (column, (_, name)) in RATIOS.iter().enumerate() {
        let ratios = || rows.iter().map(|row| row[column]);
        let mean = (ratios().map(f64::ln).sum::<f64>() / rows.len() as f64).exp();
        println!("ratio {name} {mean:.2}, lowest {:.2}", ratios().fold(f64::MAX, f64::min));
    }
    ExitCode::SUCCESS
}

/// Prints one scene's times, and returns its ratios.
fn race(name: &str) -> Result<[f64; RATIOS.len()], String> {
    let scene = Scene::new(&voxels::load(name)?)?;
    let mut contestants = ours::contestants(&scene);
    contestants.extend(block_mesh::contestants(&scene));
    contestants.extend(binary_greedy_meshing::contestants(&scene));

    let tallies: Vec<Tally> = contestants.iter_mut().map(|contestant| (contestant.run)(true)).collect();
    if let Some((wrong, tally)) = contestants.iter().zip(&tallies).find(|(_, tally)| tally.area != scene.faces()) {
        return Err(format!("{} covers {} faces of {}", wrong.name, tally.area, scene.faces()));
    }
    let times = median_times(&mut contestants);

    println!("{name}: {} visible faces, covered by all", scene.faces());
    let row = RATIOS.map(|(output, ratio_name)| {
        let [own, peer] = [true, false].map(|is_ours| {
            let entrants = (0..contestants.len()).filter(|&index| {
                contestants[index].output == output && (contestants[index].name == ours::NAME) == is_ours
            });
            entrants.min_by_key(|&index| times[index]).expect("both sides have every output")
        });
        let [own_line, peer_line] = [own, peer].map(|index| {
            let (Contestant { name, chunk_side, .. }, micros) = (&contestants[index], times[index].as_secs_f64() * 1e6);
            format!("{micros:>9.1} µs{:>8} quads  {name} at {chunk_side}", tallies[index].quads)
        });
        let ratio = times[peer].div_duration_f64(times[own]);
        println!("  {ratio_name:<14}{ratio:>6.2}  {own_line}  {peer_line}");
        ratio
    });
    Ok(row)
}

fn median_times(contestants: &mut [Contestant]) -> Vec<Duration> {
    let mut samples = vec![Vec::new(); contestants.len()];
    for _ in 0..ROUNDS {
        for (contestant, samples) in contestants.iter_mut().zip(&mut samples) {
            // The first pass warms the caches, as they are for an engine that has just filled its arrays.
            let passes = SHORTEST_SAMPLE.div_duration_f64(time_of(contestant, 1)).ceil() as u32;
            samples.push(time_of(contestant, passes));
        }
    }
    samples.iter_mut().map(|samples| *samples.select_nth_unstable(ROUNDS / 2).1).collect()
}

/// The mean time of a pass.
fn time_of(contestant: &mut Contestant, passes: u32) -> Duration {
    let began = Instant::now();
    for _ in 0..passes {
        black_box((contestant.run)(false));
    }
    (began.elapsed() / passes).max(Duration::from_nanos(1))
}
