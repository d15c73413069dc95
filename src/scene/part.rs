//! Cuts a box out of a scene, as a world of stored chunks alone: what counting and exporting work on.

use glam::IVec3;

use super::Scene;
use crate::error::{Error, Result};
use crate::minecraft::land::MAX_COLUMNS;
use crate::save::Header;
use crate::words::grouped;
use crate::world::{Region, WORLD_LIMIT, World};

pub const EVERYWHERE: Region = Region::new(IVec3::splat(-WORLD_LIMIT), IVec3::splat(WORLD_LIMIT));

impl Scene {
    /// Whether [`Self::part`] would take it.
    pub fn can_hold(&self, region: Region) -> bool {
        self.land.as_ref().is_none_or(|land| land.count_columns(region) <= MAX_COLUMNS)
    }

    /// For terrain, the caller keeps `region` to a sensible size.
    pub fn part(&self, region: Region, progress: &mut dyn FnMut(f32)) -> Result<World> {
        let Some(land) = &self.land else { return Ok(self.world.cropped(region)) };
        if !self.can_hold(region) {
            let near = self.subject().centre().as_ivec3();
            return Err(Error::Input(format!(
                "{}: that is more than the limit of {} chunks at once; choose a part, such as --region {},-64,{},{},320,{}",
                self.source.name(),
                grouped(MAX_COLUMNS as u64),
                near.x - 256,
                near.z - 256,
                near.x + 256,
                near.z + 256,
            )));
        }
        let mut world = World::new(self.world.materials().clone());
        land.copy_into(region, &mut world, progress);
        for (pos, chunk) in self.world.stored_chunks() {
            world.set_chunk(pos, chunk);
        }
        Ok(world.cropped(region))
    }

    /// The header, with what has been learnt from reading the world since it was opened.
    pub fn present_header(&self) -> Header {
        let data_version = self.land.as_ref().and_then(|land| land.data_version()).or(self.header.data_version);
        Header { data_version, ..self.header.clone() }
    }

    /// What no export can hold. For a Minecraft world, it knows only of the parts read so far.
    pub fn all_left_out(&self) -> Vec<String> {
        let mut left_out = self.left_out.clone();
        if let Some(land) = &self.land {
            left_out.extend(land.has_block_entities().then(|| "the contents of chests, signs and the like".into()));
            left_out.push("entities".into());
        }
        left_out
    }
}
