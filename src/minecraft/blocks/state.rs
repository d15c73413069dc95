//! A block's name and properties, as Minecraft's files and commands spell them.

use std::fmt;
use std::str::FromStr;

use crate::world::{Material, MaterialId};

/// `namespace:name[key=value,…]` with the keys in order, so that equal states are equal text.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockState(Box<str>);

impl BlockState {
    /// A name with no namespace is in `minecraft`.
    pub fn new<'a>(name: &str, properties: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut properties: Vec<_> = properties.into_iter().collect();
        properties.sort_unstable();
        let mut text = String::with_capacity(name.len() + 16 * (1 + properties.len()));
        if !name.contains(':') {
            text += "minecraft:";
        }
        text += name;
        for (index, (key, value)) in properties.iter().enumerate() {
            text.extend([if index == 0 { "[" } else { "," }, key, "=", value]);
        }
        if !properties.is_empty() {
            text += "]";
        }
        Self(text.into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// With its namespace, such as `minecraft:oak_stairs`.
    pub fn name(&self) -> &str {
        self.0.split_once('[').map_or(&self.0, |(name, _)| name)
    }

    pub fn namespace(&self) -> &str {
        self.name().split_once(':').map_or("", |(namespace, _)| namespace)
    }

    /// The name without its namespace.
    pub fn path(&self) -> &str {
        self.name().split_once(':').map_or("", |(_, path)| path)
    }

    pub fn properties(&self) -> impl Iterator<Item = (&str, &str)> {
        let list = self.0.split_once('[').map_or("", |(_, list)| list.trim_end_matches(']'));
        list.split(',').filter_map(|pair| pair.split_once('='))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.properties().find(|&(other, _)| other == key).map(|(_, value)| value)
    }

    /// The same block with one property set.
    pub fn with(&self, key: &str, value: &str) -> Self {
        Self::new(self.name(), self.properties().filter(|&(other, _)| other != key).chain([(key, value)]))
    }

    pub fn is_air(&self) -> bool {
        self.namespace() == "minecraft" && matches!(self.path(), "air" | "cave_air" | "void_air" | "structure_void")
    }
}

impl FromStr for BlockState {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let malformed = || format!("{text:?} is not a block state such as minecraft:oak_log[axis=y]");
        let (name, list) = match text.trim().split_once('[') {
            Some((name, rest)) => (name.trim(), rest.strip_suffix(']').ok_or_else(malformed)?),
            None => (text.trim(), ""),
        };
        let pairs = list.split(',').filter(|pair| !pair.trim().is_empty());
        let properties: Option<Vec<_>> =
            pairs.map(|pair| pair.split_once('=').map(|(key, value)| (key.trim(), value.trim()))).collect();
        properties.filter(|_| !name.is_empty()).map(|properties| Self::new(name, properties)).ok_or_else(malformed)
    }
}

impl fmt::Display for BlockState {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl BlockState {
    /// `None` for a material that is not a block state.
    pub fn of(material: &Material) -> Option<Self> {
        material.is_block_state.then(|| material.name.parse().ok()).flatten()
    }

    /// What a material is to its neighbours. One that is not a block state passes for stone, or if liquid for air.
    pub fn standing_for(id: MaterialId, material: &Material) -> Self {
        Self::of(material)
            .unwrap_or_else(|| Self::new(if id.is_air() || material.liquid { "air" } else { "stone" }, []))
    }
}

/// A property's value for yes or no.
pub fn truth(is_so: bool) -> &'static str {
    if is_so { "true" } else { "false" }
}

/// A material's name for people: "oak stairs" for any state of `minecraft:oak_stairs`.
pub fn caption(material: &Material) -> String {
    BlockState::of(material).map_or_else(|| material.name.clone(), |state| state.path().replace('_', " "))
}
