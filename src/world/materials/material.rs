//! What blocks are made of.

use crate::world::{BlockModel, Finish, Retouch, srgb_to_linear};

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
    /// What its file said of it, in that format's own words, so that an export to the same format loses none.
    #[cfg_attr(feature = "app", serde(rename = "vox_properties", skip_serializing_if = "Vec::is_empty"))]
    pub file_properties: Vec<(String, String)>,
    /// Its name is a block's state, from which its look is worked out afresh whenever a save is opened.
    #[cfg_attr(feature = "app", serde(skip_serializing_if = "std::ops::Not::not"))]
    pub is_block_state: bool,
    #[cfg_attr(feature = "app", serde(skip_serializing_if = "Finish::is_default"))]
    pub finish: Finish,
    /// The changes that the user has made, which the other fields show already.
    #[cfg_attr(feature = "app", serde(skip_serializing_if = "Option::is_none"))]
    pub retouch: Option<Retouch>,
    #[cfg_attr(feature = "app", serde(skip))]
    pub block_model: BlockModel,
    /// What it shares with the other shapes of the same thing, as every state of oak stairs does.
    #[cfg_attr(feature = "app", serde(skip))]
    pub family: Option<Box<str>>,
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
            file_properties: Vec::new(),
            is_block_state: false,
            finish: Finish::default(),
            retouch: None,
            block_model: BlockModel::default(),
            family: None,
        }
    }
}

impl Retouch {
    /// What differs between two materials.
    pub fn between(old: &Material, new: &Material) -> Self {
        let changed = |old: f32, new: f32| (old != new).then_some(new);
        Self {
            colour: (old.colour != new.colour).then_some(new.colour),
            emission: changed(old.emission, new.emission),
            opacity: changed(old.opacity, new.opacity),
            metal: changed(old.finish.metal, new.finish.metal),
            roughness: changed(old.finish.roughness, new.finish.roughness),
        }
    }

    /// Leaves the material's block model as it is.
    pub fn applied_to(self, mut material: Material) -> Material {
        // Blocks that stand in water name it by a translucent id.
        let most_opacity = if material.liquid { 0.99 } else { 1.0 };
        material.colour = self.colour.unwrap_or(material.colour);
        material.emission = self.emission.map_or(material.emission, |it| it.clamp(0.0, Material::MAX_EMISSION));
        material.opacity = self.opacity.map_or(material.opacity, |it| it.clamp(Material::MIN_OPACITY, most_opacity));
        material.finish.metal = self.metal.map_or(material.finish.metal, |it| it.clamp(0.0, 1.0));
        material.finish.roughness = self.roughness.map_or(material.finish.roughness, |it| it.clamp(0.0, 1.0));
        if self.opacity.is_some() {
            material.finish.transmission = None;
        }
        // The file's own properties would bring the old look back in an export.
        if (Self { colour: None, ..self }) != Self::default() {
            material.file_properties.clear();
        }
        material.retouch = Some(self);
        material
    }
}

impl Material {
    pub const MAX_EMISSION: f32 = 16.0;
    /// Nothing is so clear that it cannot be seen.
    pub const MIN_OPACITY: f32 = 0.1;

    /// Whether it fills its cell and lets no light through.
    pub fn is_opaque(&self) -> bool {
        self.opacity >= 1.0 && self.block_model.cube.is_none() && !self.block_model.has_holes
    }

    pub fn is_of_one_family(&self, other: &Self) -> bool {
        self.family.is_some() && self.family == other.family
    }

    /// A block of glass is a metre thick, and bends light less than the real thing so that windows stay windows.
    pub fn index_of_refraction(&self) -> f32 {
        self.finish.index.unwrap_or(if self.liquid { 1.33 } else { 1.1 })
    }

    pub fn linear_colour(&self) -> glam::Vec3 {
        glam::Vec3::from(self.colour.map(srgb_to_linear))
    }
}

/// Of a linear colour.
pub fn luminance(light: glam::Vec3) -> f32 {
    light.dot(glam::Vec3::new(0.2126, 0.7152, 0.0722))
}
