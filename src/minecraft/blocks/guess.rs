//! A plausible look for a modded or newer block, from the words of its name.
//!
//! A name such as `blue_marble_stairs` has a form (stairs), a substance (marble) and perhaps a dye. Each is
//! borrowed from a block of the game's.

use super::BlockState;
use super::table::{BLOCKS, Block};

/// Words that say what sort of thing a block is, and the block that lends it all but its colour and size.
const FORMS: [(&str, &str); 20] = [
    ("pane", "glass_pane"),
    ("glass window", "glass"),
    ("slab", "stone_slab"),
    ("stairs", "stone_stairs"),
    ("wall", "cobblestone_wall"),
    ("fence gate railing post", "oak_fence"),
    ("door", "oak_door"),
    ("trapdoor", "oak_trapdoor"),
    ("carpet rug", "white_carpet"),
    ("button", "stone_button"),
    ("plate", "stone_pressure_plate"),
    ("sign", "oak_sign"),
    ("rail track", "rail"),
    ("torch", "torch"),
    ("lantern", "lantern"),
    ("lamp light glowstone", "glowstone"),
    ("leaves foliage", "oak_leaves"),
    ("grass fern sapling bush shrub plant vine vines sprout sprouts crop reed reeds", "short_grass"),
    ("flower rose tulip daisy orchid lily petals mushroom", "poppy"),
    ("ice", "ice"),
];

/// Words for substances that name no block of the game's by themselves.
const SUBSTANCES: [(&str, &str); 11] = [
    ("log logs wood bark trunk", "oak_log"),
    ("planks plank wooden crate table chair", "oak_planks"),
    ("marble chalk alabaster plaster", "calcite"),
    ("limestone travertine", "sandstone"),
    ("slate shale asphalt", "deepslate"),
    ("ore rock cobble concrete", "stone"),
    ("soil peat loam", "dirt"),
    ("steel silver tin aluminum aluminium metal machine casing", "smooth_stone"),
    ("bronze brass", "raw_gold_block"),
    ("thatch straw", "hay_block"),
    ("crystal gem", "amethyst_block"),
];

pub(super) fn guessed_block(state: &BlockState) -> Block {
    let path = in_snake_case(state.path());
    let words: Vec<_> = path.split('_').collect();
    // Only the last word gives the form: `light_gray_tiles` is no lamp, and `rose_quartz` no flower.
    let is_filler = |word: &str| word == "block" || word.bytes().all(|byte| byte.is_ascii_digit());
    let last = words.iter().rposition(|word| !is_filler(word)).unwrap_or(0);
    let mut form = listed(&FORMS, words[last]);
    // Mods also put these words first or in the middle, as in `leaves/oak` and `log_cherry`.
    if is_leaves(state) {
        form = Some(BLOCKS["oak_leaves"]);
    }
    if path.ends_with("item_frame") {
        form = Some(BLOCKS["oak_sign"]);
    }
    if words.ends_with(&["grass", "block"]) {
        form = Some(BLOCKS["grass_block"]);
    }
    let is_whole = words.last() == Some(&"block");
    let form = form.filter(|form| !(is_whole && form.is("slight")));
    // Leaves, glass and lamps keep their own colour whatever wood or metal they are named after.
    let keeps_colour = |form: &Block| form.tint.is_some() || form.light > 0 || form.opacity < 1.0;
    let own = form.filter(keeps_colour);
    let dye = longest_run(&words, &["_wool"]);
    let colour = dye
        .or(own)
        .or_else(|| substance(&words))
        .or(form.filter(|form| form.is("slight")))
        .map_or_else(|| muted_colour(state), |block| block.colour);
    let mut block = form.unwrap_or(BLOCKS["stone"]);
    block.colour = colour;
    block.extent = [[0; 3], [16; 3]];
    if dye.is_some() {
        block.tint = None;
        block.lit_colour = colour;
    }
    block
}

/// Whether it is a block of leaves, the game's or a mod's. Something that is only made of them, such as a carpet, is not.
pub(super) fn is_leaves(state: &BlockState) -> bool {
    if state.namespace() == "minecraft" && BLOCKS.contains_key(state.path()) {
        return state.path().ends_with("leaves");
    }
    let path = in_snake_case(state.path());
    let is_leaf = |word: &str| matches!(word, "leaves" | "foliage");
    let has_other_form = path.rsplit('_').next().is_some_and(|last| !is_leaf(last) && listed(&FORMS, last).is_some());
    path.ends_with("leaves") || (path.split('_').any(|word| word == "leaves") && !has_other_form)
}

/// Mods part their words with slashes, dots, capitals and digits too, as in `blockLeaves2`.
fn in_snake_case(name: &str) -> String {
    let mut words = String::new();
    let mut before = '_';
    for letter in name.chars().map(|letter| if letter.is_alphanumeric() { letter } else { '_' }) {
        if (before.is_lowercase() && letter.is_uppercase()) || (before.is_alphabetic() && letter.is_ascii_digit()) {
            words.push('_');
        }
        words.push(letter.to_ascii_lowercase());
        before = letter;
    }
    words
}

fn listed(table: &[(&str, &str)], word: &str) -> Option<Block> {
    table.iter().find(|(words, _)| words.split(' ').any(|other| other == word)).map(|(_, block)| BLOCKS[block])
}

fn substance(words: &[&str]) -> Option<Block> {
    let endings: &[&str] = match words.last() {
        Some(&"ore") => &["_ore"],
        Some(&("wood" | "bark")) => &["_log"],
        _ if words.iter().any(|word| matches!(*word, "log" | "logs")) => &["_log"],
        _ => &["", "s", "_planks", "_block"],
    };
    let by_word = || {
        // In `wood/planks/oak`, the first word is only a heading.
        let headings = usize::from(words.len() > 1 && words[0] == "wood");
        words[headings..].iter().chain(&words[..headings]).find_map(|word| listed(&SUBSTANCES, word))
    };
    let is_stone = || words.iter().any(|word| word.ends_with("stone") || word.ends_with("ite"));
    let host_rock = || longest_run(words, &[""]).filter(|_| endings == ["_ore"]);
    longest_run(words, endings).or_else(host_rock).or_else(by_word).or_else(|| is_stone().then(|| BLOCKS["andesite"]))
}

/// The visible block named by the longest run of these words, with one of the endings.
fn longest_run(words: &[&str], endings: &[&str]) -> Option<Block> {
    const MOST_WORDS: usize = 4;
    let mut runs = (1..=MOST_WORDS).rev().flat_map(|length| words.windows(length)).map(|run| run.join("_"));
    runs.find_map(|run| {
        let mut blocks = endings.iter().filter_map(|ending| BLOCKS.get(format!("{run}{ending}").as_str()));
        blocks.find(|block| !block.is("invisible")).copied()
    })
}

/// The same in every run. A numeric id's data value counts, since mods used it to tell blocks apart.
fn muted_colour(state: &BlockState) -> [u8; 3] {
    let name = if state.namespace() == "unknown" { state.as_str() } else { state.name() };
    let [shade, channels @ ..] = crc32fast::hash(name.as_bytes()).to_le_bytes();
    channels.map(|channel| 90 + shade % 56 + channel % 40)
}
