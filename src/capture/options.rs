//! The options of a picture. The command line and suite files both go through these definitions, so each
//! option has one name and one set of limits.

use std::str::FromStr;

use clap::{Args, ValueEnum, value_parser};
use glam::{DVec2, DVec3, IVec3, UVec2};

use crate::engine::{MAX_DISTANCE, MIN_DISTANCE, Options};
use crate::files::Picture;
use crate::mesh::{MergeBy, Mesher, Method};
use crate::render::{Background, Feature, Lighting, Look, Quality, TimeOfDay, View};
use crate::scene::{Camera, LoadOptions};
use crate::world::{Region, WORLD_LIMIT};

/// What the window, `shot` and `bench` share.
#[derive(Debug, Clone, Default, Args)]
#[command(next_help_heading = "Drawing")]
pub struct DrawOptions {
    /// How voxels become quads [default: greedy]
    #[arg(long, value_name = "NAME")]
    pub mesher: Option<Mesher>,
    /// What faces must share to merge [default: shape]
    #[arg(long, value_name = "KEY")]
    pub merge_by: Option<MergeBy>,
    /// Size in pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    pub size: Option<UVec2>,
    /// What to show [default: lit]
    #[arg(long, value_name = "NAME")]
    pub view: Option<View>,
    /// Which effects to draw [default: high for a picture, else to suit the adapter]
    #[arg(long, value_name = "LEVEL")]
    pub quality: Option<Quality>,
    /// Time of day [default: 09:00]
    #[arg(long, value_name = "HH:MM")]
    pub time: Option<TimeOfDay>,
    /// The kind of light [default: day; studio to render a model]
    #[arg(long, value_name = "NAME")]
    pub lighting: Option<Lighting>,
    /// A floor under a model, or `none`; on a --background only its shadow shows [default: none; one that suits the model to render it]
    #[arg(long, value_name = "RRGGBB")]
    pub ground: Option<Ground>,
    /// The sun's place, in degrees as for --angle [default: by the time, or left of the camera in the studio]
    #[arg(long, value_name = "YAW,PITCH", allow_hyphen_values = true, value_parser = parse_angle)]
    pub sun: Option<DVec2>,
    /// Brightness in stops [default: 0]
    #[arg(long, value_name = "EV", allow_hyphen_values = true, value_parser = |text: &str| parse_within(text, -16.0..=16.0))]
    pub exposure: Option<f64>,
    /// View distance in blocks [default: all of a model; of terrain, 1024 for a picture, else to suit the adapter]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(i64::from(MIN_DISTANCE)..=i64::from(MAX_DISTANCE)))]
    pub distance: Option<u32>,
    /// Show only this half-open box, to look inside
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", allow_hyphen_values = true, value_parser = parse_region)]
    pub region: Option<Region>,
    /// Switch parts of the drawing off, to see or measure what they do
    #[arg(long, value_name = "PART,...", value_delimiter = ',')]
    pub without: Vec<Feature>,
    /// The most GPU memory for meshes; past it the distance shrinks [default: 1024]
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u32).range(1..))]
    pub gpu_memory: Option<u32>,
}

impl DrawOptions {
    pub const DEFAULT_SIZE: UVec2 = UVec2::new(1280, 720);

    /// `base`, with every option that was given laid over it.
    pub fn over(&self, base: Options) -> Options {
        Options {
            method: Method {
                mesher: self.mesher.unwrap_or(base.method.mesher),
                merge_by: self.merge_by.unwrap_or(base.method.merge_by),
            },
            look: Look {
                view: self.view.unwrap_or(base.look.view),
                quality: self.quality.unwrap_or(base.look.quality),
                time: self.time.unwrap_or(base.look.time),
                lighting: self.lighting.unwrap_or(base.look.lighting),
                ground: self.ground.map_or(base.look.ground, |Ground(colour)| colour),
                sun: self.sun.or(base.look.sun),
                exposure: self.exposure.map_or(base.look.exposure, |stops| stops as f32),
                without: self.without.clone(),
                ..base.look
            },
            distance: self.distance.or(base.distance),
            mesh_memory: self.gpu_memory.map(|mebibytes| u64::from(mebibytes) << 20),
            ..base
        }
    }
}

#[derive(Debug, Clone, Default, Args)]
#[command(next_help_heading = "Camera")]
pub struct CameraOptions {
    /// Where the camera is; without it a model is framed whole
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = parse_point)]
    pub eye: Option<DVec3>,
    /// The point that it looks at [default: the scene's centre]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = parse_point)]
    pub target: Option<DVec3>,
    /// Vertical field of view in degrees [default: 60, or 35 for a picture of a framed model]
    #[arg(long, value_name = "DEG", value_parser = parse_fov)]
    pub fov: Option<f64>,
}

impl CameraOptions {
    pub fn check(&self) -> Result<(), String> {
        if self.eye.is_some() && self.eye == self.target {
            Err("eye and target are the same point, so there is no direction to look in".into())
        } else {
            Ok(())
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, ValueEnum)]
pub enum Stage {
    /// The culled mesh that shows an edit at once
    Quick,
    /// The mesh that stays
    #[default]
    Final,
}

#[derive(Debug, Clone, Default, Args)]
pub struct ShotOptions {
    #[command(flatten)]
    pub camera: CameraOptions,
    /// Frame the model from this side and height, in degrees; yaw 0 looks from +Z, and 90 from +X [default: 35,25]
    #[arg(long, value_name = "YAW,PITCH", allow_hyphen_values = true, value_parser = parse_angle, conflicts_with = "eye")]
    pub angle: Option<DVec2>,
    /// Frame the model's outline, and not its box, with this much room [default: none; 6 to render]
    #[arg(long, value_name = "PERCENT", value_parser = |text: &str| parse_within(text.trim_end_matches('%'), 0.0..=400.0))]
    pub margin: Option<f64>,
    /// Use an orthographic projection
    #[arg(long)]
    pub ortho: bool,
    /// Take N pictures around the model, numbered NAME-000 onwards
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1000))]
    pub turntable: Option<u32>,
    #[command(flatten)]
    pub draw: DrawOptions,
    /// A colour in place of the sky, or `transparent`
    #[arg(long, value_name = "RRGGBB")]
    pub background: Option<Background>,
    /// Draw the HUD too, with a dash for each timing
    #[arg(long)]
    pub hud: bool,
    /// Draw chunk borders, and tint chunks that are on their quick mesh
    #[arg(long)]
    pub borders: bool,
    #[command(flatten)]
    pub load: LoadOptions,
}

impl ShotOptions {
    pub fn size(&self) -> UVec2 {
        self.draw.size.unwrap_or(DrawOptions::DEFAULT_SIZE)
    }

    /// For each picture, what to add to its name and how many degrees round it is.
    pub fn turns(&self) -> Vec<(String, f64)> {
        match self.turntable {
            None => vec![(String::new(), 0.0)],
            Some(count) => {
                (0..count).map(|turn| (format!("-{turn:03}"), 360.0 * f64::from(turn) / f64::from(count))).collect()
            }
        }
    }
}

/// An sRGB colour, or none.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ground(pub Option<[u8; 3]>);

impl FromStr for Ground {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match (text, text.parse()) {
            ("none", _) => Ok(Self(None)),
            (_, Ok(Background::Colour(colour))) => Ok(Self(Some(colour))),
            _ => Err("expected six hexadecimal digits, such as c8c4bc, or `none`"),
        }
    }
}

fn parse_within(text: &str, range: std::ops::RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number| range.contains(number));
    number.ok_or(format!("expected a number from {} to {}", range.start(), range.end()))
}

/// Exactly `N` numbers with commas between.
pub fn parse_list<T: FromStr, const N: usize>(text: &str) -> Option<[T; N]> {
    text.split(',').map(|part| part.trim().parse().ok()).collect::<Option<Vec<T>>>()?.try_into().ok()
}

fn parse_point(text: &str) -> Result<DVec3, String> {
    let point = parse_list(text)
        .map(DVec3::from)
        .filter(|point| point.is_finite())
        .ok_or("expected three numbers, such as 20,12.5,-30")?;
    if point.abs().max_element() > Camera::RANGE {
        Err(format!("each coordinate must be within ±{}", Camera::RANGE))
    } else {
        Ok(point)
    }
}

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

fn parse_angle(text: &str) -> Result<DVec2, &'static str> {
    let angle = parse_list(text).map(DVec2::from).filter(|angle| angle.is_finite() && angle.y.abs() <= 90.0);
    angle.ok_or("expected a yaw, and a pitch from -90 to 90, such as 45,30")
}

fn parse_fov(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|fov| (1.0..=170.0).contains(fov)).ok_or("expected degrees from 1 to 170")
}

fn parse_size(text: &str) -> Result<UVec2, String> {
    let size = parse_list(&text.replace(['x', 'X', '×'], ",")).map(UVec2::from);
    size.filter(|size| size.min_element() >= 1 && size.max_element() <= Picture::MAX_SIDE)
        .ok_or(format!("expected WIDTHxHEIGHT, such as 1280x720, each from 1 to {}", Picture::MAX_SIDE))
}

/// A suite's value as the command line would have it.
pub fn as_argument(value: &toml::Value) -> Option<String> {
    match value {
        toml::Value::String(text) => Some(text.clone()),
        toml::Value::Array(items) => Some(items.iter().map(as_argument).collect::<Option<Vec<_>>>()?.join(",")),
        toml::Value::Table(_) => None,
        other => Some(other.to_string()),
    }
}
