//! From a Minecraft block state to its look. It knows nothing of files' layouts or of the GPU.

mod biomes;
mod built_in;
mod catalogue;
mod guess;
mod joiner;
mod joins;
mod look;
mod material;
mod names;
mod nearest;
mod numeric;
mod orienting;
mod pack;
mod placing;
mod state;
mod table;
mod turning;

pub use biomes::{biome_of_numeric, biome_shades};
pub use built_in::{FindTexture, built_in_models, texture_tint};
pub use catalogue::Catalogue;
pub use joiner::Joiner;
pub use joins::joined;
pub use look::{PlainLook, plain_look};
pub use names::{all_blocks, completed};
pub use nearest::nearest_plain_block;
pub use numeric::state_of_numeric;
pub use orienting::Click;
pub use pack::{BakedModels, Packs};
pub use placing::{Changes, as_clicked, broken, laid, placed, repainted};
pub use state::{BlockState, caption};
pub use turning::{flipped, turned};
