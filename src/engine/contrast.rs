//! Notices a model so dark that light cannot show its shape.

use crate::mesh::{Method, WorldQuad, mesh_whole};
use crate::world::{BlockPos, MaterialId, World};

/// No sRGB channel of a black material is above this.
const BLACK: u8 = 12;
/// About what charcoal reflects.
const CHARCOAL: f32 = 0.035;

/// The least linear colour to light a world's faces with. It is zero unless nearly all of them are black,
/// so that black eyes and outlines stay black.
pub(super) fn black_level(world: &World) -> f32 {
    let is_black = |id: MaterialId| world.materials()[id].colour.iter().all(|&channel| channel <= BLACK);
    if world.generator().is_some() || !world.materials_in_use().into_iter().any(is_black) {
        return 0.0;
    }
    let (mut black, mut all) = (0_u64, 0_u64);
    let mut count = |face: WorldQuad| {
        black += u64::from(is_black(world.block(BlockPos(face.blocks.min))));
        all += 1;
    };
    mesh_whole(world, Method::QUICK, &mut count, &mut |_| ());
    if black * 10 >= all * 9 { CHARCOAL } else { 0.0 }
}
