//! Gives a block state the packs' models, or else the built-in ones in the packs' textures.

use std::cell::RefCell;
use std::sync::Arc;

use super::BakedModels;
use super::bake::Placed;
use super::blockstate::{Blockstate, Placement};
use super::library::{Library, Lookup};
use super::name::Name;
use crate::minecraft::blocks::{BlockState, PlainLook, built_in_models, completed, texture_tint};
use crate::world::{Model, Paint, Texture, Tint};

/// Today's names of blocks and their textures, and what packs for earlier versions call them.
const FORMER_NAMES: [(&str, &str); 6] = [
    ("short_grass", "grass"),
    ("iron_chain", "chain"),
    ("dirt_path", "grass_path"),
    (":oak_sign", ":sign"),
    (":smooth_stone_slab", ":stone_slab"),
    (":water_cauldron", ":cauldron"),
];
/// Properties that do not change a block's shape, so that a lone model can serve all of its states.
const SHAPELESS: [&str; 7] = ["waterlogged", "distance", "persistent", "snowy", "stage", "instrument", "note"];
/// Where plains lie in a colour map, in 256ths of its sides.
const PLAINS: [u32; 2] = [50, 173];
/// In the models of all block states together, which take about 120 bytes for each.
const MAX_TOTAL_BAKED_QUADS: usize = 8_000_000;

pub struct ModelBaker {
    library: Library,
    /// How many have been made.
    baked_quads: usize,
}

impl ModelBaker {
    pub fn new(library: Library) -> Self {
        Self { library, baked_quads: 0 }
    }

    pub fn bake(&mut self, as_written: &BlockState, look: &PlainLook) -> BakedModels {
        let state = completed(as_written);
        match self.own_models(&state, as_written, look) {
            Ok(models) if models.is_empty() => {
                // A block that the game draws in code has a blockstate all the same, so nothing is missing.
                let is_in_packs =
                    state.namespace() == "bedrock" || matches!(self.blockstate(&state, as_written), Ok(Some(_)));
                let baked = self.built_in(&state, look, Vec::new());
                BakedModels { is_lacking: baked.is_lacking && !is_in_packs, ..baked }
            }
            Ok(models) => BakedModels { models, is_modelled: true, ..BakedModels::default() },
            Err(fault) => self.built_in(&state, look, vec![fault]),
        }
    }

    /// None if the packs have no shape for the state, as they have not for what the game draws in code.
    fn own_models(
        &mut self,
        state: &BlockState,
        as_written: &BlockState,
        look: &PlainLook,
    ) -> Result<Vec<Arc<Model>>, String> {
        let Some(blockstate) = self.blockstate(state, as_written)? else { return Ok(Vec::new()) };
        let (colour, tint) = texture_tint(state);
        let tinted = Paint {
            texture: None,
            colour: self.mapped_colour(tint).unwrap_or(colour),
            tint,
            opacity: if look.liquid { look.opacity } else { 1.0 },
            emission: look.emission,
        };
        let looks = blockstate.looks(state);
        let mut models: Vec<Arc<Model>> = Vec::new();
        for (index, placements) in looks.iter().enumerate() {
            models.push(match looks[..index].iter().position(|earlier| earlier == placements) {
                Some(twin) => models[twin].clone(),
                None => Arc::new(self.model(placements, &tinted)?),
            });
        }
        Ok(if models.iter().all(|model| model.baked_quads.is_empty()) { Vec::new() } else { models })
    }

    fn blockstate(&mut self, state: &BlockState, as_written: &BlockState) -> Lookup<Blockstate> {
        let names = [state.name(), &former_name(state.name()), as_written.name()].map(Name::parse);
        for name in names.iter().flatten() {
            if let Some(blockstate) = self.library.blockstate(name)? {
                return Ok(Some(blockstate));
            }
        }
        // Without the jar's blockstates, a model of the block's own name will do if nothing could turn it.
        let is_simple = state.properties().all(|(key, _)| SHAPELESS.contains(&key));
        match Name::parse(&format!("{}:block/{}", state.namespace(), state.path())) {
            Ok(name) if is_simple && self.library.model(&name)?.is_some() => Ok(Some(Blockstate::showing(name).into())),
            _ => Ok(None),
        }
    }

    /// `tinted` is the paint of a face that takes the block's tint, but for its texture.
    fn model(&mut self, placements: &[&Placement], tinted: &Paint) -> Result<Model, String> {
        let untinted = Paint { colour: [255; 3], tint: None, ..tinted.clone() };
        let mut baked_quads = Vec::new();
        let mut boxes = Vec::new();
        for placement in placements {
            let fault = |cause: String| format!("the model {}: {cause}", placement.model);
            let lineage = self.library.lineage(&placement.model)?;
            for element in lineage.elements().iter().filter(|element| !element.faces.is_empty()) {
                let placed = Placed::new(element, placement);
                for (&direction, face) in element.faces.iter().filter(|&(&direction, _)| placed.has_area(direction)) {
                    let Some(name) = lineage.texture(&face.texture).map_err(fault)? else { continue };
                    let texture =
                        self.library.texture(&name)?.ok_or_else(|| format!("no pack has the texture {name}"))?;
                    let base = if face.tintindex.is_some_and(|index| index >= 0) { tinted } else { &untinted };
                    let emission = base.emission.max((element.light_emission / 15.0).clamp(0.0, 1.0));
                    baked_quads.push(placed.baked(
                        direction,
                        face,
                        Paint { texture: Some(texture), emission, ..base.clone() },
                    ));
                }
                let bounds = placed.bounds();
                if !bounds.iter().all(|corner| corner.abs().cmple(glam::Vec3::splat(16.0)).all()) {
                    return Err(fault("an element is turned far out of its block".into()));
                }
                if !boxes.contains(&bounds) {
                    boxes.push(bounds);
                }
                if baked_quads.len().max(boxes.len()) > Model::MAX_BAKED_QUADS {
                    return Err(fault(format!(
                        "its block has more than the limit of {} faces",
                        Model::MAX_BAKED_QUADS
                    )));
                }
            }
        }
        if !baked_quads.iter().flat_map(|baked| baked.uvs).all(|uv| uv.is_finite()) {
            return Err(format!("the model {}: a face's `uv` is out of range", placements[0].model));
        }
        self.baked_quads += baked_quads.len();
        if self.baked_quads > MAX_TOTAL_BAKED_QUADS {
            return Err(format!("the models in use have more than the limit of {MAX_TOTAL_BAKED_QUADS} faces"));
        }
        Ok(Model::new(baked_quads, boxes))
    }

    /// The built-in shape, in whatever textures the packs have for it.
    fn built_in(&mut self, state: &BlockState, look: &PlainLook, faults: Vec<String>) -> BakedModels {
        let library = RefCell::new(&mut self.library);
        let faults = RefCell::new(faults);
        let find_exactly = |name: &str| {
            let texture = library.borrow_mut().texture(&Name::parse(name).ok()?);
            texture.map_err(|fault| faults.borrow_mut().push(fault)).ok()?
        };
        let mut models =
            built_in_models(state, look, &|name| find_exactly(name).or_else(|| find_exactly(&former_name(name))));

        let is_from_pack =
            |paint: &Paint| paint.texture.as_deref().is_some_and(|texture| !texture.name.starts_with("quadrel:"));
        let is_textured = models.iter().flat_map(|model| &model.baked_quads).any(|baked| is_from_pack(&baked.paint));
        let (_, tint) = texture_tint(state);
        if let Some(colour) = self.mapped_colour(tint).filter(|_| is_textured) {
            for baked in models.iter_mut().flat_map(|model| &mut Arc::make_mut(model).baked_quads) {
                if baked.paint.tint == tint && is_from_pack(&baked.paint) {
                    baked.paint.colour = colour;
                }
            }
        }
        // Water is in every table, whether or not the scene has any.
        BakedModels {
            models,
            is_modelled: false,
            is_lacking: !is_textured && !look.liquid,
            faults: faults.into_inner(),
        }
    }

    /// The colour of grass or foliage in plains, if a pack has a colour map for it.
    fn mapped_colour(&mut self, tint: Option<Tint>) -> Option<[u8; 3]> {
        let name = match tint? {
            Tint::Grass => "colormap/grass",
            Tint::Foliage => "colormap/foliage",
            Tint::Water => return None,
        };
        let map: Arc<Texture> = self.library.texture(&Name::parse(name).ok()?).ok()??;
        let [x, y] = [PLAINS[0] * map.width / 256, PLAINS[1] * map.height / 256];
        let [colour @ .., _] = map.texels()[(y * map.width + x) as usize];
        Some(colour)
    }
}

/// What a block or a texture was called before the game renamed it, or else its name today.
fn former_name(name: &str) -> String {
    let renamed = FORMER_NAMES.iter().find(|(today, _)| name.starts_with("minecraft:") && name.contains(today));
    renamed.map_or_else(|| name.into(), |(today, former)| name.replace(today, former))
}
