//! Cuts a box out of a scene, as a world of stored chunks alone: what counting and exporting work on.

use std::path::Path;

use glam::{IVec3, Vec3Swizzles};

use super::Scene;
use crate::error::{Error, Result};
use crate::export::{self, Exported, MeshOptions};
use crate::minecraft::land::MAX_COLUMNS;
use crate::save::{Header, SavedCamera};
use crate::words::grouped;
use crate::world::{BlockPos, Region, WORLD_LIMIT, World};

pub const EVERYWHERE: Region = Region::new(IVec3::splat(-WORLD_LIMIT), IVec3::splat(WORLD_LIMIT));

/// The widest part of an endless world that is taken whole, in blocks.
pub const MAX_ENDLESS_SIDE: i32 = 2048;

/// What an export takes of a scene.
pub struct Extract {
    pub world: World,
    header: Header,
    left_out: Vec<String>,
}

impl Extract {
    pub fn write(self, path: &Path, options: &MeshOptions, progress: &mut dyn FnMut(f32)) -> Result<Exported> {
        Ok(export::write(&self.world, &self.header, path, options, progress)?.also_without(self.left_out))
    }
}

impl Scene {
    /// With no `region` it takes everything, or only the ground around `centre` if that is given.
    pub fn extract(
        &self,
        format: export::Format,
        region: Option<Region>,
        centre: Option<BlockPos>,
        progress: &mut dyn FnMut(f32),
    ) -> Result<Extract> {
        // A save can hold endless terrain as it is.
        let is_whole = format == export::Format::Quadrel && self.is_generated();
        let ground = centre.filter(|_| region.is_none() && !is_whole).map(export::ground_around);
        let world = self.part(region.or(ground).unwrap_or(EVERYWHERE), progress)?;
        let mut left_out = self.all_left_out();
        left_out.extend(ground.map(|_| export::beyond_the_ground()));
        let model = self.source.save_path().and(self.header.model.clone());
        Ok(Extract { world, header: Header { model, ..self.present_header() }, left_out })
    }

    /// For a streamed scene, `within` cut into boxes that each fit in memory, less those that are empty.
    pub fn pieces(&self, within: Region) -> Option<Vec<Region>> {
        Some(self.land()?.tiles(within, &self.world))
    }

    /// For terrain, the caller keeps `region` to a sensible size.
    pub fn part(&self, region: Region, progress: &mut dyn FnMut(f32)) -> Result<World> {
        let Some(land) = self.land() else {
            return Ok(if region == EVERYWHERE { self.world.clone() } else { self.world.cropped(region) });
        };
        if land.count_columns(region) > MAX_COLUMNS {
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

    /// What is left within a box, to be framed and lit like a model. A box that is too wide for that leaves the
    /// world endless, and is only looked at. Either way it is the editor's cutaway that hides the rest from then on.
    pub fn reduced_to(mut self, region: Option<Region>) -> Result<Self> {
        let Some(region) = region else { return Ok(self) };
        if self.bounds.is_none() && region.size().xz().max_element() > MAX_ENDLESS_SIDE {
            if !region.contains(self.subject().centre().as_ivec3().with_y(region.min.y)) {
                let eye = region.centre().with_y(f64::from(region.max.y.min(128) + 24)).into();
                self.header.camera = Some(SavedCamera { eye, yaw: 0.0, pitch: -30.0 });
            }
            return Ok(self);
        }
        let world = self.part(region, &mut |_| ())?;
        let Some(bounds) = world.bounds() else {
            self.warnings.push(self.nothing_in(region));
            return Ok(self);
        };
        Ok(Self { world, bounds: Some(bounds), header: Header { camera: None, terrain: None, ..self.header }, ..self })
    }

    /// What to say of a box that turned out to be empty.
    pub fn nothing_in(&self, region: Region) -> String {
        let hint = self.bounds.map(|bounds| format!("; the world's lie in {bounds}")).unwrap_or_default();
        format!("--region {region} holds no voxels{hint}")
    }

    /// The header, with what has been learnt from reading the world since it was opened.
    pub fn present_header(&self) -> Header {
        let data_version = self.land().and_then(|land| land.data_version()).or(self.header.data_version);
        Header { data_version, ..self.header.clone() }
    }

    /// What no export can hold. For a Minecraft world, it knows only of the parts read so far.
    pub fn all_left_out(&self) -> Vec<String> {
        let mut left_out = self.left_out.clone();
        if let Some(land) = self.land() {
            left_out.extend(land.has_block_entities().then(|| "the contents of chests, signs and the like".into()));
            left_out.push("entities".into());
        }
        left_out
    }
}
