//! `.quadrel` saves: one SQLite database with a world's materials, camera and stored chunks.
//! `docs/saves.md` defines the format.

mod codec;
mod identity;
mod lock;
mod read;
mod salvage;
mod saver;
mod tables;
mod write;

use serde::{Deserialize, Serialize};

pub use read::{Save, is_save, peek, read};
pub use saver::{SaveStatus, Saver};
pub use write::{Outcome, SaveFile, write_whole};

type Failure = Box<dyn std::error::Error>;

/// The newest that is read. A save is marked with it only if it holds something that the older formats cannot.
const FORMAT_VERSION: i32 = 3;
/// "QDRL", in SQLite's header field for the owning application.
const APPLICATION_ID: i32 = 0x5144_524c;

/// All of a save but its materials and chunks.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Header {
    /// What the world began as: a `WORLD` argument.
    pub origin: String,
    /// What makes the chunks that are not stored. Without it they are air.
    pub terrain: Option<TerrainId>,
    pub camera: Option<SavedCamera>,
    /// The Minecraft world that the stored chunks lie over.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub minecraft: Option<LandId>,
    /// Which version of Minecraft its block states are from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub data_version: Option<i32>,
    /// The model's file as it was when a window began this save from it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<ModelId>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ModelId {
    /// With every link followed.
    pub path: String,
    /// `None` if the file had changed before a checksum was taken.
    pub checksum: Option<Checksum>,
    /// Which frame of an animation was edited, if that is known.
    pub frame: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Checksum {
    pub bytes: u64,
    pub crc32: u32,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct LandId {
    /// The world's folder, or one region file.
    pub path: String,
    pub dimension: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct TerrainId {
    pub seed: u64,
    pub version: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SavedCamera {
    pub eye: [f64; 3],
    /// In degrees.
    pub yaw: f64,
    pub pitch: f64,
}
