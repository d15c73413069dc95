//! Follows a shape's recipe for one block state.

use glam::{Affine3A, Vec3};

use super::geometry::Parts;
use super::paints::{FindTexture, Palette};
use super::recipe::{Action, Condition, Move, RECIPES, Step, fits};
use crate::minecraft::blocks::guess::is_leaves;
use crate::minecraft::blocks::{BlockState, PlainLook, completed, plain_look};
use crate::world::Face;

/// Clockwise from above.
const SIDES: [&str; 4] = ["north", "east", "south", "west"];
const CENTRE: Vec3 = Vec3::splat(8.0);

pub(super) fn assembled(state: &BlockState, look: &PlainLook, find: FindTexture) -> Parts {
    let fallback = match look.extent {
        _ if look.is_slight && !look.is_known => ":plant",
        [[0, 0, 0], [16, 16, 16]] => ":cube",
        [from, to] if from == to => ":plant",
        _ => ":extent",
    };
    let name = if !look.is_known && is_leaves(state) { "oak_leaves" } else { state.path() };
    let steps = RECIPES.of(name).unwrap_or_else(|| part(fallback));
    let mut assembly = Assembly { state, look, find, palette: Palette::new(state, look, find) };
    assembly.follow(part(":paints"));
    assembly.follow(steps)
}

fn part(name: &str) -> &'static [Step] {
    RECIPES.of(name).expect("shapes.txt has every shape that it uses")
}

struct Assembly<'a> {
    state: &'a BlockState,
    look: &'a PlainLook,
    find: FindTexture<'a>,
    palette: Palette<'a>,
}

impl Assembly<'_> {
    fn follow(&mut self, steps: &'static [Step]) -> Parts {
        let mut whole = Parts::default();
        for step in steps {
            for quarters in 0..if step.is_for_each_side { SIDES.len() } else { 1 } {
                if step.conditions.iter().all(|condition| self.holds(condition, quarters)) {
                    let moves = step.moves.iter().fold(Affine3A::IDENTITY, |sum, next| self.transform(next) * sum);
                    self.act(&step.action, rotation(1, 90.0 * quarters as f32, CENTRE) * moves, &mut whole);
                }
            }
        }
        whole
    }

    fn act(&mut self, action: &'static Action, transform: Affine3A, whole: &mut Parts) {
        let mut added = match action {
            Action::Box(corners, paints) => self.cuboid(*corners, *paints),
            Action::Extent => self.cuboid(self.look.extent.map(|corner| corner.map(f32::from).into()), ["main"; 3]),
            Action::Body(corners) => Parts::body(*corners),
            Action::Cross(paint) => Parts::cross(&self.palette.face_paint(paint, Face::PosZ)),
            Action::Use(name) => self.follow(part(name)),
            Action::Potted => {
                let name = self.state.path().trim_start_matches("potted_");
                let plant = completed(&BlockState::new(&format!("{}:{name}", self.state.namespace()), []));
                assembled(&plant, &plain_look(&plant), self.find)
            }
            Action::Paint(name, options) => return self.palette.define(name, options),
            Action::Turn => return whole.transform(transform),
            Action::Lock => return whole.align_textures(),
        };
        added.transform(transform);
        whole.append(added);
    }

    fn cuboid(&self, corners: [Vec3; 2], [sides, top, bottom]: [&str; 3]) -> Parts {
        Parts::cuboid(corners, |face| {
            let paint = match face {
                Face::PosY => top,
                Face::NegY => bottom,
                _ => sides,
            };
            (paint != "-").then(|| self.palette.face_paint(paint, face))
        })
    }

    fn holds(&self, condition: &Condition, quarters: usize) -> bool {
        let value = match condition.key {
            "name" => Some(self.state.path()),
            "side" => self.state.get(SIDES[quarters]),
            "across" => self.state.get(SIDES[(quarters + 2) % 4]),
            key => self.state.get(key),
        };
        let is_met = value.is_some_and(|value| condition.patterns.split('|').any(|pattern| fits(pattern, value)));
        is_met != condition.is_negated
    }

    fn transform(&self, movement: &Move) -> Affine3A {
        let turn = |axis, degrees| rotation(axis, degrees, CENTRE);
        let facing = self.state.get("facing");
        let compass = turn(1, 90.0 * SIDES.iter().position(|&side| Some(side) == facing).unwrap_or(0) as f32);
        match *movement {
            Move::Rotate(axis, degrees, pivot) => rotation(axis, degrees, pivot),
            Move::Shift(offset) => Affine3A::from_translation(offset),
            Move::Scale(factors) => about(CENTRE, Affine3A::from_scale(factors)),
            Move::Facing => match facing {
                Some("up") => turn(0, -90.0),
                Some("down") => turn(0, 90.0),
                _ => compass,
            },
            Move::Pointing => match facing {
                Some("up") | None => Affine3A::IDENTITY,
                Some("down") => turn(0, 180.0),
                _ => compass * turn(0, 90.0),
            },
            Move::Axis => match self.state.get("axis") {
                Some("x") => turn(1, 90.0) * turn(0, 90.0),
                Some("z") => turn(0, 90.0),
                _ => Affine3A::IDENTITY,
            },
            Move::Rotation => {
                let sixteenths = self.state.get("rotation").and_then(|value| value.parse::<u8>().ok());
                turn(1, 22.5 * f32::from(sixteenths.unwrap_or(0)))
            }
        }
    }
}

fn rotation(axis: usize, degrees: f32, pivot: Vec3) -> Affine3A {
    about(pivot, Affine3A::from_axis_angle(Vec3::AXES[axis], -degrees.to_radians()))
}

fn about(pivot: Vec3, transform: Affine3A) -> Affine3A {
    Affine3A::from_translation(pivot) * transform * Affine3A::from_translation(-pivot)
}
