//! The tint of a place, in coarse steps, so that neighbouring faces are still alike and can merge.

use glam::{Vec3, Vec3Swizzles};

use crate::world::{BlockPos, Tint, Tints, World};

/// A step changes an sRGB channel by about 4%.
const STEPS_PER_DOUBLING: f32 = 8.0;

/// The logarithm of each channel's factor. The default changes nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Shade([i8; 3]);

impl Shade {
    /// It is the same over each square of the grid of tints.
    pub fn at(world: &World, block: BlockPos, tint: Option<Tint>) -> Self {
        let Some((tint, tints)) = tint.and_then(|tint| Some((tint, world.tints(block.chunk())?))) else {
            return Self::default();
        };
        let spacing = Tints::SPACING as i32;
        let middle = block.cell().xz() / spacing * spacing + spacing / 2;
        Self(
            tints
                .at(tint, middle.as_vec2())
                .to_array()
                .map(|factor| (factor.log2() * STEPS_PER_DOUBLING).round() as i8),
        )
    }

    /// What a linear colour is multiplied by.
    pub fn factor(self) -> Vec3 {
        Vec3::from(self.0.map(|steps| (f32::from(steps) / STEPS_PER_DOUBLING).exp2()))
    }
}
