//! The user's own changes to how a material looks.

use crate::world::Material;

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

    pub fn over(self, earlier: Self) -> Self {
        Self {
            colour: self.colour.or(earlier.colour),
            emission: self.emission.or(earlier.emission),
            opacity: self.opacity.or(earlier.opacity),
            metal: self.metal.or(earlier.metal),
            roughness: self.roughness.or(earlier.roughness),
        }
    }

    /// Leaves the material's form as it is.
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
        // A `.vox` file's entries would bring the old look back in an export.
        if (Self { colour: None, ..self }) != Self::default() {
            material.vox_properties.clear();
        }
        material.retouch = Some(self);
        material
    }
}
