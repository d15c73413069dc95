//! `--region`: the box of a world that a command works on.

use super::common::warn_of;
use crate::error::{Error, Result};
use crate::export::ground_around;
use crate::scene::{EVERYWHERE, MAX_ENDLESS_SIDE, Scene};
use crate::world::{BlockPos, Region};

pub fn check_size(scene: &Scene, region: Option<Region>) -> Result<()> {
    if scene.is_generated() && region.is_some_and(|region| region.size().x.max(region.size().z) > MAX_ENDLESS_SIDE) {
        return Err(Error::Input(format!(
            "--region is past the limit of {MAX_ENDLESS_SIDE} × {MAX_ENDLESS_SIDE} blocks for an endless world"
        )));
    }
    Ok(())
}

/// The box that is counted: the one that was asked for, all of a scene, or of terrain the ground around the origin.
pub fn to_count(scene: &Scene, region: Option<Region>) -> Result<Region> {
    check_size(scene, region)?;
    Ok(region.unwrap_or(if scene.is_generated() { ground_around(BlockPos::new(0, 0, 0)) } else { EVERYWHERE }))
}

/// For a part that turned out to be empty.
pub fn warn_if_chosen(scene: &Scene, region: Option<Region>) {
    warn_of(region.map(|region| scene.nothing_in(region)));
}
