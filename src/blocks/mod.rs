//! From a Minecraft block state to its look. It knows nothing of files' layouts or of the GPU.

mod biomes;
mod built_in;
mod catalogue;
mod guess;
mod look;
mod material;
mod names;
mod nearest;
mod numeric;
mod state;
mod table;

pub use biomes::{biome_of_numeric, biome_shades};
pub use built_in::{FindTexture, built_in_models};
pub use catalogue::Catalogue;
pub use look::{PlainLook, plain_look};
pub use names::completed;
pub use nearest::nearest_plain_block;
pub use numeric::state_of_numeric;
pub use state::BlockState;
