//! What the player holds: a material from the hotbar, a verb, and the shape that it acts on.

use super::Floating;
use crate::minecraft::blocks::Click;
use crate::scene::Scene;
use crate::world::{BlockPos, Brush, MaterialId, Materials, Mirror, Region};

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
pub enum Verb {
    #[default]
    Place,
    Break,
    /// Changes the blocks that are there, and adds none.
    Paint,
}

/// The shape that a verb acts on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Tool {
    #[default]
    Block,
    Sphere,
    Box,
    Hollow,
    Line,
    /// The blocks of one material that touch. Placing covers a flat patch of them with a new layer.
    Connected,
    /// A box that is marked, and not changed.
    Select,
}

impl Verb {
    pub const ALL: [Self; 3] = [Self::Place, Self::Paint, Self::Break];

    pub fn name(self) -> &'static str {
        match self {
            Self::Place => "place",
            Self::Break => "break",
            Self::Paint => "paint",
        }
    }
}

impl Tool {
    pub const SHAPES: [Self; 6] = [Self::Block, Self::Sphere, Self::Box, Self::Hollow, Self::Line, Self::Connected];

    pub fn name(self) -> &'static str {
        match self {
            Self::Block => "block",
            Self::Sphere => "sphere",
            Self::Box => "box",
            Self::Hollow => "hollow box",
            Self::Line => "line",
            Self::Connected => "connected",
            Self::Select => "select",
        }
    }

    /// Whether it takes two clicks, one for each end.
    pub fn spans(self) -> bool {
        matches!(self, Self::Box | Self::Hollow | Self::Line | Self::Select)
    }
}

/// One end of a span, and the click that marked it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Corner {
    pub block: BlockPos,
    pub verb: Verb,
    pub(super) click: Click,
}

#[derive(Default)]
pub struct Hand {
    /// Never empty. The hotbar shows the page of it that holds the selection.
    palette: Vec<MaterialId>,
    selected: usize,
    /// What the cursor's left button does, and the crosshair's right.
    pub verb: Verb,
    pub tool: Tool,
    /// The tool, or while that selects, the one before it.
    pub shape: Tool,
    /// The material that has been turned in hand, and by how many quarters.
    turned: (MaterialId, i32),
    /// Whether anything has been put in a slot.
    is_arranged: bool,
    pub radius: i32,
    pub mirror: Option<Mirror>,
    pub corner: Option<Corner>,
    /// How far the second corner, or what is being pasted, lies above where it is aimed.
    pub height: i32,
    pub selection: Option<Region>,
    pub floating: Option<Floating>,
}

impl Hand {
    pub const MAX_RADIUS: i32 = 32;

    pub(super) fn new(scene: &Scene) -> Self {
        let materials = scene.world.materials();
        // Only a file's colours come before the built-in blocks.
        let has_own_palette = materials.named("grass").is_none_or(|grass| grass.index() > 1);
        let has_states = || materials.iter().any(|(_, material)| material.is_block_state);
        let mut palette = if has_own_palette {
            scene.world.materials_in_use()
        } else if scene.land().is_some() || (!scene.is_generated() && has_states()) {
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
        Self { palette, radius: 3, ..Self::default() }
    }

    pub fn material(&self) -> MaterialId {
        self.palette[self.selected]
    }

    /// The materials on the hotbar, and which is selected.
    pub fn hotbar(&self) -> (&[MaterialId], usize) {
        let first = self.selected - self.selected % HOTBAR_SLOTS;
        (&self.palette[first..self.palette.len().min(first + HOTBAR_SLOTS)], self.selected - first)
    }

    /// Whether the hotbar is another than the scene opened with.
    pub(super) fn has_own_hotbar(&self) -> bool {
        self.is_arranged || self.selected >= HOTBAR_SLOTS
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

    /// What was in the slot takes the material's old place, so the wheel still finds it.
    pub(super) fn put(&mut self, slot: usize, material: MaterialId) {
        let first = self.selected - self.selected % HOTBAR_SLOTS;
        self.select(material);
        let place = (first + slot.min(HOTBAR_SLOTS - 1)).min(self.palette.len() - 1);
        self.palette.swap(place, self.selected);
        self.is_arranged = true;
        self.selected = place;
    }

    /// Puts a material in the slot that is selected.
    pub(super) fn hold(&mut self, material: MaterialId) {
        self.put(self.hotbar().1, material);
    }

    /// As in the game, the other slots stay as they are.
    pub(super) fn pick(&mut self, material: MaterialId) {
        match self.hotbar().0.iter().position(|&id| id == material) {
            Some(slot) => self.select_slot(slot),
            None => self.hold(material),
        }
    }

    pub(super) fn turn(&mut self) {
        self.turned = (self.material(), (self.quarter_turns() + 1) % 4);
    }

    /// How far the block in hand is turned from the way that a click would put it.
    pub(super) fn quarter_turns(&self) -> i32 {
        if self.turned.0 == self.material() { self.turned.1 } else { 0 }
    }

    /// Follows materials whose ids have changed.
    pub(super) fn renew(&mut self, materials: &Materials) {
        for id in &mut self.palette {
            *id = materials.renewed(*id);
        }
    }

    /// Whether something is half done, and waits for a click.
    pub fn is_busy(&self) -> bool {
        self.corner.is_some() || self.floating.is_some()
    }

    pub(super) fn cancel(&mut self) {
        self.corner = None;
        self.floating = None;
        self.height = 0;
    }

    pub(super) fn use_tool(&mut self, tool: Tool) {
        self.cancel();
        self.tool = tool;
        if tool != Tool::Select {
            self.shape = tool;
            self.selection = None;
        }
    }

    pub(super) fn use_verb(&mut self, verb: Verb) {
        self.use_tool(self.shape);
        self.verb = verb;
    }

    pub(super) fn grow(&mut self, by: i32) {
        if self.is_busy() {
            self.height = (self.height + by).clamp(-Brush::MAX_SIDE, Brush::MAX_SIDE);
        } else if let Some(selection) = &mut self.selection {
            selection.max.y = (selection.max.y + by).max(selection.min.y + 1);
        } else {
            self.radius = (self.radius + by).clamp(1, Self::MAX_RADIUS);
        }
    }

    pub(super) fn cycle(&mut self, by: isize) {
        self.selected = (self.selected.cast_signed() + by).rem_euclid(self.palette.len().cast_signed()).cast_unsigned();
    }
}
