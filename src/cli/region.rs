//! `--region`: the box of a world that a command works on.

use glam::IVec3;

use super::common::warn_of;
use crate::capture::parse_list;
use crate::error::{Error, Result};
use crate::scene::Scene;
use crate::world::{Region, WORLD_LIMIT};

/// The widest part of an endless world that is counted or exported, in blocks.
const MAX_ENDLESS_SIDE: i32 = 2048;

pub fn parse_region(text: &str) -> Result<Region, String> {
    let [a, b, c, x, y, z]: [i32; 6] = parse_list(text).ok_or("expected six whole numbers, such as 0,0,0,64,32,64")?;
    let region = Region::new(IVec3::new(a, b, c), IVec3::new(x, y, z));
    match region {
        _ if region.is_empty() => Err("the second corner must be greater than the first on every axis".into()),
        _ if region.min.min_element() < -WORLD_LIMIT || region.max.max_element() > WORLD_LIMIT => {
            Err(format!("each coordinate must be within ±{WORLD_LIMIT}"))
        }
        _ => Ok(region),
    }
}

pub fn check_size(scene: &Scene, region: Option<Region>) -> Result<()> {
    if scene.is_generated() && region.is_some_and(|region| region.size().x.max(region.size().z) > MAX_ENDLESS_SIDE) {
        return Err(Error::Input(format!(
            "--region is past the limit of {MAX_ENDLESS_SIDE} × {MAX_ENDLESS_SIDE} blocks for an endless world"
        )));
    }
    Ok(())
}

/// For a part that turned out to be empty.
pub fn warn_if_chosen(scene: &Scene, region: Option<Region>) {
    let hint = scene.bounds.map(|bounds| format!("; the world's lie in {}", as_typed(bounds))).unwrap_or_default();
    warn_of(region.map(|region| format!("--region {} holds no voxels{hint}", as_typed(region))));
}

fn as_typed(Region { min, max }: Region) -> String {
    format!("{},{},{},{},{},{}", min.x, min.y, min.z, max.x, max.y, max.z)
}
