//! How a block state looks with no resource pack: one colour, and how it takes and gives light.

use super::guess::guessed_block;
use super::table::BLOCKS;
use super::{BlockState, completed};
use crate::world::Tint;

/// The fields that a `Material` also has mean the same here.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PlainLook {
    /// sRGB, already tinted as in plains.
    pub colour: [u8; 3],
    pub emission: f32,
    pub opacity: f32,
    pub grain: f32,
    /// Water and bubble columns.
    pub liquid: bool,
    pub tint: Option<Tint>,
    /// Air, barriers, lights and moving pistons.
    pub is_invisible: bool,
    /// Waterlogged, or always in water as kelp is. Water itself is only `liquid`.
    pub holds_water: bool,
    /// Too small to see from afar, as plants, torches and fences are.
    pub is_slight: bool,
    /// False if the look is a guess from the name.
    pub is_known: bool,
    /// The least and greatest corners of the default state's collision box, in sixteenths. All zero if it has none,
    /// and a full block if it is not known.
    pub extent: [[u8; 3]; 2],
}

/// Below this level the game's light is a glimmer, such as a brown mushroom's, which should not shine.
const LEAST_SHINING_LEVEL: u8 = 3;

/// Takes any state as a file has it.
pub fn plain_look(state: &BlockState) -> PlainLook {
    let state = completed(state);
    let known = BLOCKS.get(state.path()).filter(|_| state.namespace() == "minecraft").copied();
    let block = known.unwrap_or_else(|| guessed_block(&state));
    let level = light_level(&state, block.light);
    let shines = level >= LEAST_SHINING_LEVEL;
    PlainLook {
        colour: if shines { block.lit_colour } else { block.colour },
        // The game's levels are steps of reach, and brightness grows much faster than reach does.
        emission: if shines { block.emission * f32::from(u16::from(level).pow(3)) / 15f32.powi(3) } else { 0.0 },
        opacity: block.opacity,
        grain: block.grain,
        liquid: block.is("liquid"),
        tint: block.tint,
        is_invisible: block.is("invisible"),
        holds_water: block.is("wet") || state.get("waterlogged") == Some("true"),
        is_slight: block.is("slight"),
        // Item frames are blocks only in Bedrock, and have a shape of our own.
        is_known: known.is_some() || (state.namespace() == "bedrock" && state.path().ends_with("item_frame")),
        extent: block.extent,
    }
}

fn light_level(state: &BlockState, when_lit: u8) -> u8 {
    let is_off = |key| state.get(key) == Some("false");
    let count = |key| state.get(key).and_then(|value| value.parse::<u8>().ok()).map(|count| count.min(4));
    if when_lit == 0 || is_off("lit") || is_off("berries") {
        0
    } else if let Some(candles) = count("candles") {
        3 * candles
    } else if let Some(pickles) = count("pickles") {
        if is_off("waterlogged") { 0 } else { 3 + 3 * pickles }
    } else if let Some(charges) = count("charges") {
        when_lit * charges / 4
    } else {
        when_lit
    }
}
