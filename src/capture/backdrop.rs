//! Chooses a floor that a model stands out from.

use crate::engine::Scene;

/// sRGB.
pub fn ground_for(_scene: &Scene) -> [u8; 3] {
    [196, 192, 186]
}
