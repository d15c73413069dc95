//! Makes a scene of one dimension of a Minecraft world, or says why it has nothing to show.

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;

use super::{Base, LoadOptions, Scene, Source};
use crate::error::{Error, Result};
use crate::minecraft::blocks::Catalogue;
use crate::minecraft::land::Land;
use crate::minecraft::{self, Cache, Dimension, Level};
use crate::save::{Header, LandId};
use crate::words::listed;
use crate::world::{Generator, Materials, Region, World};

/// A modpack's world may have hundreds of dimensions, and each look into one reads some of it.
const MOST_SUGGESTED: usize = 4;

/// A world or a single region file, with no edits over it.
pub fn open_land(path: &Path, options: &LoadOptions, catalogue: Arc<Catalogue>) -> Result<Scene> {
    let mut level = minecraft::open(path)?;
    let dimension = level.dimension(options.dimension.as_deref())?.clone();
    let land = Arc::new(Land::new(dimension.clone(), catalogue.clone(), Cache::of_user()));
    land.take_unfinished(options.unfinished);
    let look = || first_view(&land, &level);
    let mut view = if options.unfinished { look() } else { land.find_unless_bare(look) };
    if view.is_none() && !options.unfinished {
        land.take_unfinished(true);
        view = look();
        level.warnings.push(format!(
            "{}: {} has blocks only in chunks that the game has not finished, so those are shown, as with --unfinished",
            path.display(),
            place_of(&level, &dimension)
        ));
    }
    let Some(viewpoint) = view else { return Err(Error::bad_file(path, why_bare(&land, &level, &dimension))) };

    let origin = level.path.display().to_string();
    let header = Header {
        minecraft: Some(LandId { path: origin.clone(), dimension: dimension.name }),
        origin,
        data_version: level.data_version,
        ..Header::default()
    };
    let world = World::over(catalogue.materials().clone(), land.clone());
    let dimensions = level.dimensions.iter().map(|dimension| dimension.name.clone()).collect();
    Ok(Scene {
        catalogue,
        base: Base::Land { land, dimensions, viewpoint },
        warnings: level.warnings,
        ..Scene::new(Source::File(path.into()), header, world)
    })
}

/// `None` if the land has no block. A single region is framed whole, and so needs no viewpoint.
fn first_view(land: &Land, level: &Level) -> Option<Option<(DVec3, DVec3)>> {
    if level.is_one_region { land.measure().then_some(None) } else { land.viewpoint(level.spawn).map(Some) }
}

fn place_of(level: &Level, dimension: &Dimension) -> String {
    if level.is_one_region { "it".into() } else { format!("its {}", dimension.name) }
}

fn why_bare(land: &Land, level: &Level, dimension: &Dimension) -> String {
    let place = place_of(level, dimension);
    let cause = match land.take_warnings().first() {
        Some(damage) => format!("{place} has no finished chunk that can be read ({damage})"),
        None if land.has_finished_chunks() => format!("{place} has no blocks: its chunks are all air"),
        None => format!("{place} has no finished chunk, and those that the game has begun are still all air"),
    };
    let has_blocks = |other: &&Dimension| {
        let land = Land::new((*other).clone(), Arc::new(Catalogue::new(Materials::default())), Cache::of_user());
        land.take_unfinished(true);
        first_view(&land, level).is_some()
    };
    let others = level.dimensions.iter().filter(|other| other.name != dimension.name).filter(has_blocks);
    match &others.take(MOST_SUGGESTED).map(|other| other.name.clone()).collect::<Vec<_>>()[..] {
        [] => cause,
        [name] => format!("{cause}. The dimension {name} has blocks; choose it with --dimension"),
        names => format!("{cause}. The dimensions {} have blocks; choose one with --dimension", listed(names)),
    }
}

impl Scene {
    /// Whether it shows the chunks that the game has not finished, if it is of a kind that can have any.
    pub fn shows_unfinished(&self) -> Option<bool> {
        self.land().map(|land| land.takes_unfinished())
    }

    /// Returns the boxes of blocks that may now be different.
    pub(crate) fn show_unfinished(&mut self, is_wanted: bool) -> Vec<Region> {
        let Some(land) = self.land().cloned() else { return Vec::new() };
        self.options.unfinished = is_wanted;
        let changes = land.take_unfinished(is_wanted);
        if self.bounds.is_some() && land.measure() {
            self.bounds = self.bounds.into_iter().chain(land.bounds()).reduce(Region::union);
        }
        changes
    }
}
