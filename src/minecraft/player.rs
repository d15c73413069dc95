//! Where a player logged out, and where they sleep. The two editions store that in much the same tags.

use glam::{DVec3, IVec3};

use super::nbt::Tag;
use crate::world::WORLD_LIMIT;

/// A large server has tens of thousands, which would only bury its map.
pub(super) const MOST_PLAYERS: usize = 200;
pub(super) const MAX_PLAYER_TAGS: usize = 1_000_000;
pub(super) const UNREAD_LISTS: &[&str] =
    &["Inventory", "EnderItems", "EnderChestInventory", "recipes", "toBeDisplayed"];

#[derive(Debug, Clone, PartialEq)]
pub struct Player {
    pub name: Option<String>,
    pub dimension: String,
    pub eye: DVec3,
    /// In degrees as the game has them: yaw 0 faces south and 90 west, and a positive pitch looks down.
    pub rotation: [f64; 2],
    /// The dimension and the block of their bed or respawn anchor.
    pub bed: Option<(String, IVec3)>,
}

impl Player {
    pub const EYE_HEIGHT: f64 = 1.62;

    /// `to_eye` is how far the eye is above the stored position. `dimension_of` names what an edition stores.
    pub(super) fn read(tags: &Tag, to_eye: f64, dimension_of: fn(&Tag) -> Option<String>) -> Option<Self> {
        let dimension = |stored: Option<&Tag>| stored.map_or(Some("overworld".into()), dimension_of);
        let point = |prefix: &str| {
            let [x, y, z] = ["X", "Y", "Z"].map(|axis| tags.int(&format!("{prefix}{axis}")));
            Some(IVec3::new(x?, y?, z?))
        };
        let bed = || {
            let (stored, block) = match tags.get("respawn") {
                Some(respawn) => (respawn.get("dimension"), respawn.get("pos")?.point()?),
                None => (tags.get("SpawnDimension"), point("Spawn")?),
            };
            // Bedrock marks the lack of one with a height that no world has.
            let is_real = block.y.unsigned_abs() < 4096 && block.as_i64vec3().abs().max_element() < WORLD_LIMIT.into();
            dimension(stored).filter(|_| is_real).map(|dimension| (dimension, block))
        };
        let eye = DVec3::from(tags.floats("Pos")?) + DVec3::Y * to_eye;
        (eye.abs().max_element() < WORLD_LIMIT.into()).then_some(Self {
            name: tags.get("bukkit").and_then(|server| server.get("lastKnownName")?.text()).map(Into::into),
            dimension: dimension(tags.get("Dimension").or(tags.get("DimensionId")))?,
            eye,
            rotation: tags.floats("Rotation").unwrap_or_default(),
            bed: bed(),
        })
    }
}
