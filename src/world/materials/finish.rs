//! How a material's surface and inside take light, beyond its colour.

/// The default is matt, or for a translucent material smooth and clear.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "app", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "app", serde(default, deny_unknown_fields))]
pub struct Finish {
    /// The share of the surface that is metal, from 0 to 1.
    pub metal: f32,
    /// Of its metal or glass, from 0, a mirror, to 1.
    pub roughness: f32,
    /// The share of the surface that is glass, where a file says. The rest is matt.
    #[cfg_attr(feature = "app", serde(skip_serializing_if = "Option::is_none"))]
    pub transmission: Option<f32>,
    /// The index of refraction, where a file says.
    #[cfg_attr(feature = "app", serde(skip_serializing_if = "Option::is_none"))]
    pub index: Option<f32>,
    /// Above zero it is a cloud, with no surface, which scatters this share of light in each block.
    pub density: f32,
}

impl Finish {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }
}
