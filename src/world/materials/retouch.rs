//! The user's own changes to how a material looks.

/// What is not given stays as it was.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "app", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "app", serde(default, deny_unknown_fields))]
pub struct Retouch {
    pub colour: Option<[u8; 3]>,
    pub emission: Option<f32>,
    pub opacity: Option<f32>,
    pub metal: Option<f32>,
    pub roughness: Option<f32>,
}

impl Retouch {
    pub fn over(self, earlier: Self) -> Self {
        Self {
            colour: self.colour.or(earlier.colour),
            emission: self.emission.or(earlier.emission),
            opacity: self.opacity.or(earlier.opacity),
            metal: self.metal.or(earlier.metal),
            roughness: self.roughness.or(earlier.roughness),
        }
    }
}
