//! A suite's steps, played as the actions that a keyboard and mouse would give.

use std::path::{Path, PathBuf};

use glam::{DVec2, DVec3, IVec3};
use serde::Deserialize;

use crate::editor::{Action, Aim, HOTBAR_SLOTS, Hand, Tool, Verb, read_clip};
use crate::engine::Engine;
use crate::scene::{LoadOptions, Source};
use crate::world::{BlockPos, Brush, MaterialId, Materials, Mirror, Region, WORLD_LIMIT};

type Corners = [[i32; 3]; 2];

/// One inline table with one verb, and the keys that go with it.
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
    paint: Option<Place>,
    fill: Option<Corners>,
    clear: Option<Corners>,
    copy: Option<Corners>,
    cut: Option<Corners>,
    paste: Option<Place>,
    mirror: Option<Plane>,
    undo: Option<Crosshair>,
    redo: Option<Crosshair>,

    block: Option<Block>,
    shape: Option<Shape>,
    radius: Option<i32>,
    to: Option<[i32; 3]>,
    file: Option<PathBuf>,
    turn: Option<i32>,
    flip: Option<Axis>,
    at: Option<f64>,
}

/// In the order of [`Tool::SHAPES`].
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Shape {
    Block,
    Sphere,
    Box,
    #[serde(alias = "hollow-box", alias = "hollow box")]
    Hollow,
    Line,
    Connected,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Axis {
    X,
    Y,
    Z,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Plane {
    X,
    Y,
    Z,
    Off,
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

impl Place {
    fn aim(&self) -> Aim {
        if let Self::At(position) = self { Aim::At(block_at(*position)) } else { Aim::Crosshair }
    }
}

fn block_at(position: [i32; 3]) -> BlockPos {
    BlockPos(IVec3::from(position))
}

impl Step {
    /// For a suite in this folder.
    pub fn within(self, folder: &Path) -> Self {
        let file = self.file.map(|file| folder.join(file.to_string_lossy().replace('\\', "/")));
        Self { file, ..self }
    }

    /// Checks what can be checked with no world.
    pub fn check(&self) -> Result<(), String> {
        let uses_material = [self.place.is_some(), self.paint.is_some(), self.fill.is_some()];
        let others = [
            self.travel.is_some(),
            self.look.is_some(),
            self.select.is_some(),
            self.pick.is_some(),
            self.dig.is_some(),
            self.clear.is_some(),
            self.copy.is_some(),
            self.cut.is_some(),
            self.paste.is_some(),
            self.mirror.is_some(),
            self.undo.is_some(),
            self.redo.is_some(),
        ];
        let takes_shape = self.place.is_some() || self.dig.is_some() || self.paint.is_some();
        let mut numbers = self.travel.iter().flatten().chain(self.look.iter().flatten());
        let is_plane = |at: f64| (at * 2.0).fract() == 0.0 && at.abs() < WORLD_LIMIT.into();
        let corners = self.copy.or(self.cut).into_iter().flatten();
        Err(match self {
            _ if uses_material.iter().chain(&others).filter(|&&given| given).count() != 1 => {
                "a step needs exactly one of move, look, select, pick, break, place, paint, fill, clear, copy, cut, \
                 paste, mirror, undo and redo"
                    .into()
            }
            _ if self.block.is_some() && !uses_material.contains(&true) => {
                "`block` goes with place or fill, or paint".into()
            }
            _ if self.radius.is_some() && !takes_shape => "`radius` goes with place or break, or paint".into(),
            _ if (self.shape.is_some() || self.to.is_some()) && !takes_shape => {
                "`shape` and `to` go with place, break or paint".into()
            }
            _ if self.radius.is_some() != (self.tool() == Tool::Sphere) => {
                "a sphere needs `radius`, and no other shape takes it".into()
            }
            _ if takes_shape && self.to.is_some() != self.tool().spans() => {
                "a line, a box and a hollow box need `to`, and no other shape takes it".into()
            }
            _ if self.radius.is_some_and(|radius| !(1..=Hand::MAX_RADIUS).contains(&radius)) => {
                format!("`radius` must be from 1 to {}", Hand::MAX_RADIUS)
            }
            _ if (self.file.is_some() || self.turn.is_some() || self.flip.is_some()) && self.paste.is_none() => {
                "`file`, `turn` and `flip` go with paste".into()
            }
            _ if self.at.is_some() != self.mirror.is_some_and(|plane| plane != Plane::Off) => {
                "a mirror across x, y or z needs `at`, and nothing else takes it".into()
            }
            _ if self.at.is_some_and(|at| !is_plane(at)) => "`at` is a whole number or a half, within the world".into(),
            _ if numbers.any(|number| !number.is_finite()) => "move and look need finite numbers".into(),
            _ if !corners.map(block_at).all(BlockPos::is_in_world) => "that is beyond the edge of the world".into(),
            Self { select: Some(Block::Numbered(slot)), .. } if !(1..=HOTBAR_SLOTS).contains(slot) => {
                format!("`select` takes a block's name, or a hotbar slot from 1 to {HOTBAR_SLOTS}")
            }
            _ => match self.stroke().map(|(_, aims)| aims).as_deref() {
                Some(&[Aim::At(from), Aim::At(to)]) => return Brush::check_span(from, to),
                _ => return Ok(()),
            },
        })
    }

    fn tool(&self) -> Tool {
        match self.shape {
            Some(shape) => Tool::SHAPES[shape as usize],
            None if self.radius.is_some() => Tool::Sphere,
            None if self.to.is_some() || self.fill.or(self.clear).is_some() => Tool::Box,
            None => Tool::Block,
        }
    }

    /// The verb, and where each of its clicks goes.
    fn stroke(&self) -> Option<(Verb, Vec<Aim>)> {
        let at = |position| Aim::At(block_at(position));
        let clicks = |place: &Place| [place.aim()].into_iter().chain(self.to.map(at)).collect();
        Some(match self {
            Self { place: Some(place), .. } => (Verb::Place, clicks(place)),
            Self { dig: Some(place), .. } => (Verb::Break, clicks(place)),
            Self { paint: Some(place), .. } => (Verb::Paint, clicks(place)),
            Self { fill: Some(corners), .. } => (Verb::Place, corners.map(at).into()),
            Self { clear: Some(corners), .. } => (Verb::Break, corners.map(at).into()),
            _ => return None,
        })
    }

    pub(super) fn play(&self, engine: &mut Engine) -> Result<(), String> {
        let mut actions = vec![Action::UseTool(self.tool())];
        match (&self.select, &self.block) {
            (Some(Block::Numbered(slot)), _) => actions.push(Action::SelectSlot(slot - 1)),
            (Some(block), _) | (_, Some(block)) => actions.push(Action::Select(block.find(engine)?)),
            (None, None) => {}
        }
        actions.extend(self.radius.map(Action::SetRadius));
        actions.extend(self.travel.map(|by| Action::Move(DVec3::from(by))));
        actions.extend(self.look.map(|by| Action::Look(DVec2::from(by))));
        actions.extend(self.pick.as_ref().map(|_| Action::Pick));
        if let Some((verb, aims)) = self.stroke() {
            actions.extend(aims.into_iter().map(|aim| verb.at(aim)));
        }
        if let Some([from, to]) = self.copy.or(self.cut) {
            actions.push(Action::SetSelection(Some(Region::spanning(block_at(from), block_at(to)))));
            actions.push(if self.cut.is_some() { Action::Cut } else { Action::Copy });
        }
        if let Some(file) = &self.file {
            let options = LoadOptions { packs: engine.scene().options.packs.clone(), ..LoadOptions::default() };
            let (clip, warnings) =
                read_clip(&Source::File(file.clone()), &options).map_err(|error| error.to_string())?;
            for warning in warnings {
                engine.editor.warn(warning);
            }
            engine.editor.paste_clip(clip)?;
        }
        if let Some(place) = &self.paste {
            actions.push(Action::Paste);
            actions.extend(self.flip.map(|axis| Action::Flip(axis as usize)));
            actions.extend((0..self.turn.unwrap_or(0).rem_euclid(4)).map(|_| Action::Turn));
            actions.push(Action::Place(place.aim()));
        }
        if let Some(plane) = self.mirror {
            actions
                .push(Action::SetMirror(self.at.map(|at| Mirror { axis: plane as usize, halves: (at * 2.0) as i32 })));
        }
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
