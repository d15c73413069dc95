//! Minecraft Java Edition's worlds and schematics, read as block states. It knows nothing of looks.
//! `docs/minecraft.md` lists what opens, and the limits.

mod compression;
pub mod nbt;
pub mod palette;
