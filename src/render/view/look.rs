//! The choices that decide what a frame looks like and how it is drawn.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::render::TimeOfDay;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum View {
    /// Sun, sky, lamps and fog
    #[default]
    Lit,
    /// Each material's colour, unchanged
    Flat,
    /// Ambient occlusion alone, as grey
    Ao,
    /// A colour for each quad
    Quads,
    /// The edges of quads and triangles
    Wireframe,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Quality {
    /// Sky and lamp light, with no shadow maps, bloom or anti-aliasing
    Low,
    /// Adds shadows, bloom, clouds, ripples and edge smoothing
    Medium,
    /// Adds softer shadows, reflections and four samples for each pixel
    #[default]
    High,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, clap::ValueEnum)]
pub enum Lighting {
    /// The sun and sky at the time of day
    #[default]
    Day,
    /// One large, soft lamp to the camera's left, in a neutral room
    Studio,
    /// The same light from every side, and no sun
    Overcast,
    /// This and the next stand in for the day in those dimensions of Minecraft.
    #[value(skip)]
    Nether,
    #[value(skip)]
    End,
}

impl Lighting {
    pub fn has_sun(self) -> bool {
        matches!(self, Self::Day | Self::Studio)
    }
}

/// A part of drawing that can be switched off, to see or measure what it does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Feature {
    Ao,
    Emission,
    /// Sky and lamp light flooded through the voxels
    FloodLight,
    Shadows,
    Bloom,
    /// Clouds, stars, ripples and patches of colour
    FineDetail,
    Reflections,
    AntiAliasing,
    FrustumCulling,
    DirectionCulling,
    SealedCulling,
    HorizonCulling,
    MultiDraw,
    /// For `render` alone, as is the next
    Denoise,
    /// Aiming rays at lamps, in place of waiting to hit them
    LampSampling,
}

impl Feature {
    fn lowest_quality(self) -> Quality {
        match self {
            Self::Shadows | Self::Bloom | Self::FineDetail | Self::AntiAliasing => Quality::Medium,
            Self::Reflections => Quality::High,
            _ => Quality::Low,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Background {
    #[default]
    Sky,
    /// sRGB.
    Colour([u8; 3]),
    Transparent,
}

impl FromStr for Background {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let digits = text.strip_prefix('#').unwrap_or(text);
        match (text, u32::from_str_radix(digits, 16).map(u32::to_be_bytes)) {
            ("transparent", _) => Ok(Self::Transparent),
            ("sky", _) => Ok(Self::Sky),
            (_, Ok([_, red, green, blue])) if digits.len() == 6 && !digits.starts_with('+') => {
                Ok(Self::Colour([red, green, blue]))
            }
            _ => Err("expected six hexadecimal digits, such as 20242c, or `transparent`"),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Look {
    pub view: View,
    pub quality: Quality,
    pub time: TimeOfDay,
    pub lighting: Lighting,
    /// Its yaw and height in degrees, as for a camera. With none, the lighting decides.
    pub sun: Option<glam::DVec2>,
    /// In stops.
    pub exposure: f32,
    /// The sRGB colour of a floor under a bounded scene. On any background but the sky, only its shadow shows.
    pub ground: Option<[u8; 3]>,
    /// Shows metal and roughness even in plain daylight, where older pictures have none.
    pub wants_finishes: bool,
    pub background: Background,
    pub optics: super::optics::Optics,
    pub without: Vec<Feature>,
    /// Draws chunk borders, and tints chunks that are on their quick mesh.
    pub shows_borders: bool,
    /// The lit view is drawn with no more pixels than this, and enlarged.
    pub pixel_limit: Option<u32>,
    /// Moves the ripples and clouds. It stays at zero where pictures must repeat.
    pub seconds: f32,
}

impl Look {
    pub(crate) fn shows_finishes(&self) -> bool {
        let is_relit = self.lighting != Lighting::Day || self.sun.is_some() || self.exposure != 0.0;
        self.wants_finishes || is_relit || self.ground.is_some()
    }

    pub(crate) fn has_shadow_maps(&self) -> bool {
        self.view == View::Lit && self.has(Feature::Shadows) && self.lighting.has_sun()
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.quality >= feature.lowest_quality() && !self.without.contains(&feature)
    }
}
