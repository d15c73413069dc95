//! Goes down one column of blocks until it is known what shows there from above.

use glam::Vec3;

use crate::minecraft::blocks::{BlockState, plain_look};
use crate::world::{Material, Tint};

/// A hollow under the Nether's roof counts only if a player could stand in it.
const HEADROOM: i32 = 2;
/// Water with no ground under it is taken to be this deep.
const DEEP: i32 = 32;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Invisible,
    Ground,
    Water,
    /// A plant, a rail or the like, which only tinges the ground.
    Slight,
}

/// How a block is drawn.
#[derive(Debug, Clone, Copy)]
pub struct Ink {
    pub role: Role,
    /// sRGB, from 0 to 255.
    colour: Vec3,
    tint: Option<Tint>,
}

impl Ink {
    /// Packs play no part, so a map need not be made again for another.
    pub fn of_state(state: &BlockState) -> Self {
        let look = plain_look(state);
        let role = match () {
            _ if state.is_air() => Role::Invisible,
            _ if look.liquid => Role::Water,
            _ if look.holds_water && (look.is_slight || look.is_invisible) => {
                return Self::of_state(&BlockState::new("water", []));
            }
            _ if look.is_invisible => Role::Invisible,
            _ if look.is_slight => Role::Slight,
            _ => Role::Ground,
        };
        Self { role, colour: look.colour.map(f32::from).into(), tint: look.tint }
    }

    pub fn of(material: &Material) -> Self {
        let role = if material.liquid { Role::Water } else { Role::Ground };
        let plain = Self { role, colour: material.colour.map(f32::from).into(), tint: None };
        BlockState::of(material).map_or(plain, |state| Self::of_state(&state))
    }
}

/// One pixel before it has its relief.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub colour: [u8; 3],
    /// How much of the ground's relief shows, from 0 to 255. Water hides it.
    pub clarity: u8,
    /// Of the ground.
    pub height: i32,
}

#[derive(Clone, Copy, Default)]
pub struct Sounding {
    /// Each with its height.
    cover: Option<(i32, Ink)>,
    water: Option<(i32, Ink)>,
    ground: Option<(i32, Ink)>,
    /// While still inside a roof, the lowest block of it so far.
    ceiling: Option<i32>,
    pub is_done: bool,
}

impl Sounding {
    /// Hears the blocks from the top down. Ground at the height `roof` is looked under, where there is a hollow.
    #[inline]
    pub fn meet(&mut self, height: i32, ink: Ink, roof: Option<i32>) {
        if Some(height) == roof && ink.role == Role::Ground {
            *self = Self { ground: Some((height, ink)), ceiling: Some(height), ..Self::default() };
            return;
        }
        match self.ceiling {
            _ if ink.role == Role::Invisible => return,
            Some(ceiling) if ceiling - height <= HEADROOM => return self.ceiling = Some(height),
            Some(_) => *self = Self::default(),
            None => {}
        }
        let found = match ink.role {
            Role::Slight if self.water.is_some() => return,
            Role::Slight => &mut self.cover,
            Role::Water => &mut self.water,
            _ => &mut self.ground,
        };
        found.get_or_insert((height, ink));
        self.is_done = self.ground.is_some() && roof.is_none_or(|roof| height < roof);
    }

    /// The height of the first block that was met.
    pub fn top(&self) -> Option<i32> {
        Some(self.cover.or(self.water).or(self.ground)?.0)
    }

    /// `shade` gives what a tinted colour is multiplied by there, in sRGB.
    pub fn point(&self, mut shade: impl FnMut(Tint) -> Vec3) -> Option<Point> {
        let mut colour_of = |ink: Ink| ink.tint.map_or(ink.colour, |tint| ink.colour * shade(tint));
        let (mut height, ink) = self.ground.or(self.water).or(self.cover)?;
        let (mut colour, mut clarity) = (colour_of(ink), 1.0);
        if let Some((surface, water)) = self.water {
            height = self.ground.map_or(surface - DEEP, |(floor, _)| floor);
            let depth = (surface - height).max(1) as f32;
            clarity = 0.5 * 4.0 / (depth + 4.0);
            colour = colour_of(water).lerp(colour, clarity) * (1.0 - 0.55 * depth / (depth + 16.0));
        }
        if let Some((_, cover)) = self.cover {
            colour = colour.lerp(colour_of(cover), 0.4);
        }
        Some(Point { colour: colour.to_array().map(|it| it as u8), clarity: (clarity.sqrt() * 255.0) as u8, height })
    }
}

/// A factor in linear light, as one on sRGB colours.
pub fn in_srgb(shade: Vec3) -> Vec3 {
    shade.powf(1.0 / 2.2)
}
