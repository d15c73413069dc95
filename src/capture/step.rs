//! A suite's steps, played as the actions that a keyboard and mouse would give.

use glam::{DVec2, DVec3, IVec3};
use serde::Deserialize;

use crate::engine::{Action, Aim, Engine, HOTBAR_SLOTS, Hand, Tool};
use crate::world::{BlockPos, Brush, MaterialId, Materials};

/// One inline table with one verb, and perhaps `block` or `radius`.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    #[serde(rename = "move")]
    travel: Option<[f64; 3]>,
    look: Option<[f64; 2]>,
    select: Option<Block>,
    pick: Option<Crosshair>,
    #[serde(rename = "break")]
    dig: Option<Place>,
    place: Option<Place>,
    fill: Option<[[i32; 3]; 2]>,
    clear: Option<[[i32; 3]; 2]>,
    undo: Option<Crosshair>,
    redo: Option<Crosshair>,
    block: Option<Block>,
    radius: Option<i32>,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(untagged, expecting = "expected a block's name, or a number")]
enum Block {
    Named(String),
    /// A hotbar slot for `select`, and a palette index for `block`.
    Numbered(usize),
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(untagged, expecting = "expected a position as three whole numbers, or \"crosshair\"")]
enum Place {
    At([i32; 3]),
    Crosshair(Crosshair),
}

/// Written `true` or `"crosshair"`.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "toml::Value")]
struct Crosshair;

impl TryFrom<toml::Value> for Crosshair {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        (value.as_bool() == Some(true) || value.as_str() == Some("crosshair")).then_some(Self).ok_or("expected true")
    }
}

impl Step {
    /// Checks what can be checked with no world.
    pub fn check(&self) -> Result<(), String> {
        let paints = [self.place.is_some(), self.fill.is_some()];
        let others = [
            self.travel.is_some(),
            self.look.is_some(),
            self.select.is_some(),
            self.pick.is_some(),
            self.dig.is_some(),
            self.clear.is_some(),
            self.undo.is_some(),
            self.redo.is_some(),
        ];
        let mut numbers = self.travel.iter().flatten().chain(self.look.iter().flatten());
        Err(match self {
            _ if paints.iter().chain(&others).filter(|&&given| given).count() != 1 => {
                "a step needs exactly one of move, look, select, pick, break, place, fill, clear, undo and redo".into()
            }
            _ if self.block.is_some() && !paints.contains(&true) => "`block` goes with place or fill".into(),
            _ if self.radius.is_some() && self.place.is_none() && self.dig.is_none() => {
                "`radius` goes with place or break".into()
            }
            _ if self.radius.is_some_and(|radius| !(1..=Hand::MAX_RADIUS).contains(&radius)) => {
                format!("`radius` must be from 1 to {}", Hand::MAX_RADIUS)
            }
            _ if numbers.any(|number| !number.is_finite()) => "move and look need finite numbers".into(),
            Self { select: Some(Block::Numbered(slot)), .. } if !(1..=HOTBAR_SLOTS).contains(slot) => {
                format!("`select` takes a block's name, or a hotbar slot from 1 to {HOTBAR_SLOTS}")
            }
            Self { fill: Some(corners), .. } | Self { clear: Some(corners), .. } => {
                let [a, b] = corners.map(|corner| IVec3::from(corner).as_i64vec3());
                return Brush::check_side((a - b).abs().max_element() + 1);
            }
            _ => return Ok(()),
        })
    }

    pub(super) fn play(&self, engine: &mut Engine) -> Result<(), String> {
        let at = |position: [i32; 3]| Aim::At(BlockPos(IVec3::from(position)));
        let aim = |place: &Place| if let Place::At(position) = place { at(*position) } else { Aim::Crosshair };
        let mut actions = Vec::new();
        match (&self.select, &self.block) {
            (Some(Block::Numbered(slot)), _) => actions.push(Action::SelectSlot(slot - 1)),
            (Some(block), _) | (_, Some(block)) => actions.push(Action::Select(block.find(engine)?)),
            (None, None) => {}
        }
        actions.extend(
            self.radius.into_iter().flat_map(|radius| [Action::UseTool(Tool::Sphere), Action::SetRadius(radius)]),
        );
        actions.extend(self.fill.or(self.clear).map(|_| Action::UseTool(Tool::Box)));
        actions.extend(self.travel.map(|by| Action::Move(DVec3::from(by))));
        actions.extend(self.look.map(|by| Action::Look(DVec2::from(by))));
        actions.extend(self.pick.as_ref().map(|_| Action::Pick));
        actions.extend(self.dig.iter().map(aim).chain(self.clear.into_iter().flatten().map(at)).map(Action::Break));
        actions.extend(self.place.iter().map(aim).chain(self.fill.into_iter().flatten().map(at)).map(Action::Place));
        actions.extend(self.undo.as_ref().map(|_| Action::Undo));
        actions.extend(self.redo.as_ref().map(|_| Action::Redo));
        actions.push(Action::UseTool(Tool::Block));
        actions.into_iter().try_for_each(|action| engine.apply(action))
    }
}

impl Block {
    fn find(&self, engine: &Engine) -> Result<MaterialId, String> {
        let materials = engine.scene().world.materials();
        match self {
            Self::Named(name) if name.contains(':') && materials.named(name).is_none() => {
                Ok(engine.scene().catalogue.id_of(&name.parse()?))
            }
            Self::Named(name) => materials.named(name).ok_or_else(|| {
                let built_in = Materials::built_in();
                let names: Vec<_> = built_in.iter().map(|(_, material)| material.name.as_str()).collect();
                format!("there is no block \"{name}\"; the built-in ones are {}", names.join(", "))
            }),
            Self::Numbered(index) => materials.id_at(*index).ok_or(format!("there is no material {index}")),
        }
    }
}
