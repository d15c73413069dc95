//! A blockstate file: which models a block state shows, how they are turned, and how often each is chosen.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::name::Name;
use super::stack::json;
use crate::minecraft::blocks::BlockState;
use crate::world::Model;

const MAX_PARTS: usize = 1024;

/// One model as a block state uses it.
#[derive(Debug, Clone, PartialEq, Deserialize)]
pub struct Placement {
    pub model: Name,
    /// Degrees about each axis, in this order.
    #[serde(default)]
    pub x: i32,
    #[serde(default)]
    pub y: i32,
    #[serde(default)]
    pub z: i32,
    #[serde(default)]
    pub uvlock: bool,
    weight: Option<u32>,
}

/// Placements to choose among, repeated by weight. There is at least one.
struct Choice(Vec<Placement>);

pub struct Blockstate {
    /// Each with its key, such as `facing=east,half=top`.
    variants: Vec<(String, Choice)>,
    /// Each with its `when`, which may be null.
    parts: Vec<(Value, Choice)>,
}

impl Blockstate {
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct File {
            #[serde(default)]
            variants: Map<String, Value>,
            #[serde(default)]
            multipart: Vec<Part>,
        }
        #[derive(Deserialize)]
        struct Part {
            #[serde(default)]
            when: Value,
            apply: Value,
        }

        let File { variants, multipart } = json(bytes)?;
        if variants.is_empty() && multipart.is_empty() {
            return Err("it has neither `variants` nor `multipart`".into());
        }
        if multipart.len() > MAX_PARTS {
            return Err(format!("it has more than the limit of {MAX_PARTS} parts"));
        }
        let variants = variants.into_iter().map(|(key, models)| Ok((key, Choice::parse(models)?)));
        let parts = multipart.into_iter().map(|part| Ok((part.when, Choice::parse(part.apply)?)));
        Ok(Self { variants: variants.collect::<Result<_, String>>()?, parts: parts.collect::<Result<_, String>>()? })
    }

    /// Shows one model, unturned, for every state.
    pub fn showing(model: Name) -> Self {
        let placement = Placement { model, x: 0, y: 0, z: 0, uvlock: false, weight: None };
        Self { variants: vec![(String::new(), Choice(vec![placement]))], parts: Vec::new() }
    }

    /// For each variant of the state's look, the models that make it up. None if nothing applies to the state.
    pub fn looks(&self, state: &BlockState) -> Vec<Vec<&Placement>> {
        // A pack for another version may ask about a property that the state lacks, which then rules nothing out.
        let variant = [false, true].into_iter().find_map(|if_lacking| {
            let agrees = |(key, value): (&str, &str)| {
                state.get(key.trim()).map_or(if_lacking, |_| has_value(state, key.trim(), value.trim()))
            };
            self.variants.iter().find(|(key, _)| key.split(',').filter_map(|pair| pair.split_once('=')).all(agrees))
        });
        let choices: Vec<&Choice> = match variant {
            Some((_, choice)) => vec![choice],
            None => self.parts.iter().filter(|(when, _)| holds(when, state)).map(|(_, choice)| choice).collect(),
        };
        if choices.is_empty() { Vec::new() } else { combinations(&choices) }
    }
}

impl Choice {
    fn parse(models: Value) -> Result<Self, String> {
        let list = if models.is_array() { models } else { Value::Array(vec![models]) };
        let mut placements: Vec<Placement> = serde_json::from_value(list).map_err(|error| error.to_string())?;
        if placements.is_empty() {
            return Err("a list of models is empty".into());
        }
        if placements.iter().any(|placement| [placement.x, placement.y, placement.z].iter().any(|turn| turn % 90 != 0))
        {
            return Err("a model is turned by other than a multiple of 90 degrees".into());
        }
        placements.truncate(Model::MAX_VARIANTS);
        let weights: Vec<u64> =
            placements.iter().map(|placement| placement.weight.unwrap_or(1).max(1).into()).collect();
        let repeated = placements.into_iter().zip(repeats(&weights));
        Ok(Self(repeated.flat_map(|(placement, count)| std::iter::repeat_n(placement, count)).collect()))
    }
}

/// Counts in the ratio of the weights, or as near to it as the limit on variants allows. None is zero.
fn repeats(weights: &[u64]) -> Vec<usize> {
    fn common_divisor(a: u64, b: u64) -> u64 {
        if b == 0 { a } else { common_divisor(b, a % b) }
    }
    let total = weights.iter().sum::<u64>() / weights.iter().copied().fold(0, common_divisor);
    let mut counts = vec![1; weights.len()];
    for _ in weights.len()..total.min(Model::MAX_VARIANTS as u64) as usize {
        let want = |index: usize| weights[index] as f64 / (counts[index] as f64 + 0.5);
        let neediest = (0..weights.len()).max_by(|&a, &b| want(a).total_cmp(&want(b)));
        counts[neediest.unwrap_or_default()] += 1;
    }
    counts
}

/// Every way to pick one of each choice, or a fixed sample of them if there are too many.
fn combinations<'a>(choices: &[&'a Choice]) -> Vec<Vec<&'a Placement>> {
    let count = choices.iter().fold(1usize, |count, choice| count.saturating_mul(choice.0.len()));
    let combination = |number: usize| {
        let mut rest = number;
        let pick = |(part, choice): (usize, &&'a Choice)| {
            let digit = if count <= Model::MAX_VARIANTS {
                rest
            } else {
                crc32fast::hash(&[number, part].map(|n| (n as u32).to_le_bytes()).concat()) as usize / 7
            };
            rest /= choice.0.len();
            &choice.0[digit % choice.0.len()]
        };
        choices.iter().enumerate().map(pick).collect()
    };
    (0..count.min(Model::MAX_VARIANTS)).map(combination).collect()
}

fn holds(when: &Value, state: &BlockState) -> bool {
    when.as_object().into_iter().flatten().all(|(key, wanted)| match (key.as_str(), wanted) {
        ("OR", Value::Array(list)) => list.iter().any(|when| holds(when, state)),
        ("AND", Value::Array(list)) => list.iter().all(|when| holds(when, state)),
        (_, Value::String(values)) => {
            let is_listed = |values: &str| values.split('|').any(|value| has_value(state, key, value));
            values.strip_prefix('!').map_or_else(|| is_listed(values), |values| !is_listed(values))
        }
        // Some packs write `true` and numbers without quotes.
        (_, value) => has_value(state, key, &value.to_string()),
    })
}

/// Until 1.16 a wall's arm was only there or not. A jar of that time asks about it so.
fn has_value(state: &BlockState, key: &str, wanted: &str) -> bool {
    match (state.get(key), wanted) {
        (Some("low" | "tall"), "true") | (Some("none"), "false") => state.path().ends_with("_wall"),
        (own, _) => own == Some(wanted),
    }
}
