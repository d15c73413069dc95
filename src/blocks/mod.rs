//! From a Minecraft block state to its look. It knows nothing of files' layouts or of the GPU.

mod biomes;
mod catalogue;
mod guess;
mod look;
mod names;
mod nearest;
mod numeric;
mod state;
mod table;

pub use biomes::{biome_of_numeric, biome_shades};
pub use catalogue::Catalogue;
pub use look::{PlainLook, plain_look};
pub use names::completed;
pub use nearest::nearest_plain_block;
pub use numeric::state_of_numeric;
pub use state::BlockState;
