//! From Bedrock's block states, of any age, to Java's.
//!
//! `assets/minecraft/bedrock.txt` has a rule for each part of Java's state, over as few of Bedrock's properties as
//! decide it. A rule whose properties a state lacks is passed over, which is how one table serves every version.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::table::{BLOCKS, rows};
use super::{BlockState, plain_look};

/// What a rule decides in place of a property, when it gives the block's name.
const NAME: &str = "@";
/// Up to 1.12 a state has only this property, its data value.
const DATA: &str = "val";
/// A block that is newer than the table follows the rules for its like in this wood.
const MODEL_WOOD: &str = "cherry";

type Properties<'a> = &'a [(&'a str, &'a str)];

#[derive(Clone, Copy)]
struct Rule {
    /// Java's property, or [`NAME`].
    decides: &'static str,
    /// Bedrock's properties, joined by `+`. It is `-` for none.
    keys: &'static str,
    /// A list of their values, each with `=` and Java's value.
    outcomes: &'static str,
}

#[derive(Default)]
struct Table {
    /// By the block's name as [`folded`] gives it. Earlier rules win.
    rules: FxHashMap<&'static str, Vec<Rule>>,
    names: FxHashMap<u8, &'static str>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    for row in rows(include_str!("../../../assets/minecraft/bedrock.txt")) {
        let &[decides, keys, outcomes, ref blocks @ ..] = &row[..] else { panic!("bedrock.txt has a short row") };
        if decides == "ids" {
            table.names.extend(pairs(outcomes).filter_map(|(id, name)| Some((id.parse::<u8>().ok()?, name))));
        }
        for block in blocks {
            table.rules.entry(block).or_default().push(Rule { decides, keys, outcomes });
        }
    }
    table
});

fn pairs(list: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    list.split(',').filter_map(|pair| pair.split_once('='))
}

/// Bedrock has spelled one block `seaLantern` and `sea_lantern`.
fn folded(name: &str) -> String {
    name.to_ascii_lowercase().replace('_', "")
}

impl Rule {
    fn outcome(&self, properties: Properties) -> Option<&'static str> {
        let value_of = |key| properties.iter().find(|(other, _)| other.trim_start_matches("minecraft:") == key);
        let values = self.keys.split('+').filter(|&key| key != "-").map(|key| Some(value_of(key)?.1));
        let values = values.collect::<Option<Vec<_>>>()?.join("+");
        pairs(self.outcomes).find(|&(listed, _)| listed == values).map(|(_, outcome)| outcome)
    }
}

/// Bytes among the values are 0 and 1. A block that Java lacks is `bedrock:NAME`, and an add-on's keeps its name.
pub fn state_of_bedrock(name: &str, properties: Properties) -> BlockState {
    let name = name.replace(['[', ']'], "_");
    let path = name.strip_prefix("minecraft:").unwrap_or(&name);
    if path.contains(':') {
        return BlockState::new(path, []);
    }
    let (rules, wood) = rules_for(path);
    let decided = |target: &str, properties| {
        let outcome = rules.iter().filter(|rule| rule.decides == target).find_map(|rule| rule.outcome(properties));
        outcome.filter(|&outcome| outcome != "-")
    };
    let first_listed = || pairs(rules.iter().find(|rule| rule.decides == NAME)?.outcomes).next().map(|(_, name)| name);
    let java = decided(NAME, properties)
        .or_else(|| BLOCKS.keys().copied().find(|name| is_spelled_alike(name, path)))
        .or_else(|| decided(NAME, &[(DATA, "0")]).or_else(first_listed))
        .map_or_else(|| path.to_owned(), |name| wood.map_or(name.into(), |wood| name.replace(MODEL_WOOD, wood)));

    let Some(block) = BLOCKS.get(java.as_str()) else {
        let name = if java.contains(':') { java } else { format!("bedrock:{java}") };
        let mut known: Vec<_> = rules.iter().map(|rule| rule.decides).filter(|&key| key != NAME).collect();
        known.sort_unstable();
        known.dedup();
        return BlockState::new(&name, known.into_iter().filter_map(|key| Some((key, decided(key, properties)?))));
    };
    let value = |(key, default)| match (key, decided(key, properties)) {
        (_, Some(value)) => Some((key, value)),
        // Bedrock has the water in a second layer.
        ("waterlogged", _) => Some((key, "false")),
        // Leaves that Java thinks are far from a tree decay.
        ("distance", _) if java.ends_with("_leaves") => Some((key, "1")),
        // Walls have stored their arms only since 1.16, and the joiner works out those that are left open.
        ("north" | "east" | "south" | "west", _) if java.ends_with("_wall") => None,
        _ => Some((key, default)),
    };
    BlockState::new(&java, block.defaults().filter_map(value))
}

fn is_spelled_alike(a: &str, b: &str) -> bool {
    let letters = |name| str::bytes(name).filter(|&letter| letter != b'_').map(|letter| letter.to_ascii_lowercase());
    letters(a).eq(letters(b))
}

/// A block's own rules. Failing those, the rules for its like in [`MODEL_WOOD`], and what it has in place of that.
fn rules_for(path: &str) -> (&'static [Rule], Option<&str>) {
    let rules_of = |name: &str| TABLE.rules.get(folded(name).as_str()).map(Vec::as_slice);
    let borrowed = || {
        let mut cuts = path.match_indices('_').map(|(at, _)| path.split_at(at)).take(8);
        cuts.find_map(|(wood, form)| Some((rules_of(&format!("{MODEL_WOOD}{form}"))?, Some(wood))))
    };
    rules_of(path).map(|rules| (rules, None)).or_else(borrowed).unwrap_or_default()
}

/// For sub-chunks from before 1.2.13, whose numeric ids are not Java's.
pub fn state_of_bedrock_id(id: u8, data: u8) -> BlockState {
    match TABLE.names.get(&id) {
        Some(name) => state_of_bedrock(name, &[(DATA, &data.to_string())]),
        None => BlockState::new(&format!("bedrock:id_{id}"), []),
    }
}

/// The state with water around it. Bedrock floods more kinds of block than Java does, and those get the property too.
pub fn in_water(state: &BlockState) -> BlockState {
    let look = plain_look(state);
    let fills_its_cell = look.is_known && look.extent == [[0; 3], [16; 3]] && state.get("waterlogged").is_none();
    if state.is_air() || look.liquid || look.holds_water || fills_its_cell || state.path() == "lava" {
        return state.clone();
    }
    state.with("waterlogged", "true")
}
