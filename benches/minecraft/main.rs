//! What reading Minecraft's files costs: `cargo bench --bench minecraft -- FILE.mca`.
//! What shapes and textures cost: `cargo bench --bench minecraft -- WORLD PACK`.
//! What Bedrock and zips cost: `cargo bench --bench minecraft -- --bedrock BEDROCK-FOLDER JAVA-FOLDER`.
//! What maps and layers cost: `cargo bench --bench minecraft -- --map WORLD MINEDMAP-PROGRAM`.
//! Every figure is a ratio from one run. `docs/performance.md` has the results.

mod bedrock;
mod finding;
#[path = "../../tests/quadrel/support"]
#[expect(dead_code, reason = "the tests use the rest")]
mod support {
    pub mod bedrock_file;
    pub mod leveldb_file;
    pub mod nbt_file;
    pub mod region_file;
}
mod shapes;
mod worlds;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn measure() -> Outcome {
    let paths: Vec<PathBuf> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).map(Into::into).collect();
    let cache = tempfile::tempdir()?;
    // SAFETY: no other thread has been started. The user's own cache must neither help nor be filled.
    unsafe { std::env::set_var("QUADREL_CACHE_FOLDER", cache.path()) };
    let forget = || drop(std::fs::remove_dir_all(&cache));
    match &paths[..] {
        [bedrock, java] if std::env::args().any(|word| word == "--bedrock") => bedrock::measure(bedrock, java, &forget),
        [world, peer] if std::env::args().any(|word| word == "--map") => finding::measure(world, peer, &forget),
        [region] => worlds::measure(region, &forget),
        [world, pack] => shapes::measure(world, pack),
        _ => {
            Err("name a region file of Minecraft 1.18 or later, a world and a pack, --bedrock and two worlds, or --map, a world and MinedMap".into())
        }
    }
}

fn main() -> ExitCode {
    measure().map_or_else(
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

fn shot(world: &Path, distance: &str) -> Outcome {
    let picture = tempfile::tempdir()?;
    quadrel(&["shot", "--size", "640x360", "--distance", distance, "-o"], &[&picture.path().join("a.png"), world])
        .map(drop)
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
