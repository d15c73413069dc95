//! What the player holds: a material from the hotbar, and a tool.

use super::Scene;
use crate::world::{BlockPos, MaterialId};

pub const HOTBAR_SLOTS: usize = 9;

/// The first page of the hotbar, where a scene has no palette of its own.
const FAVOURITES: [&str; HOTBAR_SLOTS] =
    ["brick", "planks", "stone", "grass", "sand", "wood", "glass", "water", "lamp"];

/// The same among block states, so that what is built can go back into the game.
const FAVOURITE_STATES: [&str; HOTBAR_SLOTS] = [
    "bricks",
    "oak_planks",
    "stone",
    "grass_block[snowy=false]",
    "sand",
    "oak_log[axis=y]",
    "glass",
    "water[level=0]",
    "glowstone",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Tool {
    #[default]
    Block,
    Sphere,
    /// The first click marks a corner, and the second fills or clears the box.
    Box,
}

pub struct Hand {
    /// Never empty. The hotbar shows the page of it that holds the selection.
    palette: Vec<MaterialId>,
    selected: usize,
    pub tool: Tool,
    pub radius: i32,
    pub corner: Option<BlockPos>,
}

impl Hand {
    pub const MAX_RADIUS: i32 = 32;

    pub(super) fn new(scene: &Scene) -> Self {
        let materials = scene.world.materials();
        // Only a file's colours come before the built-in blocks.
        let has_own_palette = materials.named("grass").is_none_or(|grass| grass.index() > 1);
        let mut palette = if has_own_palette {
            scene.world.materials_in_use()
        } else if scene.header.terrain.is_none() && materials.iter().any(|(_, material)| material.is_block_state) {
            FAVOURITE_STATES.iter().flat_map(|text| text.parse()).map(|state| scene.catalogue.id_of(&state)).collect()
        } else {
            Vec::new()
        };
        let others = materials.iter().map(|(id, _)| id).filter(|id| !has_own_palette || id.index() > 255);
        for id in FAVOURITES.iter().filter_map(|name| materials.named(name)).chain(others).take(256) {
            if !palette.contains(&id) {
                palette.push(id);
            }
        }
        if palette.is_empty() {
            palette.push(MaterialId::AIR);
        }
        Self { palette, selected: 0, tool: Tool::default(), radius: 3, corner: None }
    }

    pub fn material(&self) -> MaterialId {
        self.palette[self.selected]
    }

    /// The materials on the hotbar, and which is selected.
    pub fn hotbar(&self) -> (&[MaterialId], usize) {
        let first = self.selected - self.selected % HOTBAR_SLOTS;
        (&self.palette[first..self.palette.len().min(first + HOTBAR_SLOTS)], self.selected - first)
    }

    pub(super) fn select(&mut self, material: MaterialId) {
        self.selected = self.palette.iter().position(|&id| id == material).unwrap_or_else(|| {
            self.palette.push(material);
            self.palette.len() - 1
        });
    }

    pub(super) fn select_slot(&mut self, slot: usize) {
        let (hotbar, current) = self.hotbar();
        if slot < hotbar.len() {
            self.selected = self.selected - current + slot;
        }
    }

    pub(super) fn cycle(&mut self, by: isize) {
        self.selected = (self.selected.cast_signed() + by).rem_euclid(self.palette.len().cast_signed()).cast_unsigned();
    }
}
