//! The way back: the block that best stands for one of our own, or for a plain colour.

use std::sync::LazyLock;

use glam::Vec3;

use super::table::{BLOCKS, Block};
use super::{BlockState, completed};
use crate::world::{Material, Materials, srgb_to_linear};

/// The blocks that stay as they are placed, with their Oklab colours. They are in order of name, which settles ties.
static PLAIN: LazyLock<Vec<(&str, Block, Vec3)>> = LazyLock::new(|| {
    let plain = BLOCKS.iter().filter(|(_, block)| block.is("plain"));
    let mut plain: Vec<_> = plain.map(|(&name, &block)| (name, block, oklab(block.colour))).collect();
    plain.sort_unstable_by_key(|&(name, ..)| name);
    plain
});

/// Quadrel's own blocks, and the game's that they stand for.
const NAMESAKES: [(&str, &str); 25] = [
    ("grass", "grass_block"),
    ("dirt", "dirt"),
    ("stone", "stone"),
    ("sand", "sand"),
    ("wood", "oak_log"),
    ("leaves", "oak_leaves[persistent=true]"),
    ("snow", "snow_block"),
    ("water", "water"),
    ("glass", "glass"),
    ("lamp", "glowstone"),
    ("lava", "lava"),
    ("planks", "oak_planks"),
    ("brick", "bricks"),
    ("plaster", "calcite"),
    ("slate", "deepslate"),
    ("gravel", "gravel"),
    ("clay", "clay"),
    ("sandstone", "sandstone"),
    ("moss", "moss_block"),
    ("dry grass", "grass_block"),
    ("pine needles", "spruce_leaves[persistent=true]"),
    ("birch", "birch_log"),
    ("blossom", "cherry_leaves[persistent=true]"),
    ("violet crystal", "amethyst_block"),
    ("blue crystal", "sea_lantern"),
];

/// The game's block for one of Quadrel's own, unless the user has changed how that looks.
pub fn namesake(material: &Material) -> Option<BlockState> {
    static BUILT_IN: LazyLock<Materials> = LazyLock::new(Materials::built_in);
    let (_, state) = NAMESAKES.iter().find(|(name, _)| *name == material.name)?;
    let own = &BUILT_IN[BUILT_IN.named(&material.name)?];
    let look = |material: &Material| (material.colour, material.opacity, material.emission);
    (look(own) == look(material)).then(|| completed(&state.parse().expect("it is a block state")))
}

/// The nearest full block that does not fall, melt, grow or change. A liquid gives water, a translucent material
/// glass, and a glowing one a block that glows.
pub fn nearest_plain_block(material: &Material) -> BlockState {
    if material.liquid {
        return BlockState::new("water", [("level", "0")]);
    }
    let is_translucent = material.opacity < 1.0;
    let glows = material.emission > 0.0 && !is_translucent;
    let wanted = oklab(material.colour);
    let (name, block, _) = PLAIN
        .iter()
        .filter(|(_, block, _)| (block.opacity < 1.0) == is_translucent && (block.light > 0) == glows)
        .min_by(|a, b| a.2.distance_squared(wanted).total_cmp(&b.2.distance_squared(wanted)))
        .expect("the table has plain blocks of each kind");
    BlockState::new(name, block.defaults())
}

/// Björn Ottosson's Oklab (2020), in which equal distances look about equally different.
fn oklab(colour: [u8; 3]) -> Vec3 {
    const TO_CONES: [[f32; 3]; 3] = [[0.41222, 0.53633, 0.05145], [0.2119, 0.6807, 0.1074], [0.0883, 0.28172, 0.62998]];
    const TO_LAB: [[f32; 3]; 3] =
        [[0.21045, 0.79362, -0.00407], [1.978, -2.42859, 0.45059], [0.0259, 0.78277, -0.80867]];
    let linear = Vec3::from(colour.map(srgb_to_linear));
    let cones = Vec3::from(TO_CONES.map(|row| libm::cbrtf(linear.dot(row.into()))));
    TO_LAB.map(|row| cones.dot(row.into())).into()
}
