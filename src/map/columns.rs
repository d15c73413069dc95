//! Sounds Minecraft's columns as the files have them, so that no chunk is made and little below the surface is read.

use std::cell::RefCell;
use std::ops::Range;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::sounding::{Ink, Point, Role, Sounding, in_srgb};
use super::square::SIDE;
use crate::minecraft::blocks::{BlockState, biome_shades};
use crate::minecraft::{Column, Section};
use crate::world::Shades;

/// Remembers what the columns of one region have in common.
pub struct ColumnPainter {
    heights: Range<i32>,
    roof: Option<i32>,
    inks: RefCell<FxHashMap<BlockState, Ink>>,
    /// By biome, in sRGB.
    shades: RefCell<FxHashMap<String, Shades>>,
}

impl ColumnPainter {
    pub fn new(heights: Range<i32>, roof: Option<i32>) -> Self {
        Self { heights, roof, inks: RefCell::default(), shades: RefCell::default() }
    }

    /// Whether the section has ground over every one of its columns, so that reading can stop.
    pub fn hides_all_below(&self, section: &Section) -> bool {
        if self.roof.is_some() || 16 * section.y + 16 > self.heights.end {
            return false;
        }
        let is_ground: Vec<bool> = self.inks_of(section).iter().map(|ink| ink.role == Role::Ground).collect();
        (0..256).all(|place| (0..16).any(|y| is_ground[section.index_at(place % 16, y, place / 16)]))
    }

    /// `points` are a square's, from the column's first on. Returns the height of what shows at its middle.
    pub fn paint(&self, column: &Column, points: &mut [Option<Point>]) -> Option<i32> {
        let mut soundings = [Sounding::default(); 256];
        for section in column.sections.iter().rev() {
            let (inks, bottom) = (self.inks_of(section), 16 * section.y);
            let [first, end] = [self.heights.start, self.heights.end].map(|height| (height - bottom).clamp(0, 16));
            for (place, sounding) in soundings.iter_mut().enumerate() {
                for y in (first..end).rev() {
                    if sounding.is_done {
                        break;
                    }
                    let ink = &inks[section.index_at(place % 16, y as usize, place / 16)];
                    if ink.role != Role::Invisible {
                        sounding.meet(bottom + y, *ink, self.roof);
                    }
                }
            }
        }
        // The game keeps a biome for each 4 × 4 blocks.
        let patches: [Shades; 16] = std::array::from_fn(|patch| {
            let (x, z) = (patch % 4 * 4 + 2, patch / 4 * 4 + 2);
            let biome = column.biome_at(x, soundings[16 * z + x].top().unwrap_or(64), z);
            biome.map_or([Vec3::ONE; 3], |biome| self.shades_of(biome))
        });
        for (place, sounding) in soundings.iter().enumerate() {
            let (x, z) = (place % 16, place / 16);
            points[z * SIDE as usize + x] = sounding.point(|tint| patches[z / 4 * 4 + x / 4][tint as usize]);
        }
        soundings[8 * 16 + 8].top()
    }

    fn inks_of(&self, section: &Section) -> Vec<Ink> {
        let known = &mut *self.inks.borrow_mut();
        let ink_of = |state: &BlockState| match known.get(state) {
            Some(&ink) => ink,
            None => *known.entry(state.clone()).or_insert(Ink::of_state(state)),
        };
        section.palette.iter().map(ink_of).collect()
    }

    fn shades_of(&self, biome: &str) -> Shades {
        let known = &mut *self.shades.borrow_mut();
        match known.get(biome) {
            Some(&shades) => shades,
            None => *known.entry(biome.into()).or_insert(biome_shades(biome).map(in_srgb)),
        }
    }
}
