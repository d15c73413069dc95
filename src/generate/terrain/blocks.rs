//! The ids of the blocks in `assets/blocks.toml`.

use crate::world::MaterialId;

pub const GRASS: MaterialId = MaterialId::opaque(1);
pub const DIRT: MaterialId = MaterialId::opaque(2);
pub const STONE: MaterialId = MaterialId::opaque(3);
pub const SAND: MaterialId = MaterialId::opaque(4);
pub const WOOD: MaterialId = MaterialId::opaque(5);
pub const LEAVES: MaterialId = MaterialId::opaque(6);
pub const SNOW: MaterialId = MaterialId::opaque(7);
pub const WATER: MaterialId = MaterialId::translucent(8);
pub const GLASS: MaterialId = MaterialId::translucent(9);
pub const LAMP: MaterialId = MaterialId::opaque(10);
pub const LAVA: MaterialId = MaterialId::opaque(11);
pub const PLANKS: MaterialId = MaterialId::opaque(12);
pub const BRICK: MaterialId = MaterialId::opaque(13);
pub const PLASTER: MaterialId = MaterialId::opaque(14);
pub const SLATE: MaterialId = MaterialId::opaque(15);
pub const GRAVEL: MaterialId = MaterialId::opaque(16);
pub const CLAY: MaterialId = MaterialId::opaque(17);
pub const SANDSTONE: MaterialId = MaterialId::opaque(18);
pub const MOSS: MaterialId = MaterialId::opaque(19);
pub const DRY_GRASS: MaterialId = MaterialId::opaque(20);
pub const PINE_NEEDLES: MaterialId = MaterialId::opaque(21);
pub const BIRCH: MaterialId = MaterialId::opaque(22);
pub const GOLD_LEAVES: MaterialId = MaterialId::opaque(23);
pub const RED_LEAVES: MaterialId = MaterialId::opaque(24);
pub const BLOSSOM: MaterialId = MaterialId::opaque(25);
pub const CACTUS: MaterialId = MaterialId::opaque(26);
pub const POPPY: MaterialId = MaterialId::opaque(27);
pub const LAVENDER: MaterialId = MaterialId::opaque(28);
pub const BLUE_CRYSTAL: MaterialId = MaterialId::opaque(29);
pub const VIOLET_CRYSTAL: MaterialId = MaterialId::opaque(30);
