//! The game's blocks, as `scripts/block-table` lists them in `assets/minecraft/blocks.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::world::Tint;

#[derive(Debug, Clone, Copy)]
pub(super) struct Block {
    /// sRGB, tinted as in plains.
    pub colour: [u8; 3],
    pub tint: Option<Tint>,
    /// The game's light level when the block is lit, from 0 to 15.
    pub light: u8,
    /// The colour while it gives light.
    pub lit_colour: [u8; 3],
    /// What it would give off at light level 15.
    pub emission: f32,
    pub opacity: f32,
    pub grain: f32,
    pub extent: [[u8; 3]; 2],
    flags: &'static str,
    defaults: &'static str,
}

impl Block {
    /// `assets/minecraft/corrections.txt` explains the flags.
    pub fn is(&self, flag: &str) -> bool {
        self.flags.split(',').any(|other| other == flag)
    }

    pub fn defaults(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        self.defaults.split(',').filter_map(|pair| pair.split_once('='))
    }

    fn parse(row: &[&'static str]) -> Option<Self> {
        let &[hex, tint, light, glow, emission, opacity, grain, extent, flags, defaults] = row else { return None };
        let mut corners = [[0; 3]; 2];
        for (corner, number) in corners.as_flattened_mut().iter_mut().zip(extent.split(',').filter(|&n| n != "-")) {
            *corner = number.parse().ok()?;
        }
        let tint = match tint {
            "grass" => Some(Tint::Grass),
            "foliage" => Some(Tint::Foliage),
            "water" => Some(Tint::Water),
            _ => None,
        };
        Some(Self {
            colour: colour(hex),
            tint,
            light: light.parse().ok()?,
            lit_colour: colour(if glow == "-" { hex } else { glow }),
            emission: emission.parse().ok()?,
            opacity: opacity.parse().ok()?,
            grain: grain.parse().ok()?,
            extent: corners,
            flags,
            defaults,
        })
    }
}

/// By name, without the namespace.
pub(super) static BLOCKS: LazyLock<FxHashMap<&str, Block>> = LazyLock::new(|| {
    rows(include_str!("../../../assets/minecraft/blocks.txt"))
        .map(|row| (row[0], Block::parse(&row[1..]).expect("the table of blocks is well formed")))
        .collect()
});

/// The words of each line of a built-in table, without its comments.
pub(super) fn rows(table: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    let lines = table.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| line.split_ascii_whitespace().collect())
}

pub(super) fn colour(hex: &str) -> [u8; 3] {
    let [_, channels @ ..] = u32::from_str_radix(hex, 16).expect("a table's colours are hexadecimal").to_be_bytes();
    channels
}
