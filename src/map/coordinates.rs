//! Coordinates as people type them, or copy them from the game.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use crate::world::WORLD_LIMIT;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Typed {
    /// An x and a z.
    Column(DVec2),
    Point(DVec3),
}

impl Typed {
    /// Takes the first two or three numbers, whatever is around them, so `x=10, z=-4` and a `/tp` command both serve.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.replace(['−', '–'], "-");
        // A word that only has a digit in it, as a player's name may, is no number. One after an axis is.
        let number =
            |word: &str| word.trim_start_matches(['x', 'y', 'z', 'X', 'Y', 'Z']).trim_end_matches('.').parse().ok();
        let words = text.split(|letter: char| !letter.is_alphanumeric() && !"-._".contains(letter));
        let numbers: Vec<f64> = words.filter_map(number).filter(|it: &f64| it.is_finite()).take(3).collect();
        match numbers[..] {
            _ if numbers.iter().any(|number| number.abs() >= WORLD_LIMIT.into()) => None,
            [x, z] => Some(Self::Column(DVec2::new(x, z))),
            [x, y, z] => Some(Self::Point(DVec3::new(x, y, z))),
            _ => None,
        }
    }

    /// The dimension that an `/execute in` command names, as Quadrel calls it.
    pub fn dimension_in(text: &str) -> Option<&str> {
        let name = text.split_once("execute in ")?.1.split_whitespace().next()?;
        Some(name.strip_prefix("minecraft:").map_or(name, |vanilla| vanilla.trim_start_matches("the_")))
    }

    pub fn column(self) -> IVec2 {
        match self {
            Self::Column(place) => place.floor().as_ivec2(),
            Self::Point(point) => point.xz().floor().as_ivec2(),
        }
    }
}
