//! What blocks are made of.

use crate::world::{Finish, Form, Retouch};

/// An index into [`Materials`](crate::world::Materials), with the top bit set for one that does not hide all behind it.
///
/// Read as an `i16`, air is zero, opaque is positive and translucent is negative. So a vector
/// compare sorts a row of voxels, and no mesher needs the material table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct MaterialId(pub u16);

impl MaterialId {
    pub const AIR: Self = Self(0);
    const TRANSLUCENT: u16 = 1 << 15;

    pub const fn opaque(index: u16) -> Self {
        Self(index)
    }

    pub const fn translucent(index: u16) -> Self {
        Self(index | Self::TRANSLUCENT)
    }

    pub fn index(self) -> usize {
        usize::from(self.0 & !Self::TRANSLUCENT)
    }

    pub fn is_air(self) -> bool {
        self == Self::AIR
    }

    pub fn is_opaque(self) -> bool {
        self.0.cast_signed() > 0
    }

    pub fn is_translucent(self) -> bool {
        self.0.cast_signed() < 0
    }
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "app", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "app", serde(default, deny_unknown_fields))]
pub struct Material {
    pub name: String,
    /// sRGB.
    pub colour: [u8; 3],
    /// Light given off, as a multiple of the colour.
    pub emission: f32,
    /// 1 hides what is behind; less is translucent.
    pub opacity: f32,
    /// How much the shade varies from block to block. A file's own colours have none.
    pub grain: f32,
    /// Ripples, reflects, and tints the view from inside.
    pub liquid: bool,
    /// The `MATL` entries of a `.vox` file, kept so that an export loses none.
    #[cfg_attr(feature = "app", serde(skip_serializing_if = "Vec::is_empty"))]
    pub vox_properties: Vec<(String, String)>,
    /// Its name is a block's state, from which its look is worked out afresh whenever a save is opened.
    #[cfg_attr(feature = "app", serde(skip_serializing_if = "std::ops::Not::not"))]
    pub is_block_state: bool,
    #[cfg_attr(feature = "app", serde(skip_serializing_if = "Finish::is_default"))]
    pub finish: Finish,
    /// The changes that the user has made, which the other fields show already.
    #[cfg_attr(feature = "app", serde(skip_serializing_if = "Option::is_none"))]
    pub retouch: Option<Retouch>,
    #[cfg_attr(feature = "app", serde(skip))]
    pub form: Form,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: String::new(),
            colour: [255; 3],
            emission: 0.0,
            opacity: 1.0,
            grain: 0.0,
            liquid: false,
            vox_properties: Vec::new(),
            is_block_state: false,
            finish: Finish::default(),
            retouch: None,
            form: Form::default(),
        }
    }
}

impl Material {
    pub const MAX_EMISSION: f32 = 16.0;
    /// Nothing is so clear that it cannot be seen.
    pub const MIN_OPACITY: f32 = 0.1;

    /// Whether it fills its cell and lets no light through.
    pub fn is_opaque(&self) -> bool {
        self.opacity >= 1.0 && self.form.cube.is_none() && !self.form.has_holes
    }

    /// Its name for people: "oak stairs" for any state of `minecraft:oak_stairs`.
    pub fn caption(&self) -> String {
        if !self.is_block_state {
            return self.name.clone();
        }
        let name = self.block_name();
        name.split_once(':').map_or(name, |(_, path)| path).replace('_', " ")
    }

    /// Whether both are states of one block.
    pub fn is_same_block(&self, other: &Self) -> bool {
        self.is_block_state && other.is_block_state && self.block_name() == other.block_name()
    }

    fn block_name(&self) -> &str {
        self.name.split_once('[').map_or(&self.name, |(name, _)| name)
    }

    /// A block of glass is a metre thick, and bends light less than the real thing so that windows stay windows.
    pub fn index_of_refraction(&self) -> f32 {
        self.finish.index.unwrap_or(if self.liquid { 1.33 } else { 1.1 })
    }

    pub fn linear_colour(&self) -> glam::Vec3 {
        glam::Vec3::from(self.colour.map(srgb_to_linear))
    }
}

pub fn srgb_to_linear(channel: u8) -> f32 {
    let c = f32::from(channel) / 255.0;
    if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) }
}

pub fn linear_to_srgb(c: f32) -> u8 {
    let encoded = if c <= 0.003_130_8 { c * 12.92 } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
    (encoded * 255.0).round() as u8
}
