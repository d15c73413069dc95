//! What reading Minecraft's files costs: `cargo bench --bench minecraft -- FILE.mca`.
//! What shapes and textures cost: `cargo bench --bench minecraft -- WORLD PACK`.
//! Every figure is a ratio from one run. `docs/performance.md` has the results.

mod shapes;
mod worlds;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let paths: Vec<PathBuf> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).map(Into::into).collect();
    let outcome = match &paths[..] {
        [region] => worlds::measure(region),
        [world, pack] => shapes::measure(world, pack),
        _ => Err("name a region file of Minecraft 1.18 or later, or a world and a pack".into()),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

/// The median time of each case in milliseconds, taking them in turn for some rounds.
fn median_times<const N: usize>(rounds: usize, mut run: impl FnMut(usize) -> Outcome) -> Outcome<[f64; N]> {
    let mut times = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (case, times) in times.iter_mut().enumerate() {
            let began = Instant::now();
            run(case)?;
            times.push(began.elapsed().as_secs_f64() * 1000.0);
        }
    }
    Ok(times.map(|mut times| *times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1))
}

/// Runs the real command, and returns its output.
fn quadrel(words: &[&str], paths: &[&Path]) -> Outcome<Vec<u8>> {
    let output = Command::new(env!("CARGO_BIN_EXE_quadrel")).args(words).args(paths).output()?;
    if output.status.success() { Ok(output.stdout) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

fn flight(world: &Path, options: &[&Path]) -> Outcome {
    let report = quadrel(&["bench", "--size", "320x180", "--json"], &[&[world], options].concat())?;
    let report: serde_json::Value = serde_json::from_slice(&report)?;
    println!(
        "frames from an edit to the screen: {} over {} edits, with up to {} chunks queued",
        report["edit_frames"], report["edits"], report["most_chunks_queued"]
    );
    Ok(())
}
