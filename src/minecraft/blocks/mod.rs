//! From a Minecraft block state to its look. It knows nothing of files' layouts or of the GPU.

mod bedrock;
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
mod versions;

pub use bedrock::{in_water, state_of_bedrock, state_of_bedrock_id};
pub use biomes::{biome_of_bedrock, biome_of_numeric, biome_shades};
pub use built_in::{FindTexture, built_in_models, texture_tint};
pub use catalogue::Catalogue;
pub use joiner::{JoinRules, Joiner};
pub use joins::{chest_beside, joined};
pub use look::{PlainLook, plain_look};
pub use names::{FLATTENING, all_blocks, as_meant_in, completed, is_known_block};
pub use nearest::{namesake, nearest_plain_block};
pub use numeric::{NumericIds, state_of_numeric};
pub use orienting::Click;
pub use pack::{BakedModels, Packs};
pub use placing::{Changes, as_clicked, broken, laid, placed, repainted};
pub use state::{BlockState, caption, truth};
pub use turning::{flipped, turned};
pub use versions::{USUAL_DATA_VERSION, in_one_version};
