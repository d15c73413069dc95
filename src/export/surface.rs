//! A material's finish in the terms of glTF and of MTL's physically based statements.

use crate::world::Material;

/// glTF's own default, for glass whose file gives no index.
const USUAL_INDEX: f32 = 1.5;
const BLENDED_ROUGHNESS: f32 = 0.1;

/// What faces must share to be one material, since no texture can vary it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Substance {
    Opaque,
    /// Water, cloud, and whatever else is translucent and does not refract.
    Blended,
    /// With the bits of its index of refraction.
    Glass(u32),
}

impl Substance {
    pub fn of(material: &Material) -> Self {
        let finish = material.finish;
        if material.opacity >= 1.0 {
            Self::Opaque
        } else if finish.density > 0.0 || (finish.transmission.is_none() && finish.index.is_none()) {
            Self::Blended
        } else {
            Self::Glass(finish.index.unwrap_or(USUAL_INDEX).max(1.0).to_bits())
        }
    }

    pub fn index(self) -> Option<f32> {
        match self {
            Self::Glass(bits) => Some(f32::from_bits(bits)),
            Self::Opaque | Self::Blended => None,
        }
    }
}

/// What may vary from texel to texel. Each is from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PartKind {
    pub transmission: f32,
    pub roughness: f32,
    pub metal: f32,
}

impl PartKind {
    /// The factors that leave a texture of [`Self::texel`]s as it is.
    pub const MAPPED: Self = Self { transmission: 1.0, roughness: 1.0, metal: 1.0 };
    pub const ROUGHNESS_CHANNEL: usize = 1;
    pub const METAL_CHANNEL: usize = 2;

    /// That of a material with no finish.
    pub fn plain(substance: Substance) -> Self {
        let roughness = if substance == Substance::Opaque { 1.0 } else { BLENDED_ROUGHNESS };
        Self { transmission: 0.0, roughness, metal: 0.0 }
    }

    pub fn of(material: &Material) -> Self {
        let finish = material.finish;
        let substance = Substance::of(material);
        let polished = Self { transmission: 0.0, roughness: finish.roughness, metal: finish.metal };
        match substance {
            Substance::Glass(_) => {
                Self { transmission: finish.transmission.unwrap_or(1.0 - material.opacity), ..polished }
            }
            _ if finish.density > 0.0 => Self::plain(Substance::Opaque),
            _ if finish.metal > 0.0 => polished,
            _ => Self::plain(substance),
        }
    }

    /// Linear, and in the channels where glTF looks for each.
    pub fn texel(self) -> [u8; 4] {
        [self.transmission, self.roughness, self.metal, 1.0].map(|share| (share * 255.0).round() as u8)
    }
}
