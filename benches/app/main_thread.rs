//! What a frame costs the main thread, on wgpu's no-op back end, where draws cost nothing.

use std::time::{Duration, Instant};

use glam::{DVec2, DVec3, UVec2};
use quadrel::engine::{Engine, Options};
use quadrel::error::Result;
use quadrel::render::{Gpu, Look, Offscreen, Quality};
use quadrel::scene::Source;

use crate::{engine_on, median, millis};

const DISTANCES: [u32; 2] = [4096, 16_384];
const ROUNDS: usize = 3;
const FRAMES: usize = 120;
/// Frames are paced as by a screen, so that the workers get as far between two as they do in the window.
const FRAME: Duration = Duration::from_micros(16_667);

/// The degrees turned and the blocks flown in each frame.
const MOTIONS: [(&str, f64, f64); 3] = [("turning", 1.5, 0.0), ("flying", 0.0, 0.4), ("flying fast", 0.0, 2.0)];

pub fn main_thread(worlds: &[Source]) -> Result<()> {
    let gpu = Gpu::that_draws_nothing()?;
    let offscreen = Offscreen::new(&gpu, UVec2::new(1280, 720))?;
    let cases: Vec<_> = worlds.iter().flat_map(|world| DISTANCES.map(|distance| (world, distance))).collect();
    let mut times = vec![MOTIONS.map(|_| Vec::new()); cases.len()];
    for _ in 0..ROUNDS {
        for (&(world, distance), times) in cases.iter().zip(&mut times) {
            let look = Look { quality: Quality::High, ..Look::default() };
            let mut engine = engine_on(&gpu, world, Options { look, distance: Some(distance), ..Options::default() })?;
            engine.settle(&mut |_| ())?;
            for ((_, turn, step), times) in MOTIONS.into_iter().zip(times) {
                for _ in 0..FRAMES {
                    engine.editor.camera.turn(DVec2::X * turn);
                    engine.editor.camera.travel(DVec3::Z * step);
                    times.push(frame(&mut engine, &offscreen)?);
                }
            }
        }
    }
    let medians: Vec<_> = times.iter_mut().map(|times| times.each_mut().map(|times| median(times))).collect();
    for ((world, distance), times) in cases.iter().zip(&medians) {
        let figures = MOTIONS.iter().zip(times).zip(medians[0]);
        let figures: Vec<_> =
            figures.map(|(((name, ..), time), first)| format!("{name} {time:.2} ms ({:.2})", time / first)).collect();
        println!("  {} at {distance}: {}", world.name(), figures.join(", "));
    }
    Ok(())
}

/// Returns the milliseconds that it took, without the wait for the next.
fn frame(engine: &mut Engine, offscreen: &Offscreen) -> Result<f64> {
    let began = Instant::now();
    engine.update()?;
    engine.draw(&offscreen.target);
    let spent = began.elapsed();
    engine.gpu().finish()?;
    std::thread::sleep(FRAME.saturating_sub(spent));
    Ok(millis(spent))
}
