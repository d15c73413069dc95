//! Recognises a model that is a whole cube. Such a block is meshed like any plain cube, and its skin says
//! what the shader paints on each side, so textures cost no quads.

use glam::{Vec2, Vec3};

use crate::world::{Alpha, BakedQuad, Face, Model, Paint};

/// In the order of [`Face::ALL`].
#[derive(Debug, Clone, PartialEq)]
pub struct Skin(pub [Side; 6]);

#[derive(Debug, Clone, PartialEq)]
pub struct Side {
    pub paint: Paint,
    /// Laid over it in the same way, as the green fringe is on a block of grass.
    pub overlay: Option<Paint>,
    /// From a place on the side to the texture: bit 0 swaps its two coordinates, then bits 1 and 2 mirror them.
    /// A place is (z, y), (x, z) or (x, y), for a side across x, y or z.
    pub turn: u8,
}

impl Skin {
    pub fn of(model: &Model) -> Option<Self> {
        let mut sides: [Option<Side>; 6] = Default::default();
        for baked in &model.baked_quads {
            let turn = turn_of(baked).filter(|_| baked.is_flush())?;
            match &mut sides[baked.facing() as usize] {
                side @ None => *side = Some(Side { paint: baked.paint.clone(), overlay: None, turn }),
                // A side with no texture has no turn of its own.
                Some(side) if side.overlay.is_none() && (side.turn == turn || side.paint.texture.is_none()) => {
                    side.overlay = Some(baked.paint.clone());
                    side.turn = turn;
                }
                Some(_) => return None,
            }
        }
        Some(Self(sides.into_iter().collect::<Option<Vec<_>>>()?.try_into().ok()?))
    }

    pub fn alpha(&self) -> Alpha {
        self.0.iter().map(|side| side.paint.alpha()).max().unwrap_or(Alpha::Solid)
    }
}

/// `None` unless the baked quad fills its side with the whole of its texture.
fn turn_of(baked: &BakedQuad) -> Option<u8> {
    let place = |corner: Vec3| match baked.facing() {
        Face::NegX | Face::PosX => Vec2::new(corner.z, corner.y),
        Face::NegY | Face::PosY => Vec2::new(corner.x, corner.z),
        Face::NegZ | Face::PosZ => Vec2::new(corner.x, corner.y),
    };
    let places = baked.corners.map(place);
    let is_whole = places.iter().all(|place| (place - 0.5).abs().abs_diff_eq(Vec2::splat(0.5), 1e-4));
    let gives_uvs = |&turn: &u8| {
        places.iter().zip(baked.uvs).all(|(&place, uv)| {
            let swapped = if turn & 1 == 1 { Vec2::new(place.y, place.x) } else { place };
            let mirrored = (Vec2::new(f32::from(turn >> 1 & 1), f32::from(turn >> 2)) - swapped).abs();
            baked.paint.texture.is_none() || mirrored.abs_diff_eq(uv, 1e-3)
        })
    };
    (0..8).find(gives_uvs).filter(|_| is_whole)
}
