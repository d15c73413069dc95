//! Reads `assets/minecraft/shapes.txt`, whose first lines explain its language.

use std::sync::LazyLock;

use glam::Vec3;
use rustc_hash::FxHashMap;

use crate::minecraft::blocks::table::rows;

type Word = &'static str;

pub(super) struct Step {
    /// Whether it is repeated for north, east, south and west.
    pub is_for_each_side: bool,
    pub conditions: Vec<Condition>,
    pub action: Action,
    pub moves: Vec<Move>,
}

pub(super) struct Condition {
    pub key: Word,
    pub patterns: Word,
    pub is_negated: bool,
}

/// Corners are in sixteenths. A paint named `-` leaves its faces out.
pub(super) enum Action {
    /// Its paints are those of the sides, the top and the bottom.
    Box([Vec3; 2], [Word; 3]),
    Body([Vec3; 2]),
    Extent,
    Cross(Word),
    Paint(Word, Vec<Word>),
    Use(Word),
    Potted,
    Turn,
    Lock,
}

pub(super) enum Move {
    /// Clockwise, in degrees, about an axis through a point.
    Rotate(usize, f32, Vec3),
    Shift(Vec3),
    Scale(Vec3),
    Facing,
    Pointing,
    Axis,
    Rotation,
}

#[derive(Default)]
pub(super) struct Recipes {
    steps: Vec<Vec<Step>>,
    by_name: FxHashMap<Word, usize>,
    by_pattern: Vec<(Word, usize)>,
}

pub(super) static RECIPES: LazyLock<Recipes> = LazyLock::new(|| {
    let mut recipes = Recipes::default();
    for row in rows(include_str!("../../../../assets/minecraft/shapes.txt")) {
        match &row[..] {
            ["shape", names @ ..] => recipes.begin(names),
            words => {
                let step = step(words).unwrap_or_else(|| panic!("shapes.txt is malformed at {words:?}"));
                recipes.steps.last_mut().expect("shapes.txt starts with a shape").push(step);
            }
        }
    }
    recipes
});

impl Recipes {
    /// An exact name wins, and then the first pattern.
    pub fn of(&self, name: &str) -> Option<&[Step]> {
        let by_pattern = || self.by_pattern.iter().find(|(pattern, _)| fits(pattern, name)).map(|(_, index)| index);
        self.by_name.get(name).or_else(by_pattern).map(|&index| &self.steps[index][..])
    }

    fn begin(&mut self, names: &[Word]) {
        // Two lines of names in a row begin one shape.
        if self.steps.last().is_none_or(|steps| !steps.is_empty()) {
            self.steps.push(Vec::new());
        }
        let index = self.steps.len() - 1;
        for &name in names {
            if name.contains('*') {
                self.by_pattern.push((name, index));
            } else {
                self.by_name.insert(name, index);
            }
        }
    }
}

/// A pattern may have one `*`, which stands for any text.
pub(super) fn fits(pattern: &str, text: &str) -> bool {
    match pattern.split_once('*') {
        Some((start, end)) => text.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
        None => pattern == text,
    }
}

fn step(words: &[Word]) -> Option<Step> {
    let is_for_each_side = words[0] == "each";
    let words = &words[usize::from(is_for_each_side)..];
    let conditions: Vec<_> = words.iter().map_while(|word| condition(word)).collect();
    let (action, moves) = match &words[conditions.len()..] {
        ["box", from, to, rest @ ..] => {
            let (paints, moves) = match rest {
                ["in", paints, moves @ ..] => (paints.split(',').collect(), moves),
                moves => (vec!["main"], moves),
            };
            let paints = [0, 1, 2].map(|index: usize| paints[index.min(paints.len() - 1)]);
            (Action::Box([point(from)?, point(to)?], paints), moves)
        }
        ["body", from, to, moves @ ..] => (Action::Body([point(from)?, point(to)?]), moves),
        ["cross", paint, moves @ ..] => (Action::Cross(paint), moves),
        ["paint", name, options @ ..] => (Action::Paint(name, options.to_vec()), &[][..]),
        ["use", name, moves @ ..] => (Action::Use(name), moves),
        ["extent", moves @ ..] => (Action::Extent, moves),
        ["potted", moves @ ..] => (Action::Potted, moves),
        ["turn", moves @ ..] => (Action::Turn, moves),
        ["lock"] => (Action::Lock, &[][..]),
        _ => return None,
    };
    let moves = moves.iter().map(|word| movement(word)).collect::<Option<_>>()?;
    Some(Step { is_for_each_side, conditions, action, moves })
}

fn condition(word: Word) -> Option<Condition> {
    let (key, patterns) = word.split_once('=')?;
    Some(Condition { key: key.trim_end_matches('!'), patterns, is_negated: key.ends_with('!') })
}

fn movement(word: Word) -> Option<Move> {
    Some(match word {
        "facing" => Move::Facing,
        "pointing" => Move::Pointing,
        "axis" => Move::Axis,
        "rotation" => Move::Rotation,
        "flip" => Move::Scale(Vec3::new(1.0, -1.0, 1.0)),
        "mirror" => Move::Scale(Vec3::new(-1.0, 1.0, 1.0)),
        _ => match word.split_at_checked(1)? {
            ("+", offset) => Move::Shift(point(offset)?),
            ("*", factors) => Move::Scale(point(factors)?),
            (axis, rest) => {
                let (angle, pivot) = rest.split_once('@').unwrap_or((rest, "8,8,8"));
                Move::Rotate("xyz".find(axis)?, angle.parse().ok()?, point(pivot)?)
            }
        },
    })
}

fn point(word: &str) -> Option<Vec3> {
    let numbers: Vec<f32> = word.split(',').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    <[f32; 3]>::try_from(numbers).ok().map(Vec3::from)
}
