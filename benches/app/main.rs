//! Measures the app's own parts against each other: `cargo bench --bench app [-- SECTION…]`.
//! Every figure is a ratio from one run. `docs/performance.md` has the results.

mod drawing;
mod meshing;
mod streaming;

use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use quadrel::engine::{Engine, Options, Source};
use quadrel::error::Result;
use quadrel::pipeline::default_workers;
use quadrel::render::Gpu;

type Section = fn() -> Result<()>;

const SECTIONS: [(&str, Section); 9] = [
    ("merge-key", drawing::merge_key),
    ("culling", drawing::culling),
    ("effects", drawing::effects),
    ("workers", meshing::workers),
    ("scaling", meshing::scaling),
    ("octree", meshing::octree),
    ("fill", streaming::fill),
    ("distance", streaming::distance),
    ("flight", streaming::flight),
];

fn main() -> ExitCode {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    if let Some(unknown) = chosen.iter().find(|name| SECTIONS.iter().all(|(known, _)| known != name)) {
        eprintln!(
            "error: there is no section {unknown}; the sections are {}",
            SECTIONS.map(|(name, _)| name).join(", ")
        );
        return ExitCode::from(2);
    }
    let sections: Vec<_> = SECTIONS
        .into_iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|chosen| chosen == name))
        .collect();
    let [(name, section)] = sections[..] else {
        // Each in a process of its own, so that one's memory does not count against the next.
        let succeeds = |name| {
            std::env::current_exe()
                .and_then(|own| Command::new(own).arg(name).status())
                .is_ok_and(|status| status.success())
        };
        return if sections.iter().all(|(name, _)| succeeds(name)) { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    };
    println!("\n{name}");
    match section() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            error.exit_status().into()
        }
    }
}

/// An engine on the default world's opening view, with nothing loaded yet.
fn terrain_engine(gpu: &Gpu, options: Options) -> Result<Engine> {
    let mut engine = Engine::new(gpu.clone(), default_workers());
    let scene = Source::default().load()?;
    scene.place_camera(&mut engine.camera, 16.0 / 9.0);
    engine.open(scene);
    engine.options = options;
    Ok(engine)
}

fn millis(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

fn mebibytes(bytes: u64) -> f64 {
    bytes as f64 / f64::from(1 << 20)
}

/// The median time of each of `count` cases in milliseconds, taking them in turn for some rounds. On a
/// shared machine, the best time would favour the case that is shortest or needs the fewest cores.
fn median_times(count: usize, rounds: usize, mut run: impl FnMut(usize) -> Result<()>) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); count];
    for _ in 0..rounds {
        for (case, times) in times.iter_mut().enumerate() {
            let began = Instant::now();
            run(case)?;
            times.push(millis(began.elapsed()));
        }
    }
    Ok(times.iter_mut().map(|times| *times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1).collect())
}
