//! What reading Minecraft's files costs: `cargo bench --bench minecraft -- FILE.mca`.
//! Every figure is a ratio from one run. `docs/performance.md` has the results.

mod worlds;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let paths: Vec<PathBuf> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).map(Into::into).collect();
    let outcome = match &paths[..] {
        [region] => worlds::measure(region),
        _ => Err("name one region file of Minecraft 1.18 or later".into()),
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
