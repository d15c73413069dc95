//! Biomes: their numeric ids, and how they shade grass, leaves and water.

use std::sync::LazyLock;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::table::{colour, rows};
use crate::world::{Shades, srgb_to_linear};

const PLAINS: &str = "minecraft:plains";

struct Biome {
    name: &'static str,
    /// Linear grass, foliage and water.
    colours: [Vec3; 3],
}

/// Keyed by today's names, old names, and numeric ids in decimal.
static BIOMES: LazyLock<FxHashMap<&str, Biome>> = LazyLock::new(|| {
    let mut biomes = FxHashMap::default();
    for row in rows(include_str!("../../../assets/minecraft/biomes.txt")) {
        let colours = [1, 2, 3].map(|column| Vec3::from(colour(row[column]).map(srgb_to_linear)));
        for &key in row[4..].iter().chain(&row[..1]) {
            biomes.insert(key, Biome { name: row[0], colours });
        }
    }
    biomes
});

/// The name of each id, as an array because old chunks ask for hundreds each.
static NUMBERED: LazyLock<[&str; 256]> =
    LazyLock::new(|| std::array::from_fn(|id| BIOMES.get(id.to_string().as_str()).map_or(PLAINS, |biome| biome.name)));

/// For a biome that is not listed: how a word of its name may begin, and the biome that it is then like.
const HINTS: [(&[&str], &str); 11] = [
    (&["snow", "frozen", "frost", "ice", "icy", "glaci", "tundra", "wint"], "minecraft:snowy_plains"),
    (&["swamp", "marsh", "bog", "bayou", "wetland", "fen"], "minecraft:swamp"),
    (&["badland", "mesa", "canyon", "wasteland"], "minecraft:badlands"),
    (&["desert", "dune", "savanna", "arid", "dry", "steppe", "outback", "volcan"], "minecraft:savanna"),
    (&["jungle", "rainforest", "tropic", "lush"], "minecraft:jungle"),
    (&["taiga", "conifer", "boreal", "pine", "spruce"], "minecraft:taiga"),
    (&["cherry", "sakura", "blossom"], "minecraft:cherry_grove"),
    (&["mountain", "peak", "alp", "highland", "cliff"], "minecraft:windswept_hills"),
    (&["forest", "wood", "grove"], "minecraft:forest"),
    (&["reef", "lagoon"], "minecraft:warm_ocean"),
    (&["ocean", "river", "lake"], "minecraft:ocean"),
];

/// Today's name with its namespace, or plains for an id that is not the game's.
pub fn biome_of_numeric(id: i32) -> &'static str {
    usize::try_from(id).ok().and_then(|id| NUMBERED.get(id)).copied().unwrap_or(PLAINS)
}

/// The same for Bedrock's ids, which differ for the oceans and for all that came after them.
pub fn biome_of_bedrock(id: i32) -> &'static str {
    const FROM_40: [i32; 10] = [44, 47, 45, 48, 46, 49, 10, 50, 168, 169];
    const FROM_178: [&str; 16] = [
        "minecraft:soul_sand_valley",
        "minecraft:crimson_forest",
        "minecraft:warped_forest",
        "minecraft:basalt_deltas",
        "minecraft:jagged_peaks",
        "minecraft:frozen_peaks",
        "minecraft:snowy_slopes",
        "minecraft:grove",
        "minecraft:meadow",
        "minecraft:lush_caves",
        "minecraft:dripstone_caves",
        "minecraft:stony_peaks",
        "minecraft:deep_dark",
        "minecraft:mangrove_swamp",
        "minecraft:cherry_grove",
        "minecraft:pale_garden",
    ];
    match id {
        40..50 => biome_of_numeric(FROM_40[id as usize - 40]),
        178..194 => FROM_178[id as usize - 178],
        _ => biome_of_numeric(id),
    }
}

/// The biome's colours over those of plains, in linear light. An unlisted biome is guessed from its name.
pub fn biome_shades(biome: &str) -> Shades {
    let path = biome.rsplit([':', '/']).next().unwrap_or(biome);
    let is_hinted = |starts: &[&str]| path.split('_').any(|word| starts.iter().any(|start| word.starts_with(start)));
    let guess = || HINTS.iter().find(|(starts, _)| is_hinted(starts)).map_or(PLAINS, |&(_, like)| like);
    let found = BIOMES.get(format!("minecraft:{path}").as_str()).unwrap_or_else(|| &BIOMES[guess()]);
    std::array::from_fn(|tint| found.colours[tint] / BIOMES[PLAINS].colours[tint])
}
