//! The window's settings, kept in the platform's config folder. No other command reads them.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::engine::{MAX_DISTANCE, MIN_DISTANCE, Options};
use crate::error::{Error, Result};
use crate::files::file;
use crate::mesh::{MergeBy, Mesher, Method};
use crate::render::{Gpu, Quality, View};
use crate::scene::Camera;

/// On a software adapter at low quality, the lit view is drawn with this many pixels and enlarged.
const SOFTWARE_PIXELS: u32 = 512 * 288;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub view: View,
    pub mesher: Mesher,
    pub merge_by: MergeBy,
    /// With none, the adapter decides.
    pub quality: Option<Quality>,
    /// For endless worlds. With none, the adapter decides.
    pub distance: Option<u32>,
    pub fov: f64,
    pub mouse_speed: f64,
    pub vsync: bool,
    /// The game's jar that the user chose, or `none`. Until they choose, an installed one is offered.
    pub game: Option<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        let Method { mesher, merge_by } = Method::default();
        Self {
            view: View::default(),
            mesher,
            merge_by,
            quality: None,
            distance: None,
            fov: Camera::DEFAULT_FOV,
            mouse_speed: 1.0,
            vsync: true,
            game: None,
        }
    }
}

impl Settings {
    pub const FOV: std::ops::RangeInclusive<f64> = 20.0..=120.0;
    pub const MOUSE_SPEED: std::ops::RangeInclusive<f64> = 0.1..=5.0;

    pub fn path() -> PathBuf {
        directories::ProjectDirs::from("", "", "quadrel")
            .map_or_else(|| ".".into(), |folders| folders.config_dir().to_owned())
            .join("settings.toml")
    }

    /// With no file, the defaults.
    pub fn read(path: &Path) -> Result<Self> {
        if !path.exists() {
            return Ok(Self::default());
        }
        let settings: Self =
            toml::from_str(&file::read_text(path, 1)?).map_err(|error| Error::bad_file(path, error.message()))?;
        let distance_fits = settings.distance.is_none_or(|distance| (MIN_DISTANCE..=MAX_DISTANCE).contains(&distance));
        let checks = [
            ("fov", Self::FOV.contains(&settings.fov)),
            ("mouse_speed", Self::MOUSE_SPEED.contains(&settings.mouse_speed)),
            ("distance", distance_fits),
        ];
        checks
            .iter()
            .find(|(_, fits)| !fits)
            .map_or(Ok(settings), |(key, _)| Err(Error::bad_file(path, format!("`{key}` is out of range"))))
    }

    /// A file that could not be read is kept as `settings.toml.broken`.
    pub fn write(&self, path: &Path) -> Result<()> {
        if Self::read(path).is_err() {
            std::fs::rename(path, file::with_suffix(path, ".broken"))
                .map_err(|error| Error::cannot_write(path, error))?;
        }
        file::write(path, toml::to_string(self).map_err(|error| Error::cannot_write(path, error))?.as_bytes())
    }

    /// Takes over only what differs between `before` and `after`, so that a command-line option does not
    /// become a setting.
    pub(super) fn adopt(&mut self, before: &Self, after: &Self) {
        macro_rules! adopt {
            ($($field:ident),*) => { $(if before.$field != after.$field { self.$field.clone_from(&after.$field); })* };
        }
        adopt!(view, mesher, merge_by, quality, distance, fov, mouse_speed, vsync, game);
    }
}

/// The options for moving pictures on an adapter, at a chosen quality or the one that suits it.
pub fn suited_to(gpu: &Gpu, quality: Option<Quality>, is_endless: bool) -> Options {
    let (suitable, distance) = match (gpu.is_software(), gpu.is_discrete()) {
        (true, _) => (Quality::Low, 512),
        (_, false) => (Quality::Medium, 2048),
        (_, true) => (Quality::High, 4096),
    };
    let mut options =
        Options { distance: is_endless.then_some(distance), coarsens_large_scenes: true, ..Options::default() };
    options.look.quality = quality.unwrap_or(suitable);
    options.look.pixel_limit = (gpu.is_software() && options.look.quality == Quality::Low).then_some(SOFTWARE_PIXELS);
    options
}
