//! Makes a scene of one dimension of a Minecraft world, or says why it has nothing to show.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use glam::{DVec3, IVec3};

use super::{Base, LoadOptions, Scene, Source};
use crate::error::{Error, Result};
use crate::generate::OPENING_VIEW;
use crate::minecraft::blocks::Catalogue;
use crate::minecraft::land::Land;
use crate::minecraft::{self, Cache, Dimension, Level, Player};
use crate::save::{Header, LandId};
use crate::words::listed;
use crate::world::{Generator, Materials, Region, World};

/// A modpack's world may have hundreds of dimensions, and each look into one reads some of it.
const MOST_SUGGESTED: usize = 4;

/// What a world has besides the land of one dimension.
pub(super) struct Setting {
    pub dimensions: Vec<String>,
    spawn: Option<IVec3>,
    players: Arc<dyn Fn() -> Vec<Player> + Send + Sync>,
    /// The one whose view it opens with.
    followed: Option<Player>,
    /// Finding it takes a look at the land, which a map or a count has no need of.
    viewpoint: OnceLock<Option<(DVec3, DVec3)>>,
}

/// A world or a single region file, with no edits over it.
pub fn open_land(path: &Path, options: &LoadOptions, catalogue: Arc<Catalogue>) -> Result<Scene> {
    let mut level = minecraft::open(path)?;
    let player = options.follows_player.then(|| (level.players)().into_iter().next()).flatten();
    let of_player = || {
        let dimension =
            level.dimensions.iter().find(|it| player.as_ref().is_some_and(|player| player.dimension == it.name));
        dimension.filter(|dimension| has_any_blocks(dimension, &level)).map(|dimension| dimension.name.as_str())
    };
    let dimension = level.dimension(options.dimension.as_deref().or_else(of_player))?.clone();
    let land = Arc::new(Land::new(dimension.clone(), catalogue.clone(), Cache::of_user()));
    land.take_unfinished(options.unfinished);
    // A single region is framed whole, and so is measured.
    let look = || if level.is_one_region { land.measure() } else { land.has_blocks(level.spawn) }.then_some(());
    let mut found = if options.unfinished { look() } else { land.find_unless_bare(look) };
    if found.is_none() && !options.unfinished {
        land.take_unfinished(true);
        found = look();
        level.warnings.push(format!(
            "{}: {} has blocks only in chunks that the game has not finished, so those are shown, as with --unfinished",
            path.display(),
            place_of(&level, &dimension)
        ));
    }
    found.ok_or_else(|| Error::bad_file(path, why_bare(&land, &level, &dimension)))?;

    let setting = Setting {
        dimensions: level.dimensions.iter().map(|dimension| dimension.name.clone()).collect(),
        spawn: level.spawn,
        players: level.players,
        followed: player.filter(|player| player.dimension == dimension.name),
        viewpoint: OnceLock::new(),
    };
    let origin = level.path.display().to_string();
    let header = Header {
        minecraft: Some(LandId { path: origin.clone(), dimension: dimension.name }),
        origin,
        data_version: level.data_version,
        ..Header::default()
    };
    let world = World::over(catalogue.materials().clone(), land.clone());
    Ok(Scene {
        catalogue,
        base: Base::Land(land, Arc::new(setting)),
        warnings: level.warnings,
        ..Scene::new(Source::File(path.into()), header, world)
    })
}

/// Finished or not.
fn has_any_blocks(dimension: &Dimension, level: &Level) -> bool {
    let land = Land::new(dimension.clone(), Arc::new(Catalogue::new(Materials::default())), Cache::of_user());
    land.take_unfinished(true);
    land.has_blocks(level.spawn)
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
    let others =
        level.dimensions.iter().filter(|other| other.name != dimension.name).filter(|it| has_any_blocks(it, level));
    match &others.take(MOST_SUGGESTED).map(|other| other.name.clone()).collect::<Vec<_>>()[..] {
        [] => cause,
        [name] => format!("{cause}. The dimension {name} has blocks; choose it with --dimension"),
        names => format!("{cause}. The dimensions {} have blocks; choose one with --dimension", listed(names)),
    }
}

impl Scene {
    /// Where an endless Minecraft world is first seen from, and the point that is looked at.
    pub(crate) fn viewpoint(&self) -> Option<(DVec3, DVec3)> {
        let (land, setting) = self.land().zip(self.setting()).filter(|_| self.bounds.is_none())?;
        let of_player = || land.viewpoint_of(setting.followed.as_ref()?);
        *setting.viewpoint.get_or_init(|| of_player().or_else(|| land.viewpoint(setting.spawn)))
    }

    /// Where players begin, if that is in this scene. Bedrock leaves the height for the game to find.
    pub(crate) fn spawn(&self) -> Option<IVec3> {
        let of_terrain = self.is_generated().then(|| OPENING_VIEW.0.as_ivec3());
        self.setting().filter(|_| self.dimension() == Some("overworld")).map_or(of_terrain, |setting| setting.spawn)
    }

    /// Those of every dimension, as the files have them now.
    pub(crate) fn players(&self) -> Vec<Player> {
        self.setting().map(|setting| (setting.players)()).unwrap_or_default()
    }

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
