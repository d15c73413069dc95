//! A model file, and what it comes to with its parents. Lengths are in sixteenths of a block.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value;

use super::name::Name;
use super::stack::json;

pub const MAX_PARENTS: usize = 64;
const MAX_ELEMENTS: usize = 2048;
const MAX_REFERENCES: usize = 64;
/// The game allows -16 to 32, and mods a little more.
const REACH: std::ops::RangeInclusive<f32> = -64.0..=80.0;

#[derive(Deserialize)]
pub struct ModelFile {
    pub parent: Option<Name>,
    /// Each is a name, `#` and another variable, or an object with either as its `sprite`.
    #[serde(default)]
    textures: FxHashMap<String, Value>,
    elements: Option<Vec<Element>>,
}

#[derive(Deserialize)]
pub struct Element {
    pub from: [f32; 3],
    pub to: [f32; 3],
    pub rotation: Option<Rotation>,
    pub shade: Option<bool>,
    pub shade_direction_override: Option<Value>,
    #[serde(default)]
    pub light_emission: f32,
    #[serde(default)]
    pub faces: BTreeMap<Direction, ElementFace>,
}

/// By `angle` about `axis`, or about all three axes.
#[derive(Deserialize, Default)]
#[serde(default)]
pub struct Rotation {
    pub origin: Option<[f32; 3]>,
    pub axis: Option<Axis>,
    pub angle: f32,
    pub x: f32,
    pub y: f32,
    pub z: f32,
    pub rescale: bool,
}

#[derive(Deserialize, Clone, Copy)]
#[serde(rename_all = "lowercase")]
pub enum Axis {
    X,
    Y,
    Z,
}

/// In the order of `Face::ALL`.
#[derive(Deserialize, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    West,
    East,
    #[serde(alias = "bottom")]
    Down,
    Up,
    North,
    South,
}

#[derive(Deserialize)]
pub struct ElementFace {
    pub texture: String,
    pub uv: Option<[f32; 4]>,
    #[serde(default)]
    pub rotation: i32,
    /// The game takes a word that is no direction for none.
    #[serde(default)]
    pub cullface: Value,
    pub tintindex: Option<i32>,
}

impl ModelFile {
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let model: Self = json(bytes)?;
        let elements = model.elements.as_deref().unwrap_or_default();
        if elements.len() > MAX_ELEMENTS {
            return Err(format!("it has more than the limit of {MAX_ELEMENTS} elements"));
        }
        if !elements.iter().flat_map(|element| element.from.iter().chain(&element.to)).all(|at| REACH.contains(at)) {
            return Err(format!("an element lies outside the limit of {} to {}", REACH.start(), REACH.end()));
        }
        Ok(model)
    }

    /// Our own version of one of the simplest parents, for a pack that is used without the game's jar.
    pub fn stand_in(name: &Name) -> Option<Arc<Self>> {
        static PARENTS: LazyLock<FxHashMap<Name, Arc<ModelFile>>> = LazyLock::new(|| {
            let parents: FxHashMap<Name, ModelFile> =
                json(include_bytes!("../../../../assets/minecraft/parents.json")).expect("the parents are well formed");
            parents.into_iter().map(|(name, model)| (name, Arc::new(model))).collect()
        });
        PARENTS.get(name).cloned()
    }
}

/// A model and then its parents, nearest first.
pub struct Lineage(pub Vec<Arc<ModelFile>>);

impl Lineage {
    pub fn elements(&self) -> &[Element] {
        self.0.iter().find_map(|model| model.elements.as_deref()).unwrap_or_default()
    }

    /// The texture that a face's variable comes to. `None` for the mark that editors leave on an unpainted face.
    pub fn texture(&self, reference: &str) -> Result<Option<Name>, String> {
        let mut variable = reference.trim_start_matches('#');
        for _ in 0..MAX_REFERENCES {
            let value = self.0.iter().find_map(|model| model.textures.get(variable));
            let Some(text) = value.and_then(|value| value.as_str().or(value["sprite"].as_str())) else {
                return if variable == "missing" {
                    Ok(None)
                } else {
                    Err(format!("it has no texture for #{variable}"))
                };
            };
            match text.strip_prefix('#') {
                Some(next) => variable = next,
                None => return Name::parse(text).map(Some),
            }
        }
        Err(format!("its texture {reference} refers to itself, or through more than {MAX_REFERENCES} others"))
    }
}
