//! Reads a scene as plain cubes.

use quadrel::engine::{EVERYWHERE, Source};
use quadrel::formats::export::ground_around;
use quadrel::world::{BlockPos, World};

/// Also returns whether it is part of an endless world.
pub fn cubes_of(name: &str) -> Result<(World, bool), String> {
    let scene = Source::parse(name.as_ref())?.load().map_err(|error| error.to_string())?;
    let part = if scene.header.terrain.is_some() { ground_around(BlockPos::new(0, 0, 0)) } else { EVERYWHERE };
    let world = scene.part(part, &mut |_| ()).map_err(|error| error.to_string())?;
    Ok((world.of_cubes(), scene.world.is_endless()))
}
