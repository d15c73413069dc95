//! What blocks are made of.

use serde::{Deserialize, Serialize};

/// An index into [`Materials`], with the top bit set for a translucent one.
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

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub vox_properties: Vec<(String, String)>,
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
        }
    }
}

impl Material {
    pub const MAX_EMISSION: f32 = 16.0;
    /// Nothing is so clear that it cannot be seen.
    pub const MIN_OPACITY: f32 = 0.1;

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

/// A world's materials. Entry 0 is air. Entries are only ever added, so an id never changes meaning.
#[derive(Debug, Clone, PartialEq)]
pub struct Materials(Vec<Material>);

impl Default for Materials {
    fn default() -> Self {
        Self(vec![Material { name: "air".into(), ..Material::default() }])
    }
}

impl Materials {
    pub const MAX: usize = 1 << 15;

    /// The blocks of `assets/blocks.toml`.
    pub fn built_in() -> Self {
        let mut materials = Self::default();
        materials.add_built_in();
        materials
    }

    pub fn add_built_in(&mut self) {
        #[derive(Deserialize)]
        struct Blocks {
            blocks: Vec<Material>,
        }
        let file: Blocks = toml::from_str(include_str!("../../assets/blocks.toml")).expect("blocks.toml is valid");
        self.0.extend(file.blocks);
    }

    pub fn has_room(&self) -> bool {
        self.0.len() < Self::MAX
    }

    /// Returns `None` when the table is full.
    pub fn add(&mut self, material: Material) -> Option<MaterialId> {
        if !self.has_room() {
            return None;
        }
        self.0.push(material);
        self.id_at(self.0.len() - 1)
    }

    pub fn id_at(&self, index: usize) -> Option<MaterialId> {
        let translucent = self.0.get(index)?.opacity < 1.0;
        Some(if translucent { MaterialId::translucent(index as u16) } else { MaterialId::opaque(index as u16) })
    }

    pub fn named(&self, name: &str) -> Option<MaterialId> {
        let name = name.trim();
        self.id_at(self.0.iter().position(|material| material.name.eq_ignore_ascii_case(name))?)
    }

    /// Every material but air.
    pub fn iter(&self) -> impl Iterator<Item = (MaterialId, &Material)> {
        (1..self.0.len()).filter_map(|index| Some((self.id_at(index)?, &self.0[index])))
    }
}

impl std::ops::Index<MaterialId> for Materials {
    type Output = Material;

    fn index(&self, id: MaterialId) -> &Material {
        &self.0[id.index()]
    }
}
