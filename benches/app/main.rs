//! Measures the app's own parts against each other: `cargo bench --bench app [-- SECTION… WORLD…]`. Only `edit`,
//! `main-thread` and `dispatches` take worlds. Every figure is a ratio from one run.
//! `docs/performance.md` has the results.

mod drawing;
mod edits;
mod main_thread;
mod meshing;
mod streaming;
mod tracing;

use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use quadrel::engine::{Engine, Options};
use quadrel::error::{Error, Result};
use quadrel::pipeline::default_workers;
use quadrel::render::Gpu;
use quadrel::scene::Source;

enum Section {
    Fixed(fn() -> Result<()>),
    OnWorlds(fn(&[Source]) -> Result<()>),
}

use Section::{Fixed, OnWorlds};

const SECTIONS: [(&str, Section); 12] = [
    ("merge-key", Fixed(drawing::merge_key)),
    ("culling", Fixed(drawing::culling)),
    ("effects", Fixed(drawing::effects)),
    ("edit", OnWorlds(edits::edit)),
    ("main-thread", OnWorlds(main_thread::main_thread)),
    ("dispatches", OnWorlds(tracing::dispatches)),
    ("workers", Fixed(meshing::workers)),
    ("scaling", Fixed(meshing::scaling)),
    ("octree", Fixed(meshing::octree)),
    ("fill", Fixed(streaming::fill)),
    ("distance", Fixed(streaming::distance)),
    ("flight", Fixed(streaming::flight)),
];

fn main() -> ExitCode {
    let arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let (chosen, worlds): (Vec<_>, Vec<_>) = arguments.partition(|word| SECTIONS.iter().any(|(name, _)| name == word));
    let is_chosen = |name: &str| chosen.is_empty() || chosen.iter().any(|chosen| chosen == name);
    let sections: Vec<_> = SECTIONS.iter().filter(|(name, _)| is_chosen(name)).collect();
    if let Some(word) = worlds.first()
        && sections.iter().any(|(_, section)| matches!(section, Fixed(_)))
    {
        let names = SECTIONS.map(|(name, _)| name).join(", ");
        eprintln!("error: {word} is no section, and not every section takes a world. The sections are {names}");
        return ExitCode::from(2);
    }
    let [(name, section)] = sections[..] else {
        // Each in a process of its own, so that one's memory does not count against the next.
        let succeeds = |name| {
            std::env::current_exe()
                .and_then(|own| Command::new(own).arg(name).args(&worlds).status())
                .is_ok_and(|status| status.success())
        };
        return if sections.iter().all(|(name, _)| succeeds(name)) { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    };
    println!("\n{name}");
    let outcome = match section {
        Fixed(run) => run(),
        OnWorlds(run) if worlds.is_empty() => run(&[Source::default()]),
        OnWorlds(run) => {
            let sources = worlds.iter().map(|world| Source::parse(world.as_ref()).map_err(Error::Input));
            sources.collect::<Result<Vec<_>>>().and_then(|sources| run(&sources))
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            error.exit_status().into()
        }
    }
}

/// An engine on the default world's opening view, with nothing loaded yet.
fn terrain_engine(gpu: &Gpu, options: Options) -> Result<Engine> {
    engine_on(gpu, &Source::default(), options)
}

fn engine_on(gpu: &Gpu, world: &Source, options: Options) -> Result<Engine> {
    let mut engine = Engine::new(gpu.clone(), default_workers());
    let scene = quadrel::scene::open(world, &Default::default())?;
    scene.place_camera(&mut engine.editor.camera, 16.0 / 9.0);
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
    Ok(times.iter_mut().map(|times| median(times)).collect())
}

fn median(times: &mut [f64]) -> f64 {
    *times.select_nth_unstable_by(times.len() / 2, f64::total_cmp).1
}
