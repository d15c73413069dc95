//! Works out what a recipe's paints look like on one block: a pack's texture if one fits, or else our own look.

use std::sync::Arc;

use super::art::drawn;
use super::texture_tint;
use crate::minecraft::blocks::table::colour;
use crate::minecraft::blocks::{BlockState, PlainLook, plain_look};
use crate::world::{Alpha, Face, Paint, Texture, linear_to_srgb, srgb_to_linear};

/// Endings of blocks that are cut from another, whose texture they have.
const CUTS: [&str; 9] =
    ["_slab", "_stairs", "_fence", "_fence_gate", "_wall", "_button", "_pressure_plate", "_carpet", "_pane"];
/// Parts of a block's name that its texture's name has otherwise.
const SPELLINGS: [(&str, &str); 9] = [
    ("waxed_", ""),
    ("infested_", ""),
    ("wall_torch", "torch"),
    ("wall_fan", "fan"),
    ("_wood", "_log"),
    ("_hyphae", "_stem"),
    ("light_weighted", "gold"),
    ("heavy_weighted", "iron"),
    ("petrified_", ""),
];

#[derive(Clone)]
pub(super) struct FacePaint {
    pub paint: Paint,
    pub is_shaded: bool,
    /// Whether the back has the front's picture as if seen through, which keeps a door's handle at one edge.
    pub shows_through: bool,
}

type Options = &'static [&'static str];

pub(super) struct Palette<'a> {
    state: &'a BlockState,
    look: &'a PlainLook,
    find: FindTexture<'a>,
    /// What the block's textures may be named after, the likeliest first.
    stems: Vec<String>,
    defined: Vec<(&'static str, Options)>,
}

impl<'a> Palette<'a> {
    pub fn new(state: &'a BlockState, look: &'a PlainLook, find: FindTexture<'a>) -> Self {
        Self { state, look, find, stems: stems(state.path()), defined: Vec::new() }
    }

    pub fn define(&mut self, name: &'static str, options: Options) {
        self.defined.push((name, options));
    }

    pub fn face_paint(&self, name: &str, face: Face) -> FacePaint {
        let (_, options) = self.defined.iter().rfind(|(other, _)| *other == name).expect("every paint is defined");
        let value = |key: &str| options.iter().find_map(|option| option.strip_prefix(key)?.strip_prefix('='));
        let lender = value("like").map(|block| BlockState::new(block, []));
        let look = lender.as_ref().map_or(*self.look, plain_look);
        let emission = if options.contains(&"glow") { self.look.emission } else { 0.0 };
        let mut paint = Paint { texture: None, colour: look.colour, tint: look.tint, opacity: look.opacity, emission };
        if let Some(texture) = value("pack").and_then(|names| self.pack_texture(names, face)) {
            (paint.colour, paint.tint) = match value("colour") {
                Some(_) => ([255; 3], None),
                None => texture_tint(lender.as_ref().unwrap_or(self.state)),
            };
            if texture.alpha != Alpha::Solid {
                paint.opacity = 1.0;
            }
            paint.texture = Some(texture);
        } else {
            if let Some(hex) = value("colour") {
                paint = Paint { colour: colour(hex), tint: None, opacity: 1.0, ..paint };
            } else if options.contains(&"tinted") {
                paint.colour = texture_tint(self.state).0;
            }
            if let Some(factor) = value("shade").and_then(|factor| factor.parse::<f32>().ok()) {
                paint.colour = paint.colour.map(|channel| linear_to_srgb((srgb_to_linear(channel) * factor).min(1.0)));
            }
            if let Some(art) = value("art") {
                let (texture, multiplier) = drawn(art, paint.colour);
                paint = Paint { texture: Some(texture), colour: multiplier, opacity: 1.0, ..paint };
            }
        }
        FacePaint { paint, is_shaded: !options.contains(&"unshaded"), shows_through: options.contains(&"through") }
    }

    fn pack_texture(&self, names: &str, face: Face) -> Option<Arc<Texture>> {
        let names = match (names, face) {
            ("sided", Face::PosY) => "%_top,%",
            ("sided", Face::NegY) => "%_bottom,%_top,%",
            ("sided", Face::NegZ) => "%_front,%_side,%",
            ("sided", _) => "%_side,%",
            _ => names,
        };
        let mut candidates = self.stems.iter().flat_map(|stem| names.split(',').map(move |name| (stem, name)));
        candidates.find_map(|(stem, name)| {
            let namespace = if name.contains('%') { self.state.namespace() } else { "minecraft" };
            let name = name.replace('%', stem).replace("{age}", self.state.get("age").unwrap_or("0"));
            (self.find)(&format!("{namespace}:block/{name}"))
        })
    }
}

fn stems(path: &str) -> Vec<String> {
    let name = SPELLINGS.iter().fold(path.to_owned(), |name, (from, to)| name.replace(from, to));
    let cut_from = CUTS.iter().find_map(|ending| name.strip_suffix(ending));
    let mut stems = vec![name.clone()];
    if let Some(base) = cut_from {
        stems.extend(["_planks", "", "s", "_block", "_wool"].map(|ending| format!("{base}{ending}")));
    }
    match cut_from.unwrap_or(&name) {
        "smooth_quartz" => stems.push("quartz_block_bottom".into()),
        smooth @ ("smooth_sandstone" | "smooth_red_sandstone") => stems.push(smooth.replace("smooth_", "") + "_top"),
        whole @ ("snow_block" | "magma_block" | "dried_kelp_block") => stems.push(whole.replace("_block", "")),
        _ => {}
    }
    stems
}

/// Finds a texture of the packs by a name such as `minecraft:block/oak_planks`.
pub type FindTexture<'a> = &'a dyn Fn(&str) -> Option<Arc<Texture>>;
