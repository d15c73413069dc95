//! Puts a block state's plain look and its models together as a material.

use std::sync::Arc;

use glam::Vec3;

use super::guess::is_leaves;
use super::{BlockState, PlainLook};
use crate::world::{Alpha, BakedQuad, BlockModel, Face, Material, MaterialId, Model, Retouch, Skin, linear_to_srgb};

/// `models` is empty for a plain cube. `water` is the one material that all water is meshed as.
pub fn material_of(
    state: &BlockState,
    look: &PlainLook,
    models: Vec<Arc<Model>>,
    water: Option<MaterialId>,
) -> Material {
    let models = if look.is_invisible { Vec::new() } else { models };
    let skins = models.iter().map(|model| Skin::of(model)).collect::<Option<Vec<_>>>().unwrap_or_default();
    let waterlogging = water.filter(|_| look.holds_water || look.liquid).unwrap_or_default();
    let is_shaped = skins.is_empty() && !models.is_empty();
    let cube = match () {
        // Shallow water is its own shape, and stands in nothing.
        _ if is_shaped && look.liquid => Some(MaterialId::AIR),
        _ if is_shaped || look.is_invisible => Some(waterlogging),
        _ => water.filter(|_| look.liquid),
    };
    // Leaves are meshed alike with any pack, so that a pack never changes the count of quads.
    let has_holes = skins.iter().any(|skin| skin.alpha() != Alpha::Solid) || (!is_shaped && is_leaves(state));
    let colour = models.first().filter(|_| !look.liquid).and_then(|model| colour_of(model));
    Material {
        name: state.to_string(),
        colour: colour.unwrap_or(look.colour),
        emission: look.emission,
        opacity: look.opacity,
        // Textures vary enough by themselves.
        grain: if models.iter().any(|model| is_finely_textured(model)) { 0.0 } else { look.grain },
        liquid: look.liquid,
        is_block_state: true,
        family: Some(state.name().into()),
        block_model: BlockModel {
            cube,
            models,
            skins,
            has_holes,
            is_slight: look.is_slight,
            is_passable: look.extent == [[0; 3]; 2],
            waterlogging,
            tint: look.tint,
        },
        ..Material::default()
    }
}

/// The same with the user's changes. A texture keeps its pattern, and can only be darkened in each channel.
pub fn retouched(
    state: &BlockState,
    look: &PlainLook,
    models: Vec<Arc<Model>>,
    water: Option<MaterialId>,
    retouch: Retouch,
) -> Material {
    let old = material_of(state, look, models, water);
    let new = retouch.applied_to(old.clone());
    let shift = new.linear_colour() / old.linear_colour().max(Vec3::splat(1e-3));
    let repaint = |model: &Arc<Model>| {
        let mut baked_quads = model.baked_quads.clone();
        for BakedQuad { paint, .. } in &mut baked_quads {
            paint.colour = (paint.linear_colour() * shift).min(Vec3::ONE).to_array().map(linear_to_srgb);
            paint.emission = retouch.emission.map_or(paint.emission, |_| new.emission);
            paint.opacity = retouch.opacity.map_or(paint.opacity, |_| new.opacity);
        }
        Arc::new(Model::new(baked_quads, model.boxes.clone()))
    };
    let block_model = material_of(state, look, old.block_model.models.iter().map(repaint).collect(), water).block_model;
    Material { block_model, ..new }
}

fn is_finely_textured(model: &Model) -> bool {
    model
        .baked_quads
        .iter()
        .filter_map(|baked| baked.paint.texture.as_ref())
        .any(|texture| !texture.name.starts_with("quadrel:"))
}

/// The colour of a textured model from afar, where its top counts most. `None` if it has no texture.
fn colour_of(model: &Model) -> Option<[u8; 3]> {
    let (mut sum, mut weights) = (Vec3::ZERO, 0.0);
    for baked in model.baked_quads.iter().take(32).filter(|_| is_finely_textured(model)) {
        let (colour, cover) = baked.paint.texture.as_ref().map_or((Vec3::ONE, 1.0), |texture| texture.mean());
        let weight = cover * baked.area_normal().length() * if baked.facing() == Face::PosY { 16.0 } else { 1.0 };
        sum += colour * baked.paint.linear_colour() * weight;
        weights += weight;
    }
    (weights > 0.0).then(|| (sum / weights).to_array().map(linear_to_srgb))
}
